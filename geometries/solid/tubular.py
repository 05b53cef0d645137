"""A tubular joint's mesh, with the lines of its toes."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from geometries.details import Detail
from geometries.lines import Plate, Rounding, Stations, TubePlaces, WeldLine
from geometries.solid.body import Idealisation
from geometries.solid.bricks import Solid, joined, ribbon, swept, with_middles
from geometries.solid.chord import chord_blocks
from geometries.solid.junction import Junction
from geometries.solid.tubes import Tubes
from weldbase import Array

_TURNS = np.array([[1, 1, 1], [-1, -1, 1]])  # what takes the first brace to each


def tubular_mesh(tubes: Tubes, asked: Idealisation) -> Solid:
    """A half of the joint, or less if the brace is square to the chord, and its images."""
    near = Junction(tubes, with_middles(tubes.levels(asked.along)), asked)
    blocks = [swept(cells) for cells in (*near.blocks, near.shaft)]
    blocks += chord_blocks(tubes, near.rim, near.plug, near.spokes, asked.along)
    ribbons, slices = list(map(ribbon, near.surfaces)), np.hstack([*near.blocks, near.shaft])[::2]
    if tubes.is_square:
        return joined(blocks, "xyz" if tubes.braces == 2 else "xz", ribbons, slices, reduced=True)
    turns = _TURNS[: tubes.braces]
    blocks, ribbons = ([part * turn for turn in turns for part in own] for own in (blocks, ribbons))
    return joined(blocks, "z", ribbons, np.vstack([slices * turn for turn in turns]), reduced=True)


def toe_lines(
    tubes: Tubes,
    asked: Idealisation,
    mesh: Solid,
    detail: Detail,
    marks: Mapping[str, tuple[float, ...]],
) -> Iterator[WeldLine]:
    """Each toe all round each brace, and the places on it that the `marks` name by their φ."""
    levels = tubes.levels(asked.along)
    for end in (np.pi / 2, np.pi)[not tubes.is_square :]:
        levels = np.append(levels, 2 * end - levels[-2::-1])
    near = Junction(tubes, levels, asked)
    for index, name in enumerate(("chord", "brace")):
        for turn in _TURNS[: tubes.braces]:
            line = _line(tubes, not index, levels, turn, f"{name}_toe", detail)
            if near.fillets and line.plate:
                fillet, stations = near.fillets[index], line.stations
                nodes = mesh.nearest(near.arcs[index] * turn)
                centres = (stations.points + fillet.centres * turn)[:, None].repeat(
                    nodes.shape[1], axis=1
                )
                run = fillet.radius * np.tan(fillet.turn / 2)
                top = np.sqrt(np.maximum(fillet.radius**2 - run**2, 0)) - fillet.radius
                plate = Plate.plain(stations, run, top, _crotch(tubes, not index, levels))
                line = replace(
                    line,
                    rounding=Rounding(fillet.radius, nodes, centres, True),
                    plate=replace(plate, follow=line.plate.follow),
                )
            yield line
            for mark, angles in marks.items():
                for phi in angles:
                    point = _line(tubes, not index, np.array([phi]), turn, f"{name}_{mark}", detail)
                    yield replace(point, part_of=line.name)


def _crotch(tubes: Tubes, on_chord: bool, phi: Array) -> Array:
    """How far past the brace's toe its bore still lies in the chord."""
    inner = tubes.foot(phi, tubes.brace_radius - tubes.brace_wall)[1]
    return np.asarray(np.maximum(inner - tubes.brace_toe(phi).real, 0) * (not on_chord))


def _line(
    tubes: Tubes, on_chord: bool, phi: Array, turn: Array, name: str, detail: Detail
) -> WeldLine:
    def follow(distances: Array) -> Stations:
        own = tubes.stations(on_chord, phi, distances)
        return replace(
            own,
            points=own.points * turn,
            away=own.away * turn,
            along=own.along * turn,
            inward=own.inward * turn,
        )

    toe = tubes.chord_toe if on_chord else tubes.brace_toe
    distances = np.append(0, np.abs(np.diff(toe(with_middles(with_middles(phi))))).cumsum())[::4]
    stations = replace(follow(np.zeros((len(phi), 1))), distances=distances)
    places = TubePlaces(
        on_chord, phi, tubes.chord_radius, tubes.chord_wall, tubes.brace_radius, tubes.brace_wall
    )
    plate = replace(Plate.plain(stations, 0.0, 0.0, _crotch(tubes, on_chord, phi)), follow=follow)
    return WeldLine(name, "tube", stations, detail, plate, on_boundaries=True, tubes=places)

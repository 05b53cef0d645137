"""The supports and loads of a solid joint on a plate that is pulled and bent."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geometries.conditions import Condition, FaceStress, Hold
from geometries.lines import Stations, WeldLine
from geometries.solid.body import Body
from geometries.solid.bricks import Solid


def pulled(
    mesh: Solid, lines: Sequence[WeldLine], length: float, depth: float, warnings: Sequence[str]
) -> Body:
    """A quarter of a plate, `depth` deep along y, with the loads on its end at x = `length`.

    If the mesh is mirrored in y = 0, so are the lines.
    """
    x, y, z = np.eye(3)
    mesh = mesh.with_faces(
        end=mesh.on_plane(x, length),
        middle=mesh.on_plane(x, 0),
        centre=mesh.on_plane(z, 0),
        pin=mesh.vertex([length, 0, 0]),
    )
    if len(mesh.flips) > 1:
        lines = [*lines, *(_below(line, mesh) for line in lines)]
    conditions: list[Condition] = [
        Hold("middle", "x"),
        Hold("centre", "z"),
        Hold("pin", "y"),
        FaceStress("end", "membrane", x, np.zeros((3, 3))),
        FaceStress("end", "bending", 0 * x, np.outer(x, y) * 2 / depth),
    ]
    about = "A quarter of the joint; x = 0 and z = 0 are planes of symmetry."
    return Body(mesh, lines, conditions, tuple(warnings), about, "xz")


def with_sides(body: Body, width: float) -> Body:
    """A pulled plate whose side at z = `width` can be loaded too.

    Shear in the plate's plane is antisymmetric about both planes, and so is held the other way.
    """
    mesh, (x, _, z), even = body.mesh, np.eye(3), np.zeros((3, 3))
    sheared: list[Condition] = [
        Hold("middle", "yz", ("shear",)),
        Hold("centre", "xy", ("shear",)),
        Hold("pin", "z", ("shear",)),
        FaceStress("end", "shear", z, even),
        FaceStress("side", "shear", x, even),
        *(Hold(*held, ("along",)) for held in (("middle", "x"), ("centre", "z"), ("pin", "y"))),
        FaceStress("side", "along", z, even),
    ]
    mesh = mesh.with_faces(**mesh.faces, side=mesh.on_plane(z, width))
    return replace(body, mesh=mesh, sheared=sheared)


def _below(line: WeldLine, mesh: Solid) -> WeldLine:
    """The line's image in y = 0."""
    flip, detail, plate, rounding = np.array([1, -1, 1]), line.detail, line.plate, line.rounding

    def image(own: Stations) -> Stations:
        return replace(
            own, points=own.points * flip, away=own.away * flip, inward=own.inward * flip
        )

    return replace(
        line,
        stations=image(line.stations),
        detail=replace(detail, bending={load: -size for load, size in detail.bending.items()}),
        plate=plate and replace(plate, origins=image(plate.origins)),
        rounding=rounding
        and replace(
            rounding, nodes=mesh.images[-1, rounding.nodes], centres=rounding.centres * flip
        ),
    )

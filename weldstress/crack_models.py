"""Stress intensity against crack size, from the finite-element model. In N, mm and MPa."""

import cmath
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from fea.field import StressField
from geometries.cracks import cracked
from geometries.edges import as_complex, first_hit
from geometries.mesh import Mesh
from geometries.outline import outline
from geometries.shape import Root, Shape, Toe
from geometries.sites import Site
from postproc.intensity import kink_angle, stress_intensity
from postproc.life.fracture.crack import Crack
from postproc.life.loading import History
from postproc.reading import Reading
from postproc.section import through_thickness
from weldbase import Array, InputError
from weldstress.analysis import Analysis, Progress, Reader, analyse_outline, case_shape
from weldstress.case import Case
from weldstress.rows import Loads

_STEPS = 8  # across the ligament; near the start they are shorter
_FAN = np.exp(1j * np.radians([-45, -22, 0, 22, 45]))  # rays that look for the way out
_LEFT = 0.1  # of the way out: a root crack is followed until only this much is left


def crack_shape(case: Case, name: str) -> tuple[Shape, bool]:
    """The sharp joint with hairline slits, and whether the site is a root."""
    flawless: dict[str, float] = {
        key: 0.0 for key in ("gap", "undercut") if key in type(case.joint).model_fields
    }
    shape = case_shape(case.model_copy(update={"joint": case.joint.model_copy(update=flawless)}))
    items = [*shape.outline, *(item for hole in shape.holes for item in hole), *shape.beside_roots]
    kinds = {item.name: isinstance(item, Root) for item in items if isinstance(item, Toe | Root)}
    if name not in kinds:
        raise InputError(
            f"this joint has no site {name!r}; choose from {', '.join(kinds)}"
            + (". A fused or closed joint has no root" if name == "root" else "")
        )
    return shape, kinds[name]


def load_swing(loads: Loads, drive: Array) -> Array:
    """The proportion of the loads: the given one, or that in the largest cycle of `drive`."""
    if loads.weights is not None:
        return loads.weights
    assert isinstance(loads.loading, History)
    return loads.loading.swing(drive)


def model_notes(case: Case, loads: Loads) -> tuple[str, ...]:
    notes = []
    if case.model.dimension == 2 and (warning := case.joint.plane_strain_warning()):
        notes.append(warning)
    if (
        case.model.element_size
        or case.model.element_name in ("Q4", "H8")
        or case.model.refinement < 1
    ):
        notes.append("K is validated on the default mesh only; this case sets its own in [model].")
    if loads.weights is None:
        notes.append(
            "The loads do not move together. Cycles are counted at the initial crack, and K "
            "grows as it does under the largest of them."
        )
    return tuple(notes)


def unused_settings(case: Case) -> list[str]:
    keys = ("misalignment", "improvement", "strength_factor", "residual_stress")
    given = [
        key
        for key in keys
        if getattr(case.fatigue, key) != type(case.fatigue).model_fields[key].default
    ]
    return [
        f"fatigue.{key} belongs to the S-N curves and is not applied to cracks." for key in given
    ]


def load_limits(loads: Loads) -> tuple[int, int]:
    """The signs of the least and greatest load; both ways if the loads do not move together."""
    return (-1, 1) if loads.weights is None else loads.signs(np.ones(1))


def tip_analysis(case: Case, shape: Shape, name: str) -> Analysis:
    """K_I and K_II per unit load at each crack tip with this name."""

    def read(
        field: StressField, mesh: Mesh, site: Site, levels: Array, _: object
    ) -> Iterator[Reading]:
        if site.name == name and site.kind == "root":
            if not site.clearance:
                raise InputError(f"{name} has a gap; a crack needs a hairline slit")
            if mesh.levels is not None:  # at a free side face K has no meaning
                levels = levels[levels < len(mesh.levels) - 1]
            yield stress_intensity(field, mesh, site, levels)

    return _sharp(case, shape, read)


def _sharp(case: Case, shape: Shape, reader: Reader) -> Analysis:
    """On the full mesh, whichever methods the case lists."""
    return analyse_outline(case.with_values({"model.methods": None}), outline(shape, 0), reader)


def toe_analysis(case: Case, shape: Shape, name: str) -> Analysis:
    """The stress through the plate under each sharp toe with this name."""

    def read(
        field: StressField, mesh: Mesh, site: Site, levels: Array, _: object
    ) -> Iterator[Reading]:
        if site.name == name and site.depths is not None:
            yield through_thickness(
                field, site, None if mesh.levels is None else mesh.levels[levels]
            )

    analysis = _sharp(case, shape, read)
    if not analysis.readings:
        raise InputError(f"the section under {name} is not plain plate, so no crack can be grown")
    return analysis


def toe_profile(reading: Reading, station: int, weights: Array) -> tuple[Array, Array]:
    """Depths from 0 to the plate's thickness, and the stress there under these loads."""
    assert reading.trace is not None
    t, depths, stress = (
        reading.site.thickness,
        reading.trace.distances,
        reading.trace.stress[station] @ weights,
    )
    if reading.site.halved:
        depths, stress = np.append(depths, t - depths[::-1]), np.append(stress, stress[::-1])
    inside = (depths > 0) & (depths < t)
    return np.array([0, *depths[inside], t]), np.pad(stress[inside], 1, mode="edge")


def worst_tip(reading: Reading, weights: Array) -> tuple[int, Array]:
    """The station with the largest √(K_I² + K_II²) under these loads, and its K_I and K_II."""
    modes = (weights @ reading.stress)[:, 0, :2]
    station = int(np.hypot(*modes.T).argmax())
    return station, modes[station]


def root_start(
    case: Case, shape: Shape, name: str, loads: Loads
) -> tuple[Analysis, float, Array, Array]:
    """The uncracked root, and at its worst tip the size, the load swing and K (load, mode)."""
    first = tip_analysis(case, cracked(shape, name, {}), name)
    tips = first.readings
    options = [load_swing(loads, k[0, :, mode]) for r in tips for k in r.stress for mode in (0, 1)]
    swing, tip = max(
        ((option, tip) for option in options for tip in tips),
        key=lambda pair: np.hypot(*worst_tip(pair[1], pair[0])[1]),
    )
    return first, tip.site.flat[1], swing, tip.stress[worst_tip(tip, swing)[0], 0, :, :2]


def turning_senses(modes: Array, loads: Loads) -> list[int]:
    """The signs of the load that could steer a root crack with these K_I and K_II; 0 is none."""
    opening, sliding = modes[0], abs(modes[1])
    low, high = load_limits(loads)
    if low < 0 < high:
        return [1, -1, 0] if sliding > 0.3 * abs(opening) else [1 if opening >= 0 else -1]
    sense = 1 if high > 0 else -1
    return [1, -1, 0] if sense * opening < -0.1 * sliding else [sense]


@dataclass(frozen=True, eq=False)
class RootPath:
    """`modes` is (size, load, 2), K_I and K_II per unit load, for each tip that advances."""

    sizes: Array
    modes: dict[int, Array]
    lead: int
    points: Array  # of the leading tip
    section: float  # the size at which the crack would come out

    def crack(self, weights: Array) -> Crack:
        """√(K_I² + K_II²) at the worst tip. K/√a is interpolated, as it is nearly level."""
        k = np.max([np.hypot(*(weights @ modes).T) for modes in self.modes.values()], axis=0)
        curve = PchipInterpolator(np.log(self.sizes), k / np.sqrt(self.sizes))
        source = "interaction integral on the meshed crack"
        return Crack(lambda a: float(curve(np.log(a)) * a**0.5), self.section, source=source)

    def shares(self, weights: Array, tip: int) -> Callable[[float], Array]:
        """Each load's signed share of √(K_I² + K_II²) under these loads, per unit of the load.

        Their sum is negative if the loads mainly press the faces together. A tip that stays
        behind gets the leading one's K.
        """
        per_load = self.modes.get(tip, self.modes[self.lead])
        modes = weights @ per_load
        sign = -1 if modes[0, 0] < -abs(modes[0, 1]) else 1
        k = sign * np.einsum("slm,sm->sl", per_load, modes / np.hypot(*modes.T)[:, None])
        curve = PchipInterpolator(np.log(self.sizes), k / np.sqrt(self.sizes)[:, None])
        return lambda size: curve(np.log(size)) * size**0.5


def follow_root(
    case: Case,
    shape: Shape,
    first: Analysis,
    weights: Array,
    sense: int,
    progress: Progress | None = None,
) -> RootPath:
    """Extend the crack step by step, with a new mesh each time, until it is nearly out.

    Every tip within 20 % of the leading one's K advances with it. The loads times
    `sense` steer the crack; 0 keeps it straight.
    """
    readings: Sequence[Reading] = first.readings
    name = readings[0].site.name
    drive = [float(np.hypot(*worst_tip(reading, weights)[1])) for reading in readings]
    lead = int(np.argmax(drive))
    paths: dict[int, list[complex]] = {i: [] for i, k in enumerate(drive) if k >= 0.8 * max(drive)}
    start = size = readings[lead].site.flat[1]
    leading, senses = worst_tip(readings[lead], weights)[1][0], {}
    analysis, sizes, points = first, [], []
    modes: dict[int, list[Array]] = {index: [] for index in paths}
    while True:
        readings = analysis.readings
        sizes.append(size)
        points.append(readings[lead].site.in_plane())
        directions, ligaments = {}, []
        for index in paths:
            site = readings[index].site
            station, (opening, sliding) = worst_tip(readings[index], weights)
            modes[index].append(readings[index].stress[station, 0, :, :2])
            if not paths[index]:  # a twin tip may open in the other half of the cycle
                senses[index] = sense * (1 if opening * leading >= 0 else -1)
            turn = kink_angle(senses[index] * opening, senses[index] * sliding) if sense else 0.0
            directions[index] = as_complex(site.away) * cmath.rect(1, turn)
            for ray in directions[index] * _FAN:
                hit = first_hit(analysis.outline.edges, site.in_plane(), complex(ray))
                ligaments.append(hit[0] if hit else 0.0)
            others = (readings[other].site.in_plane() for other in paths if other != index)
            ahead = ((point - site.in_plane()) / directions[index] for point in others)
            ligaments += [abs(apart) / 2 for apart in ahead if apart.real > 0]
        ligament = min(ligaments)
        whole = size - start + ligament
        if ligament < 1.3 * _LEFT * whole or len(sizes) > 6 * _STEPS:
            tips = {index: np.array(found) for index, found in modes.items()}
            return RootPath(np.array(sizes), tips, lead, np.array(points), size + ligament)
        # The first steps are short, as a crack that turns changes its K fastest there.
        step = min(whole / _STEPS, size / 2, ligament - _LEFT * whole, size - start + whole / 32)
        for index, direction in directions.items():
            paths[index].append(step * direction)
        size += step
        if progress:
            progress(f"growing the crack: {size / case.unit_system.length:.3g}")
        analysis = tip_analysis(case, cracked(shape, name, paths), name)

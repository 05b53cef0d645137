"""From a typed toe to a weld line, with the plate round it as the mesh has it."""

from dataclasses import dataclass

import numpy as np

from fea.formats.shared.fields import FileFields
from fea.formats.shared.region import Body, near
from geometries.details import Detail
from geometries.lines import Cut, LineKind, Plate, Stations, WeldLine
from geometries.typed import SQUARE
from postproc.stress.imported.checks import element_sizes, halved, of_toe, thickness_fault
from postproc.stress.imported.rays import Rays, measure
from postproc.stress.limits import ElementSizes
from postproc.stress.methods import METHODS
from weldbase import Array, InputError
from weldbase.units import Units

_EDGE_GAUGE = 10.0  # mm: stands for the thickness at a type b toe, whose distances are fixed
_CLEAR = 0.4  # thicknesses from the toe to the cut beside it, or to the next ray in plain plate
_BEHIND = 0.15  # gauges
_NUDGE = 5e-4  # gauges: puts the toe's section on the plate's side of a toe that was typed


@dataclass(frozen=True, eq=False)
class TypedToe:
    """It has one thickness. It is `symmetric` if the model ends on the plate's mid-plane."""

    stations: Stations
    edge: bool
    symmetric: bool
    units: Units

    @property
    def kind(self) -> LineKind:
        return "edge" if self.edge else "toe"

    @property
    def thickness(self) -> float:
        return float(self.stations.thickness[0])

    @property
    def gauge(self) -> float:
        """The length that tolerances scale with."""
        return _EDGE_GAUGE if self.edge else self.thickness


@dataclass(frozen=True, eq=False)
class MeasuredToe:
    """`thickness_fault` says where the plate is not as thick as typed, which spoils any cut."""

    typed: TypedToe
    line: WeldLine
    elements: ElementSizes
    thickness_fault: str | None
    warnings: tuple[str, ...]


def surroundings(body: Body, toe: TypedToe) -> Body:
    """The part of a file's mesh that the methods can reach."""
    at, units = toe.stations, toe.units
    if body.dimension == 2:
        if max(np.abs(at.away[:, 2]).max(), np.abs(at.inward[:, 2]).max()) > SQUARE:
            raise InputError(
                "the file has plane elements, so `away` and `inward` must have no z; a model of "
                "shells cannot be read"
            )
        if len(np.unique(at.points[:, :2], axis=0)) < len(at):
            raise InputError("a plane model has no toe line; give one `toe`")
    part = near(body, at.at(0.7 * toe.gauge, 0.5 * toe.gauge)[:, 0], 1.2 * toe.gauge)
    if not part.blocks:
        used = body.points[np.concatenate([cells.ravel() for cells in body.blocks.values()])]
        low, high = units.place(used.min(axis=0)), units.place(used.max(axis=0))
        raise InputError(
            f"the toe {units.place(at.points[0])} is outside the body, which reaches from "
            f"{low} to {high}; give `toe` in the file's coordinates"
        )
    return part


def measured(toe: TypedToe, source: FileFields, coordinate_error: float) -> MeasuredToe:
    """The file's nodes are misplaced by up to `coordinate_error` mm."""
    stations, gauge, t, warnings = toe.stations, toe.gauge, toe.thickness, []
    blur = min(coordinate_error, 0.005 * gauge)
    if coordinate_error > blur:
        warnings.append("The file's coordinates may be too rounded, this far from the origin.")
    rules = [m.read_outs for m in METHODS.values() if m.read_outs and toe.kind in m.lines]
    points = np.unique(np.hstack([rule.distances(stations[:1]) for rule in rules]))
    distances = np.array([-_BEHIND * gauge, _NUDGE * gauge + 2 * blur, *points])
    rays = measure(source.nodal, stations, distances, gauge, blur)
    warnings += of_toe(rays, stations.points, toe.units)
    half = np.zeros(len(stations), bool) if toe.edge else halved(rays, source, t, toe.symmetric)
    if toe.symmetric and not half.any():
        raise InputError("`symmetric` needs a model that ends half way through `thickness`")
    if half.any() and not toe.symmetric:
        warnings.append(
            "The plate ends on a plane of symmetry half way through: it has no bending."
        )
    fault = None if toe.edge else thickness_fault(rays, half, stations.points, t, toe.units)
    line = WeldLine(
        "toe", toe.kind, stations, Detail("unknown", alignment="none"), _plate(rays, half, t)
    )
    return MeasuredToe(toe, line, element_sizes(rays, source), fault, tuple(warnings))


def _plate(rays: Rays, half: Array, thickness: float) -> Plate:
    """Cuts have the thickness that was measured on the first ray that crosses plain plate."""
    each, share = np.arange(len(half)), np.where(half, 0.5, 1)
    plain = rays.is_thick(thickness * share[:, None])
    plain &= rays.distances >= 0.999 * _CLEAR * thickness
    ray = plain.argmax(axis=1)
    through = np.where(plain.any(axis=1), rays.thickness[each, ray], np.nan)
    at_toe = np.column_stack([rays.top[:, 1], rays.bottom[:, 1]])

    def whole(level: Array) -> Array:
        """The plate's thickness, where its far side runs on to under the toe."""
        runs_on = np.abs(at_toe[:, 1] - level - through) < thickness / 4
        return np.where(runs_on, through / share, np.nan)

    nearest = rays.top[each, 2 + rays.flat[:, 2:].argmax(axis=1)]
    level = np.where(np.abs(at_toe[:, 0]) < np.abs(nearest), at_toe[:, 0], nearest)
    under = Cut(np.full(len(half), rays.distances[1]), level, at_toe - level[:, None], whole(level))
    level = np.where(plain.any(axis=1), rays.top[each, ray], np.nan)
    beside = Cut(rays.distances[ray], level, np.outer(through, [0, 1]), whole(level))
    surface = np.where(rays.flat, rays.top, np.nan)[:, 1:]
    return Plate(rays.stations, rays.distances[1:], surface, under, beside, half)

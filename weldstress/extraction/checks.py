"""Whether the toe, the thickness and the mesh are what the methods need."""

from collections.abc import Iterator

import numpy as np

from fea.elements import element
from fea.formats.fields import Source
from weldbase import Array, InputError
from weldstress.extraction.plate import Plate
from weldstress.units import Units
from weldstress.validity import LONGEST_ELEMENT

# method: the longest element at the toe, in plate thicknesses or in mm, after the IIW
_LONGEST = LONGEST_ELEMENT | {"ttwt": 0.4, "dong": 0.4}
_LONGEST_MM = {"lse_edge": 4, "lse_edge_coarse": 10, "one_mm": 0.5}


def place(point: Array, units: Units) -> str:
    return f"({', '.join(f'{x:.6g}' for x in (point / units.length).round(9) + 0.0)})"


def size(length: float, units: Units) -> str:
    return f"{length / units.length:.4g} {units.length_label}"


def of_toe(plate: Plate, asked: Array, units: Units) -> Iterator[str]:
    """Refuse a toe that is not on the surface."""
    behind, at_toe = plate.top[:, 0], plate.top[:, 1]
    on_surface = plate.flat[:, 2:].any(axis=1) & (np.abs(at_toe) < plate.gauge / 4)
    for i in np.flatnonzero(~on_surface)[:1]:
        if np.isnan(plate.top[i, 1:]).all():
            cause = "there is no material in the direction --inward from it"
        elif np.isnan(at_toe[i]):
            cause = "it is outside the body"
        elif np.isnan(plate.top[i, 2:]).all():
            cause = "there is no plate in the direction --away from it"
        elif at_toe[i] > 0.01 * plate.gauge:
            cause = f"it is outside the body, {size(at_toe[i], units)} above the surface"
        elif at_toe[i] < -0.01 * plate.gauge:
            depth = f", {size(-at_toe[i], units)} deep" if np.isfinite(at_toe[i]) else ""
            cause = f"it is inside the body{depth}"
        else:
            cause = "the surface does not run in the direction --away from it"
        raise InputError(
            f"the toe {place(asked[i], units)} is not on a plate's surface: {cause}. Check "
            "--toe, that --away leads from the weld, that --inward leads into the plate, and "
            "--thickness"
        )
    worst = np.abs(at_toe).argmax()
    if abs(at_toe[worst]) > 0.02 * plate.gauge + plate.blur:
        side, feature = ("under", "a rounding") if at_toe[worst] < 0 else ("above", "an undercut")
        yield (
            f"The toe {place(asked[worst], units)} is {size(abs(at_toe[worst]), units)} {side} "
            f"the surface. Unless the model has {feature} there, correct --toe."
        )
    level = (np.abs(behind - at_toe) < 0.003 * plate.gauge) & plate.flat[:, 1]
    if level.any():
        yield (
            f"No weld rises behind the toe {place(asked[level.argmax()], units)}. Unless the "
            "model leaves the weld out, correct --toe."
        )


def halved(plate: Plate, source: Source, thickness: float, symmetric: bool) -> Array:
    """The stations at which the plate ends half way, on a plane of symmetry.

    Unless the user says so, the displacements must: the face stays where it is, and free
    surfaces do not.
    """
    rays = plate.is_thick(thickness / 2)
    rays[:, :2] = False
    half = np.asarray(rays.any(axis=1) & ~plate.is_thick(thickness)[:, 2:].any(axis=1))
    field = source.elastic
    if symmetric or not half.any():
        return half
    if field is None or field.displacement is None:
        return np.zeros_like(half)
    rays &= half[:, None]
    inward = plate.stations.inward[np.nonzero(rays)[0], : field.dimension]
    moves = []
    for depths in (plate.top, plate.bottom):
        points = plate.stations.at(plate.distances, np.where(rays, depths, 0))[rays]
        u = np.empty(inward.shape)
        for found in field.find(points):
            shapes = element(found.kind).shape(found.natural)[0]
            u[found.which] = np.einsum("pn,pni->pi", shapes, field.displacement[found.cells, 0])
        moves.append(np.abs((u * inward).sum(axis=1)).max())
    return half & (moves[1] < 0.01 * moves[0])


def thickness_fault(
    plate: Plate, half: Array, asked: Array, thickness: float, units: Units
) -> str | None:
    fits = half | plate.is_thick(thickness)[:, 2:].any(axis=1)
    if fits.all():
        return None
    i = int(fits.argmin())
    measured = plate.thickness[i, 2:][plate.flat[i, 2:]].min()
    found = f"{size(measured, units)} thick" if np.isfinite(measured) else "much thicker"
    remedy = "give the plate's own"
    if abs(2 * measured / thickness - 1) < 0.02:
        remedy += ", or --symmetric if the model ends on the plate's mid-plane"
    elif measured > thickness:
        remedy += ", or --edge for a toe on a plate's edge"
    return (
        f"--thickness is {size(thickness, units)}, but beside the toe {place(asked[i], units)} "
        f"the body is {found}; {remedy}"
    )


def of_mesh(
    plate: Plate, source: Source, methods: list[str], thickness: float, units: Units
) -> Iterator[tuple[str, str]]:
    """A warning for each method that the elements at the toe are too large for."""
    field, stations = source.nodal, plate.stations
    # Two points in the plate's first element, or in its first and one further on
    away = np.array([0.01, 0.1]) * plate.gauge
    points = stations.at(away, np.maximum(plate.top[:, 1:2], 0) + 0.01 * plate.gauge)
    rows = np.nonzero(field.contains(points.reshape(-1, 3)).reshape(-1, 2))
    long, deep, first, linear = 0.0, 0.0, 0.0, False
    for found in field.find(points[rows]) if len(rows[0]) else ():
        corners, at = field.points[found.cells], rows[0][found.which]
        lengths, depths = (
            np.ptp(np.einsum("pni,pi->pn", corners, axis[at, : field.dimension]), axis=1)
            for axis in (stations.away, stations.inward)
        )
        long, deep = max(long, lengths.max()), max(deep, depths.max())
        first = np.maximum(lengths, depths).max(initial=first, where=rows[1][found.which] == 0)
        linear |= not element(found.kind).quadratic
    for method in methods:
        limit = _LONGEST_MM.get(method) or _LONGEST[method] * thickness
        actual = first if method == "one_mm" else long
        if actual > 1.02 * limit + 2 * plate.blur:
            text = f"its elements at the toe are {size(actual, units)} long"
            yield method, f"The mesh is too coarse: {text}; at most {size(limit, units)} will do."
        if linear and deep > 0.102 * plate.gauge:
            text = f"linear elements {size(deep, units)} deep miss part of the bending"
            yield method, f"The mesh is too coarse: {text}; use quadratic ones."

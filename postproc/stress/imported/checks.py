"""Whether a typed toe and thickness fit the mesh, and how large its elements are there."""

from collections.abc import Iterator

import numpy as np

from fea.elements import element
from fea.formats.shared.fields import FileFields
from fea.locate import Locator
from postproc.stress.imported.rays import Rays
from postproc.stress.limits import ElementSizes
from weldbase import Array, InputError
from weldbase.units import Units


def on_surface(plate: Rays) -> Array:
    return np.asarray(plate.flat[:, 2:].any(axis=1) & (np.abs(plate.top[:, 1]) < plate.gauge / 4))


def of_toe(plate: Rays, asked: Array, units: Units) -> Iterator[str]:
    """Refuse a toe that is not on the surface."""
    behind, at_toe = plate.top[:, 0], plate.top[:, 1]
    for i in np.flatnonzero(~on_surface(plate))[:1]:
        if np.isnan(plate.top[i, 1:]).all():
            cause = "there is no material in the direction `inward` from it"
        elif np.isnan(at_toe[i]):
            cause = "it is outside the body"
        elif np.isnan(plate.top[i, 2:]).all():
            cause = "there is no plate in the direction `away` from it"
        elif at_toe[i] > 0.01 * plate.gauge:
            cause = f"it is outside the body, {units.size(at_toe[i])} above the surface"
        elif at_toe[i] < -0.01 * plate.gauge:
            depth = f", {units.size(-at_toe[i])} deep" if np.isfinite(at_toe[i]) else ""
            cause = f"it is inside the body{depth}"
        else:
            cause = "the surface does not run in the direction `away` from it"
        raise InputError(
            f"the toe {units.place(asked[i])} is not on a plate's surface: {cause}. Check "
            "`toe`, that `away` leads from the weld, that `inward` leads into the plate, and "
            "`thickness`"
        )
    worst = np.abs(at_toe).argmax()
    if abs(at_toe[worst]) > 0.02 * plate.gauge + plate.blur:
        side, feature = ("under", "a rounding") if at_toe[worst] < 0 else ("above", "an undercut")
        yield (
            f"The toe {units.place(asked[worst])} is {units.size(abs(at_toe[worst]))} {side} "
            f"the surface. Unless the model has {feature} there, correct `toe`."
        )
    level = (np.abs(behind - at_toe) < 0.003 * plate.gauge) & plate.flat[:, 1]
    if level.any():
        yield (
            f"No weld rises behind the toe {units.place(asked[level.argmax()])}. Unless the "
            "model leaves the weld out, correct `toe`."
        )


def halved(plate: Rays, source: FileFields, thickness: float, symmetric: bool) -> Array:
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
        u = np.zeros(inward.shape)
        for found in field.find(points):
            shapes = element(found.kind).shape(found.natural)[0]
            u[found.which] = np.einsum("pn,pni->pi", shapes, field.displacement[found.cells, 0])
        moves.append(np.abs((u * inward).sum(axis=1)).max())
    return half & (moves[1] < 0.01 * moves[0])


def thickness_fault(
    plate: Rays, half: Array, asked: Array, thickness: float, units: Units
) -> str | None:
    fits = half | plate.is_thick(thickness)[:, 2:].any(axis=1)
    if fits.all():
        return None
    i = int(fits.argmin())
    measured = plate.thickness[i, 2:][plate.flat[i, 2:]].min()
    found = f"{units.size(measured)} thick" if np.isfinite(measured) else "much thicker"
    remedy = "give the plate's own"
    if abs(2 * measured / thickness - 1) < 0.02:
        remedy += ", or `symmetric` if the model ends on the plate's mid-plane"
    elif measured > thickness:
        remedy += ", or `edge` for a toe on a plate's edge"
    return (
        f"`thickness` is {units.size(thickness)}, but beside the toe {units.place(asked[i])} "
        f"the body is {found}; {remedy}"
    )


def is_tied(plate: Rays, source: FileFields) -> bool:
    """Whether the toe crosses an element of the plate, to which the weld's are only tied."""
    field, gauge = source.nodal, plate.gauge
    points = plate.stations.at(
        np.array([0.03, -0.03, -0.03]) * gauge, np.array([1, 1, -1]) * gauge / 200
    )
    cells: list[set[int]] = [set() for _ in range(points.size // 3)]
    for found in Locator(field.points, field.blocks).find(
        points.reshape(-1, 3)[:, : field.dimension], 1e-6
    )[0]:
        for point, nodes in zip(found.which, found.cells.tolist(), strict=True):
            cells[point] = set(nodes)
    triples = zip(cells[::3], cells[1::3], cells[2::3], strict=True)
    return any(
        ahead and ahead == behind and weld and not weld & ahead for ahead, behind, weld in triples
    )


def element_sizes(plate: Rays, source: FileFields) -> ElementSizes:
    field, stations = source.nodal, plate.stations
    # Two points in the plate's first element, or in its first and one further on
    away = np.array([0.01, 0.1]) * plate.gauge
    points = stations.at(away, np.maximum(plate.top[:, 1:2], 0) + 0.01 * plate.gauge)
    rows = np.nonzero(field.contains(points))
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
    return ElementSizes(long, deep, first, linear, plate.blur)

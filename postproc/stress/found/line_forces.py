"""Dong's structural stress on shells, from the nodal forces and moments on one side of a weld.

They are spread into the line force f and moment m that do the same work, and σ = f/t ± 6m/t².
"""

from collections.abc import Iterator, Sequence

import numpy as np

from fea.shells.audit import Audit
from fea.shells.surface import summed
from fea.tensors import dot
from postproc.stress.found.junctions import Plates, ShellSide
from postproc.stress.methods.dong import line_mass
from weldbase import Array

_SQUARE = 135.0  # degrees of plate at a weld's end, beyond which its node holds other forces too


def structural_parts(plates: Plates, audit: Audit, sides: Sequence[ShellSide]) -> Iterator[Array]:
    """For each side: membrane and bending stress (2, station, load), on the face of its normal."""
    surface = plates.mesh.surface
    which = surface.cells_at(np.unique(np.concatenate([side.chain.nodes for side in sides])))
    forces = audit.forces(which)
    corners = forces[:, :4].copy()
    corners[surface.triangular[which], 3] = 0
    labels, rows = np.unique(plates.sectors.reshape(-1, 4)[which], return_inverse=True)
    totals = summed(rows.ravel(), corners.reshape(-1, *forces.shape[2:]), len(labels))
    for side in sides:
        chain = side.chain
        halves = chain.halves[:, side.index]
        pairs = zip([*halves, halves[-1]], chain.nodes, strict=True)
        sectors = [plates.sector_at(half, node) for half, node in pairs]
        nodal = totals[np.searchsorted(labels, sectors)]
        quadratic = surface.quadratic[halves // 4]
        if quadratic.any():
            nodal = nodal.repeat(2, axis=0)[:-1]
            nodal[1::2] = forces[np.searchsorted(which, halves // 4), 4 + halves % 4]
            nodal[1::2][~quadratic] = np.nan
        free = [
            plates.spans[sector] < _SQUARE
            and any(plates.sector_at(half, node) == sector for half in plates.free.get(node, ()))
            for sector, node in zip((sectors[0], sectors[-1]), chain.nodes[[0, -1]], strict=True)
        ]
        step = 1 if quadratic.any() else 2
        lines = _spread(nodal, chain.distances[::step], step == 1, chain.closed, free)
        away, normal = (
            v[: len(lines) * step : step, side.index, None] for v in (chain.away, chain.normals)
        )
        force, moment = -dot(lines[..., :3], away), -dot(lines[..., 3:], np.cross(normal, away))
        yield np.array([force / side.thickness, 6 * moment / side.thickness**2])


def _spread(nodal: Array, along: Array, quadratic: bool, closed: bool, free: list[bool]) -> Array:
    """The line forces. At an end that is not `free`, they continue those beside it."""
    mass, loads = line_mass(along, quadratic), nodal.reshape(len(nodal), -1).copy()
    if closed:
        mass[0] += mass[-1]
        mass[:, 0] += mass[:, -1]
        mass, loads = mass[:-1, :-1], loads[:-1]
    elif not any(free) and len(along) < 3 + quadratic:
        return nodal * np.nan
    for end, way in () if closed else ((0, 1), (-1, -1)):
        if not free[end]:
            weights = [1, -2, 1] if quadratic else [1, -1]
            mass[end], loads[end] = 0, 0
            mass[end, end + way * np.arange(len(weights))] = weights
    return np.linalg.solve(mass, loads).reshape(-1, *nodal.shape[1:])

"""Frictionless contact between straight faces of a plane mesh, under small displacements.

The faces' meshes need not match. Each node of one face has a hat function ψ, and the opening that
it weights may not be negative (a mortar method):

    g + ∫ ψ·(u_other − u_own)·n ds / ∫ ψ ds ≥ 0,  or  g + B·u ≥ 0.

Forces Bᵀp keep it so. With the compliance C = B·K⁻¹·Bᵀ, they are the p ≥ 0 that minimise
pᵀCp/2 + pᵀ(g + B·u_free), which non-negative least squares finds in a finite number of steps.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fea.elements import element
from fea.solve import Solution
from weldbase import Array

_GAUSS = 0.5 + np.array([-1, 1]) * 12**-0.5
_AT_ONCE = 24  # columns of the compliance, which bounds the memory
_GIVE = 1e-9  # of each constraint's compliance, as those at a crack's tip may repeat each other


@dataclass(frozen=True, eq=False)
class Interface:
    """Two faces, as element sides (side, node) with the material on their left.

    They touch when they have moved together by `gap`, however far apart they are drawn.
    """

    own: Array
    other: Array
    gap: float


@dataclass(frozen=True, eq=False)
class Pressed:
    """The faces under one state of load.

    `forces` (load, node, axis) are theirs on each other, per unit of each load. They touch over
    `length`, and without contact they would move together by `approach` at most.
    """

    forces: Array
    length: float
    approach: float


class Contact:
    """A model's interfaces. `solve` gives its displacements under sets of nodal forces."""

    def __init__(
        self,
        points: Array,
        interfaces: Sequence[Interface],
        solve: Callable[[dict[str, Array]], Solution],
    ) -> None:
        self._rows, self._gaps, self._lengths = _constraints(points, interfaces)
        self._solve = solve
        self._shape = points.shape

    @cached_property
    def _compliance(self) -> Array:
        parts = []
        for start in range(0, len(self._gaps), _AT_ONCE):
            pushes = self._rows[start : start + _AT_ONCE].toarray().reshape(-1, *self._shape)
            parts.append(self.openings(self._solve({str(n): f for n, f in enumerate(pushes)})))
        found = np.hstack(parts)
        return np.asarray((found + found.T) / 2 + _GIVE * np.diag(found.diagonal()))

    def openings(self, solution: Solution) -> Array:
        """B·u, as (constraint, load)."""
        return self._rows @ solution.displacement.mT.reshape(-1, len(solution.loads))

    def pressed(self, free: Array, sizes: Array) -> Pressed:
        """Under loads of these sizes, whose `openings` per unit are `free` without contact.

        While the same places touch, the model is linear, and each load has its own forces. What a
        gap takes off them is shared between the loads by their effect on the faces.
        """
        from scipy.linalg import cho_solve, cholesky, solve_triangular
        from scipy.optimize import nnls

        opening = free @ sizes
        approach, left = max(-float(opening.min()), 0.0), self._gaps + opening
        forces = np.zeros((len(sizes), *self._shape))
        if left.min() >= -1e-10 * np.abs(opening).max():
            return Pressed(forces, 0.0, approach)
        scale = self._compliance.diagonal() ** -0.5
        matrix = self._compliance * np.outer(scale, scale)
        upper, target = cholesky(matrix), -left * scale / approach
        shut = (
            nnls(upper, solve_triangular(upper, target, trans="T"), maxiter=30 * len(left))[0] > 0
        )
        effects = np.abs(free[shut]).sum(axis=0) * np.sign(sizes)
        wanted = free[shut] + np.outer(self._gaps[shut], effects / (effects @ sizes))
        factor = cholesky(matrix[np.ix_(shut, shut)]), False
        each = -scale[shut, None] * cho_solve(factor, scale[shut, None] * wanted)
        forces = ((each * (sizes != 0)).T @ self._rows[shut]).reshape(forces.shape)
        return Pressed(forces, float(self._lengths[shut].sum()), approach)


def _constraints(
    points: Array, interfaces: Sequence[Interface]
) -> tuple[sparse.csr_array, Array, Array]:
    """B (constraint, unknown), g, and the length ∫ ψ ds that each constraint stands for."""
    carriers = np.unique(np.concatenate([each.own.ravel() for each in interfaces]))
    rows = sparse.csr_array((len(carriers), points.size))
    gaps, lengths = np.zeros((2, len(carriers)))
    for each in interfaces:
        chord = np.diff(points[each.own[:, :2]], axis=1).sum(axis=0)[0]
        tangent = chord / np.hypot(*chord)
        along, normal = points @ tangent, np.array([tangent[1], -tangent[0]])
        own, other = along[each.own], along[each.other]
        span = max(own.min(), other.min()), min(own.max(), other.max())
        stops = np.unique(np.concatenate([own.ravel(), other.ravel()]).clip(*span))
        steps = np.diff(stops)[:, None]
        at, weights = (stops[:-1, None] + steps * _GAUSS).ravel(), np.repeat(steps / 2, 2)
        nodes = np.unique(each.own)
        nodes = nodes[along[nodes].argsort()]
        hats = weights * np.array([np.interp(at, along[nodes], e) for e in np.eye(len(nodes))])
        own_rows = np.searchsorted(carriers, nodes)
        for sides, sign in ((each.other, 1), (each.own, -1)):
            moved, shapes = _shapes(sides, along, at)
            values = sign * (hats @ shapes)[..., None] * normal
            row, node, axis = values.nonzero()
            places = own_rows[row], 2 * moved[node] + axis
            rows += sparse.csr_array((values[row, node, axis], places), rows.shape)
        lengths[own_rows] += hats.sum(axis=1)
        gaps[own_rows] += hats.sum(axis=1) * each.gap
    # A hat that hardly reaches the other face would turn rounding error into a constraint.
    kept = lengths > 1e-6 * np.median(lengths[lengths > 0])
    means = sparse.diags_array(1 / lengths[kept]) @ rows[kept]
    return means.tocsr(), gaps[kept] / lengths[kept], lengths[kept]


def _shapes(sides: Array, along: Array, at: Array) -> tuple[Array, Array]:
    """A face's nodes, and their shape functions (point, node) at these distances `along` it."""
    sides = sides[along[sides].min(axis=1).argsort()]
    held = sides[np.searchsorted(along[sides].min(axis=1), at, side="right") - 1]
    natural = (at - along[held[:, 0]]) / (along[held[:, 1]] - along[held[:, 0]])
    values = element("line3" if sides.shape[1] == 3 else "line").shape(natural[:, None])[0]
    nodes = np.unique(sides)
    shapes = np.zeros((len(at), len(nodes)))
    shapes[np.arange(len(at))[:, None], np.searchsorted(nodes, held)] = values
    return nodes, shapes

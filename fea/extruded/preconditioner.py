"""A near solution for extruded bricks, from one problem on the section for each of `fea.modes`."""

from itertools import pairwise
from operator import call

import numpy as np
from scipy import sparse

from fea.extruded.modes import modes
from fea.extruded.swept import Swept
from fea.linear import Solver, factorise_alike
from fea.threads import each
from weldbase import Array

_GROUPS = 5


class Preconditioner:
    """One sweep of Gauss-Seidel over the modes. `rigid` holds the rigid motions as columns."""

    def __init__(self, stiffness: Swept, levels: Array, held: Array, rigid: Array) -> None:
        self._stiffness, self._free = stiffness, ~held
        sways, turns = modes(levels)
        # Modes far apart hardly interact, so they are grouped and solved side by side.
        self._count = sways.shape[1]
        group = np.arange(self._count) % _GROUPS
        order = group.argsort(kind="stable")
        self._groups = list(pairwise([0, *np.bincount(group).cumsum()]))
        self._shapes = [own[:, order] for own in (sways, turns, sways[::2], turns[::2])]
        self._along = [
            [column.T @ terms @ row for column, terms in zip(self._shapes, along, strict=True)]
            for row, along in zip(self._shapes, stiffness.along, strict=True)
        ]

        # A pin holds a single point. In plane strain it holds a line, or that mode could drift.
        supports = [held[part] for part in stiffness.unknowns]
        self._idle = np.tile(np.concatenate([s.all(axis=1) for s in supports]), (self._count, 1))
        self._idle[0] = np.concatenate([support.any(axis=1) for support in supports])
        self._solvers = self._factorised()

        pins = held.copy()
        for part, support in zip(stiffness.unknowns, supports, strict=True):
            pins[part] &= ~support.all(axis=1, keepdims=True) & ~support.all(axis=0)
        others = rigid[held & ~pins]
        resistances, motions = np.linalg.eigh(others.T @ others)
        drifts = rigid @ motions[:, resistances < 1e-12 * resistances[-1]]
        self._pins = np.flatnonzero(pins)
        self._drifts = drifts @ np.linalg.pinv(drifts[self._pins])

    def _factorised(self) -> list[Solver]:
        stiffness = self._stiffness
        upper = np.flatnonzero(stiffness.rows <= stiffness.columns)
        pattern = sparse.csr_array((upper, (stiffness.rows[upper], stiffness.columns[upper])))
        rows, columns = stiffness.rows[pattern.data], stiffness.columns[pattern.data]
        terms = stiffness.terms.take(pattern.data, axis=1)
        part = np.repeat(np.arange(4), np.diff(stiffness.starts))
        pairs = 4 * part[rows] + part[columns]
        scales = np.einsum("rctmm->mtrc", self._along).reshape(self._count, 2, -1)

        def entries(mode: int) -> Array:
            values = (terms * scales[mode].take(pairs, axis=1)).sum(axis=0)
            idle = np.flatnonzero(self._idle[mode].take(rows) | self._idle[mode].take(columns))
            values[idle] = rows[idle] == columns[idle]
            return values

        return factorise_alike(pattern, entries, self._count)

    def __call__(self, forces: Array, plane_strain: bool = False) -> Array:
        """The displacement, moved rigidly onto the pins; in the first mode only, if so asked."""
        stiffness = self._stiffness
        forces = forces * self._free
        forces[self._pins] -= forces @ self._drifts
        parts = zip(self._shapes, stiffness.from_nodes(forces), strict=True)
        loads = np.hstack([shapes.T @ part.T for shapes, part in parts])
        amounts = np.zeros_like(loads)
        of_parts = np.split(amounts.T, stiffness.starts[1:-1])

        for first, last in [(0, 1)] if plane_strain else self._groups:
            left = loads[first:last]
            if first:
                left -= self._coupled(of_parts, first, last)
            left[self._idle[first:last]] = 0
            amounts[first:last] = each(call, self._solvers[first:last], left)
        u = stiffness.to_nodes([a @ s.T for a, s in zip(of_parts, self._shapes, strict=True)])
        if len(self._pins):
            u -= self._drifts @ u[self._pins]
        return u * self._free

    def _coupled(self, amounts: list[Array], first: int, last: int) -> Array:
        """The forces that the modes before `first` leave on those from there to `last`."""
        solved = [part[:, :first] for part in amounts]
        along = [[terms[:, :first, first:last] for terms in row] for row in self._along]
        return np.vstack(each(self._stiffness.forces, range(4), [solved] * 4, along)).T

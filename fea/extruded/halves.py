"""Solving a bay that is symmetric about its mid-span on its first half.

Any load is a symmetric part plus an antisymmetric one, each with its own supports at mid-span. Half
the layers take about a third of the memory to factorise, and only one such factor is kept.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from fea.linear import solver_name
from fea.model import Model
from fea.solve import Factorised, Solution, SystemMaker
from geometries.section.mesh import SectionMesh, extrude
from weldbase import Array

Solve = Callable[[dict[str, Array]], Solution]
_FLIP = np.array([1, 1, -1])


class Halved:
    """Takes the place of `Factorised` where it `applies`. No load may have a resultant along z."""

    def __init__(self, model: Model, mesh: SectionMesh, system: SystemMaker) -> None:
        assert mesh.levels is not None
        self.model, self._system = model, system
        self._half = extrude(mesh.plane, mesh.levels[: len(mesh.levels) // 2 + 1])
        # Nodes are numbered layer by layer, so the half's are the mesh's first ones.
        images = mesh.stack[::-1][: len(self._half.stack)]
        self._near, self._far = np.arange(len(self._half.points)), images[images >= 0]
        self._kept: dict[int, Factorised] = {}

    @staticmethod
    def applies(model: Model, mesh: SectionMesh) -> bool:
        """Both ends are held alike, but for one pin along z, and nothing else is held."""
        if mesh.levels is None or len(mesh.levels) % 2 == 0 or model.sliders:
            return False
        first, last = model.fixed[mesh.stack[[0, -1]]]
        return bool(
            np.ptp(mesh.levels + mesh.levels[::-1]) < 1e-9 * np.ptp(mesh.levels)
            and first[:, :2].all()
            and last[:, :2].all()
            and first.sum() + last.sum() == model.fixed.sum()
            and ((first[:, 2].all() and last[:, 2].all()) or model.fixed[:, 2].sum() == 1)
            and not any(force[:, 2].any() for force in model.forces.values())
        )

    @property
    def parts(self) -> list[Solve]:
        """They solve the loads' symmetric and antisymmetric parts. Finish with one first."""
        return [partial(self._solve_part, parity) for parity in (1, -1)]

    def solve(self, forces: dict[str, Array]) -> Solution:
        even, odd = (part(forces) for part in self.parts)
        return replace(
            even,
            displacement=even.displacement + odd.displacement,
            residual=max(even.residual, odd.residual),
            imbalance=max(even.imbalance, odd.imbalance),
        )

    def _solve_part(self, parity: int, forces: dict[str, Array]) -> Solution:
        near, far, flip = self._near, self._far, parity * _FLIP
        halves = {}
        for name, force in forces.items():
            half = (force[near] + flip * force[far]) / np.where(near == far, 4, 2)[:, None]
            halves[name] = half * (np.abs(half).sum() > 1e-9 * np.abs(force).sum())
        u = np.zeros((len(self.model.mesh.points), len(forces), 3))
        if not any(half.any() for half in halves.values()):
            return Solution(self.model, tuple(forces), u, 0.0, 0.0, solver_name())
        solved = self._factorised(parity).solve(halves)
        u[far] = flip * solved.displacement
        u[near] = solved.displacement
        u[..., 2] -= u[self.model.fixed[:, 2].argmax(), :, 2]  # onto the pin
        return replace(solved, model=self.model, displacement=u)

    def _factorised(self, parity: int) -> Factorised:
        if parity not in self._kept:
            self._kept.clear()
            near, far = self.model.fixed[self._near], self.model.fixed[self._far]
            fixed = near & far if parity > 0 else near | far
            fixed[self._near == self._far] |= parity * _FLIP < 0
            half = replace(self.model, mesh=self._half, fixed=fixed)
            self._kept[parity] = Factorised(half, self._system)
        return self._kept[parity]

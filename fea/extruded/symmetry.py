"""Solving a model that is symmetric about y = 0 on its upper half.

Any load is a symmetric part plus an antisymmetric one. Each part is solved on the half, with its
own supports on the plane, and a part that no load has is never factorised.
"""

from dataclasses import replace

import numpy as np

from fea.linear import solver_name
from fea.model import Model
from fea.solve import Factorised, Solution, SystemMaker
from geometries.section.mesh import SectionMesh, extrude
from weldbase import Array


class Mirrored:
    """Takes the place of `Factorised` where it `applies`."""

    def __init__(self, model: Model, mesh: SectionMesh, system: SystemMaker) -> None:
        assert mesh.plane.upper is not None
        half = mesh.plane.upper[0]
        self.model, self._system = model, system
        self._half = half if mesh.levels is None else extrude(half, mesh.levels)
        self._upper, self._lower = mesh.mirror_pairs
        self._flip = np.array([1, -1, 1])[: mesh.dimension]
        self._parts: dict[int, Factorised] = {}

    @property
    def applies(self) -> bool:
        """The supports are symmetric, but for one pin along y that carries no load."""
        above, below = self.model.fixed[self._upper], self.model.fixed[self._lower]
        forces = self.model.forces.values()
        return bool(
            not self.model.sliders
            and self.model.fixed[:, 1].sum() == 1
            and (above == below)[:, ::2].all()
            and all(abs(f[:, 1].sum()) <= 1e-9 * np.abs(f).sum() for f in forces)
        )

    def solve(self, forces: dict[str, Array]) -> Solution:
        on_plane = self._upper == self._lower
        loads = np.stack(list(forces.values()), axis=1)
        u = np.zeros_like(loads)
        residual, imbalance, solver = 0.0, 0.0, ""
        parts, sizes = [], np.array([np.abs(force).sum() for force in forces.values()])
        for parity in (1, -1):
            flip = parity * self._flip
            part = (loads[self._upper] + flip * loads[self._lower]) / 2
            part[on_plane] /= 2
            parts.append(np.einsum("nla->l", np.abs(part)) > 1e-9 * sizes)
            if not parts[-1].any():
                continue
            if parity not in self._parts:
                fixed = self.model.fixed[self._upper] | self.model.fixed[self._lower]
                fixed[:, 1] &= parity < 0
                fixed[on_plane] |= flip < 0
                upper = replace(self.model, mesh=self._half, fixed=fixed)
                self._parts[parity] = Factorised(upper, self._system)
            columns = np.flatnonzero(parts[-1])[:, None]
            solved = self._parts[parity].solve({str(c): part[:, c] for c in columns.ravel()})
            half = solved.displacement.transpose(1, 0, 2)
            u[self._upper, columns] += half
            u[self._lower[~on_plane], columns] += flip * half[:, ~on_plane]
            residual, imbalance = max(residual, solved.residual), max(imbalance, solved.imbalance)
            solver = solved.solver
        u[..., 1] -= u[self.model.fixed[:, 1], :, 1]
        parities = None if (parts[0] & parts[1]).any() else np.where(parts[1], -1, 1)
        return Solution(
            self.model, tuple(forces), u, residual, imbalance, solver or solver_name(), parities
        )

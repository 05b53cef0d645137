"""Solving a solid on its part alone.

Each load is symmetric or antisymmetric about each plane, which decides the supports on that
plane. Loads that are held alike share one factorisation.
"""

from dataclasses import replace
from functools import cached_property
from itertools import product

import numpy as np
from scipy import sparse

from fea.assembly import stiffness
from fea.linear import solver_name
from fea.model import Model
from fea.solid.precision import MixedPrecision
from fea.solve import Factorised, Solution, System
from geometries.solid.bricks import Solid
from weldbase import Array


def image_signs(flips: Array, parities: Array) -> Array:
    """(flip, load): the sign of each load's image, from its `parities` (load, axis)."""
    return np.asarray(np.where(flips[:, None] < 0, parities, 1).prod(axis=-1))


class OnPart:
    """Takes the place of `Factorised`. Its solutions' `parities` are (load, axis)."""

    def __init__(self, model: Model, mesh: Solid) -> None:
        self.model, self._mesh = model, mesh
        self._on_planes = (mesh.part.points == 0) & mesh.mirrored

    @cached_property
    def _stiffness(self) -> sparse.csr_array:
        return stiffness(self._mesh.part, self.model.material)

    def _system(self, model: Model, held: Array, rigid: Array) -> System:
        return MixedPrecision(self._stiffness, held)

    def _parities(self, force: Array) -> Array:
        mesh = self._mesh
        images, own = force[mesh.images] * mesh.flips[:, None], force[mesh.images[0]]
        for each in product(*([1, -1] if mirrored else [1] for mirrored in mesh.mirrored)):
            signs = image_signs(mesh.flips, np.array([each]))
            if np.abs(images * signs[..., None] - own).max() <= 1e-8 * np.abs(force).max():
                return np.array(each)
        raise ValueError("a load is neither symmetric nor antisymmetric")

    def _fixed(self, load: str, parities: Array) -> Array:
        fixed = self.model.fixed_under(load)[self._mesh.images].max(axis=0)
        for axis, on_plane in enumerate(self._on_planes.T):
            fixed[on_plane] |= (np.arange(3) == axis) == (parities[axis] > 0)
        return np.asarray(fixed)

    def solve(self, forces: dict[str, Array]) -> Solution:
        mesh, names = self._mesh, list(forces)
        parities = np.array([self._parities(force) for force in forces.values()])
        shares = 0.5 ** self._on_planes.sum(axis=1, keepdims=True)
        groups: dict[bytes, tuple[Array, list[str]]] = {}
        for name, own in zip(names, parities, strict=True):
            if forces[name].any():
                fixed = self._fixed(name, own)
                groups.setdefault(fixed.tobytes(), (fixed, []))[1].append(name)
        u = np.zeros((len(mesh.part.points), len(names), 3))
        residual = imbalance = 0.0
        for fixed, loads in groups.values():  # one factor at a time is in memory
            part = replace(self.model, mesh=mesh.part, fixed=fixed)
            solved = Factorised(part, self._system).solve(
                {n: forces[n][: len(u)] * shares for n in loads}
            )
            u[:, [names.index(name) for name in loads]] = solved.displacement
            residual, imbalance = max(residual, solved.residual), max(imbalance, solved.imbalance)
        whole = np.zeros((len(mesh.points), *u.shape[1:]))
        for image, flip, signs in zip(
            mesh.images, mesh.flips, image_signs(mesh.flips, parities), strict=True
        ):
            whole[image] = u * flip * signs[:, None]
        return Solution(
            self.model, tuple(names), whole, residual, imbalance, solver_name(), parities
        )

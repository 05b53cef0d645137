"""A stress field per unit load, from our solver or from another one's file."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fea.elements import element
from fea.locate import Finder, Found, Locator
from fea.material import Elastic
from weldbase import Array

SLACK = 0.02  # of a cell: how far outside a point may lie, as typed coordinates are rounded


@dataclass(frozen=True, eq=False)
class StressField:
    """`stress` is (node, load, 3, 3) and `displacement` (node, load, axis).

    `blocks` holds the cells of each kind. Methods take points with three coordinates, of which
    a plane field reads the first two.
    """

    points: Array
    blocks: dict[str, Array]
    stress: Array
    displacement: "Array | None" = None
    material: Elastic | None = None

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    @cached_property
    def _locator(self) -> Finder:
        return Locator(self.points, self.blocks)

    def find(self, targets: Array) -> list[Found]:
        """The cells that hold points (..., 3). Points outside the body, or of NaN, are left out."""
        flat = targets.reshape(-1, 3)[:, : self.dimension]
        known = np.flatnonzero(np.isfinite(flat.sum(axis=1)))
        found = self._locator.find(flat[known], SLACK)[0]
        return [replace(part, which=known[part.which]) for part in found]

    def contains(self, targets: Array) -> Array:
        inside = np.zeros(targets.size // 3, bool)
        for found in self.find(targets):
            inside[found.which] = True
        return inside.reshape(targets.shape[:-1])

    def at(self, targets: Array) -> Array:
        """Nodal stresses interpolated to points (..., 3), as (..., load, 3, 3); NaN outside."""

        def interpolated(found: Found) -> Array:
            shapes = element(found.kind).shape(found.natural)[0]
            return np.einsum("pn,pnlij->plij", shapes, self.stress[found.cells])

        return self._sampled(targets, interpolated)

    def unaveraged(self, targets: Array) -> Array:
        """Like `at`, but each cell's own stress, if there are displacements to give it."""
        u, material = self.displacement, self.material
        if u is None or material is None:
            return self.at(targets)

        def own(found: Found) -> Array:
            slopes = element(found.kind).gradients_at(self.points[found.cells], found.natural)
            return material.stress(u[found.cells].transpose(0, 2, 3, 1) @ slopes[:, None])

        return self._sampled(targets, own)

    def _sampled(self, targets: Array, stress: Callable[[Found], Array]) -> Array:
        values = np.full((targets.size // 3, *self.stress.shape[1:]), np.nan)
        for found in self.find(targets):
            values[found.which] = stress(found)
        return values.reshape(*targets.shape[:-1], *values.shape[1:])

    def superposed(self, weights: Array, nodes: "Array | slice" = slice(None)) -> Array:
        """The stress (node, 3, 3) under loads of these sizes."""
        return np.einsum("l,nlij->nij", weights, self.stress[nodes])

    def gauss_values(self, kind: str, cells: Array) -> tuple[Array, Array, Array]:
        """At the cells' Gauss points: shape function gradients (cell, point, node, axis),
        displacement gradients (cell, point, load, component, axis), and volumes (cell, point).
        """
        assert self.displacement is not None
        natural, weights = element(kind).quadrature
        slopes, jacobian = element(kind).gradients(self.points, cells, natural)
        u = self.displacement[cells].transpose(0, 2, 3, 1)
        return slopes, u[:, None] @ slopes[:, :, None], np.abs(jacobian) * weights

    def gauss_points(self, kind: str, cells: Array) -> Array:
        """Their positions (cell, point, axis)."""
        return element(kind).shape(element(kind).quadrature[0])[0] @ self.points[cells]

    def nodal_forces(self, kind: str, cells: Array) -> Array:
        """The forces (cell, node, load, axis) with which the nodes hold each cell in balance."""
        assert self.material is not None
        d = self.dimension
        slopes, gradient, volumes = self.gauss_values(kind, cells)
        stress = self.material.stress(gradient)[..., :d, :d] * volumes[..., None, None, None]
        return (slopes[:, :, None] @ stress).sum(axis=1).transpose(0, 2, 1, 3)


def largest_principal(stress: Array) -> Array:
    """The size of the largest principal stress in tensors (..., 3, 3)."""
    return np.abs(np.linalg.eigvalsh(stress)).max(axis=-1)

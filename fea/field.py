"""A stress field per unit load, from our solver or from another one's file."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fea.elements import element
from fea.locate import Found, LayerLocator, Locator
from fea.material import Elastic
from fea.recovery import averaged_stress, improve_free_surface
from fea.solve import Solution
from geometries.mesh import Mesh
from weldbase import Array, InputError

SLACK = 0.02  # of a cell: how far outside a point may lie, as typed coordinates are rounded


class OutsideError(InputError):
    """A point is not in the body."""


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
    extruded: Mesh | None = None  # the mesh, if it is one; a point on a level has a cell each side
    parities: Array | None = None  # as in the solution

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    @cached_property
    def _locator(self) -> Locator | LayerLocator:
        return LayerLocator(self.extruded) if self.extruded else Locator(self.points, self.blocks)

    def find(self, targets: Array) -> list[Found]:
        flat = targets.reshape(-1, 3)[:, : self.dimension]
        found, missing = self._locator.find(flat, SLACK)
        if missing.any():
            point = ", ".join(f"{x:.6g}" for x in flat[missing][0])
            raise OutsideError(f"the point ({point}) mm is outside the body")
        return found

    def contains(self, targets: Array) -> Array:
        return ~self._locator.find(targets[:, : self.dimension], SLACK)[1]

    def at(self, targets: Array) -> Array:
        """Nodal stresses interpolated to points (..., 3), as (..., load, 3, 3)."""
        values = np.empty((targets.size // 3, *self.stress.shape[1:]))
        for found in self.find(targets):
            shapes = element(found.kind).shape(found.natural)[0]
            values[found.which] = np.einsum("pn,pnlij->plij", shapes, self.stress[found.cells])
        return values.reshape(*targets.shape[:-1], *values.shape[1:])

    def unaveraged(self, targets: Array) -> Array:
        """Like `at`, but each cell's own stress, if there are displacements to give it."""
        if self.displacement is None or self.material is None:
            return self.at(targets)
        if not self.extruded:
            return self._in_cells(targets)
        low, high = self.points[[0, -1], 2]
        both = np.stack([targets, targets])
        for side, sign in zip(both, (-1, 1), strict=True):
            side[..., 2] = np.clip(side[..., 2] + sign * 1e-8 * (high - low), low, high)
        return self._in_cells(both).mean(axis=0)

    def _in_cells(self, targets: Array) -> Array:
        assert self.displacement is not None and self.material is not None
        values = np.empty((targets.size // 3, *self.stress.shape[1:]))
        for found in self.find(targets):
            slopes = element(found.kind).gradients_at(self.points[found.cells], found.natural)
            gradient = self.displacement[found.cells].transpose(0, 2, 3, 1) @ slopes[:, None]
            values[found.which] = self.material.stress(gradient)
        return values.reshape(*targets.shape[:-1], *values.shape[1:])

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


def stress_field(solution: Solution, cells: "Array | None" = None) -> StressField:
    """The solution's stresses; at the nodes of `cells` only, an index into the mesh's, if given."""
    model, u = solution.model, solution.displacement
    mesh = model.mesh
    if solution.parities is not None:  # the lower half is the upper one's mirror image
        cells = np.flatnonzero(mesh.points[mesh.cells[:, :4], 1].sum(axis=1) > 0)
    blocks = {mesh.kind: mesh.cells if cells is None else mesh.cells[cells]}
    stress = averaged_stress(mesh.points, blocks, u, model.material)
    if solution.parities is not None:
        upper, lower = mesh.mirror_pairs
        signs = np.multiply.outer(solution.parities, np.outer([1, -1, 1], [1, -1, 1]))
        stress[upper[upper == lower]] *= signs > 0
        stress[lower] = signs * stress[upper]
    if model.free_sides is not None and element(mesh.kind).quadratic:
        improve_free_surface(stress, mesh, model.free_sides, u, model.material)
    return StressField(
        mesh.points,
        {mesh.kind: mesh.cells},
        stress,
        u,
        model.material,
        mesh if mesh.section else None,
        solution.parities,
    )

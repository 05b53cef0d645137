"""The model in scikit-fem's own terms: its mesh, basis, weak form and assembly.

This is the definition that the faster paths must reproduce. WELDSTRESS_SOLVER=skfem selects it.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import skfem
from skfem.helpers import ddot, sym_grad, trace

from fea.elements import element
from fea.linear import superlu
from fea.model import Model
from geometries.mesh import Mesh
from weldbase import Array

# scikit-fem's straight and curved meshes, by the dimension and a cell's corners
_MESHES = {
    (2, 3): (skfem.MeshTri1, skfem.MeshTri2),
    (2, 4): (skfem.MeshQuad1, skfem.MeshQuad2),
    (3, 4): (skfem.MeshTet1, skfem.MeshTet2),
    (3, 8): (skfem.MeshHex1, skfem.MeshHex2),
}


class Plain:
    """A `fea.solve.System` without any short cut."""

    name, residual, advice = "scikit-fem", 1e-8, ""

    def __init__(self, model: Model, held: Array, rigid: Array) -> None:
        lame, shear = model.material.lame, model.material.shear

        @skfem.BilinearForm
        def elasticity(u: Any, v: Any, _: Any) -> Any:
            strain, virtual = sym_grad(u), sym_grad(v)
            return 2 * shear * ddot(strain, virtual) + lame * trace(strain) * trace(virtual)

        basis, numbers = _basis(model.mesh)
        self._stiffness = elasticity.assemble(basis)[numbers][:, numbers]
        free, _, _, self._free = skfem.condense(self._stiffness, held * 0.0, D=held.nonzero()[0])
        self._solve = superlu(free)

    def times(self, u: Array) -> Array:
        return self._stiffness @ u

    def solve(self, forces: Array, given: Array) -> Array:
        u = given.copy()
        u[self._free] = self._solve((forces - self._stiffness @ given)[self._free])
        return u


def _basis(mesh: Mesh) -> tuple[Any, Array]:
    """scikit-fem's basis on the mesh, and its number for each of our unknowns.

    Its curved cells have nodes on faces and inside too. They are put where the cell's own map
    takes them, which leaves that map as it is.
    """
    kind, d = element(mesh.kind), mesh.dimension
    cells = mesh.cells[:, kind.order.argsort()].T
    used, corners = np.unique(cells[: kind.corners], return_inverse=True)
    straight, curved = _MESHES[d, kind.corners]
    linear = straight(mesh.points[used].T.copy(), corners.reshape(kind.corners, -1), sort_t=False)
    grid = curved.from_mesh(linear)
    places = np.empty_like(grid.doflocs)
    places[:, grid.dofs.element_dofs] = (
        kind.shape(grid.elem.doflocs)[0] @ mesh.points[mesh.cells]
    ).T
    vectors = skfem.ElementVector(kind.basis)
    basis = skfem.Basis(replace(grid, doflocs=places), vectors, intorder=4 if kind.quadratic else 2)
    numbers = np.empty(mesh.points.shape, int)
    numbers[cells] = basis.element_dofs.reshape(len(cells), d, -1).mT
    return basis, numbers.ravel()

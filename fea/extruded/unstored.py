"""Extruded 20-node bricks, factorised without their matrix being kept beside the factor."""

import numpy as np
from scipy import sparse

from fea.extruded.assembly import layered_stiffness
from fea.extruded.swept import Swept
from fea.linear import factorise_and_forget, solver_name
from fea.material import Elastic
from geometries.section.mesh import SectionMesh
from weldbase import Array


class Unstored:
    """A `fea.solve.System`. Its residuals are those of `Swept`, so they check the assembly too."""

    residual = 1e-7
    advice = ""

    def __init__(self, mesh: SectionMesh, material: Elastic, held: Array) -> None:
        self.name, self._held = solver_name(), held[:, None]
        self._solver = factorise_and_forget(lambda: _of_free(mesh, material, held))
        self._stiffness = Swept(mesh, material)

    def times(self, u: Array) -> Array:
        return np.column_stack([self._stiffness.times(column) for column in u.T])

    def solve(self, forces: Array, given: Array) -> Array:
        if given.any():
            forces = forces - self.times(given)
        return given + self._solver(np.where(self._held, 0, forces))


def _of_free(mesh: SectionMesh, material: Elastic, held: Array) -> sparse.csr_array:
    """The upper triangle, with the held unknowns' rows and columns those of the identity.

    Their zeros stay stored, so that the solver still sees whole nodes when it orders them.
    """
    upper = layered_stiffness(mesh, material)
    upper.data[held[upper.indices] | np.repeat(held, np.diff(upper.indptr))] = 0
    before = np.arange(len(held), dtype=np.int32) % 3  # a node's own block is stored whole
    upper.data[(upper.indptr[:-1] + before)[held]] = 1
    kept = np.ones(upper.nnz, bool)
    for place in (0, 1):
        kept[upper.indptr[:-1][before > place] + place] = False
    pointers = upper.indptr - np.append(0, before.cumsum()).astype(np.int32)
    return sparse.csr_array((upper.data[kept], upper.indices[kept], pointers), upper.shape)

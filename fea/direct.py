"""Any mesh, solved by factorising its stiffness matrix."""

import numpy as np
from scipy import sparse

from fea.linear import factorise, solver_name
from weldbase import Array


class Direct:
    """A `fea.solve.System` of a matrix as `fea.assembly.stiffness` gives it."""

    residual = 1e-8
    advice = ""

    def __init__(
        self, upper: sparse.csr_array, dimension: int, held: Array, compact: bool = False
    ) -> None:
        self.name = solver_name()
        diagonal = upper.indptr[:-1] + np.arange(len(held)) % dimension
        self._diagonal = upper.data[diagonal, None]
        self._free, self._rest = _separate(upper, held)
        self._held = held[:, None]
        self._solver = factorise(self._free, compact)
        self._free.data[diagonal[held]] = 0

    def times(self, u: Array) -> Array:
        free, rest = self._free, self._rest
        return free @ u + free.T @ u + rest @ u + rest.T @ u - self._diagonal * u

    def solve(self, forces: Array, given: Array) -> Array:
        if given.any():
            forces = forces - self.times(given)
        return given + self._solver(np.where(self._held, 0, forces))


def _separate(upper: sparse.csr_array, held: Array) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Move the held unknowns' entries to a matrix of their own, and leave 1 on the diagonal.

    The zeros stay stored, so that the solver still sees whole nodes when it orders them.
    """
    entries = np.flatnonzero(held[upper.indices] | np.repeat(held, np.diff(upper.indptr)))
    pointers = np.searchsorted(entries, upper.indptr)
    rest = sparse.csr_array((upper.data[entries], upper.indices[entries], pointers), upper.shape)
    rows = np.repeat(np.arange(len(held)), np.diff(pointers))
    upper.data[entries] = rows == rest.indices
    return upper, rest

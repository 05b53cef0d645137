"""A solid's factor in single precision, which takes about half the time and the memory.

A few steps of conjugate gradients on the exact matrix win the digits back.
"""

from contextlib import suppress

import numpy as np
from scipy import sparse

from fea.direct import Direct
from fea.linear import may_iterate, solver_name
from weldbase import Array

_MOST_STEPS = 30


class MixedPrecision:
    """A `fea.solve.System`. A model too slender for single precision is factorised in double."""

    residual = Direct.residual
    advice = ""

    def __init__(self, upper: sparse.csr_array, held: Array) -> None:
        self.name = solver_name()
        self._upper, self._diagonal, self._held = upper, upper.diagonal()[:, None], held
        self._single: Direct | None = None
        self._double: Direct | None = None
        if self.name == "rslab" and may_iterate():
            with suppress(RuntimeError):  # a pivot vanished
                self._single = Direct(upper.astype(np.float32), 3, held, compact=True)

    def times(self, u: Array) -> Array:
        return self._upper @ u + self._upper.T @ u - self._diagonal * u

    def solve(self, forces: Array, given: Array) -> Array:
        if self._single and (u := self._iterated(self._single, forces, given)) is not None:
            return u
        self._single = None
        self._double = self._double or Direct(self._upper.copy(), 3, self._held, compact=True)
        return self._double.solve(forces, given)

    def _iterated(self, rough: Direct, forces: Array, given: Array) -> "Array | None":
        free, u = ~self._held[:, None], given.copy()
        left = free * (forces - self.times(u) if u.any() else forces)
        enough = self.residual / 10 * np.abs(left).sum(axis=0)
        direction, last = np.zeros_like(u), np.ones(u.shape[1])
        for _ in range(_MOST_STEPS):
            sizes = np.linalg.norm(left, axis=0)
            if not (going := ~(sizes <= enough)).any():
                return u
            step = rough.solve((left / np.where(going, sizes, 1)).astype(np.float32), 0 * u) * sizes
            work = np.where(going, (left * step).sum(axis=0), 1)
            direction, last = going * (step + work / last * direction), work
            change = free * self.times(direction)
            length = work / np.where(going, (direction * change).sum(axis=0), 1)
            u, left = u + length * direction, left - length * change
        return None

"""Influence surfaces by reciprocity: the stress in a few cells, for a wheel anywhere on a roadway.

Wherever the wheel stands, the stress near a weld is a sum of a few patterns, such as the bending of
each plate that meets there. They are found by solving random mixtures of the wheel's positions
until new mixtures bring nothing new (Buhr and Smetana's randomised local model reduction).

The patterns φ are orthonormal in the cells' strain energy, so a displacement u holds (K_c·φ)ᵀu of
each. These amounts are the read-outs. By Betti's theorem, that under a load f is ψᵀf, where ψ is
the displacement under the forces K_c·φ. So one solve gives a read-out for every position.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from fea.assembly import stiffness
from fea.extruded.halves import Solve
from fea.extruded.roadway import Roadway
from fea.model import Model
from fea.solve import Solution
from geometries.mesh import Mesh
from weldbase import Array

TOLERANCE = 1e-3  # of the stress in the cells, as a root mean square over them and the positions
_AT_ONCE = 8  # loads in one solve, which bounds its memory


@dataclass(frozen=True, eq=False)
class Influence:
    """`surfaces` (pattern, z, x) holds each pattern's amount under a unit force on the roadway."""

    patterns: Solution
    surfaces: Array


def influence(
    model: Model,
    parts: Sequence[Solve],
    roadway: Roadway,
    positions: tuple[Array, Array],
    cells: Array,
    tell: Callable[[str], None],
) -> Influence:
    """For the stress in `cells`, under each pair of the `positions` along and across the roadway.

    Those are rows as `Roadway.along` and `Roadway.across` give them. The `parts` add up to the
    model's solver, and their solutions are orthogonal in the cells.
    """
    search = _PatternSearch(model, roadway, positions, cells, tell)
    found = [search.part(solve) for solve in parts]
    shape = model.mesh.points.shape
    u = np.concatenate([own.reshape(-1, *shape).transpose(1, 0, 2) for own, _ in found], axis=1)
    names = tuple(f"pattern {number}" for number in range(u.shape[1]))
    patterns = Solution(model, names, u, search.residual, search.imbalance)
    return Influence(patterns, np.concatenate([surfaces for _, surfaces in found]))


class _PatternSearch:
    """Displacements are rows here. `residual` and `imbalance` are the worst of all the solves."""

    def __init__(
        self,
        model: Model,
        roadway: Roadway,
        positions: tuple[Array, Array],
        cells: Array,
        tell: Callable[[str], None],
    ) -> None:
        mesh = model.mesh
        self._mesh, self._roadway, self._positions, self._tell = mesh, roadway, positions, tell
        self._upper = stiffness(Mesh(mesh.points, mesh.cells[cells], mesh.kind), model.material)
        self._rng = np.random.default_rng(0)
        self._size = self.residual = self.imbalance = 0.0

    def part(self, solve: Solve) -> tuple[Array, Array]:
        """Its patterns and their surfaces."""
        patterns = self._patterns(solve)
        self._tell(f"solving for {len(patterns)} influence surfaces")
        surfaces = [np.zeros((0, *self._roadway.shape))]
        for start in range(0, len(patterns), _AT_ONCE):
            forces = self._forces(patterns[start : start + _AT_ONCE])
            surfaces.append(self._roadway.sag(self._solved(solve, forces).displacement))
        return patterns, np.concatenate(surfaces)

    def _patterns(self, solve: Solve) -> Array:
        (along, across), found = self._positions, np.zeros((0, self._mesh.dofs))
        while True:
            self._tell(f"finding the stress patterns at the weld: {len(found)} so far")
            mixtures = self._rng.normal(size=(_AT_ONCE, len(along), len(across)))
            loads = (self._roadway.forces(along.T @ each @ across) for each in mixtures)
            new = self._solved(solve, loads).displacement.transpose(1, 0, 2).reshape(_AT_ONCE, -1)
            forces = self._forces(new)
            self._size = max(self._size, float(np.vdot(new, forces)) / _AT_ONCE)
            new -= forces @ found.T @ found
            energies, combinations = np.linalg.eigh(new @ self._forces(new).T)
            kept = energies > TOLERANCE**2 * self._size
            found = np.vstack([found, (combinations[:, kept] / np.sqrt(energies[kept])).T @ new])
            if kept.sum() <= _AT_ONCE / 2:  # the other half of the mixtures brought nothing
                return found

    def _forces(self, u: Array) -> Array:
        """K_c·u."""
        return np.asarray(u @ self._upper + u @ self._upper.T - u * self._upper.diagonal())

    def _solved(self, solve: Solve, forces: Iterable[Array]) -> Solution:
        shape = self._mesh.points.shape
        solution = solve({str(number): force.reshape(shape) for number, force in enumerate(forces)})
        self.residual = max(self.residual, solution.residual)
        self.imbalance = max(self.imbalance, solution.imbalance)
        return solution

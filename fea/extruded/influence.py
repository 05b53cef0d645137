"""Influence surfaces by reciprocity: the stress in a few cells, for a wheel anywhere on a roadway.

Wherever the wheel stands, the stress near a weld is a sum of a few patterns, such as the bending of
each plate that meets there. They are found by solving random mixtures of the wheel's positions
until new mixtures bring nothing new (Buhr and Smetana's randomised local model reduction).

The patterns φ are orthonormal in the cells' strain energy, so a displacement u holds (K_c·φ)ᵀu of
each. These amounts are the read-outs. By Betti's theorem, that under a load f is ψᵀf, where ψ is
the displacement under the forces K_c·φ. So one solve gives a read-out for every position.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from fea.assembly import stiffness
from fea.extruded.halves import Solve
from fea.extruded.roadway import Roadway
from fea.model import Model
from fea.solve import Solution
from geometries.mesh import Mesh
from weldbase import Array

TOLERANCE = 1e-3  # of the stress in the cells, as a root mean square over them and the positions
_AT_ONCE = 8  # mixtures, which also test the patterns that were found before them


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
    energy, rng = _stiffness_of(model, cells), np.random.default_rng(0)
    along, across = positions
    shape = model.mesh.points.shape
    solved: list[Solution] = []

    def solve(part: Solve, forces: Sequence[Array]) -> Array:
        """The displacements (load, unknown)."""
        solution = part({str(number): force.reshape(shape) for number, force in enumerate(forces)})
        solved.append(replace(solution, displacement=np.zeros(0)))
        return solution.displacement.transpose(1, 0, 2).reshape(len(forces), -1)

    patterns: list[Array] = []
    surfaces, size = [], 0.0
    for part in parts:
        own = np.zeros((0, model.mesh.dofs))
        while True:
            tell(f"finding the stress patterns at the weld: {sum(map(len, patterns)) + len(own)}")
            mixtures = rng.normal(size=(_AT_ONCE, len(along), len(across)))
            new = solve(part, [roadway.forces(along.T @ each @ across) for each in mixtures])
            size = max(size, float(np.sum(new * (new @ energy))) / _AT_ONCE)
            for _ in range(2):  # twice, as once leaves the rounding errors of a large difference
                new -= (own @ (new @ energy).T).T @ own
            energies, combinations = np.linalg.eigh(new @ (new @ energy).T)
            kept = energies > TOLERANCE**2 * size
            own = np.vstack([own, (combinations[:, kept] / np.sqrt(energies[kept])).T @ new])
            if energies.sum() <= _AT_ONCE * TOLERANCE**2 * size:
                break
        tell("solving for their influence surfaces")
        for start in range(0, len(own), _AT_ONCE):
            adjoint = solve(part, list(own[start : start + _AT_ONCE] @ energy))
            surfaces.append(roadway.sag(adjoint.reshape(-1, *shape).transpose(1, 0, 2)))
        patterns.append(own)
    u = np.concatenate([own.reshape(-1, *shape).transpose(1, 0, 2) for own in patterns], axis=1)
    residual, imbalance = np.max([(each.residual, each.imbalance) for each in solved], axis=0)
    names = tuple(f"pattern {number}" for number in range(u.shape[1]))
    solution = Solution(model, names, u, float(residual), float(imbalance), solved[0].solver)
    return Influence(solution, np.vstack(surfaces))


def _stiffness_of(model: Model, cells: Array) -> sparse.csr_array:
    """Of these cells alone, with both its triangles."""
    mesh = model.mesh
    upper = stiffness(Mesh(mesh.points, mesh.cells[cells], mesh.kind), model.material)
    return sparse.csr_array(upper + sparse.triu(upper, 1).T)

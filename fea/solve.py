"""One factorisation, then any number of loads, each checked for residual and balance."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import Protocol

import numpy as np

from fea.assembly import stiffness
from fea.direct import Direct
from fea.model import Model
from weldbase import Array, InputError

LIMIT = 1e-5  # on the relative residual and imbalance; sound models stay far below it
MOMENT_LIMIT = 5e-4  # on `Factorised._moment_missed`, which is about the error in a bending stress


class SolveError(RuntimeError):
    """The solution fails its own checks."""


@dataclass(frozen=True, eq=False)
class Solution:
    """`displacement` is (node, load, axis). The two checks are relative to the load."""

    model: Model
    loads: tuple[str, ...]
    displacement: Array
    residual: float
    imbalance: float
    solver: str = ""
    # If each load is symmetric (1) or antisymmetric (-1) about y = 0, which it is. A `Solid` has a
    # column for each axis.
    parities: Array | None = None


class System(Protocol):
    """A stiffness in which some unknowns are held. The methods take one column per load."""

    name: str
    residual: float  # relative to the load: a larger one is worth refining
    advice: str  # for when its solution fails the checks

    def times(self, u: Array) -> Array:
        """The forces that hold these displacements."""

    def solve(self, forces: Array, given: Array) -> Array:
        """The displacement under `forces`, in which the held unknowns have their `given` values."""


# From a model, which of its unknowns are held, and its rigid motions as columns
SystemMaker = Callable[[Model, Array, Array], System]


def assembled(model: Model, held: Array, rigid: Array) -> System:
    """For any mesh."""
    return Direct(stiffness(model.mesh, model.material), model.mesh.dimension, held)


class Factorised:
    """A model whose stiffness, or a preconditioner for it, has been factorised."""

    def __init__(self, model: Model, system: SystemMaker = assembled) -> None:
        self.model = model
        d = model.mesh.dimension
        self._modes = _rigid_modes(model.mesh.points)
        if np.linalg.matrix_rank(self._modes[model.fixed.ravel()], 1e-9) < self._modes.shape[1]:
            raise InputError("the supports leave the model free to move as a rigid body")
        self._slides = np.zeros((model.mesh.dofs, len(model.sliders)))
        for column, slider in enumerate(model.sliders):
            self._slides[slider.nodes * d + slider.axis, column] = 1
        self._held = model.fixed.ravel() | self._slides.any(axis=1)
        self._system = system(model, self._held, self._modes)
        if model.sliders:  # each slider is moved by 1, with the others held
            self._slid = self._system.solve(np.zeros_like(self._slides), self._slides)
            self._slider_stiffness = self._slides.T @ self._system.times(self._slid)

    def _held_still(self, forces: Array) -> Array:
        return self._system.solve(forces, np.zeros_like(forces))

    def _displacement(self, forces: Array) -> Array:
        if not self.model.sliders:
            return self._held_still(forces)
        slides = self._slid @ np.linalg.solve(self._slider_stiffness, self._slid.T @ forces)
        return slides + self._held_still(forces) if forces[~self._held].any() else slides

    def _moment_missed(self, external: Array, scale: Array) -> Array:
        """The moment about z that is out of balance, or that the forces out of balance could
        have, over the moments of the loads and reactions themselves.

        A plate's loads have arms of half its thickness. So in a long or wide model, a force that
        is nothing beside them can still change the bending stress.
        """
        points = self.model.mesh.points
        spans = np.ptp(points.T, axis=1)
        arms, turn = spans[1::-1] / spans.max(), self._modes[:, points.shape[1]]
        missed = np.abs(turn @ external) + arms @ np.abs(self._modes[:, :2].T @ external) / 2
        least = scale * arms.min() / 50  # for forces that have no arm
        return np.asarray(missed / np.maximum(np.abs(turn) @ np.abs(external), least))

    def solve(self, forces: dict[str, Array]) -> Solution:
        f = np.column_stack([force.ravel() for force in forces.values()])
        scale = np.maximum(np.abs(f).sum(axis=0), 1e-300)
        u = self._displacement(f)
        for last in (False, True):
            reactions = self._system.times(u) - f
            left = np.vstack([reactions[~self._held], self._slides.T @ reactions])
            residuals = np.linalg.norm(left, axis=0) / scale
            external = f + np.where(self._held[:, None], reactions, 0)
            missed = self._moment_missed(external, scale)
            rough = (residuals > self._system.residual) | (missed > MOMENT_LIMIT / 2)
            if last or not rough.any():
                break
            u -= self._displacement(reactions * rough)  # one step of iterative refinement
        residual = float(residuals.max())
        imbalance = float((np.abs(self._modes.T @ external) / scale).max())
        if not (residual < LIMIT and imbalance < LIMIT and missed.max() < MOMENT_LIMIT):
            raise SolveError(
                f"the solution is not to be trusted: its residual is {residual:.1e} and its "
                f"reactions miss the load by {imbalance:.1e} and its moment by {missed.max():.1e}. "
                "Are the plates extremely slender? Then make joint.width or joint.length smaller."
                + self._system.advice
            )
        shape = (*self.model.mesh.points.shape, len(forces))
        displacement = np.ascontiguousarray(u.reshape(shape).transpose(0, 2, 1))
        return Solution(
            self.model, tuple(forces), displacement, residual, imbalance, self._system.name
        )


def _rigid_modes(points: Array) -> Array:
    """Columns: the translations, then the rotations, each moving no node by more than about 1."""
    count, d = points.shape
    local = (points - points.mean(axis=0)) / np.ptp(points, axis=0).max()
    modes = np.zeros((count, d, d * (d + 1) // 2))
    modes[:, :, :d] = np.eye(d)
    for column, (i, j) in enumerate(combinations(range(d), 2), start=d):
        modes[:, i, column], modes[:, j, column] = -local[:, j], local[:, i]
    return modes.reshape(count * d, -1)

"""Normal stress on the planes through a point of the surface, for loads whose directions turn.

A plane is named by the angle of its normal from the direction across the weld, in radians.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from postproc.life.loading import History
from postproc.stress.method import Method
from weldbase import Array

SLIGHT = 0.15  # of the normal range: less shear hardly turns the principal directions (IIW)
_STEP = np.radians(2.5)
_COUNTED = 1e6  # samples that may be counted for one site's planes


def angles_of(method: Method) -> Array:
    """The planes that the method's principal stress may act on, that across the weld first."""
    side = np.arange(1, round(np.radians(method.turns) / _STEP) + 1) * _STEP
    return np.concatenate([[0.0], side, -side])


def projectors(method: Method, angles: "Array | float") -> Array:
    """(..., 3): what takes the three components to the method's stress on each plane."""
    cos, sin = np.cos(angles), np.sin(angles)
    factor = np.where(np.equal(angles, 0), 1.0, method.turned_factor)
    return np.stack([cos**2, sin**2, 2 * sin * cos], axis=-1) * factor[..., None]


def amplitude(phasors: Array) -> Array:
    """The range of a sum of sines, with the sign that it would have if they were in step."""
    return np.asarray(np.abs(phasors) * np.where(phasors.real + phasors.imag < 0, -1, 1))


def widest_range(method: Method, phasors: Array) -> Array:
    """On any plane, from complex components (..., 3)."""
    ranges = amplitude(phasors @ projectors(method, angles_of(method)).T)
    return np.take_along_axis(ranges, np.abs(ranges).argmax(axis=-1)[..., None], -1)[..., 0]


@dataclass(frozen=True, eq=False)
class Spread:
    """Three quick measures of how much a stress varies under a history, by which places and planes
    are ranked before the best are counted: the mean square of the stress, of its steps, and of
    the stress at the rare instants when the loads are extreme.
    """

    history: History

    @cached_property
    def _forms(self) -> Array:
        """(measure, load, load)"""
        loads = self.history.samples - self.history.samples.mean(axis=0)
        steps = np.diff(loads, axis=0)
        scaled = loads / np.maximum(np.abs(loads).max(axis=0), 1e-300)
        rare = loads * ((scaled**2).sum(axis=1) ** 2)[:, None]
        return np.array([each.T @ each for each in (loads, steps, rare)])

    def products(self, stress: Array) -> Array:
        """(measure, place, 3, 3), from components (place, load, 3)."""
        return np.asarray(stress.mT @ (self._forms[:, None] @ stress))

    def planes(self, method: Method, products: Array) -> list[tuple[int, float]]:
        """The places and planes to count, beside those across the weld. A short history has all
        that come near the worst; a long one, only the best by each measure.
        """
        across, shear = products[..., 0, 0], products[..., 2, 2]
        turning = np.flatnonzero((shear > SLIGHT**2 * across).any(axis=0))
        if not (method.turns and len(turning)):
            return []
        angles = angles_of(method)[1:]
        vectors = projectors(method, angles)
        pairs = (vectors[:, :, None] * vectors[:, None]).reshape(-1, 9)
        squares = (products[:, turning].reshape(3, -1, 9) @ pairs.T).reshape(3, -1)
        most = int(np.clip(_COUNTED / len(self.history.samples) / 30, 1, 40))
        least = across.max(axis=1) * (1.01 if most == 1 else 0.5)
        best = [
            index
            for own, floor in zip(squares, least, strict=True)
            for index in np.argsort(-own)[:most]
            if own[index] > floor
        ]
        places, planes = np.divmod(np.unique(best).astype(int), len(angles))
        return list(zip(turning[places].tolist(), angles[planes].tolist(), strict=True))

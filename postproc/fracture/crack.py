"""What the integrator needs to know of a crack and of its loading."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from weldbase import InputError
from weldbase.checks import not_negative


def _always_valid(*sizes: float) -> tuple[str, ...]:
    return ()


@dataclass(frozen=True)
class Crack:
    """A crack with one size a. `intensity(a)` is K in MPa√mm per unit load.

    At a = `section` nothing is left; K is never asked for there. `validity(a)` returns warnings.
    """

    intensity: Callable[[float], float]
    section: float = math.inf
    validity: Callable[[float], tuple[str, ...]] = _always_valid
    source: str = "the user's stress intensity"


@dataclass(frozen=True)
class EllipticalCrack:
    """A crack whose depth a and half-length c grow together.

    `intensity(a, c)` is K per unit load at the ends of a and of c. Nothing is left at
    a = `section` or c = `half_width`. `validity(a, c)` returns warnings.
    """

    intensity: Callable[[float, float], tuple[float, float]]
    section: float = math.inf
    half_width: float = math.inf
    validity: Callable[[float, float], tuple[str, ...]] = _always_valid
    source: str = "the user's stress intensity"


@dataclass(frozen=True)
class LoadBlock:
    """A block of load ranges with their counts, repeated. Make one with `constant` or `block`.

    The load is in the unit that K is given for. `peak` is its largest magnitude, which only the
    check against toughness needs.
    """

    ranges: tuple[float, ...]
    counts: tuple[float, ...]
    peak: float | None = None

    def __post_init__(self) -> None:
        if len(self.ranges) != len(self.counts):
            raise InputError(
                f"{len(self.ranges)} ranges but {len(self.counts)} counts; give a count for each"
            )
        for load_range, count in zip(self.ranges, self.counts, strict=True):
            not_negative(range=load_range, count=count)
        if not any(self.counts):
            raise InputError("the spectrum has no cycles; give at least one count above 0")
        not_negative(peak=self.peak)
        if self.peak is not None and self.peak < self.largest_range / 2:
            raise InputError(
                f"peak = {self.peak:g}; give at least half the largest range, "
                f"{self.largest_range:g}"
            )

    @property
    def largest_range(self) -> float:
        return max(value for value, count in zip(self.ranges, self.counts, strict=True) if count)

    @classmethod
    def constant(cls, load_range: float, ratio: float = 0.0) -> "LoadBlock":
        """Constant amplitude. `ratio` is minimum over maximum load, and sets the peak alone."""
        if not math.isfinite(ratio) or ratio == 1:
            raise InputError(f"ratio = {ratio:g}; give a finite number other than 1")
        return cls((float(load_range),), (1.0,), load_range * max(1, abs(ratio)) / abs(1 - ratio))

    @classmethod
    def block(
        cls, ranges: Iterable[float], counts: Iterable[float], peak: float | None = None
    ) -> "LoadBlock":
        return cls(tuple(map(float, ranges)), tuple(map(float, counts)), peak)

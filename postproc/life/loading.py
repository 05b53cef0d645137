"""How the loads vary. Each kind turns a stress per unit load into cycles and their damage."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from postproc.life.curves import Curve
from postproc.life.rainflow import Cycles, rainflow
from weldbase import Array, InputError

_REMEMBERED = 1e6  # samples whose counts a history keeps


class Counted(NamedTuple):
    """The stress cycles of one repeat of the loading."""

    ranges: Array
    means: Array
    counts: Array


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Blocks of cycles in which all loads rise and fall together.

    `loads` holds the range of each load, and block i has `counts[i]` cycles of `scales[i]` times
    those. `ratio` is minimum over maximum load, for all blocks or for each.
    """

    loads: Sequence[float]
    scales: Sequence[float] | Array
    counts: Sequence[float] | Array
    ratio: float | Sequence[float] | Array = 0.0
    repeats_per_year: float | None = None
    variable = True

    def __post_init__(self) -> None:
        scales, counts, ratio = map(np.asarray, (self.scales, self.counts, self.ratio))
        if scales.shape != counts.shape or ratio.shape not in ((), scales.shape):
            raise InputError("a spectrum needs one scale, one count and one ratio for each block")
        for name, values in (("range", scales), ("count", counts)):
            if not (good := np.isfinite(values) & (values >= 0)).all():
                at = int(np.argmin(good))
                raise InputError(f"block {at + 1} has a {name} of {values[at]:g}; give 0 or more")
        if not counts.sum() > 0:
            raise InputError("the spectrum has no cycles; give a block a count above 0")
        if not (np.isfinite(ratio) & (ratio != 1)).all():
            raise InputError("ratio is minimum over maximum load; it must be finite and not 1")

    @property
    def size(self) -> int:
        """The number of loads."""
        return len(self.loads)

    def cycles(self, stress: Array) -> Counted:
        """The cycles of a stress that is given per unit of each load."""
        swings = float(np.dot(stress, self.loads)) * np.asarray(self.scales, dtype=float)
        ratio = np.asarray(self.ratio, dtype=float)
        means = swings * (1 + ratio) / (2 * (1 - ratio))
        return Counted(np.abs(swings), means, np.asarray(self.counts, dtype=float))

    def ranges_during(self, stress: Array, other: Array) -> Array:
        """The range of `other` in each cycle of `stress`."""
        return self.cycles(other).ranges

    def damage(self, curve: Curve, ranges: Array, counts: Array) -> float:
        return _miner(curve, ranges, counts, self.variable)

    def equivalent(self, ranges: Array, counts: Array, slope: float) -> float:
        return _power_mean(ranges, counts, slope)


@dataclass(frozen=True, eq=False)
class Constant(Spectrum):
    """Constant amplitude: one repeat is one cycle."""

    loads: Sequence[float] = (1.0,)
    scales: Sequence[float] = field(default=(1.0,), init=False)
    counts: Sequence[float] = field(default=(1.0,), init=False)
    variable = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Weibull(Spectrum):
    """`total` cycles whose ranges exceed S with probability exp(−(S/q)^shape).

    The ranges in `loads` are exceeded once in `reference` cycles, by default in `total`, so
    q = S₀/(ln reference)^(1/shape). The tail above them is counted too, as in DNV-RP-C203.
    The one block of this spectrum is that reference cycle, and stands for the distribution.
    """

    scales: Sequence[float] = field(default=(1.0,), init=False)
    counts: Sequence[float] = field(default=(1.0,), init=False)
    shape: float
    total: float
    reference: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0.2 <= self.shape <= 20:
            raise InputError(f"the Weibull shape is {self.shape:g}; give 0.2 to 20 (often near 1)")
        if not (0 < self.total < math.inf and 2 <= (self.reference or self.total) < math.inf):
            raise InputError("a Weibull distribution needs a finite number of cycles, at least 2")

    def cycles(self, stress: Array) -> Counted:
        return super().cycles(stress)._replace(counts=np.array([self.total], dtype=float))

    def damage(self, curve: Curve, ranges: Array, counts: Array) -> float:
        """Σ over the curve's lines of n·q^m/a·[Γ(1 + m/h, (S_low/q)^h) − the same at S_high]."""
        from scipy.special import gammainc, gammaincc

        if ranges[0] <= max(curve.threshold, 1e-9):
            return 0.0
        scale, damage, upper = self._scale(ranges), 0.0, math.inf
        for line in curve.variable:
            order, lower = 1 + line.slope / self.shape, (line.lowest / scale) ** self.shape
            if lower > order:  # subtract in the tail where both terms are small
                share = gammaincc(order, lower) - gammaincc(order, upper)
            else:
                share = gammainc(order, upper) - gammainc(order, lower)
            log_whole = (
                math.lgamma(order) + line.slope * math.log(scale) - line.log_a * math.log(10)
            )
            damage, upper = damage + share * math.exp(log_whole), lower
        return float(self.total * damage)

    def equivalent(self, ranges: Array, counts: Array, slope: float) -> float:
        return self._scale(ranges) * math.exp(math.lgamma(1 + slope / self.shape) / slope)

    def blocks(self, count: int, rarest: float) -> tuple[Array, Array]:
        """Scales and counts of fine blocks, up to the range exceeded with chance e^−`rarest`."""
        edges = np.append(0, np.geomspace(1e-4, rarest, count))
        middles = (edges[1:] + edges[:-1]) / 2 / math.log(self.reference or self.total)
        return middles ** (1 / self.shape), -self.total * np.diff(np.exp(-edges))

    def _scale(self, ranges: Array) -> float:
        return float(ranges[0] / math.log(self.reference or self.total) ** (1 / self.shape))


@dataclass(frozen=True, eq=False)
class History:
    """Loads sampled in time, shape (samples, loads). Stresses are superposed, then counted."""

    samples: Array
    repeating: bool = False
    repeats_per_year: float | None = None
    variable = True

    def __post_init__(self) -> None:
        if np.ndim(self.samples) != 2 or not len(self.samples):
            raise InputError("a history needs an array of shape (samples, loads)")

    @property
    def size(self) -> int:
        return int(self.samples.shape[1])

    def cycles(self, stress: Array) -> Counted:
        cycles, factor = self._count(stress)
        return Counted(cycles.ranges * abs(factor), cycles.means * factor, cycles.counts)

    def ranges_during(self, stress: Array, other: Array) -> Array:
        cycles, _ = self._count(stress)
        signal = self.samples @ other
        return np.abs(signal[cycles.starts] - signal[cycles.ends])

    def damage(self, curve: Curve, ranges: Array, counts: Array) -> float:
        return _miner(curve, ranges, counts, variable=True)

    def equivalent(self, ranges: Array, counts: Array, slope: float) -> float:
        return _power_mean(ranges, counts, slope)

    def swing(self, stress: Array) -> Array:
        """The change in each load from the lowest to the highest value of this stress."""
        signal = self.samples @ stress
        return self.samples[signal.argmax()] - self.samples[signal.argmin()]

    def _count(self, stress: Array) -> tuple[Cycles, float]:
        if len(self._active) == 1:  # every stress is a multiple of one load, counted once
            return self._single, float(stress[self._active[0]])
        recent, key = self._recent, tuple(np.asarray(stress).tolist())
        if key not in recent:
            if len(recent) * len(self.samples) > _REMEMBERED:
                del recent[next(iter(recent))]
            recent[key] = rainflow(self.samples @ stress, repeating=self.repeating)
        return recent[key], 1.0

    @cached_property
    def _recent(self) -> dict[tuple[float, ...], Cycles]:
        """One place's corrections and rules ask for the same count again and again."""
        return {}

    @cached_property
    def _active(self) -> list[int]:
        return [load for load in range(self.size) if self.samples[:, load].any()]

    @cached_property
    def _single(self) -> Cycles:
        return rainflow(self.samples[:, self._active[0]], repeating=self.repeating)


Loading: TypeAlias = Spectrum | History


def _miner(curve: Curve, ranges: Array, counts: Array, variable: bool) -> float:
    damage = float(counts @ curve.damage(ranges, variable))
    harmless = curve.threshold and ranges.max(initial=0, where=counts > 0) < curve.threshold
    return 0.0 if harmless else damage


def _power_mean(ranges: Array, counts: Array, slope: float) -> float:
    """(Σ n·S^m / Σ n)^(1/m)."""
    if len(ranges) < 2:
        return float(ranges.sum())
    return float((counts @ ranges**slope / counts.sum()) ** (1 / slope))

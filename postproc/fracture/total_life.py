"""Ho and Lawrence's total life of a notch: initiation plus propagation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from postproc.fracture.crack import Crack, LoadBlock
from postproc.fracture.growth import Growth, grow
from postproc.fracture.initiation import (
    BlockInitiation,
    Hysteresis,
    Initiation,
    block_initiation,
    initiation,
    spectrum_initiation,
)
from postproc.fracture.notches import Notch
from postproc.life.rainflow import rainflow
from weldbase import Array
from weldbase.checks import finite

_OPEN = 0.7  # the share of a zero-to-tension cycle in which the crack is open


@dataclass(frozen=True)
class TotalLife:
    """`initiation.loop` is the largest one. A repeat of the loading has `cycles_per_repeat`."""

    notch: Notch
    initiation: Initiation
    propagation: Growth
    cycles_per_repeat: float = 1.0

    @property
    def cycles(self) -> float:
        return self.initiation.cycles + self.propagation.cycles

    @property
    def warnings(self) -> tuple[str, ...]:
        warnings = [*self.notch.warnings, *self.initiation.warnings, *self.propagation.warnings]
        if math.isinf(self.propagation.cycles) and math.isfinite(self.initiation.cycles):
            warnings.append(
                "a crack starts but does not grow without tensile residual stress; as welded, "
                "cracks grow under compression too"
            )
        return tuple(warnings)


def propagation(
    notch: Notch, first: Array, second: Array, counts: Sequence[float], residual_stress: float
) -> Growth:
    """Growth under cycles between two load states, each of shape (cycle, load).

    da/dN = C·(K/0.7)^m. K_min/K_max at the starting crack chooses each cycle's stresses in K once:
    above 0.3 the ranges, from 0 to 0.3 the maxima times 0.7, and below 0 the maxima. K then grows
    as in the most severe cycle. Growth ends when that K reaches the toughness. Above 0.3 it ends
    sooner than in their program, when 0.7·K_max does, since a small range says nothing about
    fracture.

    Their rule lets no crack grow under compression. As welded one does, so with a tensile residual
    stress a mainly compressive cycle counts as a fully reversed one of the same range.
    """
    finite(loads=float(np.sum(first) + np.sum(second)))
    start = np.array(notch.intensity(notch.size))
    falling = (first @ start >= second @ start)[:, None]
    high, low = np.where(falling, first, second), np.where(falling, second, first)
    k_max, k_min = high @ start, low @ start
    share = np.where(k_min >= 0, _OPEN, 1.0)[:, None]
    effective = np.where((k_min > 0.3 * k_max)[:, None], high - low, share * high)
    effective[k_max <= 0] = 0
    held_open = (k_max + k_min < 0) & (residual_stress > 0)
    effective[held_open] = (high - low)[held_open] / 2
    effective[(k_min == k_max) | (np.asarray(counts) == 0)] = 0
    k = effective @ start
    severest, largest = effective[k.argmax()], k.max() or 1.0
    crack = Crack(lambda size: float(severest @ notch.intensity(size)), notch.section)
    peak = max(1.0, _OPEN * k_max.max(initial=0, where=k > 0) / largest)
    loading = LoadBlock.block(k / largest / _OPEN, counts, peak)
    steel = notch.material
    growth = grow(crack, steel.law, loading, notch.size, toughness=steel.toughness)
    if k_max[k.argmax()] > 0 or not k.any():
        return growth
    warning = (
        "the load presses the crack shut; it is grown as if the load were fully reversed, which "
        "has not been compared with tests"
    )
    return replace(growth, warnings=(*growth.warnings, warning))


def total_life(
    notch: Notch, *loads: Sequence[float], residual_stress: float, relax: bool = True
) -> TotalLife:
    """At constant amplitude. Each of `loads` holds one load's value in the two states.

    As welded, the residual stress is near the yield strength.
    """
    states = np.array(loads, dtype=float).T
    first, second = states @ notch.factors
    start = initiation(notch.material, first, second, residual_stress, relax=relax)
    return TotalLife(notch, start, propagation(notch, states[:1], states[1:], [1], residual_stress))


def spectrum_life(
    notch: Notch, first: Array, second: Array, counts: Sequence[float], residual_stress: float
) -> TotalLife:
    """Under repeated blocks of cycles between two load states, each of shape (block, load)."""
    low, high = np.sort([first @ notch.factors, second @ notch.factors], axis=0)
    blocks = zip(high, low, counts, strict=True)
    start = spectrum_initiation(notch.material, blocks, residual_stress)
    growth = propagation(notch, first, second, counts, residual_stress)
    return _repeated(notch, start, growth, sum(counts))


def history_life(notch: Notch, samples: Array, residual_stress: float) -> TotalLife:
    """Under a repeated history of shape (sample, load). Cycles are those of K at the start."""
    start = block_initiation(notch.material, samples @ notch.factors, residual_stress)
    cycles = rainflow(samples @ notch.intensity(notch.size), repeating=True)
    if not len(cycles.counts):
        return _repeated(notch, start, propagation(notch, samples[:1], samples[:1], [1], 0), 1)
    counts = cycles.counts.tolist()
    growth = propagation(
        notch, samples[cycles.starts], samples[cycles.ends], counts, residual_stress
    )
    return _repeated(notch, start, growth, sum(counts))


def _repeated(notch: Notch, start: BlockInitiation, growth: Growth, cycles: float) -> TotalLife:
    loop = max(start.loops, key=lambda loop: loop.stress_range, default=Hysteresis(0.0, 0.0))
    return TotalLife(
        notch, Initiation(start.blocks * cycles, loop, 0.0, start.warnings), growth, cycles
    )

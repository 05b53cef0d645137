"""The crack growth integrator, and its inverse: the largest tolerable flaw."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal, NamedTuple

from scipy.optimize import brentq

from postproc.fracture.crack import Crack, EllipticalCrack, LoadBlock
from postproc.fracture.laws import GrowthLaw
from weldbase import InputError
from weldbase.checks import positive

End = Literal["final size", "full width", "toughness", "arrested", "not growing"]

SMALLEST_SIZE = 1e-3  # mm, below the grain size: no search for a tolerable flaw goes lower
_LONGEST = 1e6  # mm: ends a crack that only lengthens, in a plate of unlimited width


class _Steps(NamedTuple):
    """The error allowed in a step, and steps in ln(size)."""

    tolerance: float
    longest: float
    shortest: float  # that the error control may ask for, where a threshold makes the rate jump
    end: float  # the precision to which the end is found


_FINE, _ROUGH = _Steps(1e-6, 0.05, 1e-4, 1e-9), _Steps(3e-3, 0.8, 0.1, 0.1)


@dataclass(frozen=True)
class Growth:
    """A crack's life, and its size against cycles.

    `cycles` counts every cycle of a spectrum, and is infinite if the crack is "not growing" or is
    "arrested" on the way. `k_range` is ΔK in MPa√mm at the initial crack under the largest range,
    the larger of the two for an elliptical crack. `half_lengths` is empty for the other kind.
    """

    cycles: float
    end: End
    k_range: float
    elapsed_cycles: tuple[float, ...]
    sizes: tuple[float, ...]
    half_lengths: tuple[float, ...]
    law: GrowthLaw
    warnings: tuple[str, ...]


def grow(
    crack: Crack | EllipticalCrack,
    law: GrowthLaw,
    loading: LoadBlock,
    size: float,
    final_size: float | None = None,
    *,
    half_length: float | None = None,
    toughness: float | None = None,
    rough: bool = False,
) -> Growth:
    """Grow a crack from `size` until `final_size`, the end of its section, or K = `toughness`.

    The whole range drives the crack, whatever the sign of K, as in a weld with tensile residual
    stress. A spectrum acts by its mean rate: the order of cycles has no effect, which is right
    when the life spans many blocks. Toughness (MPa√mm) is compared with K at the peak load alone.
    A `rough` life takes a tenth of the steps, and is good to 1 % if the law has no threshold.
    """
    positive(size=size, half_length=half_length, toughness=toughness)
    limits = [_final_size(crack, size, final_size)]
    start = [size]
    if isinstance(crack, EllipticalCrack):
        if half_length is None or half_length >= crack.half_width:
            raise InputError(
                f"half_length = {half_length}; an elliptical crack needs one, in mm, below half "
                f"the width ({crack.half_width:g} mm)"
            )
        start.append(half_length)
        limits.append(min(crack.half_width, _LONGEST))
    elif half_length is not None:
        raise InputError(f"half_length = {half_length:g}, but this crack has one size; omit it")
    if toughness is not None and loading.peak is None:
        raise InputError(f"toughness = {toughness:g} needs the peak load of the spectrum; give it")
    critical = toughness / loading.peak if toughness and loading.peak else math.inf
    mean_rate = _mean_rate(law, loading)

    def rates(sizes: Sequence[float]) -> list[float] | End:
        if sizes[0] >= limits[0]:
            return "final size"
        if sizes[-1] >= limits[-1]:
            return "full width"
        intensities = _intensities(crack, sizes)
        if max(intensities) >= critical:
            return "toughness"
        found = [mean_rate(k) for k in intensities]
        return found if any(found) else "arrested"

    path, end = _integrate(rates, start, _ROUGH if rough else _FINE)
    if end == "arrested" and len(path) == 1:
        end = "not growing"
    elapsed, *sizes = zip(*path, strict=True)
    cycles = math.inf if end in ("arrested", "not growing") else elapsed[-1]

    warnings = [*law.warnings, *_validity(crack, path)]
    if end == "toughness" and len(path) == 1:
        warnings.append("the initial crack already reaches the toughness at the peak load")
    if len(loading.ranges) > 1 and 0 < cycles < 10 * sum(loading.counts):
        warnings.append(
            "the life is under 10 blocks of the spectrum, so the order of the cycles matters; "
            "they were taken as evenly mixed"
        )
    k_range = max(_intensities(crack, start)) * loading.largest_range
    half_lengths = sizes[1] if len(sizes) > 1 else ()
    return Growth(cycles, end, k_range, elapsed, sizes[0], half_lengths, law, tuple(warnings))


def tolerable_crack(
    crack: Crack | EllipticalCrack,
    law: GrowthLaw,
    loading: LoadBlock,
    required_cycles: float,
    final_size: float | None = None,
    *,
    aspect: float | None = None,
    toughness: float | None = None,
    smallest: float = SMALLEST_SIZE,
) -> Growth | None:
    """The growth of the largest crack that lasts `required_cycles`; its size is `sizes[0]`.

    An elliptical crack starts with a/c = `aspect`. None means that even `smallest` fails sooner.
    """
    positive(aspect=aspect, smallest=smallest)
    largest = _final_size(crack, smallest, final_size)
    if isinstance(crack, EllipticalCrack):
        if aspect is None:
            raise InputError("an elliptical crack needs its aspect, depth over half-length")
        largest = min(largest, aspect * crack.half_width)

    def growth(size: float) -> Growth:
        length = size / aspect if aspect else None
        return grow(crack, law, loading, size, final_size, half_length=length, toughness=toughness)

    size = largest_size(lambda size: growth(size).cycles, required_cycles, smallest, largest)
    return growth(size) if size else None


def largest_size(
    life: Callable[[float], float], required_cycles: float, smallest: float, limit: float
) -> float:
    """The largest size below `limit` with the required life, or 0 if `smallest` lacks it.

    Life must fall with size. It may jump, as at a threshold; the answer is on the safe side.
    """
    positive(required_cycles=required_cycles)
    safe = 0.0

    def margin(log_size: float) -> float:
        nonlocal safe
        size = math.exp(log_size)
        cycles = life(size)
        if cycles >= required_cycles:
            safe = max(safe, size)
        return 0.5 - required_cycles / (cycles + required_cycles)

    low, high = math.log(smallest), math.log(limit) - 1e-6
    if low < high and margin(low) > 0 > margin(high):
        brentq(margin, low, high, xtol=1e-6)
    return safe


def _final_size(crack: Crack | EllipticalCrack, size: float, final_size: float | None) -> float:
    positive(final_size=final_size)
    if size >= crack.section:
        raise InputError(
            f"size = {size:g} mm does not fit in its section; give less than {crack.section:g} mm"
        )
    if final_size is None:
        if math.isinf(crack.section):
            raise InputError("final_size is missing, and this crack has no section to end it")
        return crack.section
    if not size < final_size <= crack.section:
        most = f" and at most the section, {crack.section:g} mm" if final_size > size else ""
        raise InputError(
            f"final_size = {final_size:g} mm; give more than the initial size, {size:g} mm{most}"
        )
    return final_size


def _intensities(crack: Crack | EllipticalCrack, sizes: Sequence[float]) -> list[float]:
    values = (crack.intensity(*sizes),) if isinstance(crack, Crack) else crack.intensity(*sizes)
    if not math.isfinite(sum(values)):
        raise InputError(
            f"the stress intensity is not a number at size = {sizes[0]:g} mm; it must be known "
            "from the initial to the final size"
        )
    return [abs(float(value)) for value in values]


def _mean_rate(law: GrowthLaw, loading: LoadBlock) -> Callable[[float], float]:
    """Growth per cycle against K per unit load, by running sums so that long spectra are cheap."""
    ranges, counts = zip(*sorted(zip(loading.ranges, loading.counts, strict=True)), strict=True)
    total = sum(counts)
    stages = []
    for stage in reversed(law.stages):
        terms = (n / total * value**stage.exponent for value, n in zip(ranges, counts, strict=True))
        stages.append((stage, max(stage.start, law.threshold), [0.0, *accumulate(terms)]))

    def rate(k: float) -> float:
        growth, last = 0.0, len(ranges)
        for stage, lowest, sums in stages if k else ():
            first = bisect_left(ranges, lowest / k)
            growth += stage.coefficient * k**stage.exponent * (sums[last] - sums[first])
            last = first
        return growth

    return rate


def _integrate(
    rates: Callable[[Sequence[float]], list[float] | End], start: Sequence[float], steps: _Steps
) -> tuple[list[list[float]], End]:
    """Rows of (cycles, sizes...) by the Bogacki-Shampine pair, and why they end.

    The free variable is s = Σ ln(size), which advances as long as any size grows. A step that
    would pass an end is halved, so K is only ever asked for inside the crack's range. Library
    integrators look beyond the end, and stall where one size creeps along the threshold.
    """

    def slope(state: Sequence[float]) -> list[float] | End:
        found = rates(state[1:])
        if isinstance(found, str):
            return found
        speed = sum(rate / size for rate, size in zip(found, state[1:], strict=True))
        return [1 / speed, *(rate / speed for rate in found)]

    state = [0.0, *start]
    path, step = [state], steps.longest
    first = slope(state)
    if isinstance(first, str):
        return path, first
    while True:
        slopes = [first]
        for weights in ((1 / 2,), (0, 3 / 4), (2 / 9, 1 / 3, 4 / 9)):
            trial = _advance(state, slopes, weights, step)
            found = slope(trial)
            if isinstance(found, str):
                break
            slopes.append(found)
        if isinstance(found, str):
            if step < steps.end:
                return path, found
            step /= 2
            continue
        check = _advance(state, slopes, (7 / 24, 1 / 4, 1 / 3, 1 / 8), step)
        scales = (trial[0] + first[0], *trial[1:])
        error = max(abs(a - b) / scale for a, b, scale in zip(trial, check, scales, strict=True))
        if error <= steps.tolerance or step <= steps.shortest:
            state, first = trial, found
            path.append(state)
        factor = min(0.9 * (steps.tolerance / (error + 1e-30)) ** (1 / 3), 2)
        step = min(max(step * factor, min(2 * step, steps.shortest)), steps.longest)


def _advance(
    state: Sequence[float], slopes: list[list[float]], weights: Sequence[float], step: float
) -> list[float]:
    state = list(state)
    for weight, slope in zip(weights, slopes, strict=True):
        for index, value in enumerate(slope):
            state[index] += step * weight * value
    return state


def _validity(crack: Crack | EllipticalCrack, path: list[list[float]]) -> list[str]:
    """The solution's warnings, each with the share of the growth's cycles that it concerns.

    One that concerns under 1 % is left out, unless it holds for the initial crack already.
    """
    total = path[-1][0]
    warnings = dict.fromkeys(crack.validity(*path[0][1:]), "for the initial crack")
    for cycles, *sizes in path:
        if cycles > 0.99 * total:
            break
        for warning in crack.validity(*sizes):
            share = 1 - cycles / total if total else 1
            warnings.setdefault(warning, f"in the last {100 * share:.0f} % of the life")
    return [f"{warning}, and is used outside that {when}" for warning, when in warnings.items()]

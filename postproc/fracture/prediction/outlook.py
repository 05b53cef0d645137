"""What to expect of one crack origin under one loading, and where that is outside the tests."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from postproc.fracture.constants import constants
from postproc.fracture.prediction.calibration import USUAL_YIELD_STRENGTH, Calibration
from postproc.fracture.prediction.origins import EXPONENT, Origin
from postproc.life.loading import Counted

_LN10 = math.log(10)
_SHUT = 0.6  # of the part of a cycle that presses a root shut: EN 1993-1-9's share for compression


@dataclass(frozen=True)
class Fabrication:
    """`imperfect`: the joint has undercut or misalignment of its own."""

    improvement: str = "none"
    yield_strength: float | None = None
    imperfect: bool = False


class Widening(NamedTuple):
    """A standard deviation in log life. Tests of the same joint narrow one that is `shared`."""

    reason: str
    deviation: float
    shared: bool


@dataclass(frozen=True, eq=False)
class Outlook:
    """In log cycles: the life on the calibrated `line`, and where its `knee` lies.

    `level` is the constant-amplitude life of the cycles that do the damage, and `mean` is their
    mean over their range.
    """

    origin: Origin
    line: float
    knee: float
    level: float
    mean: float
    widenings: tuple[Widening, ...]

    @property
    def growth_cycles(self) -> float:
        """The life by crack growth alone, under the case's own loading."""
        ranges, _, counts = self.origin.cycles
        return self.origin.growth_cycles * float(counts.sum() / (counts @ ranges**EXPONENT))

    def widening(self, shared: bool) -> float:
        return math.hypot(*(each.deviation for each in self.widenings if each.shared == shared))


def outlook(
    origin: Origin, cycles: Counted, made: Fabrication, model: Calibration, variable: bool = False
) -> Outlook:
    """By Miner's sum on the line. Small cycles count in full, as a growing crack comes to feel
    them, so it is the largest that decides whether the knee is passed.

    A root gains nothing from the toe's treatment or the plate's strength, and its faces carry
    some of any compression.
    """
    acting = (cycles.ranges > 0) & (cycles.counts > 0)
    ranges, means, counts = (part[acting] for part in cycles)
    improvement = "none" if origin.is_root else made.improvement
    strength = None if origin.is_root else made.yield_strength
    peaks = means / ranges + 0.5  # σ_max/Δσ = 1/(1 − R), which stays finite where R does not
    ratios = 1 - 1 / np.maximum(peaks, 1e-3)
    if origin.is_root:
        ranges = ranges * (1 - (1 - _SHUT) * np.clip(1 - peaks, 0, 1))
    growth = math.log10(origin.growth_cycles) - EXPONENT * np.log10(ranges)
    counted = np.maximum(ratios, 0) if origin.is_root else ratios
    lives = model.line(
        growth, counted, origin.thickness, strength or USUAL_YIELD_STRENGTH, improvement
    )
    damage = np.log(counts / cycles.counts.sum()) - _LN10 * lives
    shares = np.exp(damage - logsumexp(damage))
    line, level = -float(logsumexp(damage)) / _LN10, float(shares @ lives)
    widenings = (
        *_of_joint(origin, improvement, strength, made.imperfect),
        *_of_loading(float(shares @ ratios.clip(-2)), level, variable, improvement),
    )
    return Outlook(
        origin,
        line,
        model.knee + line - float(lives.min()),
        level,
        float(shares @ peaks) - 0.5,
        widenings,
    )


def at_constant(
    origins: Sequence[Origin], scale: float, mean: float, made: Fabrication, model: Calibration
) -> list[Outlook]:
    """Under `scale` swings at constant amplitude, with a mean load of `mean` times the range."""
    ranges, counts = np.array([scale]), np.ones(1)
    return [
        outlook(each, Counted(ranges, each.sense * mean * ranges, counts), made, model)
        for each in origins
    ]


def _widened(key: str, reason: str, shared: bool, times: float = 1.0) -> Widening:
    return Widening(reason, times * constants("prediction")["widening"][key], shared)


def _outside(key: str, value: float) -> str | None:
    """The tested span in words, if the value is outside it."""
    low, high = constants("prediction")["tested"][key]
    return None if low - 1e-6 <= value <= high + 1e-6 else f"outside {low:g} to {high:g}"


def _of_joint(
    origin: Origin, improvement: str, strength: float | None, imperfect: bool
) -> Iterator[Widening]:
    detail = origin.detail
    unfused = detail.kind == "cruciform" and detail.facts.get("unfused")
    if origin.is_root:
        yield _widened("root", "a crack from a root", True)
    elif unfused or detail.kind not in constants("prediction")["tested"]["details"]:
        yield _widened("detail", "a toe of this kind of joint", True)
    if span := _outside("thickness", origin.thickness):
        yield _widened("thickness", f"a thickness {span} mm", True)
    if strength and (span := _outside("yield_strength", strength)):
        yield _widened("yield_strength", f"a yield strength {span} MPa", True)
    if improvement == "peened":
        yield _widened("peened", "hammer or needle peening", True)
    if imperfect:
        yield _widened("imperfection", "a given undercut or misalignment", True)


def _of_loading(ratio: float, level: float, variable: bool, improvement: str) -> Iterator[Widening]:
    if span := _outside("ratio", ratio):
        yield _widened("ratio", f"compression, or a stress ratio {span}", False)
    if variable:
        yield _widened("spectrum", "variable amplitude", False)
        if improvement != "none":
            yield _widened("treated_spectrum", "a treated toe under variable amplitude", False)
    low, high = constants("prediction")["tested"]["cycles"]
    for decades, words in (
        (math.log10(low) - level, f"under {low:,.0f}"),
        (level - math.log10(high), f"over {high:,.0f}"),
    ):
        if decades > 0:
            yield _widened("cycles", f"stress ranges that last {words} cycles", False, decades)

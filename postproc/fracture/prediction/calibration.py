"""From a crack-growth life to the life that tests show. Lives are decimal logarithms of cycles.

    line = intercept + growth·x + ratio·r + thickness·log(t/12 mm) + yield_strength·log(f_y/355 MPa)

with x = log N_growth − 5 and r = R − 0.1. A treated toe adds a gain, which is never negative:
dressed + treated_growth·x, or peened + treated_growth·x + peened_ratio·r.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from postproc.fracture.constants import constants
from weldbase import Array

USUAL_YIELD_STRENGTH = 355.0  # MPa, taken where none is known
PIVOT = 5.5  # the life about which a series' line turns
DRESSED, PEENED = ("ground", "tig"), ("hfmi", "peened")


@dataclass(frozen=True)
class Scatter:
    """Standard deviations.

    `slope` is that of a series' own line, for each decade from the `PIVOT`. `specimen` is a root
    mean square over the series, among which its natural logarithm varies by `specimen_spread`.
    """

    laboratory: float
    series: float
    slope: float
    specimen: float
    specimen_spread: float


@dataclass(frozen=True)
class Calibration:
    """Past the `knee`, real lives lie `stretch` times as far from it as they do on the line."""

    terms: Mapping[str, float]
    knee: float
    stretch: float
    scatter: Scatter
    source: str = ""

    def line(
        self, growth: Array, ratio: Any, thickness: Any, yield_strength: Any, improvement: Any
    ) -> Array:
        """For the logarithm of the `growth` life. Each of the others is one value, or one for each.

        No term adds life beyond the tests: R counts from −1, t from 3 mm and f_y to 1300 MPa.
        """
        terms, tested = self.terms, constants("prediction")["tested"]
        x, r = growth - 5, np.maximum(ratio, tested["ratio"][0]) - 0.1
        thickness = np.maximum(thickness, tested["thickness"][0])
        yield_strength = np.minimum(yield_strength, tested["yield_strength"][1])
        dressed, peened = np.isin(improvement, DRESSED), np.isin(improvement, PEENED)
        gain = (
            dressed * terms["dressed"]
            + peened * (terms["peened"] + terms["peened_ratio"] * r)
            + (dressed | peened) * terms["treated_growth"] * x
        )
        return np.asarray(
            terms["intercept"]
            + terms["growth"] * x
            + terms["ratio"] * r
            + terms["thickness"] * np.log10(thickness / 12)
            + terms["yield_strength"] * np.log10(yield_strength / USUAL_YIELD_STRENGTH)
            + np.maximum(gain, 0)
        )


def stretched(life: Any, knee: float, stretch: float) -> Any:
    """From a life on the line to the real one. With 1/stretch, it leads back."""
    return life + (stretch - 1) * np.maximum(life - knee, 0)


@cache
def calibration() -> Calibration:
    """The one that is shipped, which benchmarks/calibrate.py writes."""
    data = constants("calibration")
    scatter = Scatter(**data["scatter"])
    return Calibration(data["terms"], data["knee"], data["stretch"], scatter, data["source"])

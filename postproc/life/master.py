"""The equivalent structural stress of the master S-N curve (ASME VIII-2, 5.5.5)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from weldbase import Array


def equivalent_factor(
    membrane: Array, bending: Array, thickness: float, poisson: float, rule: Mapping[str, Any]
) -> Array:
    """ΔS/Δσ = 1 / [(1 − ν²)·t^((2 − m)/2m)·I(r)^(1/m)], from the ranges of the two parts.

    r = Δσb/(Δσm + Δσb), and t in mm is held within 16 to 150.
    """
    both = membrane + bending
    ratio = bending / np.where(both > 0, both, 1)
    integral = np.polyval(rule["numerator"][::-1], ratio) / np.polyval(
        rule["denominator"][::-1], ratio
    )
    thinnest, thickest = rule["thickness"]
    size = min(max(thickness, thinnest), thickest) ** (1 / rule["exponent"] - 0.5)
    return 1 / ((1 - poisson**2) * size * integral)


def mean_factor(ranges: Array, means: Array, yield_strength: float, exponent: float) -> Array:
    """1/f_M = (1 − R)^(−1/m) where R > 0 and the mean is at least half the yield strength.

    The code also asks for a range of at most twice the yield strength. Beyond that the factor is
    kept, which is on the safe side and lets a large cycle stand for smaller ones.
    """
    applies = (means >= yield_strength / 2) & (means > ranges / 2) & (ranges > 0)
    peak_over_range = np.divide(means + ranges / 2, ranges, out=np.ones(len(ranges)), where=applies)
    return peak_over_range ** (1 / exponent)

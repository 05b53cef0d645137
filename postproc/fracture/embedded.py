"""Embedded pores, inclusions and cracks as elliptical cracks (Hirt 1971, Kober 1993).

The semi-axes are `minor` ≤ `major`. The body is infinite: no free surface raises K.
"""

import math
from dataclasses import replace
from typing import Literal, get_args

from scipy.special import ellipe

from postproc.fracture.crack import Crack, EllipticalCrack, LoadBlock
from postproc.fracture.growth import Growth, grow
from postproc.fracture.laws import GrowthLaw
from weldbase import InputError
from weldbase.checks import not_negative, positive

FlawModel = Literal["circumscribed", "inscribed", "equivalent", "elliptical", "combination"]
MODELS: tuple[FlawModel, ...] = get_args(FlawModel)
PENNY = 2 / math.pi


def shape_factor(minor: float, major: float) -> float:
    """Y = 1/Φ at the ends of the minor axis, where K = Y·σ·√(π·minor) is largest (Irwin)."""
    return 1 / float(ellipe(1 - (minor / major) ** 2))


def equivalent_radius(minor: float, major: float) -> float:
    """The radius of the penny crack with the same largest K: minor·(π/2Φ)²."""
    return minor * (shape_factor(minor, major) / PENNY) ** 2


def threshold_size(threshold: float, stress_range: float, factor: float = PENNY) -> float:
    """The size below which a crack of shape factor Y does not grow: (ΔK_th/(Y·Δσ))²/π."""
    not_negative(threshold=threshold)
    positive(stress_range=stress_range, factor=factor)
    return (threshold / (factor * stress_range)) ** 2 / math.pi


def plastic_zone_factor(stress_range: float, yield_strength: float, factor: float = PENNY) -> float:
    """The rise in ΔK when the cyclic plastic zone of plane stress is added to the crack.

    r_y = (ΔK/2σ_y)²/2π gives (1 − x)^−½ with x = (Y²/2)·(Δσ/2σ_y)².
    """
    positive(yield_strength=yield_strength)
    if stress_range >= 2 * yield_strength:
        raise InputError(
            f"stress_range is {stress_range / yield_strength:.3g} times yield_strength, so the "
            "whole section yields in every cycle; the method needs less than 2"
        )
    return 1 / math.sqrt(1 - factor**2 / 2 * (stress_range / (2 * yield_strength)) ** 2)


def starting_size(model: FlawModel, minor: float, major: float) -> float:
    """The radius, or minor semi-axis, from which a model grows the flaw."""
    if model not in MODELS:
        raise InputError(f"model = {model!r}; choose one of {', '.join(MODELS)}")
    if model == "equivalent":
        return equivalent_radius(minor, major)
    return major if model == "circumscribed" else minor


def grow_embedded(
    model: FlawModel,
    minor: float,
    major: float,
    final_size: float,
    law: GrowthLaw,
    loading: LoadBlock,
    yield_strength: float | None = None,
) -> Growth:
    """Grow a flaw until its radius, or its minor semi-axis, is `final_size`.

    circumscribed, inscribed, equivalent: a penny crack of radius major, minor or of equal K.
    elliptical: both axes grow. combination: the minor axis grows to the major, then the circle.
    A `yield_strength` adds the plastic zone of the largest range.
    """
    positive(minor=minor, major=major)
    if minor > major:
        raise InputError(f"minor = {minor:g} mm exceeds major = {major:g} mm; exchange them")
    size = starting_size(model, minor, major)

    def intensity(a: float, c: float) -> float:
        factor = shape_factor(a, c) if a < c else PENNY
        if yield_strength is not None:
            factor *= plastic_zone_factor(loading.largest_range, yield_strength, factor)
        return factor * math.sqrt(math.pi * a)

    def both_ends(a: float, c: float) -> tuple[float, float]:
        largest = intensity(a, c)
        return largest, largest * math.sqrt(a / c)

    if model == "elliptical":
        return grow(EllipticalCrack(both_ends), law, loading, size, final_size, half_length=major)
    held = major if model == "combination" else 0.0
    growth = grow(Crack(lambda a: intensity(a, held)), law, loading, size, final_size)
    if model == "inscribed" and minor < major:
        warning = "the inscribed circle has a lower K than the flaw, so its life is too long"
        return replace(growth, warnings=(*growth.warnings, warning))
    return growth

"""Maddox (1974): the generalised stress parameter, and the optimum load-carrying fillet weld."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy.optimize import brentq

from postproc.fracture.constants import constants
from postproc.fracture.crack import Crack, EllipticalCrack, LoadBlock
from postproc.fracture.growth import grow, largest_size
from postproc.fracture.handbook import root_crack
from postproc.fracture.laws import GrowthLaw, Stage, growth_law
from weldbase import InputError
from weldbase.checks import positive

TOE_STRENGTH: float = constants("solutions")["maddox"]["toe_strength"]


@dataclass(frozen=True)
class GeneralisedStress:
    """`integral` is I; `factor` is Δσ*/Δσ = (B^(m/2−1)/I)^(1/m), in mm^(1/2−1/m)."""

    integral: float
    factor: float
    exponent: float
    warnings: tuple[str, ...]

    def cycles(self, stress_range: float, coefficient: float) -> float:
        """N from Δσ*^m·N = 1/C, with C in N and mm."""
        positive(stress_range=stress_range, coefficient=coefficient)
        return float(1 / (coefficient * (self.factor * stress_range) ** self.exponent))


@dataclass(frozen=True)
class OptimumWeld:
    """A cruciform's weld whose root is at least as strong as its toe."""

    leg: float
    penetration: float
    warnings: tuple[str, ...]


def generalised_stress(
    crack: Crack | EllipticalCrack,
    size: float,
    final_size: float | None = None,
    *,
    half_length: float | None = None,
    exponent: float = 3.0,
) -> GeneralisedStress:
    """I = ∫ dx/(Y·√(πx))^m with x = a/B, B being the crack's section and K per unit stress.

    Flaws with equal Δσ* have equal lives, whatever their shape and the plate's thickness.
    As in the paper, a solution's limits are applied to the initial crack alone.
    """
    positive(section=crack.section, exponent=exponent)
    unit_law = GrowthLaw((Stage(1.0, exponent),))
    growth = grow(crack, unit_law, LoadBlock.constant(1), size, final_size, half_length=half_length)
    if growth.cycles == 0:
        raise InputError(f"size = {size:g} mm leaves no room to grow; give a smaller crack")
    integral = growth.cycles * crack.section ** (exponent / 2 - 1)
    limits = crack.validity(*growth.sizes[:1], *growth.half_lengths[:1])
    warnings = tuple(f"{limit}, and is used outside that" for limit in limits)
    return GeneralisedStress(integral, growth.cycles ** (-1 / exponent), exponent, warnings)


def upper_coefficient() -> float:
    """C of the fastest growth that Maddox allows for."""
    return growth_law("maddox:upper").stages[0].coefficient


def root_strength(crack: Crack, size: float) -> float:
    """The lower bound of Δσ³·N in MPa³ for a root of half-width `size`; compare `TOE_STRENGTH`."""
    return generalised_stress(crack, size).cycles(1, upper_coefficient())


def optimum_penetration(
    thickness: float,
    leg: float,
    crack: Crack | None = None,
    *,
    toe_strength: float = TOE_STRENGTH,
    smallest: float = 1e-3,
) -> OptimumWeld:
    """The least penetration at which the root's lower-bound Δσ³·N reaches the toe's.

    `crack` replaces Frank's solution, with K against half the unfused width from `smallest` up.
    """
    positive(thickness=thickness, leg=leg, toe_strength=toe_strength, smallest=smallest)
    root = crack or root_crack(thickness, leg)
    size = thickness / 2
    if root_strength(root, size) < toe_strength:
        size = largest_size(lambda a: root_strength(root, a), toe_strength, smallest, size)
    warnings = generalised_stress(root, size or smallest).warnings
    return OptimumWeld(leg, penetration_at(thickness, size), warnings)


def optimum_leg(
    thickness: float,
    penetration: float = 0.0,
    crack_for_leg: Callable[[float], Crack] | None = None,
    *,
    toe_strength: float = TOE_STRENGTH,
    precision: float = 1e-5,
) -> OptimumWeld | None:
    """The shortest leg, of 0.2 to 1.2 of the thickness, at which the root is as strong as the toe.

    None means that no such leg is enough. `crack_for_leg` replaces Frank's solution.
    """
    positive(thickness=thickness, toe_strength=toe_strength)
    size = unfused_half_width(thickness, penetration)
    root = crack_for_leg or (lambda leg: root_crack(thickness, leg))

    def margin(leg: float) -> float:
        return math.log(root_strength(root(leg), size) / toe_strength)

    leg, longest = 0.2 * thickness, 1.2 * thickness
    warnings: tuple[str, ...] = ()
    if margin(leg) >= 0:
        warnings = ("the toe governs even at the shortest leg tried, 0.2 of the thickness",)
    elif margin(longest) < 0:
        return None
    else:
        leg = brentq(margin, leg, longest, xtol=precision * thickness)
    return OptimumWeld(leg, penetration, warnings + generalised_stress(root(leg), size).warnings)


def unfused_half_width(thickness: float, penetration: float) -> float:
    if not 0 <= penetration < 1:
        raise InputError(
            f"penetration = {penetration:g}; give the fused fraction of the plate, from 0 to "
            "below 1 (a fully fused joint has no root)"
        )
    return (1 - penetration) * thickness / 2


def penetration_at(thickness: float, size: float) -> float:
    """The fused fraction of a plate whose unfused face has the half-width `size`."""
    return max(1 - 2 * size / thickness, 0.0)

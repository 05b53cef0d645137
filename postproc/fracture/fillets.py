"""Toe against root of a load-carrying cruciform, after Maddox (1974). In mm and MPa."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Literal

import numpy as np

from postproc.fracture import maddox
from postproc.fracture.crack import Crack
from postproc.fracture.handbook import root_crack
from postproc.fracture.roots import Cracker, follow_root, root_start
from postproc.life.loading import Constant
from postproc.life.loads import Loads
from weldbase import Array
from weldbase.checks import plausible_stress


@dataclass(frozen=True)
class FilletAssessment:
    """The root's integral I and Δσ*/Δσ (`stress_factor`, in mm^(1/6)), and the optimum welds.

    Lives are lower bounds, and need a stress range. `optimum_leg` is for this penetration, and
    None if 1.2 of the thickness is not enough; `optimum_penetration` is for this leg.
    """

    thickness: float
    leg: float
    penetration: float
    stress_range: float | None
    integral: float
    stress_factor: float
    root_cycles: float | None
    toe_cycles: float | None
    governing: Literal["toe", "root"]
    optimum_leg: float | None
    optimum_penetration: float
    warnings: tuple[str, ...]

    def lives(self, stress_range: Array) -> dict[str, Array]:
        """The lower bounds at other stress ranges, at the root and at the toe."""
        root = 1 / (maddox.upper_coefficient() * (self.stress_factor * stress_range) ** 3)
        return {"root": root, "toe": maddox.TOE_STRENGTH / stress_range**3}

    def stress_factor_in(self, unit: float) -> float:
        """For lengths in a `unit` of so many mm."""
        return float(self.stress_factor / unit ** (1 / 6))


def fillet_assessment(
    thickness: float,
    leg: float,
    penetration: float = 0.0,
    stress_range: float | None = None,
    meshed_root: Callable[[float, float], Crack] | None = None,
) -> FilletAssessment:
    """Equal legs and axial load; `stress_range` is the nominal one in the loaded plate.

    The root's K is Frank's, or that which `meshed_root` gives for a half-width and a leg.
    """
    plausible_stress(stress_range=stress_range)
    size = maddox.unfused_half_width(thickness, penetration)
    if meshed_root:
        for_leg = cache(partial(meshed_root, size))
        crack, smallest = for_leg(leg), thickness / 50
        by_leg = maddox.optimum_leg(thickness, penetration, for_leg, precision=1e-3)
        any_size = meshed_root(smallest, leg)
        by_penetration = maddox.optimum_penetration(thickness, leg, any_size, smallest=smallest)
    else:
        crack = root_crack(thickness, leg)
        by_leg = maddox.optimum_leg(thickness, penetration)
        by_penetration = maddox.optimum_penetration(thickness, leg)
    root, strength = maddox.generalised_stress(crack, size), maddox.root_strength(crack, size)
    warnings = [*root.warnings]
    if by_leg is None:
        warnings.append("no leg up to 1.2 of the thickness is enough; the weld needs penetration")
    else:
        warnings += [f"optimum leg: {warning}" for warning in by_leg.warnings]
    warnings += [f"optimum penetration: {w}" for w in by_penetration.warnings if w not in warnings]
    if thickness > 25.4:
        warnings.append("the toe's strength has no thickness correction, so its life is too long")
    return FilletAssessment(
        thickness=thickness,
        leg=leg,
        penetration=penetration,
        stress_range=stress_range,
        integral=root.integral,
        stress_factor=root.factor,
        root_cycles=strength / stress_range**3 if stress_range else None,
        toe_cycles=maddox.TOE_STRENGTH / stress_range**3 if stress_range else None,
        governing="root" if strength < maddox.TOE_STRENGTH else "toe",
        optimum_leg=by_leg.leg if by_leg else None,
        optimum_penetration=by_penetration.penetration,
        warnings=tuple(warnings),
    )


def straight_root(solve: Cracker, thickness: float, leg: float) -> Crack:
    """K per unit axial stress of a straight root crack in a model of the cruciform.

    Past the last mesh, K grows as 1/√ligament; that part holds under 1 % of the life.
    """
    start = root_start(solve, Loads(("membrane", "bending"), np.array([1.0, 0.0]), Constant()))
    path = follow_root(solve, start, 0)
    meshed, last, section = path.crack(start.swing), float(path.sizes[-1]), leg + thickness / 2

    def intensity(a: float) -> float:
        return meshed.intensity(min(a, last)) * math.sqrt(max((section - last) / (section - a), 1))

    return Crack(intensity, section, source=meshed.source)

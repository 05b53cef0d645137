"""Ho and Lawrence's worst-case notches: the notch factors and stress intensity of a site.

The formulas follow their program, which produced their worked example, where it differs from
their text. `leg` lies along the loaded plate and `leg_attachment` along the other.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from postproc.fracture.handbook import polynomial, root_crack
from postproc.fracture.materials import CyclicMaterial
from weldbase import Array, InputError
from weldbase.checks import finite, positive

ROOT_WARNING = (
    "root lives by Ho and Lawrence's formulas came out unsafe, 1.3 to 4.5 times those observed; "
    "check the root by another method"
)


@dataclass(frozen=True)
class Notch:
    """A toe or root under some loads; those of the formulas are axial and bending stress.

    `factors` holds the fatigue notch factor K_f of each load. `intensity(a)` is K in MPa√mm per
    unit of each, for a crack that starts at `size` and has cut the section at `section`.
    """

    name: str
    material: CyclicMaterial
    factors: tuple[float, ...]
    intensity: Callable[[float], "Sequence[float] | Array"]
    size: float
    section: float
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        finite(factors=sum(self.factors))
        positive(size=self.size, section=self.section)
        if self.size >= self.section:
            raise InputError(
                f"the {self.name}'s crack starts at {self.size:g} mm, but the method ends at "
                f"{self.section:g} mm; check the joint's dimensions"
            )


def worst_notch_factor(concentration: float) -> float:
    """K_f = (1 + K_t)/2, for K_t computed at the material's `critical_radius`.

    This is Peterson's K_f = 1 + (K_t − 1)/(1 + a_p/r) at r = a_p. Where K_t is below 1, as at a
    root in bending, it would exceed K_t, which is then returned instead. The sign is kept.
    """
    size = abs(concentration)
    return math.copysign(min(size, (1 + size) / 2), concentration)


def toe_start(thickness: float, axial_factor: float) -> float:
    """The depth at which initiation ends: 0.0198·t/(K_t − 1), with K_t = 2·K_f − 1 in tension."""
    if not axial_factor > 1.05:
        raise InputError(f"the toe's K_f is {axial_factor:.3g}; the method needs more than 1.05")
    return 0.0198 * thickness / (2 * axial_factor - 2)


def toe_notch(material: CyclicMaterial, thickness: float, axial: float, bending: float) -> Notch:
    """A toe with the given K_f, and K from the plain strip times a decaying notch term."""
    positive(thickness=thickness)
    if not bending >= 1:
        raise InputError(f"the toe's K_f in bending is {bending:.3g}; the method needs 1 or more")
    q_axial, q_bending = 2 * axial - 2, 2 * bending - 2

    def intensity(depth: float) -> tuple[float, float]:
        x = depth / thickness
        angle = math.pi * x / 2
        y_axial = 2 / math.sqrt(math.pi) * (math.sin(angle) ** 2 + math.cos(angle) ** -2)
        y_axial *= 1 + q_axial * math.exp(-22.5 * q_axial * x)
        y_bending = polynomial((1.122, -1.4, 7.33, -13.08, 14), x)
        y_bending *= 1 + q_bending * math.exp(-45 * q_bending * x)
        return y_axial * math.sqrt(math.pi * depth), y_bending * math.sqrt(math.pi * depth)

    size = toe_start(thickness, axial)
    return Notch("toe", material, (axial, bending), intensity, size, thickness)


def cruciform_toe(
    material: CyclicMaterial,
    thickness: float,
    leg: float,
    leg_attachment: float,
    unfused_half_width: float,
) -> Notch:
    _check_cruciform(thickness, leg, leg_attachment, unfused_half_width)
    steepness = (leg_attachment / leg) ** 0.25
    axial = 0.34 * (1 + 1.06 * (unfused_half_width / leg) ** 1.65) * steepness
    return _toe(material, thickness, axial, 0.2 * steepness)


def butt_toe(material: CyclicMaterial, thickness: float, angle: float) -> Notch:
    """`angle` is the flank angle in degrees."""
    slope = _slope(angle)
    return _toe(material, thickness, 0.27 * slope**0.25, 0.165 * slope ** (1 / 6))


def lap_toe(material: CyclicMaterial, thickness: float, leg: float, angle: float) -> Notch:
    """The text's formula, which does not return the K_f that they tabulate for their lap joint."""
    positive(thickness=thickness, leg=leg)
    slope = _slope(angle)
    axial = 0.6 * slope**0.25 * math.sqrt(thickness / leg)
    notch = _toe(material, thickness, axial, 0.24 * slope ** (1 / 6))
    warning = "Ho and Lawrence's lap joint lives could not be reproduced from their formulas"
    return replace(notch, warnings=(warning,))


def cruciform_root(
    material: CyclicMaterial,
    thickness: float,
    leg: float,
    leg_attachment: float,
    unfused_half_width: float,
) -> Notch:
    """K in tension is Frank's. The crack ends at the plate's thickness or the weld's far toe."""
    _check_cruciform(thickness, leg, leg_attachment, unfused_half_width)
    positive(unfused_half_width=unfused_half_width)
    frank = root_crack(thickness, leg_attachment)

    def bending_share(a: float) -> float:
        return 1 / (4 * (frank.section**3 / (a * thickness**2) - (a / thickness) ** 2))

    def intensity(a: float) -> tuple[float, float]:
        z = a / (1.5 * thickness)
        y_bending = 0.5 * bending_share(a) * (1 + 0.417 * z**4 + 0.146 * z**6)
        return frank.intensity(a), y_bending * math.sqrt(math.pi * a)

    size = unfused_half_width
    axial = 1.15 * math.sqrt(size / leg) * (leg_attachment / leg) ** -0.2
    bending = _worst(material, thickness, 3.22 * (size / leg) ** 0.15) * bending_share(size)
    limits = (f"{limit}, and is used outside that" for limit in frank.validity(size))
    return Notch(
        name="root",
        material=material,
        factors=(_worst(material, thickness, axial), bending),
        intensity=intensity,
        size=size,
        section=min(thickness, frank.section),
        warnings=(*limits, ROOT_WARNING),
    )


def _worst(material: CyclicMaterial, thickness: float, alpha: float) -> float:
    """K_f from K_t = 1 + α·√(t/r) at the critical radius."""
    positive(thickness=thickness)
    return worst_notch_factor(1 + alpha * math.sqrt(thickness / material.critical_radius))


def _toe(material: CyclicMaterial, thickness: float, axial: float, bending: float) -> Notch:
    factors = _worst(material, thickness, axial), _worst(material, thickness, bending)
    return toe_notch(material, thickness, *factors)


def _slope(angle: float) -> float:
    if not 0 < angle < 90:
        raise InputError(f"angle = {angle:g}; give the weld's flank angle, between 0 and 90°")
    return math.tan(math.radians(angle))


def _check_cruciform(thickness: float, leg: float, leg_attachment: float, unfused: float) -> None:
    positive(thickness=thickness, leg=leg, leg_attachment=leg_attachment)
    if not 0 <= unfused <= thickness / 2:
        raise InputError(
            f"unfused_half_width = {unfused:g} mm; give 0 to half the thickness, "
            f"{thickness / 2:g} mm"
        )

"""Cyclic properties of steel for crack initiation: Ho and Lawrence's table, or an estimate."""

import math
from dataclasses import dataclass

from postproc.fracture.constants import constants, credit
from postproc.fracture.laws import GrowthLaw, growth_law
from weldbase import InputError
from weldbase.checks import positive
from weldbase.units import INCH, KSI


@dataclass(frozen=True)
class CyclicMaterial:
    """In MPa and mm: ε = σ/E + (σ/K′)^(1/n′), and Δσ/2 = (σ′_f − σ₀)·(2N)^b.

    K′ is `cyclic_strength`, n′ `cyclic_exponent`, σ′_f `fatigue_strength`, b `fatigue_exponent`.
    `transition_strain` is the amplitude at which the elastic and plastic strains are equal.
    """

    name: str
    modulus: float
    tensile_strength: float
    cyclic_yield_strength: float
    cyclic_strength: float
    cyclic_exponent: float
    fatigue_strength: float
    fatigue_exponent: float
    transition_strain: float
    law: GrowthLaw
    toughness: float
    source: str = "the user's properties"
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        numbers = {key: x for key, x in vars(self).items() if isinstance(x, int | float)}
        if not -0.3 < numbers.pop("fatigue_exponent") < -0.02:
            raise InputError(
                f"fatigue_exponent = {self.fatigue_exponent:g}; give -0.3 to -0.02 (steels are "
                "near -0.09)"
            )
        positive(**numbers)

    @property
    def critical_radius(self) -> float:
        """Peterson's length a_p = 0.001·(300 ksi/S_u)^1.8 in: the radius at which K_f peaks."""
        return float(0.001 * INCH * (300 * KSI / self.tensile_strength) ** 1.8)


def cyclic_material(name: str) -> CyclicMaterial:
    """From Ho and Lawrence's table: "ms4361-haz" for toes, "e70t-1" (weld metal) for roots."""
    table = constants("materials")
    name = name.strip().lower()
    if name not in table["materials"]:
        raise InputError(
            f"material = {name!r} is not known; choose {' or '.join(table['materials'])}, or give "
            "a tensile strength"
        )
    values = {
        key: value * KSI if key == "modulus" or key.endswith("strength") else value
        for key, value in table["materials"][name].items()
    }
    values["law"] = growth_law(values["law"])
    return CyclicMaterial(name, toughness=_toughness(), source=credit(table), **values)


def estimated_material(
    tensile_strength: float, modulus: float = 206_000.0, law: GrowthLaw | None = None
) -> CyclicMaterial:
    """A steel from its tensile strength in MPa, that of the zone where the crack starts.

    The growth law, unless given, and the toughness are those of Ho and Lawrence's HAZ.
    """
    positive(modulus=modulus)
    if not 250 <= tensile_strength <= 0.01 * modulus:
        raise InputError(
            f"tensile_strength = {tensile_strength:g} MPa; the estimate is for steels of 250 to "
            f"{0.01 * modulus:.0f} MPa"
        )
    rule = constants("materials")["estimate"]
    cyclic, fatigue = (
        rule[key] * tensile_strength for key in ("cyclic_strength", "fatigue_strength")
    )
    ductility = rule["ductility"] * min(1, 1.375 - 125 * tensile_strength / modulus)
    exponent = rule["fatigue_exponent"]
    transition = (ductility * modulus / fatigue) ** (1 / (exponent - rule["ductility_exponent"]))
    warning = (
        "the cyclic properties are estimated from the tensile strength, which can move the "
        "initiation life by a factor of 2 or more"
    )
    return CyclicMaterial(
        name="estimated",
        modulus=modulus,
        tensile_strength=tensile_strength,
        cyclic_yield_strength=cyclic * 0.002 ** rule["cyclic_exponent"],
        cyclic_strength=cyclic,
        cyclic_exponent=rule["cyclic_exponent"],
        fatigue_strength=fatigue,
        fatigue_exponent=exponent,
        transition_strain=2 * fatigue / modulus * transition**exponent,
        law=law or growth_law("ho:haz"),
        toughness=_toughness(),
        source=credit(rule),
        warnings=(warning,),
    )


def _toughness() -> float:
    return float(constants("materials")["toughness"] * KSI * math.sqrt(INCH))

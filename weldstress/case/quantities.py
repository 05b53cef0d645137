"""Values that carry their unit, as "240 kN" or "5/16 in"."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from geometries.joints import JOINTS
from geometries.joints.shared.base import Joint, is_length
from weldbase import InputError
from weldbase.units import UNITS, Units
from weldstress.case.load import STRESSES
from weldstress.tables.headings import FACTORS, unit_key

_MEASURES = {
    "length": "model.notch_radius fatigue.effective_thickness fatigue.misalignment.offset "
    "fatigue.misalignment.span load.wheel.x load.wheel.z load.wheel.width load.wheel.length "
    "load.wheel.surfacing load.traffic.track "
    "load.traffic.axle_positions load.traffic.paths crack.initial_size crack.final_size "
    "source.thickness weld.thickness",
    "stress": "".join(f"load.{name}_range " for name in STRESSES) + "load.spectrum.stress_range "
    "material.youngs_modulus "
    "fatigue.yield_strength initiation.residual_stress initiation.static_bending "
    "initiation.toe_tensile_strength initiation.root_tensile_strength",
    "force": "load.force_range",
    "moment": "load.moment_range",
    "angle": "load.phase joint.angle joint.end_angle joint.flank_angle joint.angular_misalignment "
    "fatigue.misalignment.angle",
    "time": "fatigue.required_years",
    "count": "fatigue.required_cycles crack.required_cycles",
    "ratio": "joint.penetration",
}
_BY_KEY = {key: measure for measure, keys in _MEASURES.items() for key in keys.split()}
_FACTORS = FACTORS | {
    "length": FACTORS["length"] | {'"': 25.4, "inches": 25.4},
    "angle": dict.fromkeys(["°", "deg", "degrees"], 1.0) | {"rad": 57.29577951308232},
    "time": dict.fromkeys(["years", "year", "yr", "y", "a"], 1.0) | {"months": 1 / 12},
}
_EXAMPLES = {
    "length": "mm, m or in",
    "stress": "MPa, GPa or ksi",
    "force": "N, kN or kip",
    "moment": "Nm, kNm or kip-ft",
    "angle": "deg or rad",
    "time": "years or months",
    "count": "cycles",
    "ratio": "%",
}
_QUANTITY = re.compile(
    r"\s*(?P<sign>[-+]?)(?:(?:(?P<whole>\d{1,9})[\s-]+)?(?P<part>\d{1,9}/[1-9]\d{0,8})"
    r"|(?P<plain>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?))\s*(?P<unit>(?![eE][-+]?\d)[^\d\s.,/+-].*?)\s*"
)


def measure_of(key: str, joint: type[Joint] | None) -> str | None:
    """What a dotted key is measured in."""
    table, _, name = key.partition(".")
    field = joint.model_fields.get(name) if joint and table == "joint" else None
    return "length" if field and is_length(field) else _BY_KEY.get(key)


def in_units(tables: Mapping[str, Any], joint: type[Joint] | None = None) -> dict[str, Any]:
    """A case's tables, with each quantity as a number in the case's own units."""
    name, own = tables.get("units", "mm"), tables.get("joint")
    if not isinstance(name, str) or name not in UNITS:
        return dict(tables)  # the case will name the fault
    if joint is None and isinstance(own, Mapping):
        joint = JOINTS.get(str(own.get("type")))

    def converted(key: str, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {k: converted(f"{key}.{k}", item) for k, item in value.items()}
        if key == "weld" and isinstance(value, list):
            return [converted(key, item) for item in value]
        if not isinstance(value, str | list) or not (measure := measure_of(key, joint)):
            return value
        if isinstance(value, list):
            return [converted(key, item) for item in value]
        return _number(key, value, measure, UNITS[name])

    return {key: converted(key, value) for key, value in tables.items()}


def _number(key: str, text: str, measure: str, units: Units) -> float | str:
    """Text that is no number with a unit stays as it is, to be refused as any other."""
    if not (match := _QUANTITY.fullmatch(text)):
        return text
    factor = _FACTORS[measure].get(unit_key(match["unit"]))
    if factor is None or re.match("m(N|Pa)", match["unit"]):  # which would be milli, not mega
        raise InputError(
            f"{key} = {text!r}: {match['unit']} is no unit of {measure}; use {_EXAMPLES[measure]}"
        )
    size = float(match["plain"] or Fraction(match["part"]) + int(match["whole"] or 0))
    return float(f"{match['sign']}{size * factor / getattr(units, measure, 1.0):.14g}")

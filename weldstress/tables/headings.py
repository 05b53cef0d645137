"""The name and the unit in a column's heading."""

import re

from weldbase.units import KIP, KSI

_POUND, _PSI = KIP / 1e3, KSI / 1e3
# Factors to MPa, N and mm.
FACTORS: dict[str, dict[str, float]] = {
    "stress": {
        **dict.fromkeys(["mpa", "n/mm2", "mn/m2"], 1.0),
        **{"pa": 1e-6, "n/m2": 1e-6, "kpa": 1e-3, "gpa": 1e3, "psi": _PSI, "ksi": 1e3 * _PSI},
    },
    "force": {
        **{"n": 1.0, "kn": 1e3, "mn": 1e6},
        **dict.fromkeys(["lb", "lbs", "lbf"], _POUND),
        **dict.fromkeys(["kip", "kips"], 1e3 * _POUND),
    },
    "length": {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4, "inch": 25.4, "ft": 304.8},
    "count": dict.fromkeys(["cycles", "cycle", "cyc", "count", "counts", "n", "1"], 1.0),
    "ratio": {"1": 1.0, "%": 0.01},
}
TIME_UNITS = frozenset(["s", "sec", "secs", "seconds", "ms", "min", "h", "hours"])
_UNITS = TIME_UNITS.union(
    *FACTORS.values(),
    ["με", "ue", "ustrain", "microstrain", "μm/m", "um/m", "mm/mm", "m/m", "%", "v", "mv", "mv/v"],
    ["nm", "knm", "nmm", "hz", "°c", "°", "deg", "g", "kg", "kgf", "bar", "mm2", "in2"],
    ["kgf/mm2", "kg/mm2", "kn/cm2", "kn/mm2", "kn/m2", "tsi"],
)
_BRACKETS = re.compile(r"(.*?)\s*[(\[]\s*([^()\[\]]*?)\s*[)\]]")
_SUFFIX = re.compile(r"(.+?)(?:\s+in\s+|\s*[,/]\s*|[\s_]+)(\w+/\S+|[^\s_,/]+)")


def key(name: str) -> str:
    """What two names must share to be the same: letter case and spacing do not matter."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def unit_key(unit: str) -> str:
    return re.sub(r"[\s^*·]", "", unit.casefold()).replace("²", "2")


def unit_cell(cell: str) -> str | None:
    """The unit in a cell of a units row: '' for none, None if this is no such cell."""
    bracketed = _BRACKETS.fullmatch(cell)
    if bracketed and not bracketed[1]:
        return bracketed[2].strip("-–")
    if not cell.strip("-–"):
        return ""
    return cell if unit_key(cell) in _UNITS - {"1"} else None


def split_heading(heading: str) -> tuple[str, str | None]:
    """'Stress (ksi)', 'stress_ksi' and 'stress / ksi' all give the name and 'ksi'."""
    if match := _BRACKETS.fullmatch(heading):
        return match[1] or heading, match[2].strip("-–") or None
    match = _SUFFIX.fullmatch(heading)
    if match and unit_key(match[2]) in _UNITS - {"1", "h", "g", "v", "m", "min", *FACTORS["count"]}:
        return match[1], match[2]
    if match and match[2] == "N":
        return match[1], "N"
    if unit_key(heading) in FACTORS["stress"] or unit_key(heading) in ("kn", "kip", "kips", "lbf"):
        return heading, heading
    return heading, None

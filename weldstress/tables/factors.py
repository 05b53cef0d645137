"""From what a table says of a column's unit to its factor."""

import math
import re

from weldbase import InputError
from weldstress.tables.headings import FACTORS, key, multiple, remark, unit_key

_STRAIN = re.compile(r"micro[- ]?strain|[µμ](ε|e\b|m/m|strain)|\bum/m|\bustrain", re.IGNORECASE)
_SPELT = {"mpa": "MPa", "n": "N"}


def same_unit(first: str, second: str) -> bool:
    one, other = unit_key(first), unit_key(second)
    return one == other or any(own.get(one, 0) == own.get(other) for own in FACTORS.values())


def unit_factor(unit: str, kind: str, column: str) -> float:
    """Raises InputError, which starts with the words `column`, for a unit of another kind."""
    factors, (size, bare) = FACTORS[kind], multiple(unit)
    # In old papers "N × 10⁻³" heads thousands, and "ε × 10⁶" microstrain.
    if size != 1 and (size < 1) != (kind == "strain") and kind in ("count", "strain"):
        plain = "microstrain" if kind == "strain" else "thousands or millions"
        raise InputError(f"{column} is in {unit!r}, which may multiply or divide; write {plain}")
    if not bare and "1" in factors:
        return size
    if bare not in factors:
        known = ", ".join(own for own in factors if own.isascii())
        raise InputError(
            f"{column} is in {unit!r}, which is not a unit of {kind}; use one of {known}"
        )
    return size * factors[bare]


def check_titles(titles: str, path: str, name: str, kind: str, default: float) -> None:
    """Refuse a column without a unit if the text above the table names another than `default`."""
    factors = FACTORS[kind]
    words = re.findall(r"[^\W\d_]{2,}", titles if "1" not in factors else "")
    others = [
        w for w in words if w != "in" and not math.isclose(factors.get(w.lower(), default), default)
    ]
    if kind == "stress" and "stress" not in key(name) and (strain := _STRAIN.search(titles)):
        others.append(strain[0])
    if others:
        raise InputError(
            f"{path} mentions {others[0]} above its data, but column {name!r} states no unit; "
            f"put the unit in its heading, as '{name} ({others[0]})'"
        )


def label_warning(heading: str, path: str, kind: str, default: float) -> str | None:
    """For words in brackets that are no known unit. Over counts, some of them are refused."""
    words, factors = remark(heading), FACTORS[kind]
    if not words:
        return None
    if kind == "count" and re.search(r"\d|^[km]$|cum|exceed|half|rever", key(words)):
        raise InputError(
            f"{path}: column {heading!r} may not hold plain cycles; give those, or head it as "
            "'cycles (x10^3)'"
        )
    same = [own for own, factor in factors.items() if math.isclose(factor, default)]
    taken = _SPELT.get(same[0], same[0]) if same and "1" not in factors else "they stand"
    return f"{words!r} in {heading!r} is taken for a label, not a unit, and the numbers as {taken}"

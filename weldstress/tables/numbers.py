"""Numbers written with a decimal point or comma, and with or without thousands separators."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

Cell: TypeAlias = str | float  # a float only where a workbook stored one

SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER = re.compile(
    r"(?:(.+?) ?[x×*·∙⋅] ?)?10(?: ?(?:\^|\*\*) ?([-+]?\d\d?)|([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2}))", re.I
)
_OTHER = {".": ",", ",": "."}
_SPELLING = str.maketrans({"−": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_PLAIN = {
    mark: re.compile(rf"[+-]?(\d+[{mark}]?\d*|[{mark}]\d+)([eEdD][+-]?\d+)?", re.ASCII)
    for mark in _OTHER
}
_GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9]\d{{0,2}}([{other} '])\d{{3}}(\1\d{{3}})*([{mark}]\d*)?", re.ASCII
    )
    for mark, other in _OTHER.items()
}


class AmbiguousError(ValueError):
    """1,234 or 1.234, in a file that does not show which mark is the decimal one."""


class Percentage(float):
    """A workbook's fraction that is shown in per cent."""


class Uncalculated(str):
    """A workbook's formula that has no stored value."""

    address: str

    def __new__(cls, formula: str, address: str) -> "Uncalculated":
        cell = super().__new__(cls, formula)
        cell.address = address
        return cell


def is_percentage(cell: Cell) -> bool:
    return cell.endswith("%") if isinstance(cell, str) else isinstance(cell, Percentage)


def readings(cell: Cell) -> dict[str, float]:
    """The value of a cell under each decimal mark with which it is a number.

    A number may have a power of ten, as 2.1 x 10^6, or be a percentage.
    """
    if isinstance(cell, float):
        return dict.fromkeys(_OTHER, float(cell))
    text = cell.translate(_SPELLING)
    if values := _plain_readings(text):
        return values
    if text.endswith("%"):
        digits, power = text[:-1].rstrip(), -2
    elif match := _POWER.fullmatch(text):
        digits, power = match[1] or "1", int((match[2] or match[3]).translate(SUPERSCRIPTS))
    else:
        return {}
    found = _plain_readings(digits).items()
    return {mark: float(f"{value * 10.0**power:.15g}") for mark, value in found}


def _plain_readings(text: str) -> dict[str, float]:
    values = {}
    for mark, other in _OTHER.items():
        if _PLAIN[mark].fullmatch(text):
            values[mark] = float(text.lower().replace(mark, ".").replace("d", "e"))
        elif _GROUPED[mark].fullmatch(text):
            values[mark] = float(re.sub(f"[{other} ']", "", text).replace(mark, "."))
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


@dataclass(frozen=True)
class Notation:
    """How a file writes its numbers."""

    mark: str | None  # the decimal mark; None where the file does not show it
    grouped: bool  # whether the other mark is known to separate thousands

    def number(self, cell: Cell) -> float | None:
        """The value of a cell, or None if it is not a number."""
        values = readings(cell)
        if len(set(values.values())) < 2:
            return next(iter(values.values()), None)
        if self.mark and (self.mark in str(cell) or self.grouped):
            return values[self.mark]
        raise AmbiguousError

    def likeliest(self, cell: Cell) -> float:
        """For a number that no result depends on; NaN if the cell holds none."""
        return readings(cell).get(self.mark or ".", math.nan)


def notation(cells: Iterable[Cell], delimiter: str | None, decimal: str | None) -> Notation:
    """Find the notation from the cells that can be read in one way only."""
    if decimal:
        return Notation(decimal, grouped=True)
    marks: set[str] = set()
    grouped = delimiter == ","
    for cell in cells:
        if len(values := readings(cell)) == 1:
            (mark,) = values
            marks.add(mark)
            grouped |= _OTHER[mark] in str(cell)
    if len(marks) == 1:
        return Notation(marks.pop(), grouped)
    # Semicolons come from countries where 1.234 can be a thousand and more.
    return Notation(None if marks or delimiter == ";" else ".", grouped=False)

"""Cells that hold a number or a class of numbers, as 10-20."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from weldbase import Array, InputError
from weldstress.tables import Table
from weldstress.tables.numbers import readings

_NUMBER = r"[-+−]?\d+(?:[.,]\d+)?"
_BETWEEN = re.compile(rf"({_NUMBER}) ?(?:[-–—~…]|\.\.\.?|to|bis) ?<? ?({_NUMBER})", re.IGNORECASE)
_INTERVAL = re.compile(rf"[(\[] ?({_NUMBER}) ?[,;] ?({_NUMBER}) ?[)\]]")
_BELOW = re.compile(rf"(?:<=?|≤|up to) ?()({_NUMBER})", re.IGNORECASE)


@dataclass(frozen=True)
class Bins:
    """The edges of each class. A plain number is both."""

    low: Array
    high: Array

    @property
    def binned(self) -> bool:
        return bool((self.low != self.high).any())

    def times(self, factor: float) -> "Bins":
        one, other = self.low * factor, self.high * factor
        return Bins(np.minimum(one, other), np.maximum(one, other))

    def at(self, indices: Array) -> "Bins":
        return Bins(self.low[indices], self.high[indices])


def column_bins(table: Table, name: str, percent: bool = False) -> Bins:
    """Raises InputError for a cell that is neither a number nor a class with an upper edge."""
    if all(readings(cell) or not _class(str(cell)) for cell in table.peek(name)):
        values = table.numbers(name, percent=percent)
        return Bins(values, values)
    table.texts(name)  # refuses a formula without a value
    edges = [
        (cell, cell) if isinstance(cell, float) else _edges(table, name, cell)
        for cell in table.peek(name, whole=True)
    ]
    known = np.array([own is not None for own in edges])
    table.require(name, known, "is neither a number nor a bin with an upper edge, as 10-20")
    return Bins(*np.array(edges).T)


def heading_bins(table: Table, names: Sequence[str]) -> Bins:
    """The classes that head a matrix's columns."""
    edges = []
    for name in names:
        if (own := _edges(table, name, table.layout.headings[table.index(name)])) is None:
            raise InputError(
                f"{table.path}: column {name!r} needs a number or a bin as its heading"
            )
        edges.append(own)
    return Bins(*np.array(edges).T)


def _class(text: str) -> re.Match[str] | None:
    return _BETWEEN.fullmatch(text) or _INTERVAL.fullmatch(text) or _BELOW.fullmatch(text)


def _edges(table: Table, name: str, text: str) -> tuple[float, float] | None:
    match = None if readings(text) else _class(text)
    parts = (match[1] or "0", match[2]) if match else (text, text)
    low, high = (table.number(part, name) for part in parts)
    return None if low is None or high is None else (min(low, high), max(low, high))

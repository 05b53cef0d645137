"""The rows of a data frame, or of a dictionary of columns."""

import numbers
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from weldbase import Array
from weldstress.tables.layout import RawRow
from weldstress.tables.numbers import Cell


@dataclass(frozen=True)
class Frame:
    arrays: list[Array]
    last = False  # so that no row is taken for a total

    def rows(self) -> Iterator[RawRow]:
        for line, cells in enumerate(zip(*self.arrays, strict=True), 1):
            yield RawRow(line, list(map(_cell, cells)))

    def columns(self, types: Mapping[int, str], *_: Any) -> Mapping[int, Array] | None:
        """Columns of numbers or times as they are, or None if they need a closer look."""
        found = {index: self.arrays[index] for index in types}
        if not all(values.dtype.kind in "fiuMm" for values in found.values()):
            return None
        found = {index: values.astype(float) for index, values in found.items()}
        return found if all(np.isfinite(values).all() for values in found.values()) else None


def _cell(value: Any) -> Cell:
    if isinstance(value, numbers.Real) and not isinstance(value, bool | np.timedelta64):
        return float(value) if np.isfinite(float(value)) else "" if value != value else str(value)
    return "" if value is None else str(value).strip()

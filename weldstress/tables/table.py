"""A table whose columns are read on demand, with errors that name the file, line and value."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

import numpy as np

from weldbase import Array, InputError
from weldstress.tables.delimited import TextBlock
from weldstress.tables.headings import FACTORS, key, split_heading, unit_key
from weldstress.tables.layout import Layout, RawRow, filled
from weldstress.tables.numbers import AmbiguousError, Cell, Notation
from weldstress.tables.workbook import Worksheet


class Table:
    """Names match in any letter case, with spaces or underscores, with or without their unit."""

    def __init__(
        self, path: str, parts: Sequence[TextBlock | Worksheet], layout: Layout, notation: Notation
    ) -> None:
        self.path = path
        self._parts, self._layout, self._notation = parts, layout, notation
        self._headings = [name or str(n) for n, name in enumerate(layout.headings, 1)]
        self._split = [split_heading(heading) for heading in self._headings]
        names = [name for name, _ in self._split]
        #: The names, without a unit in brackets unless that is all that tells two apart.
        self.columns = tuple(
            name if heading[-1] in ")]" and names.count(name) == 1 else heading
            for name, heading in zip(names, self._headings, strict=True)
        )

    def has(self, name: str) -> bool:
        return bool(self._matches(name))

    def is_prose(self, name: str) -> bool:
        """Whether a column holds remarks, with no number or unit in sight."""
        return self._layout.prose[self._index(name)] and not self.unit(name)

    def one_of(self, names: Sequence[str], remedy: str = "rename it") -> str:
        """Which of these names for the same thing the table uses."""
        found = [name for name in names if self.has(name)]
        if len(found) != 1:
            raise InputError(
                f"{self.path} needs exactly one column called {' or '.join(names)}; "
                f"{remedy}. Its columns are {', '.join(self.columns)}"
            )
        return found[0]

    def require(self, name: str, good: Array, problem: str) -> None:
        """Refuse the first row that is not `good`, naming its line and its cell in this column."""
        if not good.all():
            row = next(islice(self._rows(), int(np.argmin(good)), None))
            raise self._error(row, self._index(name), problem)

    def unit(self, name: str) -> str | None:
        """The unit as written in the heading or the units row."""
        index = self._index(name)
        above, below = self._split[index][1], self._layout.units[index]
        if above and below and unit_key(above) != unit_key(below):
            raise InputError(f"{self.path}: column {name!r} is in both {above} and {below}")
        return below or above

    @cached_property
    def lines(self) -> tuple[int, ...]:
        """The line in the file, or the row in the sheet, of each row of data."""
        return tuple(row.line for row in self._rows())

    def texts(self, name: str) -> list[str]:
        index = self._index(name)
        cells = (row.cells[index] for row in self._rows())
        return [f"{cell:.15g}" if isinstance(cell, float) else cell for cell in cells]

    def cells(self, name: str) -> list[float | bool | str | None]:
        """Each cell as what it holds; None for a blank."""
        index = self._index(name)
        words = {"true": True, "false": False, "": None}
        return [
            words.get(str(row.cells[index]).casefold(), row.cells[index])
            if (number := self._number(row, index)) is None
            else number
            for row in self._rows()
        ]

    def numbers(self, name: str, *, allow_missing: bool = False) -> Array:
        """A column as written, whatever its unit. With `allow_missing`, a blank gives NaN."""
        index, width = self._index(name), len(self.columns)
        pieces, blank = [], None
        for part in self._parts:
            values = None
            if isinstance(part, TextBlock) and blank is None:
                values = part.column(index, width, self._layout.first_line, self._notation.mark)
            if values is None:
                found = []
                for row in self._part_rows(part):
                    if not filled(row.cells):
                        blank = blank or (row if width == 1 else None)
                        continue
                    if blank and not allow_missing:
                        raise self._error(blank, index, "is blank; fill it in or delete the line")
                    found.append(self._required(row, index, allow_missing))
                values = np.array(found, dtype=float)
            pieces.append(values)
        return np.concatenate(pieces)

    def factor(self, name: str, kind: str, default: float = 1.0) -> float:
        """What turns a column of this `kind` into MPa, N, mm or a plain number.

        The kinds are stress, force, length, count and ratio. `default` is the factor
        for a column that states no unit.
        """
        unit, factors = self.unit(name), FACTORS[kind]
        if unit is None:
            for word in re.findall(
                r"[^\W\d_]{2,}", self._layout.titles if "1" not in factors else ""
            ):
                if word != "in" and not math.isclose(factors.get(word.lower(), default), default):
                    raise InputError(
                        f"{self.path} mentions {word} above its data, but column {name!r} states "
                        f"no unit; put the unit in its heading, as '{name} ({word})'"
                    )
            return default
        if unit_key(unit) not in factors:
            raise InputError(
                f"{self.path}: column {name!r} is in {unit!r}, which is not a unit of {kind}; "
                f"use one of {', '.join(factors)}"
            )
        return factors[unit_key(unit)]

    def _matches(self, name: str) -> list[int]:
        whole = [i for i, heading in enumerate(self._headings) if key(heading) == key(name)]
        return whole or [i for i, (bare, _) in enumerate(self._split) if key(bare) == key(name)]

    def _index(self, name: str) -> int:
        matches = self._matches(name)
        if len(matches) != 1:
            problem = "several columns called" if matches else "no column"
            listed = ", ".join(self.columns)
            raise InputError(f"{self.path} has {problem} {name!r}; its columns are {listed}")
        return matches[0]

    def _part_rows(self, part: TextBlock | Worksheet) -> Iterator[RawRow]:
        width = len(self.columns)
        for row in part.rows():
            if row.comment or row.line < self._layout.first_line:
                continue
            count = filled(row.cells)
            # Between spaces, a missing cell would shift the others.
            spaced = isinstance(part, TextBlock) and part.delimiter == " "
            if count > width or (spaced and 0 < count < width):
                raise InputError(
                    f"{self.path}, line {row.line}: {count} values for {width} columns; look for "
                    "a missing value or heading, or a separator inside a number or a text"
                )
            yield RawRow(row.line, [*row.cells, *[""] * (width - len(row.cells))])

    def _rows(self) -> Iterator[RawRow]:
        return (row for part in self._parts for row in self._part_rows(part) if filled(row.cells))

    def _number(self, row: RawRow, index: int) -> float | None:
        try:
            return self._notation.number(row.cells[index])
        except AmbiguousError:
            problem = "may hold a decimal mark or a thousands separator; set decimal to '.' or ','"
            raise self._error(row, index, problem) from None

    def _required(self, row: RawRow, index: int, allow_missing: bool) -> float:
        number = self._number(row, index)
        if number is not None:
            return number
        if row.cells[index] != "":
            problem = "is not a finite number; correct it, or start the line with # to skip it"
            raise self._error(row, index, problem)
        if not allow_missing:
            raise self._error(row, index, "is blank; fill it in or delete the line")
        return math.nan

    def _error(self, row: RawRow, index: int, problem: str) -> InputError:
        cell: Cell = row.cells[index]
        shown = repr(str(cell)[:60]) if cell != "" else "the cell"
        column = self.columns[index]
        return InputError(f"{self.path}, line {row.line}, column {column!r}: {shown} {problem}")

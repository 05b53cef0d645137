"""A table whose columns are read on demand, with errors that name the file, line and value."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress, islice
from pathlib import Path
from typing import TypeAlias

import numpy as np

from weldbase import Array, InputError
from weldstress.tables.delimited import ORDER, SPACES, TextBlock
from weldstress.tables.factors import check_titles, label_warning, same_unit, unit_factor
from weldstress.tables.frame import Frame
from weldstress.tables.headings import key, split_heading
from weldstress.tables.layout import Layout, RawRow, filled, is_total
from weldstress.tables.numbers import (
    AmbiguousError,
    Cell,
    Notation,
    Percentage,
    Uncalculated,
    is_percentage,
)
from weldstress.tables.text import misreadings
from weldstress.tables.wording import listed
from weldstress.tables.workbook import Worksheet

Part: TypeAlias = TextBlock | Worksheet | Frame
SAMPLE = 2000  # rows from which the layout and the notation are found
_AMBIGUOUS = "may hold a decimal mark or a thousands separator; set decimal to '.' or ','"


class Table:
    """Names match in any letter case, with spaces or underscores, with or without their unit.

    A number that is no column's name is a column's place, from 1. The table remembers which
    columns were read, so that `warnings` can name the others.
    """

    def __init__(
        self,
        path: str,
        parts: Sequence[Part],
        layout: Layout,
        notation: Notation,
        sample: Sequence[RawRow],
    ) -> None:
        self.path, self.parts, self.layout, self.notation = path, parts, layout, notation
        rows = [row for row in sample if filled(row.cells)]
        self._sample = [row for row in rows if not is_total(row, layout, named_rows=True)] or rows
        self._long = len(sample) > SAMPLE / 2  # then it does not show that a column is empty
        self._headings = [name or str(n) for n, name in enumerate(layout.headings, 1)]
        self._split = [split_heading(heading) for heading in self._headings]
        self._used: set[int] = set()
        self._warnings: dict[str, None] = {}
        self._totals: set[int] = set()
        self._stated: dict[int, str] = {}
        #: Whether the user names the rows freely, so that one may be called "average".
        self.named_rows = False
        self.line_word = "row" if isinstance(parts[0], Frame) else "line"
        names = [name for name, _ in self._split]
        #: The names, without what is in brackets unless that is all that tells two apart.
        self.columns = tuple(
            name if heading[-1] in ")]}）］】" and names.count(name) == 1 else heading
            for name, heading in zip(names, self._headings, strict=True)
        )

    def warn(self, text: str) -> None:
        self._warnings[text] = None

    @property
    def warnings(self) -> list[str]:
        """What the user must know of all that has been read so far, and of what has not."""
        texts = list(self._warnings)
        if self._totals:
            texts.append(f"totals are left out ({listed('line', sorted(self._totals))})")
        if unused := [self.heading(name) for name in self.unused]:
            texts.append(f"{listed('column', unused)} {'are' if unused[1:] else 'is'} not used")
        return [f"{Path(self.path).name}: {text}." for text in texts]

    @property
    def unused(self) -> list[str]:
        """The columns that hold something and have not been read."""
        rest = [(i, name) for i, name in enumerate(self.handles) if i not in self._used]
        return [
            name
            for i, name in rest
            if self._long
            or any(cell != "" for row in self._sample for cell in row.cells[i : i + 1])
        ]

    @cached_property
    def handles(self) -> tuple[str, ...]:
        """For each column its name, or its number where the name would find several."""
        named = enumerate(self.columns)
        return tuple(name if self._matches(name) == [i] else str(i + 1) for i, name in named)

    def has(self, name: str) -> bool:
        return bool(self._matches(name))

    def heading(self, name: str) -> str:
        """A column's heading as it is written."""
        return self._headings[self.index(name)]

    def is_prose(self, name: str) -> bool:
        """Whether a column holds remarks, with no number or unit in sight."""
        return self.layout.prose[self.index(name)] and not self.unit(name)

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
            raise self.error(row, self.index(name), problem)

    def unit(self, name: str) -> str | None:
        """The unit as written in the heading or the units row, or as stated by the user."""
        index = self.index(name)
        above, below = self._split[index][1], self.layout.units[index]
        if above and below and not same_unit(above, below):
            raise InputError(f"{self.path}: column {name!r} is in both {above} and {below}")
        return below or above or self._stated.get(index)

    def state_unit(self, name: str, unit: str) -> None:
        """Give a column the unit that the file leaves out. It must not contradict the file."""
        own = self.unit(name)
        if own and not same_unit(own, unit):
            raise InputError(
                f"`column_unit` is {unit}, but {self.path} gives column {name!r} in {own}; "
                "leave it out, or correct the file"
            )
        self._stated[self.index(name)] = unit

    @cached_property
    def lines(self) -> tuple[int, ...]:
        """The line in the file, or the row in the sheet, of each row of data."""
        return tuple(row.line for row in self._rows())

    def keep(self, rows: Array) -> None:
        """Leave out every row that is not marked true."""
        kept = tuple(compress(self._rows(), rows))
        self.parts, self._sample = [Worksheet(kept)], list(kept[:SAMPLE])
        vars(self).pop("lines", None)

    def peek(self, name: str, whole: bool = False) -> list[Cell]:
        """The first cells of a column, or all, without counting it as used."""
        index = self.index(name)
        rows = self._rows() if whole else self._sample
        return [row.cells[index] if index < len(row.cells) else "" for row in rows]

    def use(self, name: str) -> int:
        """Count a column as used, and give its index."""
        self._used.add(index := self.index(name))
        return index

    def texts(self, name: str) -> list[str]:
        index = self.use(name)
        cells = (self._cell(row, index) for row in self._rows())
        return [f"{cell:.15g}" if isinstance(cell, float) else cell for cell in cells]

    def cells(self, name: str) -> list[float | bool | str | None]:
        """Each cell as what it holds; None for a blank."""
        index = self.use(name)
        words = {"true": True, "false": False, "": None}
        return [
            words.get(str(row.cells[index]).casefold(), row.cells[index])
            if (number := self._number(row, index, percent=True)) is None
            else number
            for row in self._rows()
        ]

    def number(self, text: str, name: str) -> float | None:
        """A number within a cell of this column, as the file writes its numbers."""
        try:
            return self.notation.number(text)
        except AmbiguousError:
            raise InputError(f"{self.path}, column {name!r}: {text!r} {_AMBIGUOUS}") from None

    def numbers(self, name: str, *, allow_missing: bool = False, percent: bool = False) -> Array:
        """A column as written, whatever its unit. With `allow_missing`, a blank gives NaN.

        With `percent`, a cell may be a percentage.
        """
        index = self.use(name)
        found = self.pieces([index], allow_missing=allow_missing, percent=percent)
        return np.concatenate([columns[index] for _, columns in found])

    def pieces(
        self,
        indices: Sequence[int],
        clock: tuple[int, str] | None = None,
        *,
        allow_missing: bool = False,
        percent: bool = False,
    ) -> Iterator[tuple[Part, dict[int, Array]]]:
        """Columns of numbers, part by part. A `clock`, by its index and type, is not checked."""
        width, blank = len(self.columns), None
        types = dict([clock] if clock else []) | dict.fromkeys(indices, "f8")
        for part in self.parts:
            quick = None
            if blank is None:
                quick = part.columns(types, width, self.layout.first_line, self.notation.mark)
            if quick is not None:
                yield part, dict(quick)
                continue
            rows = []
            for row in self.rows_of(part):
                if not filled(row.cells):
                    blank = blank or (row if width == 1 else None)
                elif blank and not allow_missing:
                    raise self.error(blank, 0, "is blank; fill it in or delete the line")
                else:
                    rows.append(row)
            found = {
                index: np.array([self._required(r, index, allow_missing, percent) for r in rows])
                for index in indices
            }
            if clock and clock[0] not in found:
                found[clock[0]] = self._times([row.cells[clock[0]] for row in rows], clock[1])
            yield part, found

    def factor(self, name: str, kind: str, default: float = 1.0) -> float:
        """What turns a column of this `kind` into MPa, N, mm or a plain number.

        The kinds are stress, force, length, strain, count and ratio. `default` is the factor
        for a column that states no unit.
        """
        if unit := self.unit(name):
            return unit_factor(unit, kind, f"{self.path}: column {name!r}")
        check_titles(self.layout.titles, self.path, name, kind, default)
        if warning := label_warning(self.heading(name), self.path, kind, default):
            self.warn(warning)
        return default

    def index(self, name: str) -> int:
        matches = self._matches(name)
        if not matches and name.isdecimal() and 0 < int(name) <= len(self.columns):
            return int(name) - 1
        if len(matches) != 1:
            problem = "several columns called" if matches else "no column"
            listing = ", ".join(self.columns)
            raise InputError(f"{self.path} has {problem} {name!r}; its columns are {listing}")
        return matches[0]

    def rows_of(self, part: Part) -> Iterator[RawRow]:
        """A part's rows of data, blank ones too, each with a cell for every column."""
        width, layout = len(self.columns), self.layout
        # Between spaces, a missing cell would shift the others.
        spaced = isinstance(part, TextBlock) and part.delimiter == SPACES
        for row in part.rows():
            if row.comment or row.line < layout.first_line:
                continue
            count = filled(row.cells)
            if tuple(row.cells[:count]) in layout.head:
                self.warn("its header comes again further down, and the parts are read as one")
                continue
            if part.last and is_total(row, layout, self.named_rows):
                self._totals.add(row.line)
                continue
            if count > width or (spaced and 0 < count < width):
                raise InputError(
                    f"{self.path}, line {row.line}: {count} values for {width} columns; look for "
                    "a missing value or heading, or a separator inside a number or a text. "
                    "`header_row` gives the line of the names"
                )
            yield RawRow(row.line, [*row.cells, *[""] * (width - len(row.cells))])

    def error(self, row: RawRow, index: int, problem: str) -> InputError:
        cell: Cell = row.cells[index]
        shown = repr(str(cell)[:60]) if cell != "" else "the cell"
        place = f"{self.line_word} {row.line}, column {self.columns[index]!r}"
        return InputError(f"{self.path}, {place}: {shown} {problem}")

    def _matches(self, name: str) -> list[int]:
        bare = [bare for bare, _ in self._split]
        for spelling in (name, *misreadings(name)):
            for names in (self._headings, bare):
                if found := [i for i, own in enumerate(names) if key(own) == key(spelling)]:
                    return found
        return []

    def _rows(self) -> Iterator[RawRow]:
        return (row for part in self.parts for row in self.rows_of(part) if filled(row.cells))

    def _cell(self, row: RawRow, index: int) -> Cell:
        cell = row.cells[index]
        if isinstance(cell, Uncalculated):
            raise InputError(
                f"{self.path}, cell {cell.address}: the formula {cell[:60]} has no stored value; "
                "open the workbook in a spreadsheet and save it, or type the number"
            )
        return cell

    def _number(self, row: RawRow, index: int, percent: bool) -> float | None:
        cell = self._cell(row, index)
        try:
            number = self.notation.number(cell)
        except AmbiguousError:
            raise self.error(row, index, _AMBIGUOUS) from None
        if number is None or not is_percentage(cell):
            return number
        if self.unit(self.handles[index]) == "%":  # the heading's factor divides it
            return float(f"{100 * number:.15g}")
        if not percent and not isinstance(cell, Percentage):
            raise self.error(row, index, "is a percentage, which this column cannot hold")
        return number

    def _required(self, row: RawRow, index: int, allow_missing: bool, percent: bool) -> float:
        number = self._number(row, index, percent)
        if number is not None:
            return number
        if row.cells[index] in self.layout.missing:
            return math.nan
        if row.cells[index] != "":
            raise self.error(row, index, "is not a finite number; correct it")
        if not allow_missing:
            raise self.error(row, index, "is blank; fill it in or delete the line")
        return math.nan

    def _times(self, cells: list[Cell], kind: str) -> Array:
        if kind not in ("f8", ORDER):
            return np.array([str(cell).encode(errors="replace") for cell in cells], kind)
        return np.array([self.notation.likeliest(cell) for cell in cells], float)

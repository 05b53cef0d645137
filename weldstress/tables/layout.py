"""Telling the titles, the header, the units row and the data apart in the first rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from weldstress.tables.headings import split_heading, unit_cell
from weldstress.tables.numbers import Cell, readings

# What a logger or spreadsheet leaves in place of a sample, or a mistyped number.
_SPOILT = re.compile(
    r"[-+−.,<>#]*\d.*|#.*|[-+?*.–—]+|[-+]?(nan|inf|infinity)|n[/.]?a\.?|null|none|nil"
    r"|err(or)?\b.*|missing|invalid|over(flow|load|range)?",
    re.IGNORECASE,
)
_QUANTITY = re.compile(
    r"stress|strain|load|force|sigma|σ|range|cycles|time|value|signal|membrane|bending|joint\.",
    re.IGNORECASE,
)


class RawRow(NamedTuple):
    line: int
    cells: Sequence[Cell]
    comment: bool = False


@dataclass(frozen=True)
class Layout:
    headings: tuple[str, ...]  # '' where a column has none
    units: tuple[str, ...]  # of the units row, likewise
    first_line: int  # of the data
    prose: tuple[bool, ...]  # whether a column is plainly not one of measurements
    titles: str  # all that stands above the header


def filled(cells: Sequence[Cell]) -> int:
    """The number of cells up to the last that holds something."""
    return next((len(cells) - i for i, cell in enumerate(reversed(cells)) if cell != ""), 0)


def find_layout(sample: Sequence[RawRow]) -> Layout:
    """Every row after the header and its units is data, so a bad first sample is never skipped."""
    rows = [row for row in sample if not row.comment and filled(row.cells)]
    tail = rows[len(rows) // 2 :]
    width = Counter(len(row.cells) for row in reversed(tail)).most_common(1)[0][0]
    numeric = [column for column in range(width) if _is_numeric(tail, column)]
    if numeric:
        start = next((i for i, row in enumerate(rows) if _is_data(row, numeric, width)), len(rows))
        at = _header_index(rows[:start], numeric)
    else:
        widest = max(filled(row.cells) for row in rows)
        start = at = next(i for i, row in enumerate(rows) if filled(row.cells) == widest)
    header = None if at is None else rows[at]
    units: Sequence[Cell] = ()
    if at is None:
        while start and _is_spoilt(rows[start - 1], numeric):
            start -= 1
        header = _commented_header(sample, rows[min(start, len(rows) - 1)].line, width)
    else:
        start = at + 1
        if start < len(rows) and _is_units(rows[start]):
            units, start = rows[start].cells, start + 1
    # A blank line just below the header may be a missing sample, so it belongs to the data.
    first_line = rows[start].line if at is None and start < len(rows) else rows[start - 1].line + 1
    headings = [_text(cell) for cell in header.cells[: filled(header.cells)]] if header else []
    width = max([len(headings), *(filled(row.cells) for row in rows[start : start + 1])])
    if header and not header.comment:
        width = len(headings)
    headings = (headings + [""] * width)[:width]
    in_row = [_text(cell) if (unit := unit_cell(str(cell))) is None else unit for cell in units]
    above = [row for row in sample if row.line < (header.line if header else first_line)]
    return Layout(
        headings=tuple(headings),
        units=tuple(in_row + [""] * width)[:width],
        first_line=first_line,
        prose=tuple(
            not _QUANTITY.search(name) and not any(readings(_cell(row, i)) for row in rows[start:])
            for i, name in enumerate(headings)
        ),
        titles=" ".join(str(cell) for row in above for cell in row.cells),
    )


def _text(cell: Cell) -> str:
    return " ".join(str(cell).split())


def _cell(row: RawRow, column: int) -> Cell:
    return row.cells[column] if column < len(row.cells) else ""


def _is_numeric(rows: Sequence[RawRow], column: int) -> bool:
    cells = [cell for row in rows[-50:] if (cell := _cell(row, column)) != ""]
    return bool(cells) and 2 * sum(bool(readings(cell)) for cell in cells) >= len(cells)


def _is_data(row: RawRow, numeric: list[int], width: int) -> bool:
    cells = [cell for column in numeric if (cell := _cell(row, column)) != ""]
    return len(row.cells) >= width and bool(cells) and all(map(readings, cells))


def _is_spoilt(row: RawRow, numeric: list[int]) -> bool:
    """Whether a row above the first good one looks like data with a bad sample in it."""
    cells = [_cell(row, column) for column in numeric]
    return any(_SPOILT.fullmatch(str(cell)) for cell in cells)


def _is_units(row: RawRow) -> bool:
    """Whether a row holds units and no number. Some may be units that nobody here knows."""
    units = [unit_cell(str(cell)) for cell in row.cells]
    bracketed = all(str(cell)[:1] in "[(" for cell in row.cells)
    # A lone dash is a missing sample; a row of them says that no column has a unit.
    mostly = sum(map(bool, units)) >= max(units.count(None), len(units) == 1)
    return not any(map(readings, row.cells)) and (bracketed or mostly)


def _header_index(rows: Sequence[RawRow], numeric: list[int]) -> int | None:
    """The last row that names the numeric columns, among the rows above the data."""

    def names_columns(row: RawRow) -> bool:
        # A data frame's index is saved as a first column without a name.
        named = [column for column in numeric if column or len(numeric) == 1]
        return all(_cell(row, column) != "" for column in named) and not _is_spoilt(row, numeric)

    found = [index for index, row in enumerate(rows) if names_columns(row)]
    if not found:
        return None
    last = found.pop()
    while found and found[-1] == last - 1:
        # Of two such rows together, the second is units or bad data unless it reads as a header.
        row = rows[last]
        apart = row.line - rows[last - 1].line > 1
        telling = any(_QUANTITY.search(str(c)) or split_heading(str(c))[1] for c in row.cells)
        if not _is_units(row) and (apart or telling):
            break
        last = found.pop()
    return last


def _commented_header(sample: Sequence[RawRow], first_line: int, width: int) -> RawRow | None:
    """A comment just above the data that has one name for each column, as NumPy writes it."""
    for row in sample:
        if row.comment and row.line == first_line - 1 and len(row.cells) == width:
            return None if any(map(readings, row.cells)) else row
    return None

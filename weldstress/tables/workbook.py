"""Rows of one sheet of an Excel workbook, with what a user sees in its cells."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from weldbase import Array, InputError
from weldstress.tables.layout import RawRow, filled
from weldstress.tables.numbers import Cell, Percentage, Uncalculated
from weldstress.tables.sheet_xml import SheetFacts, sheet_facts
from weldstress.tables.wording import listed


@dataclass(frozen=True)
class Worksheet:
    content: tuple[RawRow, ...]
    warnings: tuple[str, ...] = ()
    last = True  # of the table's parts

    def rows(self) -> Iterator[RawRow]:
        return iter(self.content)

    def columns(self, *_: Any) -> Mapping[int, Array] | None:
        """A sheet has no quicker way than row by row."""
        return None


def read_sheet(path: str, data: bytes, name: str | None) -> Worksheet:
    """The named sheet, or the only one that holds anything. Formulas give their saved values."""
    import openpyxl

    sheets = {}
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                if name is None or sheet.title.casefold() == name.casefold():
                    sheet.reset_dimensions()  # some programs declare too few rows
                    rows = [list(map(_cell, row)) for row in sheet.rows]
                    facts = sheet_facts(data, sheet.title)
                    for (row, column), (address, formula) in facts.uncalculated.items():
                        _put(rows, row, column, Uncalculated(formula, address))
                    sheets[sheet.title] = rows, facts
    except Exception as error:  # a damaged archive fails in many ways
        raise InputError(
            f"{path} is not an xlsx workbook ({error}); save it as xlsx or CSV"
        ) from None
    used = [(rows, facts) for rows, facts in sheets.values() if any(map(filled, rows))]
    if len(used) != 1:
        problem = "several sheets hold data" if used else f"no sheet {name or ''} holds data"
        raise InputError(f"{path}: {problem}; set sheet to one of {', '.join(book.sheetnames)}")
    return _worksheet(*used[0])


def _worksheet(rows: list[list[Cell]], facts: SheetFacts) -> Worksheet:
    _spread_merged(rows, facts)
    width = max(map(filled, rows))
    margin = min(next(i for i, cell in enumerate(row) if cell != "") for row in rows if filled(row))
    padded = [(row + [""] * width)[margin:width] for row in rows]
    content = tuple(
        RawRow(line, row, str(row[0]).startswith("# ") or line - 1 in facts.totals)
        for line, row in enumerate(padded, 1)
    )
    notes = []
    if hidden := [row + 1 for row in facts.hidden if row < len(rows) and filled(rows[row])]:
        notes.append(
            f"hidden or filtered rows are read like the others ({listed('row', hidden)}); delete "
            "them if they do not belong"
        )
    if totals := [row + 1 for row in sorted(facts.totals)]:
        notes.append(f"totals of the rows above are left out ({listed('row', totals)})")
    return Worksheet(content, tuple(notes))


def _spread_merged(rows: list[list[Cell]], facts: SheetFacts) -> None:
    """A merged value holds in every cell that it covers. A merged title or heading stays one."""
    numeric = (i for i, row in enumerate(rows) if any(isinstance(cell, float) for cell in row))
    first = next(numeric, next(i for i, row in enumerate(rows) if filled(row)) + 1)
    width = max(map(filled, rows))
    for top, left, bottom, right in facts.merged:
        if first <= top < len(rows) and left < len(rows[top]):
            for row in range(top, min(bottom + 1, len(rows))):
                # A row that holds nothing else only makes the merged cell taller.
                if filled(rows[row]):
                    for column in range(left, min(right + 1, width)):
                        _put(rows, row, column, rows[top][left])


def _put(rows: list[list[Cell]], row: int, column: int, cell: Cell) -> None:
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row].extend([""] * (column + 1 - len(rows[row])))
    rows[row][column] = cell


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        shown = cell.number_format or ""
        # A sign in quotes or after a backslash is only printed; a bare one multiplies by 100.
        percent = "%" in shown and "%" in re.sub(r'"[^"]*"|[\\_*].', "", shown)
        return Percentage(value) if percent else float(value)
    return "" if value is None else str(value).strip()

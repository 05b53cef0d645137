"""Rows of one sheet of an Excel workbook."""

import io
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

from weldbase import InputError
from weldstress.tables.layout import RawRow, filled
from weldstress.tables.numbers import Cell


@dataclass(frozen=True)
class Worksheet:
    content: tuple[RawRow, ...]

    def rows(self) -> Iterator[RawRow]:
        return iter(self.content)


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
                    sheets[sheet.title] = [list(map(_cell, row)) for row in sheet.values]
    except Exception as error:  # a damaged archive fails in many ways
        raise InputError(
            f"{path} is not an xlsx workbook ({error}); save it as xlsx or CSV"
        ) from None
    used = [rows for rows in sheets.values() if any(map(filled, rows))]
    if len(used) != 1:
        problem = "several sheets hold data" if used else f"no sheet {name or ''} holds data"
        raise InputError(f"{path}: {problem}; set sheet to one of {', '.join(book.sheetnames)}")
    rows = used[0]
    width = max(map(filled, rows))
    margin = min(next(i for i, cell in enumerate(row) if cell != "") for row in rows if filled(row))
    padded = [(row + [""] * width)[margin:width] for row in rows]
    return Worksheet(
        tuple(RawRow(line, row, str(row[0]).startswith("# ")) for line, row in enumerate(padded, 1))
    )


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()

"""From a file to a table."""

from itertools import islice
from pathlib import Path

from weldbase import InputError
from weldstress.tables.delimited import TextBlock, blocks
from weldstress.tables.layout import filled, find_layout
from weldstress.tables.numbers import notation
from weldstress.tables.table import Table
from weldstress.tables.text import decode, read_bytes
from weldstress.tables.workbook import Worksheet, read_sheet

_SAMPLE = 2000  # rows from which the layout and the notation are found


def read_table(path: str | Path, *, sheet: str | None = None, decimal: str | None = None) -> Table:
    """Read CSV, TSV, plain columns or xlsx.

    `sheet` names the sheet of a workbook that has several. `decimal` is '.' or ',', for a file
    that does not show its decimal mark. Columns without a header are called '1', '2' and so on.
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal = {decimal!r}; it must be '.' or ','")
    parts = _parts(str(path), sheet, decimal)
    sample = list(islice((row for part in parts for row in part.rows()), _SAMPLE))
    if not any(filled(row.cells) and not row.comment for row in sample):
        raise InputError(f"{path} holds no data")
    layout = find_layout(sample)
    data = [row for row in sample if row.line >= layout.first_line and not row.comment]
    if not any(filled(row.cells) for row in data):
        raise InputError(f"{path} holds no data below line {layout.first_line - 1}")
    delimiter = parts[0].delimiter if isinstance(parts[0], TextBlock) else None
    cells = (cell for row in data for cell in row.cells)
    return Table(str(path), parts, layout, notation(cells, delimiter, decimal))


def _parts(path: str, sheet: str | None, decimal: str | None) -> list[TextBlock] | list[Worksheet]:
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return [read_sheet(path, data, sheet)]
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or protected Excel file; save it as xlsx or CSV")
    if sheet is not None:
        raise InputError(f"sheet = {sheet!r}, but {path} is not a workbook; leave sheet out")
    text = decode(data, path)
    del data
    return blocks(path, text, decimal)

"""From a file or a data frame to a table."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from weldbase import InputError
from weldstress.tables.delimited import SPACES, TextBlock, blocks, cells_of
from weldstress.tables.frame import Frame
from weldstress.tables.layout import Layout, RawRow, filled, find_layout, stated_layout
from weldstress.tables.loggers import Logger, LoggerHeader, aligned_names, find_headers
from weldstress.tables.numbers import notation
from weldstress.tables.table import SAMPLE, Part, Table
from weldstress.tables.text import decode, read_bytes
from weldstress.tables.workbook import read_sheet


def read_table(
    path: str | Path,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    encoding: str | None = None,
) -> Table:
    """Read CSV, TSV, plain columns, a logger's export or xlsx.

    `sheet` names the sheet of a workbook that has several. `decimal` is '.' or ',', for a file
    that does not show its decimal mark. `header_row` is the line of the columns' names, or 0 if
    there is none, and `encoding` a code page; both are found if they are not given. Columns
    without a header are called '1', '2' and so on.

    Raises InputError if the file cannot be read or holds no table.
    """
    path = str(path)
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal = {decimal!r}; it must be '.' or ','")
    if header_row is not None and not (isinstance(header_row, int) and header_row >= 0):
        raise InputError(f"`header_row` is {header_row!r}; give a line's number, or 0 for none")
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        if encoding is not None:
            raise InputError(f"{path} is a workbook, which needs no `encoding`; leave that out")
        worksheet = read_sheet(path, data, sheet)
        return _table(path, [worksheet], None, decimal, header_row, worksheet.warnings)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or protected Excel file; save it as xlsx or CSV")
    if sheet is not None:
        raise InputError(f"sheet = {sheet!r}, but {path} is not a workbook; leave sheet out")
    text, doubts = decode(data, path, encoding)
    del data
    logger, headers = find_headers(text) if header_row is None else (None, [])
    if logger is None:
        parts = blocks(path, text, decimal, header_row=header_row)
        return _table(path, parts, None, decimal, header_row, doubts)
    return _table(path, *_logged(path, text, decimal, logger, headers), decimal, None, doubts)


def frame_table(frame: Any, name: str) -> Table:
    """The table in a data frame or a dictionary of columns, which messages call `name`."""
    headings = [str(heading) for heading, _ in frame.items()]
    arrays = [
        np.ma.filled(column.astype(float), np.nan) if np.ma.isMA(column) else np.asarray(column)
        for _, column in frame.items()
    ]
    if len({values.shape for values in arrays}) != 1 or arrays[0].ndim != 1:
        raise InputError(f"{name} needs columns of one length")
    part = Frame(arrays)
    layout = stated_layout(headings, (), 1, list(islice(part.rows(), SAMPLE)))
    return _table(name, [part], layout, None, None, ())


def _logged(
    path: str, text: str, decimal: str | None, logger: Logger, headers: Sequence[LoggerHeader]
) -> tuple[list[TextBlock], Layout]:
    """The samples between a logger's headers, which must all agree."""
    first = headers[0]
    for header in headers:
        if header.names.strip() != first.names.strip() or header.units.strip() not in (
            "",
            first.units.strip(),
        ):
            line = text.count("\n", 0, header.start) + 1
            raise InputError(
                f"{path}, line {line}: this part has other columns or units than the first; "
                "put it in a file of its own"
            )
    ends = [*(header.start - 1 for header in headers[1:]), len(text)]
    spans = [(header.end, end) for header, end in zip(headers, ends, strict=True)]
    delimiter = SPACES if logger.aligned else next((d for d in "\t;," if d in first.names), None)
    parts = blocks(path, text, decimal, spans=spans, delimiter=delimiter)
    if not parts:
        raise InputError(f"{path} holds no data below its header")
    names = aligned_names(text, first) if logger.aligned else cells_of(first.names, delimiter)
    units = cells_of(first.units, delimiter)
    if isinstance(logger.units, str):  # the line starts with its own label
        units[0] = ""
    layout = stated_layout(names, units, parts[0].line, _sample(parts))
    return parts, replace(layout, clock=logger.clock, missing=tuple(logger.missing))


def _sample(parts: Sequence[Part], above: int = 0) -> list[RawRow]:
    return list(islice((row for part in parts for row in part.rows()), above + SAMPLE))


def _table(
    path: str,
    parts: Sequence[Part],
    layout: Layout | None,
    decimal: str | None,
    header_row: int | None,
    warnings: Sequence[str],
) -> Table:
    sample = _sample(parts, header_row or 0)
    if not any(filled(row.cells) and not row.comment for row in sample):
        raise InputError(f"{path} holds no data")
    try:
        layout = layout or find_layout(sample, header_row)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    data = [row for row in sample if row.line >= layout.first_line and not row.comment]
    if not any(filled(row.cells) for row in data):
        raise InputError(f"{path} holds no data below line {layout.first_line - 1}")
    delimiter = parts[0].delimiter if isinstance(parts[0], TextBlock) else None
    cells = (cell for row in data for cell in row.cells)
    table = Table(path, parts, layout, notation(cells, delimiter, decimal), data)
    for warning in (*warnings, *layout.warnings):
        table.warn(warning)
    return table

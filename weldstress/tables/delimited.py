"""Rows of delimited text, in blocks so that millions of them take little memory."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from weldbase import Array, InputError
from weldstress.tables.headings import unit_cell
from weldstress.tables.layout import RawRow
from weldstress.tables.numbers import readings

BLOCK = 1 << 18  # characters
SPACES = " "  # as a delimiter: any run of them
# Neither a spreadsheet's #N/A nor a specimen called #12 is a comment.
_COMMENT = re.compile(r'\s*"?(#(?!\d|N/?[AV]\b|[A-Z/0]+[!?]|#{3,}\s*($|[,;\t]))|//|%\s)')
_SWAP_MARKS = str.maketrans(",.", ".,")


@dataclass(frozen=True)
class TextBlock:
    """Whole lines of a file."""

    path: str
    source: str
    start: int
    end: int
    line: int  # of the first
    delimiter: str | None  # None: one column

    def lines(self) -> list[str]:
        return self.source[self.start : self.end].split("\n")

    def rows(self) -> Iterator[RawRow]:
        numbered = enumerate(self.lines(), self.line)
        for number, line in numbered:
            if comment := _COMMENT.match(line):
                yield RawRow(number, self._cells(line[comment.end() :].replace('"', "")), True)
                continue
            while self._open_quote(line):
                more = next(numbered, None)
                if more is None:
                    raise InputError(f'{self.path}, line {number}: a quote (") is never closed')
                line += "\n" + more[1]
            yield RawRow(number, self._cells(line))

    def column(self, index: int, width: int, line: int, mark: str | None) -> Array | None:
        """One column at compiled speed, or None if any line needs a closer look."""
        text = self.source[self.start : self.end]
        if self.line < line or not text.strip() or any(sign in text for sign in "#%"):
            return None
        if mark in (None, self.delimiter) or "//" in text or text.count('"') % 2:
            return None
        lines = (text.translate(_SWAP_MARKS) if mark == "," else text).split("\n")
        fields = [(str(column), "f8" if column == index else "U1") for column in range(width)]
        delimiter = None if self.delimiter in (None, SPACES) else self.delimiter
        try:
            table = np.loadtxt(
                lines, fields, comments=None, delimiter=delimiter, quotechar='"', ndmin=1
            )
        except ValueError:
            return None
        values = table[str(index)].copy()
        return values if len(values) == len(lines) and np.isfinite(values).all() else None

    def _open_quote(self, line: str) -> bool:
        """Whether a quoted cell runs on to the next line. An inch mark opens nothing."""
        if '"' not in line or self.delimiter in (None, SPACES):
            return False
        opening = rf'(^|{re.escape(self.delimiter or "")}) *"'
        return bool(re.search(opening, re.sub(opening + r'([^"]|"")*"(?!")', r"\1", line)))

    def _cells(self, line: str) -> list[str]:
        if self.delimiter is None:
            return [line.strip().strip('"').strip()]
        if self.delimiter == SPACES:
            # A unit in brackets belongs to the name before it.
            cells = re.findall(r'"[^"]*"|[^\s(\[]\S*(?: ?[(\[][^)\]]*[)\]])?|\S+', line)
            return [cell.strip('"') for cell in cells]
        if '"' in line:
            cells = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
        else:
            cells = line.split(self.delimiter)
        return [cell.strip() for cell in cells]


def blocks(path: str, text: str, decimal: str | None) -> list[TextBlock]:
    """Find the delimiter, and cut the text between lines and outside quotes."""
    delimiter = _delimiter(path, text, decimal)
    found, start, line = [], 0, 1
    while start < len(text):
        end = text.find("\n", start + BLOCK)
        if end < 0 or text.count('"', start, end) % 2:
            end = len(text)
        found.append(TextBlock(path, text, start, end, line, delimiter))
        start, line = end + 1, line + text.count("\n", start, end) + 1
    return found


def _delimiter(path: str, text: str, decimal: str | None) -> str | None:
    start = text[:BLOCK].split("\n")[: -1 if len(text) > BLOCK else None]
    if declared := re.fullmatch(r'"?sep=(.)"?', start[0].strip(" ")):
        return declared[1]
    content = (line for line in start if line.strip() and not _COMMENT.match(line))
    lines = [re.sub(r'"[^"]*"', "q", line) for line in islice(content, 1000)]
    tail = lines[len(lines) // 2 :]

    def mostly(matches: Iterator[object]) -> bool:
        return 2 * sum(map(bool, matches)) > len(tail)

    for delimiter in ";\t|":
        if mostly(delimiter in line for line in tail):
            return delimiter
    if mostly(" " in line.strip() and all(map(readings, line.split())) for line in tail):
        return SPACES
    if any("," in line for line in tail) and mostly(readings(line.strip()) for line in tail):
        return _comma_or_one_column(path, [line.strip() for line in lines], decimal)
    if mostly("," in line for line in tail):
        return ","
    spaced = mostly(" " in line.strip() and readings(line.split()[-1]) for line in tail)
    return SPACES if spaced else None


def _comma_or_one_column(path: str, lines: list[str], decimal: str | None) -> str | None:
    """Lines such as 12,5 are one number or two; the header tells, or the user must."""
    first = next(index for index, line in enumerate(lines) if readings(line))
    data = [line for line in lines[first:] if readings(line)]
    header = lines[first - 1].split(",") if first else []
    if len(header) > 1 and not (len(header) == 2 and _name_and_unit(header)):
        return ","
    if decimal:
        return "," if decimal == "." and not header else None
    whole = [line.partition(",")[0] for line in data]
    counts_up = all(map(str.isdigit, whole)) and all(np.diff([int(part) for part in whole]) == 1)
    if not all("," in line for line in data) or (header and not (counts_up and len(data) > 2)):
        return None
    raise InputError(
        f"{path}: {data[0]!r} may be one number with a decimal comma, or two columns; "
        "add a header with one name for each column, or set decimal to ',' or '.'"
    )


def _name_and_unit(cells: list[str]) -> bool:
    """'Stress, MPa' heads one column; 's,MPa' and 'range,cycles' head two."""
    unit = cells[1].strip()
    counted = unit.casefold() in ("cycles", "cycle", "count", "counts", "n", "s")
    return bool(unit_cell(unit)) and not counted and unit_cell(cells[0].strip()) is None

"""Telling the files that weldstress wrote, in this release or an earlier one, from a user's.

It goes by what a file holds, so that a folder may be copied or renamed and needs no index.
"""

import csv
import json
import mmap
import re
from collections.abc import Sequence
from pathlib import Path

from weldbase import InputError

_PICTURE = "Drawn by weldstress"
_MESHIO = rb"\A.{0,300}created by meshio"
FIELD = _MESHIO + rb'.*Name="principal_stress_range"'
LINES = _MESHIO + rb'.*<PointData>\s*<DataArray type="Int\d+" Name="weld"'
# By suffix, the patterns of which a file of ours has one. The first release left no name in its
# meshes and drawings, so those are known by their form: a drawing is ten inches wide.
_SIGNS: dict[str, Sequence[bytes]] = {
    ".inp": [rb"\A\*HEADING\r?\nWritten by weldstress"],
    ".vtu": [FIELD, LINES, _MESHIO + rb"(?!.*<(Point|Cell)Data)"],
    ".msh": [
        rb"\A\$MeshFormat\s+2\.2 0 8\s+\$EndMeshFormat\s+\$Nodes.*\$Elements\s+\d+\s+1 \d+ 2 1 1 "
    ],
    ".png": [
        rb"\A.{0,999}" + _PICTURE.encode(),
        rb"\A\x89PNG.{8}IHDR\0\0\x05\xdc.{0,99}Matplotlib",
    ],
    ".svg": [rb"\A.{0,999}" + _PICTURE.encode(), rb'\A.{0,300} width="720pt".{0,999}Matplotlib'],
    ".pdf": [_PICTURE.encode(), rb"\A.{0,2000}MediaBox \[ 0 0 720 .*Matplotlib"],
    ".csv": [rb"\Astress_range \(\w+\),mean \(\w+\),cycles\r\n"],  # the cycles that `life` counted
}
_REPORT = rb"\A<!DOCTYPE html>.{0,300}default-src 'none'; img-src data:;.*weldstress \d"
_WORD = re.compile(r"[^\W\d_]+")
_UNLISTED = ("notch_floor_factor",)  # a column that a table has even if its document does not
_SHARED_COLUMNS = 4  # that any two tables of one kind of result have in common


def picture_metadata() -> dict[str, str]:
    """What marks a saved picture as ours."""
    return {"Title": _PICTURE}


def holds(path: Path, *patterns: bytes) -> bool:
    """Whether a file has any of these patterns. One that cannot be read has none."""
    try:
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            return any(re.compile(pattern, re.DOTALL).search(data) for pattern in patterns)
    except (OSError, ValueError):
        return False


def is_ours(path: Path) -> bool:
    """Whether this is a document, report, model or drawing of ours. Tables need their document."""
    if not path.is_file():
        return False
    if path.suffix.lower() != ".json":
        return holds(path, *_SIGNS.get(path.suffix.lower(), ()), _REPORT)
    try:
        document = json.loads(path.read_bytes())
        listing = "warnings" if "warnings" in document else "not_matched"  # as a validation has
        return type(document["format"]) is int and isinstance(document[listing], list)
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return False


def is_taken(path: Path) -> bool:
    """Whether writing here could lose anything."""
    return path.is_file() and path.stat().st_size > 0


def check_replaceable(path: Path) -> None:
    """Raises InputError if a file is there that weldstress did not write."""
    if is_taken(path) and not is_ours(path):
        raise not_ours(path)


def not_ours(path: Path) -> InputError:
    return InputError(
        f"{path} was not written by weldstress for such a result, and would be replaced; move it "
        "away, or write somewhere else"
    )


def added_columns(table: Path, document: Path, columns: Sequence[str]) -> list[str]:
    """The columns of a saved table that neither its document nor a new table's `columns` explain.

    Raises InputError if it is not the document's table at all.
    """
    with table.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        own = next(csv.reader([file.readline(100_000).replace("\0", "")]), [])
    text = document.read_text(encoding="utf-8", errors="replace")
    # A crack's table is a part of its document, and has few columns.
    parts = [list(part) for part in json.loads(text).values() if isinstance(part, dict)]
    if not columns or not any(own) or own in parts:
        return []
    if len({*own} & {*columns}) < min(_SHARED_COLUMNS, len(columns)):
        raise not_ours(table)
    known = {*_WORD.findall(text), *_WORD.findall(" ".join([*columns, *_UNLISTED]))}

    def explained(name: str) -> bool:
        return all(any(own.startswith(word) for own in known) for word in _WORD.findall(name))

    return [name for name in own if not explained(name)]

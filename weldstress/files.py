"""Writing files: whole or not at all, and with users' text kept as text."""

import csv
import hashlib
import io
import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from weldbase import Array, InputError

_ROWS = 1 << 16


def output_folder(path: str | Path) -> Path:
    """Make the folder before any work is done, so that a bad path costs nothing."""
    folder = Path(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the output folder {folder}: {error.strerror}") from None
    if not os.access(folder, os.W_OK):
        raise InputError(f"cannot write to the output folder {folder}; choose another")
    return folder


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once the block has succeeded."""
    scratch = path.with_name(f".{os.getpid()}.{path.name}")
    try:
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def plain(value: Any) -> Any:
    """Turn arrays and tuples into lists, and infinity (unlimited life) into None."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and math.isinf(value):
        return None
    return str(value) if isinstance(value, Path) else value


def json_text(document: Any) -> str:
    """Strict JSON. A NaN is an error, since null already means unlimited."""
    return json.dumps(plain(document), indent=2, allow_nan=False) + "\n"


def csv_cell(value: Any) -> Any:
    """Keep a spreadsheet from running text as a formula."""
    if isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@"):
        return "'" + value
    return value


def csv_text(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\r\n")
    writer.writerow(map(csv_cell, columns))
    writer.writerows([csv_cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue()


def write_numbers(path: Path, columns: Mapping[str, Array]) -> None:
    """As CSV, many rows at a time, since there may be millions."""
    row, count = ",".join(["%.12g"] * len(columns)) + "\r\n", len(next(iter(columns.values())))
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        file.write(csv_text(list(columns), ()))
        for start in range(0, count, _ROWS):
            rows = list(
                zip(*(own[start : start + _ROWS].tolist() for own in columns.values()), strict=True)
            )
            file.write("".join(map(row.__mod__, rows)))


def file_digest(path: str | Path) -> str:
    try:
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None

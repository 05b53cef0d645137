"""Where a loading's numbers come from: files, a data frame or an array."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from weldbase import Array, InputError
from weldstress.tables import Table, read_table
from weldstress.tables.reader import frame_table
from weldstress.tables.selection import chosen_rows

Samples = str | Path | Sequence[str | Path] | ArrayLike  # tables' files, or the numbers themselves


@dataclass(frozen=True)
class TableOptions:
    """What helps to read a table. `read_table` describes all but `where`, which chooses rows."""

    sheet: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    encoding: str | None = None
    where: str | Sequence[str] | None = None

    def tables(self, source: Any, name: str, headings: Sequence[str]) -> Iterator[Table]:
        """One table at a time, as each may be large. An array's columns get the `headings`."""
        files = files_of(source)
        for place, path in enumerate(files or [None]):
            if path is None:
                table = frame_table(_columns(source, name, headings), name)
            else:
                how = {key: value for key, value in vars(self).items() if key != "where"}
                table = read_table(path, **how)
                if any(Path(path).samefile(earlier) for earlier in files[:place]):
                    table.warn("it is given more than once, and counts each time")
            if self.where:
                where = [self.where] if isinstance(self.where, str) else self.where
                table.keep(chosen_rows(table, where))
            yield table


def files_of(source: Any) -> list[str]:
    """The files that a source names; none if it is the numbers themselves."""
    named = source if isinstance(source, list | tuple) else [source]
    is_file = all(isinstance(each, str | PathLike) for each in named)
    return [str(each) for each in named] if is_file else []


def has_names(source: Any) -> bool:
    """Whether a source is a data frame, a series or a dictionary with names for its columns."""
    if hasattr(source, "to_frame"):
        return isinstance(source.name, str)
    return hasattr(source, "items") and any(isinstance(name, str) for name, _ in source.items())


def _columns(source: Any, name: str, headings: Sequence[str]) -> Any:
    if has_names(source):
        return source.to_frame() if hasattr(source, "to_frame") else source
    try:
        rows: Array = np.ma.filled(np.ma.asarray(source, dtype=float), np.nan)
    except (TypeError, ValueError):
        rows = np.empty(0)
    rows = rows[:, None] if rows.ndim == 1 else rows
    single = len(headings) == 1
    if rows.ndim != 2 or not len(rows) or not 2 - single <= rows.shape[1] <= len(headings):
        form = "one sequence of numbers" if single else "rows of size, cycles and any ratio"
        raise InputError(f"`{name}` must be a file, a data frame, or {form}")
    if not (finite := np.isfinite(rows).all(axis=1)).all():
        raise InputError(
            f"{'sample' if single else 'block'} {np.argmin(finite) + 1} of `{name}` is masked or "
            "not finite; leave it out"
        )
    return dict(zip(headings, rows.T, strict=False))

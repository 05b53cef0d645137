"""Columns as a record in time, with its faults reported by their lines."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from weldbase import Array, InputError
from weldstress.tables.clock import backward_steps, clock_type, clocks, timeless
from weldstress.tables.faults import dropouts, spikes
from weldstress.tables.layout import filled
from weldstress.tables.numbers import readings
from weldstress.tables.table import Part, Table
from weldstress.tables.wording import SHOWN, listed

_SENSOR = re.compile(
    r"(sensor|channel|ch|gauge|gage|kanal|node|tag)s?([\W_]?(id|no|name)\.?)?", re.I
)


@dataclass(frozen=True)
class Record:
    """An array for each column, and the first and last time if there is a clock."""

    columns: list[Array]
    ends: Array | None


def read_record(table: Table, names: Sequence[str], percent: bool = False) -> Record:
    """The columns' samples as written, less the rows with a dropout.

    Dropouts, spikes and steps back in time become the table's warnings. Raises InputError for a
    cell that is no number, and for rows that belong to several sensors. With `percent`, a cell
    may be a percentage.
    """
    indices = [table.use(name) for name in names]
    timed = ((name, clock_type(table, name)) for name in clocks(table))
    clock = next(((n, kind) for n, kind in timed if kind and table.index(n) not in indices), None)
    _refuse_interleaved(table, clock and clock[0])
    at = (table.use(clock[0]), clock[1]) if clock else None
    pieces: dict[int, list[Array]] = {index: [] for index in indices}
    starts: list[tuple[int, Part]] = []
    backwards, first, last, count = [], None, None, 0
    for part, found in table.pieces(indices, at, percent=percent):
        if not (size := len(found[indices[0]])):
            continue
        for index, own in pieces.items():
            own.append(found[index])
        if at:
            times = found[at[0]]
            joined = times if last is None else np.concatenate([last, times])
            backwards.append(count - (last is not None) + backward_steps(joined))
            first, last = times[:1].copy() if first is None else first, times[-1:].copy()
        starts.append((count, part))
        count += size
    if not count:
        raise InputError(f"{table.path} holds no samples")
    joined_columns = {index: np.concatenate(pieces.pop(index)) for index in list(pieces)}

    def lines(rows: Array) -> str:
        return listed(
            table.line_word, [_line(table, starts, row) for row in rows[:SHOWN]], len(rows)
        )

    if clock and len(worded := timeless(table, clock[0])) and worded[-1] < count:
        table.warn(
            f"there is no time at {lines(worded)}, but the numbers there count as samples; if "
            "they belong to the header, give `header_row`"
        )
    if backwards and len(steps := np.concatenate(backwards)):
        table.warn(
            f"time runs backwards at {lines(steps)}; the samples are counted in the order of the "
            "file, so check that they are one record"
        )
    lost = np.empty(0, dtype=int)
    for index, values in joined_columns.items():
        if len(own_lost := dropouts(values)):
            table.warn(
                f"{values[own_lost[0]]:g} in column {table.columns[index]!r} is a logger's mark "
                f"for a lost sample, and is left out: {lines(own_lost)}"
            )
            lost = np.union1d(lost, own_lost)
    if len(lost) == count:
        raise InputError(f"{table.path} holds only lost samples in {listed('column', names)}")
    for index in joined_columns:
        values = np.delete(joined_columns[index], lost) if len(lost) else joined_columns[index]
        joined_columns[index] = values
        if len(found_spikes := spikes(values)):
            rows = found_spikes + np.searchsorted(
                lost - np.arange(len(lost)), found_spikes, "right"
            )
            table.warn(
                f"{values[found_spikes[0]]:g} in column {table.columns[index]!r} is an isolated "
                f"spike, far outside the other samples: {lines(rows)}. It is counted; delete it if "
                "it is a fault"
            )
    if count == 1:
        table.warn("it holds one sample, and so no cycle; a history has a row for each sample")
    ends = None if first is None or last is None else np.concatenate([first, last])
    return Record([joined_columns[index] for index in indices], ends)


def _line(table: Table, starts: list[tuple[int, Part]], row: int) -> int:
    start, part = starts[bisect_right(starts, row, key=lambda pair: pair[0]) - 1]
    rows = (own for own in table.rows_of(part) if filled(own.cells))
    return next(islice(rows, row - start, None)).line


def _refuse_interleaved(table: Table, clock: str | None) -> None:
    """In a long table the rows take turns between sensors, and each turn would be a cycle."""
    times = table.peek(clock) if clock else []
    repeats = sum(a == b != "" for a, b in pairwise(times))
    repeating = len(times) > 3 and 3 * repeats >= len(times)
    for name in table.unused:
        labels = table.peek(name)
        distinct = list(dict.fromkeys(labels))
        if "" in distinct or not 2 <= len(distinct) <= len(labels) / 2:
            continue
        in_turn = labels[len(distinct) :] == labels[: -len(distinct)]
        words = not any(map(readings, distinct))
        named = _SENSOR.fullmatch(name) and (words or repeating)
        if named or (in_turn and repeating):
            shown = [f"{cell:g}" if isinstance(cell, float) else cell for cell in distinct[:SHOWN]]
            raise InputError(
                f"{table.path}: column {name!r} shows rows of several sensors "
                f"({', '.join(shown)}), which are not one history; choose one with `where` "
                f"{name}={shown[0]}"
            )
        if in_turn and words:
            table.warn(
                f"the rows take turns in column {name!r}; if it names sensors, choose one with "
                f"`where` {name}=VALUE"
            )
    if repeating and readings(times[0]):
        table.warn(
            f"the times in column {clock!r} repeat; if the rows take turns between sensors, the "
            "cycles are false"
        )

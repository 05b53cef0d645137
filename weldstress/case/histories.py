"""A history from users' tables, for a case and for a function's arguments alike."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from weldbase import Array, InputError
from weldstress.case.conversion import Conversion, measures
from weldstress.tables import Table
from weldstress.tables.clock import backward_steps, clocks
from weldstress.tables.headings import AMBIENT_UNITS, unit_key
from weldstress.tables.record import read_record

RESIDUES = {False: "half cycles", True: "closed"}  # by whether the history repeats
_UNSIGNED = re.compile(
    r"mises|tresca|equivalent|vergleich|intensity|magnitude|resultant"
    r"|(?<![a-z])(s?eqv?|s?vm|svon|sint|rms|abs(olute)?(?!.*princ))(?![a-z])",
    re.IGNORECASE,
)
_COUNTED = re.compile(r"(?<![a-z])(range|amplitude)s?(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class ReadHistory:
    """Each load's samples in N and MPa, the first table's column for it, and the warnings."""

    samples: dict[str, Array]
    columns: dict[str, str]
    warnings: list[str]


def read_history(
    tables: Iterable[Table],
    choose: Callable[[Table], Mapping[str, str]],
    conversions: Mapping[str, Conversion],
) -> ReadHistory:
    """Join tables into one record, in their order. `choose` gives the column of each load."""
    pieces: dict[str, list[Array]] = {}
    first: dict[str, str] = {}
    warnings: list[str] = []
    before = None
    for table in tables:
        _refuse_one_row(table)
        names = {load: table.handles[table.index(name)] for load, name in choose(table).items()}
        columns = {load: table.columns[table.index(name)] for load, name in names.items()}
        first = first or columns
        if columns.keys() != first.keys():
            raise InputError(
                f"{table.path} has columns for {', '.join(columns)}, and the first file for "
                f"{', '.join(first)}; the files of one record need the same"
            )
        if columns != first:
            table.warn(f"{', '.join(columns.values())} continues {', '.join(first.values())}")
        factors = {load: conversions[load].factor(table, name) for load, name in names.items()}
        shares = all(conversions[load].kind == "ratio" for load in names)
        record = read_record(table, list(names.values()), percent=shares)
        for (load, name), values in zip(names.items(), record.columns, strict=True):
            _question_meaning(table, name, values)
            pieces.setdefault(load, []).append(
                values if factors[load] == 1 else values * factors[load]
            )
        if _steps_back(before, record.ends):
            table.warn("its time starts before the last file's ends; check the files' order")
        before = record.ends
        warnings += table.warnings
    samples = {load: np.concatenate(own) if own[1:] else own[0] for load, own in pieces.items()}
    return ReadHistory(samples, first, warnings)


def signals_in(table: Table) -> list[str]:
    """The columns that could hold a load: not clocks, remarks or the weather."""
    timed = clocks(table)
    return [
        name
        for name in table.handles
        if name not in timed
        and not table.is_prose(name)
        and unit_key(table.unit(name) or "") not in AMBIENT_UNITS
    ]


def signal_column(table: Table, column: str | int | None) -> str:
    """The column of this name or number, or else the only one that could hold a load."""
    if column not in (None, ""):
        return str(column)
    signals = [name for name in signals_in(table) if name in table.unused] or signals_in(table)
    kinds = {name: measures(table, name) for name in signals}
    if len(signals) > 1 and all(kinds.values()):  # a test machine logs its stroke beside its force
        signals = [name for name in signals if kinds[name] != "length"]
    if len(signals) != 1:
        raise InputError(
            f"{table.path} has the columns {', '.join(table.columns)}; choose one with `column`, "
            "by its name or number"
        )
    return signals[0]


def _refuse_one_row(table: Table) -> None:
    numbered = all(name.isdigit() for name in table.columns)
    if numbered and len(table.columns) > 2 and len(table.peek(table.handles[0])) == 1:
        raise InputError(
            f"{table.path} has one row of {len(table.columns)} numbers; a history needs a row for "
            "each sample, so put them in a column"
        )


def _steps_back(before: Array | None, after: Array | None) -> bool:
    """From one file's first and last time to the next's. Each may start its own clock anew."""
    if before is None or after is None or before.dtype != after.dtype:
        return False
    anew = before.dtype.kind == "f" and after[0] == before[0]
    return not anew and bool(len(backward_steps(np.array([before[1], after[0]]))))


def _question_meaning(table: Table, name: str, values: Array) -> None:
    heading = table.heading(name)
    if _UNSIGNED.search(heading) and "signed" not in heading.casefold() and values.min() >= 0:
        table.warn(
            f"column {heading!r} has no sign, so a reversal counts as two cycles of half its "
            "range and the life can be far too long; give a signed stress across the weld"
        )
    if _COUNTED.search(heading):
        table.warn(
            f"column {heading!r} is counted as samples in time; if it holds ranges or amplitudes "
            "that are counted already, give it as a spectrum"
        )

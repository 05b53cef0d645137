"""Fatigue tests from a user's table."""

import re
from collections.abc import Sequence

import numpy as np

from postproc.life.fit import Tests
from weldbase import Array
from weldbase.units import Units
from weldstress.case.conversion import size_warnings
from weldstress.case.counted import NAMES, RANGE_NAMES, column_for
from weldstress.case.runouts import read_lives, read_runouts
from weldstress.tables import Table
from weldstress.tables.headings import key
from weldstress.tables.selection import chosen_rows, level

FORCES = ("force_range", "load_range")
_LIVES = ("cycles", "life", "n")
_OTHER_LIVES = ("nf", "n_f", "cycles_to_failure", "number_of_cycles", "endurance", "kcycles")
_BLANK = "is blank; fill it in or leave the row out"


def read_tests(
    table: Table,
    units: Units,
    *,
    stress: str | None = None,
    cycles: str | None = None,
    runout: str | None = None,
    where: Sequence[str] = (),
    terms: Sequence[str] = (),
    categories: Sequence[str] = (),
    forces: bool = False,
    ratios: bool = False,
) -> Tests:
    """The rows that meet every COLUMN=VALUE in `where`; several values of one column are either.

    `runout` is a column of yes and no, COLUMN=VALUE, or 'none'. By default it is the column so
    called, or any that holds such a word. A life written as >2e6 is a run-out too. Amplitudes are
    doubled. With `forces` the ranges are of force, in N. With `ratios`, any column of stress ratios
    becomes the term "ratio". Raises InputError for a cell that is missing, impossible or in doubt.
    """
    chosen = chosen_rows(table, where)

    def checked(name: str, values: Array, positive: bool = False) -> Array:
        table.require(name, ~chosen | np.isfinite(values), _BLANK)
        table.require(name, ~chosen | (values > 0) | (not positive), "must be above 0")
        return np.asarray(values[chosen])

    further = {n: checked(n, table.numbers(n, allow_missing=True, percent=True)) for n in terms}
    for name in categories:
        levels = np.array([level(cell) for cell in table.cells(name)])
        table.require(name, ~chosen | (levels != ""), _BLANK)
        further[name] = levels[chosen]
    if ratios and (ratio := next(filter(table.has, NAMES["ratio"]), None)):
        values = table.numbers(ratio, allow_missing=True)
        table.require(ratio, ~chosen | (values != 1), "is a load that never changes")
        further["ratio"] = checked(ratio, values)
    kind = "force" if forces else "stress"
    if not stress:
        stress = table.one_of(FORCES, "name it with `stress`") if forces else _stress_column(table)
    if not cycles:
        names = _LIVES if any(map(table.has, _LIVES)) else (*_LIVES, *_OTHER_LIVES)
        cycles = table.one_of(names, "name it with `cycles`")
    ranges = checked(stress, table.numbers(stress, allow_missing=True), positive=True)
    ranges *= table.factor(stress, kind, getattr(units, kind)) * _to_range(table, stress)
    lives, unfinished = read_lives(table, cycles)
    lives = checked(cycles, lives, positive=True) * table.factor(cycles, "count")
    runouts = read_runouts(table, runout, unfinished)[chosen]
    warnings = (*table.warnings, *(() if forces else size_warnings(ranges.max(initial=0), units)))
    return Tests(ranges, lives, runouts, further, warnings)


def has_forces_alone(table: Table) -> bool:
    stresses = (*NAMES["range"], *NAMES["amplitude"])
    return any(map(table.has, FORCES)) and not any(map(table.has, stresses))


def _stress_column(table: Table) -> str:
    found = None
    if not any(map(table.has, RANGE_NAMES)):
        found = column_for(table, "range") or column_for(table, "amplitude")
    return found or table.one_of(RANGE_NAMES, "name it with `stress`")


def _to_range(table: Table, name: str) -> float:
    heading, bare = table.heading(name), key(table.columns[table.index(name)])
    amplitude = "amplitude" in key(heading) or table.index(name) in (
        table.index(own) for own in NAMES["amplitude"] if table.has(own)
    )
    if amplitude and not re.search("double|peak_to_peak", key(heading)):
        table.warn(f"the amplitudes in column {heading!r} are doubled to give ranges")
        return 2.0
    if re.search(r"(?<![a-z])(s?max(imum)?|peak)(?![a-z])", bare) and "range" not in bare:
        table.warn(f"column {heading!r} is taken for the range, which a maximum is only at R = 0")
    return 1.0

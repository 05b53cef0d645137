"""Fatigue tests from a user's table."""

import unicodedata
from collections.abc import Sequence

import numpy as np

from postproc.life.fit import Tests
from weldbase import Array, InputError
from weldbase.units import Units
from weldstress.case.signals import RANGE_NAMES
from weldstress.tables import Table
from weldstress.tables.headings import key

_RUNOUT = ("runout", "run_out", "runouts", "run_outs", "ro")
_FAILURE = ("failure", "failed", "fracture", "broken")
_YES, _NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0")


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
) -> Tests:
    """The rows that meet every COLUMN=VALUE in `where`; several values of one column are either.

    `runout` is a column of yes and no, COLUMN=VALUE, or 'none'. By default it is the column so
    called, or any that holds the word.
    """
    chosen = np.ones(len(table.lines), dtype=bool)
    groups: dict[str, Array] = {}
    for condition in where:
        column = key(condition.partition("=")[0])
        groups[column] = groups.get(column, ~chosen) | _matching(table, condition)
    chosen = np.all([chosen, *groups.values()], axis=0)

    def numbers(name: str, positive: bool = False) -> Array:
        values = table.numbers(name, allow_missing=True)
        table.require(
            name, ~chosen | np.isfinite(values), "is blank; fill it in or leave the row out"
        )
        table.require(name, ~chosen | (values > 0) | (not positive), "must be above 0")
        return values[chosen]

    further = {name: numbers(name) for name in terms}
    for name in categories:
        levels = np.array([_level(cell) for cell in table.cells(name)])
        table.require(name, ~chosen | (levels != ""), "is blank; fill it in or leave the row out")
        further[name] = levels[chosen]
    stress = stress or table.one_of(RANGE_NAMES, "name it with `stress`")
    cycles = cycles or table.one_of(("cycles", "life", "n"), "name it with `cycles`")
    return Tests(
        stress_ranges=numbers(stress, True) * table.factor(stress, "stress", units.stress),
        cycles=numbers(cycles, True) * table.factor(cycles, "count"),
        runouts=_runouts(table, runout)[chosen],
        terms=further,
    )


def _level(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell + 0:.15g}"
    text = unicodedata.normalize("NFKC", "" if cell is None else str(cell))
    return " ".join(text.casefold().split()).rstrip(".")


def _matching(table: Table, condition: str) -> Array:
    column, equals, value = condition.partition("=")
    if not equals:
        raise InputError(f"{condition!r} must be COLUMN=VALUE, as failure_mode=toe")
    try:
        wanted = _level(float(value))
    except ValueError:
        wanted = _level(value)
    levels = [_level(cell) for cell in table.cells(column)]
    if wanted not in levels:
        held = ", ".join(sorted(set(levels))[:20])
        raise InputError(f"{table.path}: no row has {column} = {value}; that column holds {held}")
    return np.array(levels) == wanted


def _runouts(table: Table, given: str | None) -> Array:
    """A run-out that passed for a failure would bias the fit, so a doubtful mark is refused."""
    if given == "none":
        return np.zeros(len(table.lines), dtype=bool)
    if given and "=" in given:
        return _matching(table, given)
    if column := given or next(filter(table.has, _RUNOUT + _FAILURE), None):
        words = [key(text) for text in table.texts(column)]
        yes, no = (_NO, _YES) if key(column) in _FAILURE else (_YES, (*_NO, "", "_"))
        known = np.isin(words, (*yes, *no, *_RUNOUT, *_FAILURE))
        # A column called failure may instead tell where each specimen failed.
        if key(column) not in _FAILURE or np.isin(words, _YES + _NO).any():
            table.require(column, known, "must be yes or no; or give `runout` COLUMN=VALUE")
            return np.isin(words, (*yes, *_RUNOUT))
    texts = {name: [key(text) for text in table.texts(name)] for name in table.columns}
    marked = np.any([np.isin(words, _RUNOUT) for words in texts.values()], axis=0)
    for name, words in texts.items():
        hinted = np.array(["runout" in word.replace("_", "") for word in words])
        table.require(name, marked | ~hinted, "may mark a run-out; give `runout` COLUMN=VALUE")
    return marked

"""Choosing rows by COLUMN=VALUE."""

import unicodedata
from collections.abc import Sequence

import numpy as np

from weldbase import Array, InputError
from weldstress.tables.table import Table


def level(cell: object) -> str:
    """What two cells must share to be the same class."""
    if isinstance(cell, float):
        return f"{cell + 0:.15g}"
    text = unicodedata.normalize("NFKC", "" if cell is None else str(cell))
    return " ".join(text.casefold().split()).rstrip(".")


def matching(table: Table, condition: str) -> Array:
    """Whether each row meets one condition. Raises InputError if none does."""
    column, equals, value = condition.partition("=")
    if not equals:
        raise InputError(f"{condition!r} must be COLUMN=VALUE, as failure_mode=toe")
    try:
        wanted = level(float(value))
    except ValueError:
        wanted = level(value)
    levels = [level(cell) for cell in table.cells(column)]
    if wanted not in levels:
        held = ", ".join(sorted(set(levels))[:20])
        raise InputError(f"{table.path}: no row has {column} = {value}; that column holds {held}")
    return np.array(levels) == wanted


def chosen_rows(table: Table, where: Sequence[str]) -> Array:
    """Whether each row meets every condition; several values of one column are alternatives."""
    groups: dict[int, Array] = {}
    for condition in where:
        met = matching(table, condition)
        column = table.index(condition.partition("=")[0])
        groups[column] = groups.get(column, met) | met
    return np.asarray(np.all([np.ones(len(table.lines), dtype=bool), *groups.values()], axis=0))

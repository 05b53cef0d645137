"""Spectra and histories, from the case file's tables and from users' files."""

import re
from collections.abc import Mapping

import numpy as np

from postproc.life.loading import History, Spectrum, Weibull
from weldbase import Array, InputError
from weldbase.units import Units
from weldstress.case.variable import HistoryTable, SpectrumTable, WeibullTable
from weldstress.tables import Table, read_table
from weldstress.tables.headings import TIME_UNITS, unit_key

RANGE_NAMES = ("stress_range", "range")
COUNT_NAMES = ("cycles", "count", "counts", "n")
_CLOCK = re.compile(r"t|time([\W_].*|stamp)?|date([\W_]?time)?|zeit|index|sample|step", re.I)


def spectrum(table: SpectrumTable, ratio: float) -> Spectrum:
    """In multiples of the ranges in [load], whose `ratio` is the default."""
    if table.file is None:
        blocks = table.scale or (), table.cycles or (), table.ratio or ratio
        return Spectrum((1.0,), *blocks, table.repeats_per_year)
    data = read_table(table.file, sheet=table.sheet, decimal=table.decimal)
    return Spectrum((1.0,), *spectrum_blocks(data, "ratio", 1.0, ratio), table.repeats_per_year)


def weibull(table: WeibullTable, ratio: float) -> Weibull:
    return Weibull(
        (1.0,),
        ratio=ratio,
        repeats_per_year=table.repeats_per_year,
        shape=table.shape,
        total=table.cycles,
        reference=table.reference_cycles,
    )


def history(table: HistoryTable, loads: Mapping[str, str], units: Units) -> History:
    """One column for each of `loads`, which maps a load's name to 'stress' or 'force'.

    A load without a column is zero. A column that is neither a load nor a clock must be left out
    on purpose, through `columns`, since it may be a misspelt load.
    """
    data = read_table(table.file, sheet=table.sheet, decimal=table.decimal)
    columns = table.columns or {load: load for load in loads if data.has(load)}
    if unknown := [load for load in columns if load not in loads]:
        raise InputError(
            f"load.history.columns names {unknown[0]!r}; this joint's loads are {', '.join(loads)}"
        )
    signals = _signals(data)
    if not columns and len(loads) == len(signals) == 1:
        columns = dict(zip(loads, signals, strict=True))
    if not columns or (table.columns is None and len(signals) > len(columns)):
        raise InputError(
            f"{data.path} has the columns {', '.join(data.columns)}; name them after the loads "
            f"({', '.join(loads)}), or set load.history.columns, as "
            f'{{ {next(iter(loads))} = "{(signals or data.columns)[0]}" }}'
        )
    found = {
        load: data.numbers(name) * data.factor(name, loads[load], getattr(units, loads[load]))
        for load, name in columns.items()
    }
    zero = np.zeros(len(next(iter(found.values()))))
    samples = np.stack([found.get(load, zero) for load in loads]).T
    return History(samples, table.repeating, table.repeats_per_year)


def signal_column(data: Table, column: str | None) -> str:
    """The named column, or the only one that is not a clock."""
    signals = [column] if column else _signals(data)
    if len(signals) != 1:
        raise InputError(
            f"{data.path} has the columns {', '.join(data.columns)}; choose one with `column`"
        )
    return signals[0]


def spectrum_blocks(
    data: Table, kind: str, unit: float, ratio: float
) -> tuple[Array, Array, float | Array]:
    """The blocks' sizes, counts and ratios.

    Sizes are of the `kind` "stress", in MPa, or "ratio", multiples of a load. `unit` is the factor
    for a column that states none.
    """
    name = data.one_of(RANGE_NAMES) if kind == "stress" else "scale"
    sizes = _not_negative(data, name) * data.factor(name, kind, unit)
    return sizes, _counts(data), _ratios(data, ratio)


def _signals(data: Table) -> list[str]:
    return [
        name
        for index, name in enumerate(data.columns)
        if not _CLOCK.fullmatch(name)
        and not data.is_prose(name)
        and unit_key(data.unit(name) or "") not in TIME_UNITS
        and not (index == 0 and name == "1" and not data.columns[-1].isdigit())  # a row number
    ]


def _counts(data: Table) -> Array:
    name = data.one_of(COUNT_NAMES)
    return _not_negative(data, name) * data.factor(name, "count")


def _ratios(data: Table, default: float) -> float | Array:
    name = next((name for name in ("ratio", "r") if data.has(name)), None)
    if name is None and (data.has("mean") or data.has("mean_stress")):
        raise InputError(f"{data.path}: give the mean as a column 'ratio', minimum over maximum")
    return default if name is None else data.numbers(name)


def _not_negative(data: Table, name: str) -> Array:
    values = data.numbers(name)
    data.require(name, values >= 0, "must not be negative")
    return values

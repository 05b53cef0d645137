"""A loading that is given as a function's arguments, where there is no case file."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from postproc.life.loading import Constant, History, Loading, Spectrum, Weibull
from weldbase import Array, InputError
from weldbase.checks import only_with, within
from weldstress.case.signals import signal_column, spectrum_blocks
from weldstress.tables.reader import read_table
from weldstress.tables.table import Table

Samples = str | Path | ArrayLike  # a table's file, or the numbers themselves


@dataclass(frozen=True)
class LoadArguments:
    """How one load varies. `weldstress.life` describes each argument."""

    history: Samples | None = None
    spectrum: Samples | None = None
    weibull: float | None = None
    cycles: float | None = None
    ratio: float | None = None
    column: str | None = None
    repeating: bool = False
    repeats_per_year: float | None = None
    sheet: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if sum(given is not None for given in (self.history, self.spectrum, self.weibull)) > 1:
            raise InputError("give only one of `history`, `spectrum` and `weibull`")
        only_with("`history`", self.history, column=self.column, repeating=self.repeating or None)
        only_with("`weibull`", self.weibull, cycles=self.cycles)
        only_with("`cycles`", self.cycles, weibull=self.weibull)
        only_with("a file", self._file, column=self.column, sheet=self.sheet, decimal=self.decimal)
        only_with("a range or `spectrum`", self.history is None or None, ratio=self.ratio)
        within(1e-9, 1e12, repeats_per_year=self.repeats_per_year)
        if self.ratio is not None and (self.ratio == 1 or not math.isfinite(self.ratio)):
            raise InputError(
                f"`ratio` is {self.ratio:g}; give the minimum over the maximum, finite and not 1"
            )

    @property
    def _file(self) -> str | Path | None:
        return next((s for s in (self.history, self.spectrum) if isinstance(s, str | Path)), None)

    def given(self) -> dict[str, Any]:
        """The arguments that were given, with numbers in place of a file named by their count."""
        found = {k: v for k, v in vars(self).items() if v is not None and v is not False}
        for name in found.keys() & {"history", "spectrum"}:
            found[name] = str(self._file or f"{len(found[name]):,} rows, given in Python")
        return found

    def read(
        self, kind: str, unit: float, size: float = 1.0, scale: float | None = None
    ) -> tuple[Loading, str | None]:
        """The loading, and the name of the column that a history was read from.

        Numbers are of the `kind` "stress" or "ratio", and `unit` converts those that state none.
        `size` is the range where there is no history or spectrum. A `scale` multiplies a history,
        whatever unit its column states.
        """
        ratio, per_year = self.ratio or 0.0, self.repeats_per_year
        data = self._file and read_table(self._file, sheet=self.sheet, decimal=self.decimal)
        if self.history is not None:
            if isinstance(data, Table):
                name = signal_column(data, self.column)
                samples = data.numbers(name)
                samples *= data.factor(name, kind, unit) if scale is None else scale * unit
                return History(samples[:, None], self.repeating, per_year), name
            samples = _numbers(history=self.history, widths=(1,))
            factor = unit if scale is None else scale * unit
            return History(samples * factor, self.repeating, per_year), None
        if isinstance(data, Table):
            return Spectrum((1.0,), *spectrum_blocks(data, kind, unit, ratio), per_year), None
        if self.spectrum is not None:
            sizes, counts, *ratios = _numbers(spectrum=self.spectrum, widths=(2, 3)).T
            return Spectrum((1.0,), sizes * unit, counts, (*ratios, ratio)[0], per_year), None
        if self.weibull is not None and self.cycles is not None:
            return Weibull((size,), ratio, per_year, shape=self.weibull, total=self.cycles), None
        return Constant((size,), ratio, per_year), None


def _numbers(widths: tuple[int, ...], **given: Any) -> Array:
    """One argument as rows of numbers."""
    [(name, values)] = given.items()
    try:
        rows: Array = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
    except (TypeError, ValueError):
        rows = np.empty(0)
    rows = rows[:, None] if rows.ndim == 1 else rows
    if rows.ndim != 2 or not len(rows) or rows.shape[1] not in widths:
        form = "one sequence of numbers" if widths == (1,) else "rows of size, cycles and any ratio"
        raise InputError(f"`{name}` must be a file, or {form}")
    return np.asarray(rows)

"""The life under a stress that the user gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from postproc.life.loading import History
from postproc.life.records import Life
from weldbase.units import UNITS
from weldstress.files import write_numbers
from weldstress.results.base import BaseResult, applying, heading
from weldstress.results.rows import factor_columns


@dataclass(frozen=True, eq=False, kw_only=True)
class LifeResult(BaseResult):
    """In the given units, with the fields of a `Row`. An unlimited life is inf.

    Its table has one row. Its pictures are sn and, under variable amplitude, spectrum and damage.
    The counted cycles of a history are saved with it, as a table that can be read as a spectrum.
    """

    _FILES = "life.json", "life.csv"

    units: str
    column: str | None = None  # of the history's file
    residue: str | None = None  # of a history: "half cycles" or "closed"
    curve: str
    curve_source: str
    cycles: float
    design_range: float
    corrections: Sequence[Mapping[str, Any]]
    damage: float | None = None
    repeats: float | None = None
    years: float | None = None
    utilisation: float | None = None
    equivalent_range: float | None = None
    largest_range: float | None = None
    cycles_per_repeat: float | None = None
    warnings: tuple[str, ...]
    inputs: Mapping[str, Any]
    evidence: Life = field(repr=False)

    def _document(self) -> dict[str, Any]:
        return heading(self.units) | applying(self, "evidence")

    def _more_files(self) -> dict[str, Callable[[Path], None]]:
        counted = isinstance(self.evidence.loading, History)
        return {"life_cycles.csv": self._write_cycles} if counted else {}

    def _write_cycles(self, path: Path) -> None:
        """Before any correction, with the largest first."""
        ranges, means, counts = self.evidence.loading.cycles(np.ones(1))
        units, order = UNITS[self.units], np.argsort(-ranges)
        columns = {
            f"stress_range ({units.stress_label})": ranges[order] / units.stress,
            f"mean ({units.stress_label})": means[order] / units.stress,
            "cycles": counts[order],
        }
        write_numbers(path, columns)

    def _records(self) -> list[dict[str, Any]]:
        cells = applying(self, "evidence", "inputs", "corrections")
        return [cells | factor_columns(self.corrections) | {"warnings": " | ".join(self.warnings)}]

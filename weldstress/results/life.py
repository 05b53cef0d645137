"""The life under a stress that the user gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from postproc.life.records import Life
from weldstress.results.base import BaseResult, applying, heading
from weldstress.results.rows import factor_columns


@dataclass(frozen=True, eq=False, kw_only=True)
class LifeResult(BaseResult):
    """In the given units, with the fields of a `Row`. An unlimited life is inf.

    Its table has one row. Its pictures are sn and, under variable amplitude, spectrum and damage.
    """

    _FILES = "life.json", "life.csv"

    units: str
    column: str | None = None  # of the history's file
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

    def _records(self) -> list[dict[str, Any]]:
        cells = applying(self, "evidence", "inputs", "corrections")
        return [cells | factor_columns(self.corrections) | {"warnings": " | ".join(self.warnings)}]

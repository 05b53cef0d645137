"""The lives to start and grow a crack at each site."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from weldstress.case.case import Case
from weldstress.results.base import BaseResult, applying, heading


@dataclass(frozen=True)
class SiteLife:
    """One site where it is worst, in the case's units. docs/initiation.md describes each field."""

    site: str
    cycles: float
    initiation_cycles: float
    propagation_cycles: float
    repeats: float | None
    years: float | None
    material: str
    critical_radius: float
    notch_factors: Mapping[str, float]
    residual_stress: float
    local_peak: float
    local_valley: float
    initial_size: float
    final_size: float
    end: str


@dataclass(frozen=True, eq=False)
class InitiationResult(BaseResult):
    """Mean lives to start and grow a crack, as `initiation_life` returns them.

    `rows` has one for each site, the shortest life first, and docs/initiation.md describes their
    fields. Its picture is lives.
    """

    _FILES = "initiation.json", "initiation.csv"

    rows: tuple[SiteLife, ...]
    warnings: tuple[str, ...]
    case: Case = field(repr=False)

    def _document(self) -> dict[str, Any]:
        return heading(self.case.units) | {
            "source": self.case.initiation.source,
            "governing": self.rows[0].site,
            "cycles": self.rows[0].cycles,
            "results": self._records(),
            "warnings": self.warnings,
            "case": self.case.to_dict(),
        }

    def _records(self) -> list[dict[str, Any]]:
        return [applying(row) for row in self.rows]

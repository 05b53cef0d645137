"""Embedded flaws, assessed."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from postproc.fracture.flaws import FlawAssessment
from weldbase.units import UNITS, Units
from weldstress.case.conversion import size_warnings
from weldstress.results.base import BaseResult, by_warning, heading


@dataclass(frozen=True, eq=False)
class FlawResults(BaseResult):
    """Flaws assessed alike, with a document and a table in `units`. Its picture is growth.

    The law's constants stay in N and mm.
    """

    _FILES = "flaw_results.json", "flaw_results.csv"

    flaws: Sequence[FlawAssessment]
    units: Units
    table_warnings: tuple[str, ...] = ()

    @property
    def warnings(self) -> list[str]:
        about = by_warning((each.flaw.name, each.warnings) for each in self.flaws)
        own = [
            warning if len(names) == len(self.flaws) else f"{', '.join(names)}: {warning}"
            for warning, names in about.items()
        ]
        largest = max(each.flaw.stress_range for each in self.flaws)
        return [*self.table_warnings, *size_warnings(largest, self.units), *own]

    def _document(self) -> dict[str, Any]:
        first = self.flaws[0]
        law = asdict(first.law) | {"units": "N-mm"}
        del law["warnings"]
        return heading(self.units.name) | {
            "model": first.model,
            "law": law,
            "yield_strength": first.yield_strength and first.yield_strength / self.units.stress,
            "warnings": self.warnings,
            "results": self._records(),
        }

    @property
    def rows(self) -> list[dict[str, Any]]:
        return [_row(each, self.units) for each in self.flaws]

    def _records(self) -> list[dict[str, Any]]:
        return self.rows


class FlawResult(FlawAssessment, BaseResult):
    """One flaw in mm and MPa. Its document, table and picture are those of a list of one."""

    _FILES = FlawResults._FILES

    @property
    def alone(self) -> FlawResults:
        return FlawResults([self], UNITS["mm"])

    def _document(self) -> dict[str, Any]:
        return self.alone._document()

    def _records(self) -> list[dict[str, Any]]:
        return self.alone._records()


def _row(result: FlawAssessment, system: Units) -> dict[str, Any]:
    flaw = result.flaw

    def length(value: float | None) -> float | None:
        return None if value is None else float(f"{value / system.length:.12g}")

    return {
        "name": flaw.name,
        "length": length(flaw.length),
        "height": length(flaw.full_height),
        "stress_range": float(f"{flaw.stress_range / system.stress:.12g}"),
        "thickness": length(flaw.thickness),
        "ligament": length(flaw.ligament),
        "final_radius": length(result.final_radius),
        "required_cycles": flaw.required_cycles,
        "k_range": result.k_range / system.intensity,
        "equivalent_radius": length(result.equivalent_radius),
        "threshold_radius": length(result.threshold_radius),
        "growing": math.isfinite(result.cycles),
        "cycles": result.cycles,
        "category": result.category,
        "verdict": result.verdict,
        "tolerable_length": length(result.tolerable_length),
        "tolerable_height": length(result.tolerable_height),
        **{f"cycles_{model}": cycles for model, cycles in result.cycles_by_model.items()},
        "warnings": result.warnings,
    }

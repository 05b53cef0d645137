"""The life of a crack."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from weldstress.case.case import Case
from weldstress.results.base import BaseResult, applying, by_row, heading


@dataclass(frozen=True, eq=False)
class CrackResult(BaseResult):
    """A crack's life and its growth, as `grow_crack` returns them.

    Numbers are in the case's units, with K in MPa√mm or ksi√in. docs/cracks.md describes every
    field. Its table is size against cycles. Its pictures are growth, and a root crack's path.
    """

    _FILES = "crack.json", "crack.csv"

    site: str
    k_range: float
    cycles: float
    end: str
    initial_size: float
    final_size: float
    law: str
    law_source: str
    intensity_source: str
    growth: Mapping[str, Sequence[float]]
    warnings: Sequence[str]
    k_i_range: float | None = None
    k_ii_range: float | None = None
    path: Sequence[Sequence[float]] | None = None
    years: float | None = None
    required_cycles: float | None = None
    tolerable_size: float | None = None
    required_penetration: float | None = None
    inspection_interval: float | None = None
    life_factor: float | None = None
    case: Case = field(repr=False, kw_only=True)

    def _document(self) -> dict[str, Any]:
        return heading(self.case.units) | applying(self) | {"case": self.case.to_dict()}

    def _records(self) -> list[dict[str, float]]:
        return by_row(self.growth)

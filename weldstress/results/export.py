"""What was written for another solver."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from geometries.section.sites import Vector
from weldstress.results.base import BaseResult, applying, heading


@dataclass(frozen=True)
class ExportedToe:
    """What `extract` needs to find a toe again. In 3D `toe` holds the ends of the line to read."""

    site: str
    toe: tuple[Vector, ...]
    away: Vector
    inward: Vector
    thickness: float
    edge: bool | None = None

    @property
    def options(self) -> list[str]:
        """As the command `weldstress extract` takes them."""
        vectors = [*(("toe", p) for p in self.toe), ("away", self.away), ("inward", self.inward)]
        flags = [f"--{flag}={','.join(f'{x + 0.0:.10g}' for x in v)}" for flag, v in vectors]
        return [*flags, f"--thickness={self.thickness:.10g}", *["--edge"] * bool(self.edge)]


@dataclass(frozen=True)
class Export(BaseResult):
    """In the case's units. `steps` holds the loads of each step of a deck; the table, the toes."""

    _FILES = "export.json", "toes.csv"

    file: Path
    units: str
    model: dict[str, Any]
    toes: tuple[ExportedToe, ...]
    sets: tuple[str, ...]
    steps: tuple[dict[str, float], ...]
    warnings: tuple[str, ...]

    def _document(self) -> dict[str, Any]:
        return heading(self.units) | applying(self) | {"toes": self._records()}

    def _records(self) -> list[dict[str, Any]]:
        return [applying(toe) | {"options": toe.options} for toe in self.toes]

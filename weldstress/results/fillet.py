"""Toe against root of a load-carrying cruciform."""

from typing import Any

from postproc.fracture.fillets import FilletAssessment
from weldbase.units import UNITS, Units
from weldstress.results.base import BaseResult, heading


class FilletResult(FilletAssessment, BaseResult):
    """Its attributes are in mm and MPa, and its document and table in `units`. Its picture is sn.

    The K is Frank's unless it is `from_model`. The model's results may stand `beside` Frank's.
    """

    _FILES = "maddox.json", "maddox.csv"
    units: Units = UNITS["mm"]
    from_model: bool = False
    beside: "FilletResult | None" = None

    def _document(self) -> dict[str, Any]:
        document = heading(self.units.name) | self.cells()
        return document | ({"model": self.beside._document()} if self.beside else {})

    def _records(self) -> list[dict[str, Any]]:
        return [{"k": "model" if own.from_model else "Frank"} | own.cells() for own in self.both]

    @property
    def both(self) -> "list[FilletResult]":
        return [self, self.beside] if self.beside else [self]

    def cells(self) -> dict[str, Any]:
        """In `units`. What needs a stress range is absent without one."""
        length, stress = self.units.length, self.units.stress
        cells = {
            "thickness": self.thickness / length,
            "leg": self.leg / length,
            "penetration": self.penetration,
            "integral": self.integral,
            "stress_factor": (factor := self.stress_factor_in(length)),
            "governing": self.governing,
            "optimum_leg": self.optimum_leg and self.optimum_leg / length,
            "optimum_penetration": self.optimum_penetration,
            "warnings": self.warnings,
        }
        if self.stress_range:
            cells |= {
                "stress_range": self.stress_range / stress,
                "generalised_stress_range": factor * self.stress_range / stress,
                "root_cycles": self.root_cycles,
                "toe_cycles": self.toe_cycles,
            }
        return cells

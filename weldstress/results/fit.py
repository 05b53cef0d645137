"""S-N curves and regressions from fatigue tests."""

from dataclasses import asdict
from typing import Any

import numpy as np

from postproc.life.fit import Fit, Tests
from postproc.life.regression import Regression
from weldbase.units import UNITS, Units
from weldstress.files import plain
from weldstress.results.base import RESULT_FORMAT, BaseResult, by_row, heading


class RegressionResult(Regression, BaseResult):
    """Its table holds the coefficients, and so does its picture, coefficients."""

    _FILES = "regression.json", "regression.csv"
    warnings: tuple[str, ...] = ()
    slope: float | None = None  # if it was fixed

    def _document(self) -> dict[str, Any]:
        return {"format": RESULT_FORMAT, "warnings": self.warnings} | asdict(self)

    def _records(self) -> list[dict[str, Any]]:
        return [asdict(coefficient) for coefficient in self.coefficients]


class FitResult(Fit, BaseResult):
    """Its attributes are in MPa, and its document and table in `units`.

    The table holds the tests with their mean lives, and the picture, sn, shows them on the lines.
    """

    _FILES = "fit.json", "tests.csv"
    tests: Tests
    units: Units = UNITS["mm"]
    name: str = "the tests"
    regression: RegressionResult | None = None

    def _document(self) -> dict[str, Any]:
        log_a, design_log_a = self.log_a_in(self.units.stress)
        return {
            **heading(self.units.name),
            **asdict(self),
            "log_a": log_a,
            "design_log_a": design_log_a,
            "mean_strength": self.mean_strength / self.units.stress,
            "design_strength": self.design_strength / self.units.stress,
            "design_curve": self.design_curve,
            **({"regression": asdict(self.regression)} if self.regression else {}),
        }

    def _records(self) -> list[dict[str, Any]]:
        columns = {
            "stress_range": np.divide(self.tests.stress_ranges, self.units.stress),
            "cycles": self.tests.cycles,
            "runout": self.tests.runouts,
            "mean_cycles": self.mean_cycles(np.asarray(self.tests.stress_ranges)),
        }
        return by_row(plain(columns))

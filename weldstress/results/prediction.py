"""The likely life of a joint, and how sure it is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.optimize import brentq

from postproc.fracture.prediction.forecast import Forecast
from postproc.fracture.prediction.origins import Origin
from postproc.fracture.prediction.outlook import Fabrication, Outlook, at_constant
from weldbase import Array
from weldstress.case.case import Case
from weldstress.results.base import BaseResult, applying, heading

SHARES = {"median": 0.5, "lower": 0.025, "upper": 0.975}  # that have failed by each life


def lives_of(forecast: Forecast) -> dict[str, float]:
    return {f"{name}_cycles": forecast.cycles(share) for name, share in SHARES.items()}


@dataclass(frozen=True, eq=False)
class Band:
    """The joint at constant amplitude, under loads in the proportion of its likely site's swing.

    That swing is `size` of the `quantity`, nominal "stress" or "force", in the case's units.
    """

    forecast: Forecast
    made: Fabrication
    quantity: str
    size: float

    @property
    def mean(self) -> float:
        """The load's, over its range, in the cycles that do the damage."""
        return self.forecast.likely.mean * self.forecast.likely.origin.sense

    @property
    def equivalent_range(self) -> float:
        """That which has the case's own life on the calibrated line."""
        likely = self.forecast.likely

        def excess(log_range: float) -> float:
            return self._outlooks([likely.origin], 10**log_range)[0].line - likely.line

        return float(10 ** brentq(excess, -30, 30))

    def lives(self, ranges: Array) -> Array:
        """The median, lower and upper cycles, of shape (3, range)."""
        swing = self.forecast.likely.origin.swing
        origins = (each.origin for each in self.forecast.outlooks)
        alike = [origin for origin in origins if np.array_equal(origin.swing, swing)]
        found = (Forecast(self.forecast.belief, self._outlooks(alike, each)) for each in ranges)
        return np.array([[*lives_of(each).values()] for each in found]).T

    def _outlooks(self, origins: Sequence[Origin], size: float) -> list[Outlook]:
        model = self.forecast.belief.model
        return at_constant(origins, size / self.size, self.mean, self.made, model)


@dataclass(frozen=True, eq=False)
class Prediction(BaseResult):
    """The life to expect, which is no design life. docs/predict.md describes every field.

    95 % of specimens fail between `lower_cycles` and `upper_cycles`, most likely at `site`. Its
    table has a row for each site, and its picture is sn.
    """

    _FILES = "prediction.json", "prediction.csv"

    site: str
    median_cycles: float
    lower_cycles: float
    upper_cycles: float
    sites: Sequence[Mapping[str, Any]]
    widened: Sequence[Mapping[str, Any]]
    calibration: str
    warnings: Sequence[str]
    median_repeats: float | None = None
    lower_repeats: float | None = None
    upper_repeats: float | None = None
    median_years: float | None = None
    lower_years: float | None = None
    upper_years: float | None = None
    required_cycles: float | None = None
    failure_probability: float | None = None
    tests: Sequence[Mapping[str, Any]] | None = None
    without_tests: Mapping[str, float] | None = None
    tests_file: str | None = None
    case: Case = field(repr=False, kw_only=True)
    evidence: Band = field(repr=False, kw_only=True)

    def _document(self) -> dict[str, Any]:
        own = applying(self, "evidence")
        return heading(self.case.units) | own | {"case": self.case.to_dict()}

    def _records(self) -> Sequence[Mapping[str, Any]]:
        return self.sites

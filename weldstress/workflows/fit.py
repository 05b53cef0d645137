"""S-N curves from fatigue tests."""

from collections import Counter
from dataclasses import replace

import numpy as np

from postproc.life.fit import Tests, sn_line, sn_regression
from weldbase.units import Units
from weldstress.results.fit import FitResult, RegressionResult


def fit_curve(
    tests: Tests,
    *,
    slope: float | None = None,
    survival: float | None = None,
    confidence: float | None = None,
) -> FitResult:
    """Fit log N = log a − slope·log S to fatigue tests, with run-outs censored.

    - `tests`: a `Tests`, in MPa.
    - `slope`: a fixed slope. By default it is fitted too.
    - `survival`: the design line's probability of survival. By default that line is two standard
      deviations below the mean.
    - `confidence`: a probability that makes the design line allow for the number of tests.

    Returns the mean line's `log_a` and `slope`, its `deviation`, and the design line. Raises
    InputError if the failures are too few or too alike to give a line.
    """
    fit = sn_line(tests, slope=slope, survival=survival, confidence=confidence)
    warnings = (*tests.warnings, *fit.warnings, *_lone_levels(tests))
    return FitResult.of(replace(fit, warnings=warnings), tests=tests)


def fit_terms(
    tests: Tests, *, slope: float | None = None, level: float | None = None
) -> RegressionResult:
    """Regress log N on log S and on further columns of the tests.

    - `tests`: a `Tests` in MPa, whose `terms` are those columns.
    - `slope`: a fixed slope. Then log(N·S^slope) is regressed on the terms alone.
    - `level`: a significance at which terms are selected stepwise. The stress always stays.

    Returns the regression, which gives a coefficient by its name, as `result["leg"]`. Raises
    InputError for a term that the failures cannot determine.
    """
    return RegressionResult.of(sn_regression(tests, slope=slope, level=level), slope=slope)


def fit_in_units(fit: FitResult, units: Units, name: str, level: float | None = None) -> FitResult:
    """The fit of a user's table of this name, with the regression on any further terms."""
    tests, regression = fit.tests, None
    if tests.terms:
        scaled = replace(tests, stress_ranges=tests.stress_ranges / units.stress)
        fixed = fit.slope if fit.slope_error is None else None
        regression = fit_terms(scaled, slope=fixed, level=level)
    return FitResult.of(fit, tests=tests, units=units, name=name, regression=regression)


def _lone_levels(tests: Tests) -> list[str]:
    return [
        f"only one test has {name} = {level}; is it misspelt?"
        for name, values in tests.terms.items()
        if np.asarray(values).dtype.kind == "U"
        for level, count in Counter(np.asarray(values).tolist()).items()
        if count == 1
    ]

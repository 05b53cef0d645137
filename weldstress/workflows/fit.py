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
    """Fit log N = log a − slope·log S to tests in MPa, with run-outs censored.

    `slope` fixes the slope. The design line is two standard deviations below the mean, or at the
    probability `survival`; with `confidence` it allows for the number of tests. Raises InputError
    if the failures are too few or too alike to give a line.
    """
    fit = sn_line(tests, slope=slope, survival=survival, confidence=confidence)
    warnings = (*tests.warnings, *fit.warnings, *_lone_levels(tests))
    return FitResult.of(replace(fit, warnings=warnings), tests=tests)


def fit_terms(
    tests: Tests, *, slope: float | None = None, level: float | None = None
) -> RegressionResult:
    """Regress log N on log S and the tests' `terms`; with a fixed slope, log(N·S^slope) on those.

    With `level`, terms are selected stepwise at that significance; the stress always stays. The
    result gives a coefficient by its name, as `result["leg"]`. Raises InputError for a term that
    the failures cannot fix.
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

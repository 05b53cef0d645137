"""The report of a fit to fatigue tests."""

from functools import partial

from weldstress.output.pictures.evidence import fitted
from weldstress.output.pictures.style import Sheet
from weldstress.output.report.page import Block, Page, Picture
from weldstress.output.text.cells import Grid, figures
from weldstress.output.text.fit import curve_table, fit_lines, regression_line, regression_table
from weldstress.results.fit import FitResult


def fit_page(fit: FitResult) -> Page:
    units, tests = fit.units, fit.tests
    stress = units.stress_label
    regression: list[Block] = []
    if fit.regression:
        regression = [regression_line(fit.regression) + ".", regression_table(fit.regression)]
    columns = zip(
        tests.stress_ranges, tests.cycles, tests.runouts, *tests.terms.values(), strict=True
    )
    rows = [
        ["run-out" if out else "failure", f"{s / units.stress:.6g}", f"{n:,.0f}", *map(str, terms)]
        for s, n, out, *terms in columns
    ]
    confidence = f" at {100 * fit.confidence:g} % confidence" if fit.confidence else ""
    return Page(
        f"S-N fit of {fit.name}",
        f"Fatigue tests · {stress}",
        [
            f"Design strength: {figures(fit.design_strength / units.stress)} {stress} at 2e6 "
            f"cycles, for {100 * fit.survival:.4g} % survival{confidence}.",
            "; ".join(fit_lines(fit)) + ".",
            f"The design curve's name is {fit.design_curve}",
        ],
        fit.warnings,
        {
            "Results": [
                curve_table(fit),
                Picture(
                    "log N = log a − m·log S. Run-outs are censored, not counted as failures.",
                    partial(Sheet, [partial(fitted, fit)], 4.8),
                ),
            ],
            "Regression": regression,
            "Tests": [Grid(["end", f"range ({stress})", "cycles", *tests.terms], rows)],
        },
    )

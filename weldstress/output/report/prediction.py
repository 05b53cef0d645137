"""The report of a prediction."""

from functools import partial

from weldstress import __version__
from weldstress.output.pictures.prediction import band
from weldstress.output.pictures.style import Sheet
from weldstress.output.report.inputs import REPEAT, inputs, repeat_case, title_of
from weldstress.output.report.page import Block, Listing, Page, Picture
from weldstress.output.text.cells import Grid, figures, life_text, units_text
from weldstress.output.text.prediction import prediction_lines, sites_table
from weldstress.results.prediction import Prediction


def prediction_page(result: Prediction) -> Page:
    case, tables = result.case, result.case.to_dict()
    caption = (
        "The band and the design life are for constant amplitude, at the case's stress ratio. A "
        "spectrum is marked at its equivalent range."
    )
    repeat = repeat_case(tables, "predict", __version__, " --tests tests.csv" * bool(result.tests))
    if tests := result.tests:
        keys = [key for key in tests[0] if key != "expected_cycles"]
        lines = [",".join(keys), *(",".join(f"{test[key]:.12g}" for key in keys) for test in tests)]
        repeat[2:2] = ["Save this as tests.csv.", Listing("\n".join(lines))]
    return Page(
        title_of(tables),
        f"Likely life, not for design · {case.joint.type} · {units_text(case.unit_system)}",
        prediction_lines(result),
        result.warnings,
        {
            "Results": [
                Picture(caption, partial(Sheet, [partial(band, result)], 5.4)),
                "The cycles at each site, as if no other could crack:",
                sites_table(result),
            ],
            "Your tests": _tests(result),
            "Inputs": inputs(case),
            "Evidence": _evidence(result),
            REPEAT: repeat,
        },
    )


def _tests(result: Prediction) -> list[Block]:
    quantity = result.evidence.quantity
    unit = getattr(result.case.unit_system, f"{quantity}_label")
    rows = [
        [
            "run-out" if test["runout"] else "failure",
            f"{test[f'{quantity}_range']:.6g}",
            f"{test['ratio']:g}",
            f"{test['cycles']:,.0f}",
            life_text(test["expected_cycles"]),
        ]
        for test in result.tests or ()
    ]
    headings = ["end", f"range ({unit})", "ratio", "cycles", "median without the tests"]
    return [Grid(headings, rows)] if rows else []


def _evidence(result: Prediction) -> list[Block]:
    scatter = result.evidence.forecast.belief.model.scatter
    parts = {
        "between laboratories": scatter.laboratory,
        "between a laboratory's series": scatter.series,
        "between specimens": scatter.specimen,
        "of a series' slope, for each decade of life": scatter.slope,
        **{f"added for {each['reason']}": each["deviation"] for each in result.widened},
    }
    return [
        "A crack is grown at each loaded toe and root of the sharp joint. Its life is corrected "
        "for stress ratio, thickness, yield strength and treatment, by coefficients that were "
        f"fitted to tests from {result.calibration}.",
        Grid(
            ["scatter, before any tests of your own", "standard deviation of log life"],
            [[name, figures(value, 2)] for name, value in parts.items()],
        ),
    ]

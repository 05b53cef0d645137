"""The likely life."""

from weldstress.output.text.cells import Grid, Shown, figures, life_text
from weldstress.results.prediction import SHARES, Prediction


def _span(median: float, lower: float, upper: float, unit: str) -> str:
    return (
        f"{life_text(median)} {unit}, and 95 % of specimens last from {life_text(lower)} to "
        f"{life_text(upper)}"
    )


def chance_text(probability: float) -> str:
    """The tests say nothing of rarer events than these."""
    if not 0.001 <= probability <= 0.999:
        return "under 0.1 %" if probability < 0.5 else "over 99.9 %"
    return f"{figures(100 * probability, 2 if probability < 0.95 else 3)} %"


def prediction_lines(result: Prediction) -> list[str]:
    lines: list[str] = []
    for unit in ("cycles", "repeats", "years"):
        median, lower, upper = (getattr(result, f"{name}_{unit}") for name in SHARES)
        if median is not None:
            start = "That is" if lines else "The median life is"
            lines.append(f"{start} {_span(median, lower, upper, unit)}.")
    lines.append(f"The likely site is {result.site}.")
    if result.failure_probability is not None:
        lines.append(
            f"The probability of failure by {figures(result.required_cycles, 3)} cycles is "
            f"{chance_text(result.failure_probability)}."
        )
    if result.tests and (before := result.without_tests):
        median, lower, upper = before.values()
        own = f"{len(result.tests):,} tests" if result.tests[1:] else "test"
        lines.append(f"Without your {own}, the median is {_span(median, lower, upper, 'cycles')}.")
    return lines


def sites_table(result: Prediction) -> Grid:
    keys = [f"{name}_cycles" for name in (*SHARES, "growth")]
    rows = [[row["site"], *(life_text(row[key]) for key in keys)] for row in result.sites]
    return Grid(["site", *SHARES, "crack growth alone"], rows)


def prediction_shown(result: Prediction) -> Shown:
    return [*prediction_lines(result), sites_table(result)]

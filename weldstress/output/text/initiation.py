"""The lives to start and grow a crack."""

from weldstress.output.text.cells import Grid, Shown, figures
from weldstress.results.initiation import InitiationResult


def initiation_shown(result: InitiationResult) -> Shown:
    lives = ["initiation_cycles", "propagation_cycles", "cycles", "repeats", "years"]
    lives = [key for key in lives if getattr(result.rows[0], key) is not None]
    loads = list(result.rows[0].notch_factors)
    headings = ["site", *(f"K_f {name}" for name in loads), *(key.split("_")[0] for key in lives)]
    rows = [
        [
            row.site,
            *(figures(row.notch_factors[name], 3) for name in loads),
            *(figures(getattr(row, key), 3) for key in lives),
        ]
        for row in result.rows
    ]
    return [Grid(headings, rows)]

"""Toe against root of a cruciform."""

from weldstress.output.text.cells import Grid, Shown, figures
from weldstress.results.fillet import FilletResult


def fillet_shown(result: FilletResult) -> Shown:
    length, system = result.units.length_label, result.units
    columns = {k_source(own): own.cells() for own in result.both}
    labels = {
        "root_cycles": "cycles at the root, lower bound",
        "toe_cycles": "cycles at the toe, lower bound",
        "optimum_leg": f"optimum leg at this penetration, {length}",
        "optimum_penetration": "optimum penetration at this leg",
        "integral": "root integral I",
        "stress_factor": f"root Δσ*/Δσ, {length}^(1/6)",
        "generalised_stress_range": f"root Δσ*, {system.stress_label}·{length}^(1/6)",
    }
    rows = [
        (label, *(figures(column[key], 3) or "none" for column in columns.values()))
        for key, label in labels.items()
        if key in result.cells()
    ]
    governing = ("governing site", *(column["governing"] for column in columns.values()))
    return [Grid(("", *columns), [governing, *rows])]


def k_source(result: FilletResult) -> str:
    return "model's K" if result.from_model else "Frank's K"

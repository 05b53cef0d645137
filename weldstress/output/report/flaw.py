"""The report of embedded flaws."""

from functools import partial

from weldstress.output.pictures.cracks import MOST_FLAWS, flaws
from weldstress.output.pictures.style import Sheet
from weldstress.output.report.page import Block, Page, Picture
from weldstress.output.text.cells import Grid, figures, units_text
from weldstress.output.text.flaw import FLAW_LIMITS, flaw_method, flaw_table
from weldstress.results.flaw import FlawResult, FlawResults

_SIZES = ("length", "height", "thickness", "ligament", "final_radius")


def flaw_page(result: FlawResults | FlawResult) -> Page:
    many = result.alone if isinstance(result, FlawResult) else result
    units, results = many.units, many.flaws
    rows = sorted(many.rows, key=lambda row: (row["verdict"] != "repair", row["cycles"]))
    worst = min(rows, key=lambda row: row["cycles"])
    answer = [
        f"Shortest life: {figures(worst['cycles'], 3)} cycles, of {worst['name']}."
        if worst["growing"]
        else "No flaw grows: ΔK is below the threshold."
    ]
    repairs = [place for place, row in enumerate(rows) if row["verdict"] == "repair"]
    if judged := sum(bool(row["verdict"]) for row in rows):
        rest = f"; {len(rows) - judged} without a required life" * (judged < len(rows))
        answer.insert(0, f"{len(repairs)} to repair, {judged - len(repairs)} to accept{rest}.")
    method = flaw_method(many)
    shown: list[Block] = [flaw_table(rows, units)]
    if growing := [r for r in results if r.growth and len(r.growth.sizes) > 1]:
        which = f" The {MOST_FLAWS} shortest lives are shown." * (len(growing) > MOST_FLAWS)
        sheet = partial(Sheet, [partial(flaws, growing, units)])
        shown.append(Picture(f"Crack size against cycles, for the flaws that grow.{which}", sheet))
    if strength := (results[0].yield_strength or 0) / units.stress:
        method.append(f"The plastic zone is added, for {strength:g} {units.stress_label} yield.")
    length, keys = units.length_label, (*_SIZES, "stress_range", "required_cycles")
    headings = [*(f"{key} ({length})" for key in _SIZES), f"range ({units.stress_label})"]
    given = [[r["name"], *("" if r[k] is None else f"{r[k]:.7g}" for k in keys)] for r in rows]
    models = list(results[0].cycles_by_model)
    lives = [[r["name"], *(figures(r[f"cycles_{m}"], 3) for m in models)] for r in rows]
    return Page(
        "Embedded flaws",
        f"Fitness for purpose · {units_text(units)}",
        [*answer, FLAW_LIMITS],
        many.warnings,
        {
            "Results": shown,
            "Inputs": [Grid(["flaw", *headings, "required cycles"], given)],
            "Evidence": [*method, "Cycles by each model:", Grid(["flaw", *models], lives)],
        },
    )

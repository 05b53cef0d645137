"""The least dimension that passes."""

from weldstress.output.text.cells import Grid, Shown, use_text
from weldstress.output.text.check import check_table, verdict_lines
from weldstress.output.text.run import unshown_sites
from weldstress.results.size import SizeResult


def size_line(sized: SizeResult) -> str:
    unit = "" if sized.vary.endswith("penetration") else f" {sized.result.unit_system.length_label}"
    return f"The least {sized.vary} that passes is {sized.value:g}{unit}."


def trials_table(sized: SizeResult) -> Grid:
    cells = [
        [t["verdict"], t.get("site") or "", f"{t['value']:g}", use_text(t.get("stress_ratio"))]
        for t in sized.trials
    ]
    chosen = [n for n, trial in enumerate(sized.trials) if trial["value"] == sized.value]
    return Grid(["verdict", "site", sized.vary, "stress ratio"], cells, 2, chosen)


def size_shown(sized: SizeResult) -> Shown:
    table = check_table(sized.check, sized.result, unshown_sites(sized.result))
    return [size_line(sized), *verdict_lines(sized.check), "", table]

"""The rows of a run, a convergence run or an extraction."""

import math

from weldstress.output.text.cells import Grid, Shown, life_and_use, life_text
from weldstress.results.rows import Row
from weldstress.results.run import Result

_SHORT = {
    "equivalent_structural_stress": "master",
    "notch_floor": "floor",
    "parent_metal": "parent",
    "misalignment": "misalign",
}


def corrections_text(row: Row) -> str:
    notes = [
        f"{_SHORT.get(c['name'], c['name'])} {'life ' * (c['acts_on'] == 'life')}x{c['factor']:.2f}"
        for c in row.corrections
        if abs(c["factor"] - 1) >= 0.005
    ]
    return ", ".join(notes + ["class unchecked"] * row.class_unchecked)


def _decimals(result: Result) -> int:
    """As many as give the largest stress four figures."""
    largest = max((row.stress_range for row in result.rows), default=0) or 1
    return min(max(3 - math.floor(math.log10(largest)), 0), 8)


def stress_text(result: Result, value: float | None) -> str:
    """With the table's decimals, so that rounding error reads as zero."""
    decimals = _decimals(result)
    return "" if value is None else f"{round(value, decimals) + 0:.{decimals}f}"


def row_table(result: Result) -> Grid:
    """A * marks the governing rows."""
    unit = result.unit_system.stress_label
    optional = ("equivalent_range", "repeats", "years", "utilisation")
    extras = [name for name in optional if any(getattr(r, name) is not None for r in result.rows)]
    if "years" in extras and "repeats" in extras:
        extras.remove("repeats")
    names = [*([] if "equivalent_range" in extras else ["cycles"]), *extras]
    cells = [
        [
            "*" if _governs(row, result) else "",
            row.site,
            row.method,
            row.curve,
            stress_text(result, row.stress_range),
            corrections_text(row),
            *(life_text(getattr(row, name)) for name in names),
        ]
        for row in result.rows
    ]
    headings = [name.replace("equivalent_range", "equivalent") for name in names]
    headings = ["", "site", "method", "curve", f"range {unit}", "corrections", *headings]
    return Grid(
        headings, cells, 4, [n for n, row in enumerate(result.rows) if _governs(row, result)]
    )


def _governs(row: Row, result: Result) -> bool:
    return bool(row.stress_range) and row in result.governing.values()


def headline(result: Result, mark: str = "") -> list[str]:
    """The shortest life, and the site that governs in each approach."""
    governing = {name: row for name, row in result.governing.items() if row.stress_range}
    if not governing:
        return []
    first = next(iter(governing.values()))
    sites: dict[str, list[str]] = {}
    for approach, row in governing.items():
        sites.setdefault(row.site, []).append(approach)
    return [
        f"Shortest life: {life_and_use(first)} at {first.site}, by {first.method}.",
        f"{mark}Governing: "
        + "; ".join(f"{site} ({', '.join(by)})" for site, by in sites.items())
        + ".",
    ]


def convergence_table(result: Result) -> Grid:
    """With the last three meshes. Rows that have not converged stand out."""
    decimals = _decimals(result) + 1
    cells = [
        [
            row.site,
            row.method,
            *(f"{v:.{decimals}f}" for v in (*(row.values or ())[-3:], row.extrapolated)),
            "" if row.order is None else f"{row.order:.1f}",
            f"{row.error_estimate:.2%}",
            "yes" if row.converged else "no" if row.trend == "monotone" else f"no: {row.trend}",
        ]
        for row in result.rows
    ]
    meshes = [f"mesh {n}" for n in range(1, len(result.meshes) + 1)][-3:]
    headings = ["site", "method", *meshes, "limit", "order", "error", "converged"]
    return Grid(headings, cells, 2, [n for n, row in enumerate(result.rows) if not row.converged])


def convergence_line(result: Result) -> str:
    sizes = ", ".join(f"{mesh['dofs']:,}" for mesh in result.meshes)
    verdict = "Converged" if result.converged else "Not converged"
    unit = result.unit_system.stress_label
    return f"{verdict} to {100 * (result.tolerance or 0):g} %. Ranges in {unit}; unknowns: {sizes}."


def run_shown(result: Result) -> Shown:
    model = result.model
    kind = "plane strain" if model["dimension"] == 2 else "solid"
    title = result.inputs.get("title") or result.inputs["joint"]["type"]
    about = f"{title}: {kind}, {model['element']}, {model['dofs']:,} unknowns"
    return [about, row_table(result), *headline(result, "* ")]


def convergence_shown(result: Result) -> Shown:
    return [convergence_table(result), convergence_line(result), *headline(result)[:1]]

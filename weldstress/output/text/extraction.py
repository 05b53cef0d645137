"""The rows from another solver's file, whose stresses are signed."""

from collections.abc import Mapping

from weldstress.output.text.cells import Grid, Shown, figures, life_text
from weldstress.results.extraction import Extraction


def source_line(result: Extraction) -> str:
    source = result.source
    read = f"as {','.join(source['components'])}" if source["components"] else "as displacements"
    steps = f"step {source['step']} of {source['steps']}"
    if factors := result.inputs.get("steps"):
        steps = sum_of_steps(factors)
    return f"{source['file']}: {steps}, {source['field']} {read}"


def sum_of_steps(factors: Mapping[str, float]) -> str:
    terms = (
        f"{'-' if factor < 0 else '+'} {f'{abs(factor):g} x ' * (abs(factor) != 1)}step {number}"
        for number, factor in factors.items()
    )
    return " ".join(terms).removeprefix("+ ")


def extraction_shown(result: Extraction) -> Shown:
    rows = result.rows
    noise = 1e-7 * max(row.stress_range for row in rows)
    columns = {"method": [row.method for row in rows], "curve": [row.curve for row in rows]}
    stresses = ("stress", "membrane", "bending", "design_range")
    for name in (*stresses, "cycles", "repeats", "years", "utilisation"):
        values = [getattr(row, name) for row in rows]
        if name in ("cycles", "repeats") and None not in values:
            columns[name] = list(map(life_text, values))
        elif any(value is not None for value in values):
            least = noise if name in stresses else 0
            columns[name] = [figures(0 if v and abs(v) < least else v) for v in values]
    if rows[0].along_weld:
        columns["worst at"] = [", ".join(f"{x:.6g}" for x in row.position) for row in rows]
    unit = result.unit_system.stress_label
    headings = [
        f"stress {unit}" if name == "stress" else name.replace("_", " ") for name in columns
    ]
    table = Grid(headings, list(zip(*columns.values(), strict=True)), 2)
    return [source_line(result), table, *alignment_note(result)]


def alignment_note(result: Extraction) -> list[str]:
    if any(each["name"] == "misalignment" for row in result.rows for each in row.corrections):
        return []
    return ["No misalignment is allowed for beyond the model's; misalignment.factor adds it."]

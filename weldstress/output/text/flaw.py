"""Embedded flaws."""

from collections.abc import Sequence
from typing import Any

from weldbase.units import Units
from weldstress.output.text.cells import Grid, Shown, figures
from weldstress.results.flaw import FlawResults

FLAW_LIMITS = "Fatigue alone: fracture and plastic collapse are not checked."


def flaw_table(rows: Sequence[dict[str, Any]], system: Units) -> Grid:
    """From the rows of the document. Flaws to repair stand out."""
    length, stress = system.length_label, system.stress_label
    judged = any(row["verdict"] for row in rows)
    columns = ["flaw", f"size\n{length}", f"range\n{stress}", f"ΔK\n{stress}√{length}"]
    columns += ["cycles", "AASHTO"] + (["verdict", f"tolerable\n{length}"] if judged else [])

    def cells(row: dict[str, Any]) -> list[str]:
        tolerable = (figures(row[f"tolerable_{key}"], 3) for key in ("length", "height"))
        return [
            row["name"],
            f"{row['length']:g} × {row['height']:g}",
            f"{row['stress_range']:.4g}",
            figures(row["k_range"], 3),
            figures(row["cycles"], 3) if row["growing"] else "not growing",
            row["category"] or "below E'",
            row["verdict"] or "",
            " × ".join(tolerable) if row["verdict"] else "",
        ][: len(columns)]

    repairs = [place for place, row in enumerate(rows) if row["verdict"] == "repair"]
    return Grid(columns, [cells(row) for row in rows], marked=repairs)


def flaw_method(results: FlawResults) -> list[str]:
    units, first = results.units, results.flaws[0]
    unit = f"{units.stress_label}√{units.length_label}"
    threshold = f"{first.law.threshold / units.intensity:.3g} {unit}"
    return [
        f"Model {first.model}; law {first.law.name}, threshold {threshold}.",
        f"Source: {first.law.source}.",
    ]


def flaws_shown(results: FlawResults) -> Shown:
    return [flaw_table(results.rows, results.units), "", *flaw_method(results), FLAW_LIMITS]

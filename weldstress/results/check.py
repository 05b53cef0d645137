"""The verdict of a check, in the user's units."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from postproc.life.verdict import Judged, Verdict


@dataclass(frozen=True)
class Check:
    """The `verdict` is pass, fail or incomplete. docs/checks.md describes every field.

    The site and its figures are those of the governing row, the first of the `rows`.
    """

    code: str
    edition: str
    approach: str
    verdict: str
    environment: str
    design_fatigue_factor: float
    site: str | None = None
    method: str | None = None
    curve: str | None = None
    cycles: float | None = None
    utilisation: float | None = None
    stress_ratio: float | None = None
    damage: float | None = None
    allowed_damage: float | None = None
    reasons: Sequence[str] = ()
    unchecked: Sequence[str] = ()
    rows: Sequence[Mapping[str, Any]] = ()
    covered: Mapping[str, str] = field(default_factory=dict)
    evidence: Verdict | None = field(default=None, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Returns the fields, as the JSON's `check` has them."""
        return {name: value for name, value in vars(self).items() if name != "evidence"}

    @staticmethod
    def of(verdict: Verdict) -> "Check":
        """Returns the check that the mechanics' `verdict` amounts to."""
        book, rows = verdict.coverage.book, [_cells(judged) for judged in verdict.rows]
        first = {k: v for row in rows[:1] for k, v in row.items() if not k.startswith("class")}
        return Check(
            book.terms["name"],
            book.terms["edition"],
            verdict.coverage.approach,
            verdict.outcome,
            verdict.coverage.settings.environment,
            book.design_fatigue_factor,
            **first,
            reasons=list(verdict.gaps),
            unchecked=list(verdict.unchecked),
            rows=rows,
            covered=verdict.coverage.covered,
            evidence=verdict,
        )

    @staticmethod
    def stored(cells: Mapping[str, Any]) -> "Check":
        """Returns the check that `to_dict` wrote as `cells`."""

        def lasting(row: Mapping[str, Any]) -> dict[str, Any]:
            return {**row, "cycles": math.inf} if row["site"] and row["cycles"] is None else {**row}

        return replace(Check(**lasting(cells)), rows=[lasting(row) for row in cells["rows"]])


def _cells(judged: Judged) -> dict[str, Any]:
    row, life = judged.row, judged.life
    return {
        "site": row.site,
        "method": row.method.name,
        "curve": life.curve,
        "cycles": life.cycles,
        "utilisation": life.utilisation,
        "stress_ratio": judged.stress_ratio,
        "damage": judged.damage,
        "allowed_damage": judged.allowed_damage,
        "class_reason": row.detail_class.why,
        "class_source": row.detail_class.source,
    }

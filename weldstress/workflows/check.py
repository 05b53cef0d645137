"""A case's verdict to its code."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from postproc.life.coverage import Coverage
from postproc.life.finding import Finding
from postproc.life.records import Settings
from postproc.life.rulebook import Rulebook
from postproc.life.superposition import Superposition
from postproc.life.verdict import Verdict, verdict
from postproc.stress.method import Method
from weldstress.case.case import Case
from weldstress.case.traffic import unchecked_traffic
from weldstress.results.analysis import Analysis


def verdict_of(case: Case, analysis: Analysis, stresses: Superposition) -> Verdict | None:
    if (book := case.rulebook) is None:
        return None
    coverage = Coverage(book, stresses, analysis.lines, check_settings(case, book, stresses))
    found = verdict(coverage, list(_gaps(case, coverage)))
    return replace(found, unchecked=[*found.unchecked, *unchecked_traffic(case)])


def check_settings(case: Case, book: Rulebook, stresses: Superposition) -> Settings:
    stated = [key for key in case.fatigue.model_fields_set if getattr(case.fatigue, key)]
    return book.settings(case.settings, stated, stresses.loads.loading.variable)


def case_findings(
    case: Case, stresses: Superposition, verdict: Verdict | None, methods: Collection[Method]
) -> Iterator[Finding]:
    """Any check's own rows, then the other methods'."""
    if verdict is None:
        return stresses.findings(methods, case.settings)
    own = (judged.row.finding for judged in verdict.rows)
    return chain(own, verdict.coverage.others(methods))


def mixed_environments(case: Case, found: Sequence[Finding]) -> Iterator[str]:
    wet = {each.life.line.is_wet for each in found}
    if len(wet) > 1 and case.environment == "air":
        dry = dict.fromkeys(e.reading.method.name for e in found if not e.life.line.is_wet)
        yield (
            f"Some curves are for seawater, but these are in air: {', '.join(dry)}. [check] gives "
            "one code and one environment for all."
        )


def _gaps(case: Case, coverage: Coverage) -> Iterator[str]:
    """What keeps the model from standing for the joint."""
    joint = case.joint
    if getattr(joint, "root", None) == "closed" and getattr(joint, "penetration", 1) < 1:
        details = [(row.detail_class, row.finding.reading.line.detail) for row in coverage.rows]
        if not any(found.covers and detail.kind != "rib" for found, detail in details):
            yield "The root is not assessed, as joint.root is closed."
    if not any(row.method.reads != "statics" for row in coverage.rows):
        return
    if case.model.dimension == 2 and not joint.plane_suffices:
        yield "A plane model is too far from this joint for a verdict; set model.dimension = 3."
    if case.model.element_name in ("Q4", "H8"):
        yield "Linear elements are too stiff for a verdict; remove model.element."

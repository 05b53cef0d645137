"""A case's verdict to its code."""

from collections.abc import Iterator

from postproc.life.coverage import Coverage
from postproc.life.superposition import Superposition
from postproc.life.verdict import Verdict, verdict
from weldstress.case.case import Case
from weldstress.results.analysis import Analysis


def verdict_of(case: Case, analysis: Analysis, stresses: Superposition) -> Verdict | None:
    if (book := case.rulebook) is None:
        return None
    stated = [key for key in case.fatigue.model_fields_set if getattr(case.fatigue, key)]
    settings = book.settings(case.settings, stated, stresses.loads.loading.variable)
    coverage = Coverage(book, stresses, analysis.lines, settings)
    return verdict(coverage, list(_gaps(case, coverage)))


def _gaps(case: Case, coverage: Coverage) -> Iterator[str]:
    """What keeps the model from standing for the joint."""
    joint = case.joint
    if getattr(joint, "root", None) == "closed" and getattr(joint, "penetration", 1) < 1:
        details = [(row.detail_class, row.finding.reading.line.detail) for row in coverage.rows]
        if not any(found.covers and detail.kind != "rib" for found, detail in details):
            yield "The root is not assessed, as joint.root is closed."
    if "torsion" in coverage.acting:
        yield "Shear from torsion is not checked by the code's rule for multiaxial stress."
    if not any(row.method.reads != "statics" for row in coverage.rows):
        return
    if case.model.dimension == 2 and not joint.plane_suffices:
        yield "A plane model is too far from this joint for a verdict; set model.dimension = 3."
    if case.model.element_name in ("Q4", "H8"):
        yield "Linear elements are too stiff for a verdict; remove model.element."

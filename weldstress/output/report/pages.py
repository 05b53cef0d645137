"""Which page each kind of result gets. The short ones stand here."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial, singledispatch

from weldbase.units import UNITS
from weldstress import __version__
from weldstress.output.pictures.galleries import overview
from weldstress.output.report.crack import crack_page
from weldstress.output.report.fit import fit_page
from weldstress.output.report.flaw import flaw_page
from weldstress.output.report.inputs import REPEAT, arguments, inputs, repeat_case, title_of
from weldstress.output.report.page import Block, Listing, Page, Picture, versions
from weldstress.output.report.prediction import prediction_page
from weldstress.output.report.run import extraction_page, run_page, size_page
from weldstress.output.report.study import study_page
from weldstress.output.report.welds import found_page, source_page
from weldstress.output.text.cells import Shown, life_and_use, life_text, units_text
from weldstress.output.text.export import export_line, toe_options
from weldstress.output.text.fillet import fillet_shown, k_source
from weldstress.output.text.fit import regression_line, regression_table
from weldstress.output.text.initiation import initiation_shown
from weldstress.output.text.life import cycles_line, life_shown
from weldstress.output.text.validation import validation_line, validation_notes, validation_table
from weldstress.results.base import BaseResult
from weldstress.results.crack import CrackResult
from weldstress.results.cycles import CountedCycles
from weldstress.results.export import Export
from weldstress.results.extraction import Extraction
from weldstress.results.fillet import FilletResult
from weldstress.results.fit import FitResult, RegressionResult
from weldstress.results.flaw import FlawResult, FlawResults
from weldstress.results.initiation import InitiationResult
from weldstress.results.life import LifeResult
from weldstress.results.prediction import Prediction
from weldstress.results.run import Result
from weldstress.results.size import SizeResult
from weldstress.results.study import StudyResult
from weldstress.results.validation import Validation
from weldstress.results.welds import FoundWelds, SourceResult


@singledispatch
def page(result: BaseResult) -> Page:
    raise NotImplementedError(type(result).__name__)


page.register(Result, run_page)
page.register(SizeResult, size_page)
page.register(Extraction, extraction_page)
page.register(SourceResult, source_page)
page.register(FoundWelds, found_page)
page.register(StudyResult, study_page)
page.register(CrackResult, crack_page)
page.register(Prediction, prediction_page)
page.register(FitResult, fit_page)
page.register(FlawResults | FlawResult, flaw_page)


def whole_page(result: BaseResult, command: str | None) -> Page:
    """If the page has no case file to repeat it by, it ends with the command and the versions."""
    own = page(result)
    repeat: list[Block] = [Listing(command), versions()] if command else [versions()]
    return replace(own, sections={**own.sections, REPEAT: own.sections.get(REPEAT, repeat)})


def _short(
    result: BaseResult, titles: tuple[str, str], answer: str, shown: Shown, caption: str
) -> Page:
    """The answer, what the terminal shows, and the summary figure."""
    blocks: list[Block] = [*filter(None, shown), Picture(caption, partial(overview, result))]
    return Page(*titles, [answer], result.warnings, {"Results": blocks})


def _with(short: Page, sections: Mapping[str, Sequence[Block]]) -> Page:
    return replace(short, sections={**short.sections, **sections})


@page.register
def _life(result: LifeResult) -> Page:
    titles = "Fatigue life", f"A given stress · {units_text(UNITS[result.units])}"
    answer = f"Life: {life_and_use(result)}, on {result.curve}."
    caption = "The design range, which includes the corrections on stress, on its curve."
    short = _short(result, titles, answer, life_shown(result), caption)
    return _with(short, {"Inputs": arguments(result.inputs)})


@page.register
def _initiation(result: InitiationResult) -> Page:
    case, first = result.case, result.rows[0]
    tables = case.to_dict()
    about = f"Initiation and growth · {case.joint.type} · {units_text(case.unit_system)}"
    answer = f"Shortest mean life: {life_text(first.cycles)} cycles, at {first.site}."
    caption = "The cycles to start a crack and to grow it, at each site where it is worst."
    short = _short(result, (title_of(tables), about), answer, initiation_shown(result), caption)
    repeat = repeat_case(tables, "initiation", __version__)
    return _with(short, {"Inputs": inputs(case, "initiation"), REPEAT: repeat})


@page.register
def _fillet(result: FilletResult) -> Page:
    titles = "Toe against root", f"Load-carrying cruciform · {units_text(result.units)}"
    answer = f"The {result.governing} governs, by {k_source(result)}."
    caption = "Maddox's lower bounds for this weld."
    given = {k: result.cells().get(k) for k in ("thickness", "leg", "penetration", "stress_range")}
    short = _short(result, titles, answer, fillet_shown(result), caption)
    return _with(short, {"Inputs": arguments(given)})


@page.register
def _regression(result: RegressionResult) -> Page:
    answer, caption = regression_line(result) + ".", "Each term's effect on log N."
    return _short(
        result, ("Regression", "Fatigue tests"), answer, [regression_table(result)], caption
    )


@page.register
def _cycles(result: CountedCycles) -> Page:
    titles, caption = (
        ("Counted cycles", "Rainflow, to ASTM E1049"),
        "Ranges are in the history's unit.",
    )
    return _short(result, titles, cycles_line(result), [], caption)


@page.register
def _validation(result: Validation) -> Page:
    titles = "Validation", "Published and independent results, recomputed"
    caption = "Each value's difference from its reference."
    short = _short(result, titles, validation_line(result), [validation_table(result)], caption)
    return _with(short, validation_notes(result))


@page.register
def _export(result: Export) -> Page:
    about = f"Model for another solver · {units_text(UNITS[result.units])}"
    toes: Sequence[Block] = [Listing("\n".join(toe_options(result)))]
    return Page(result.file.name, about, [export_line(result)], result.warnings, {"Toes": toes})

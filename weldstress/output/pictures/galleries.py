"""Which pictures each kind of result has, and drawing one by its name."""

from functools import partial, singledispatch

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from weldbase import InputError
from weldbase.units import UNITS
from weldstress.output.pictures import cracks, evidence, life, prediction, results, welds
from weldstress.output.pictures.studies import plot_study
from weldstress.output.pictures.style import Catalogue, Panel, Sheet, choose, new_figure
from weldstress.results.base import BaseResult
from weldstress.results.crack import CrackResult
from weldstress.results.cycles import CountedCycles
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
def gallery(result: BaseResult) -> Catalogue:
    return {}


def _whole(**panels: Panel) -> Catalogue:
    return {name: {None: panel} for name, panel in panels.items()}


gallery.register(Result, results.catalogue)
gallery.register(SourceResult, welds.catalogue)


@gallery.register
def _found(result: FoundWelds) -> Catalogue:
    return _whole(welds=partial(welds.found_lines, result))


@gallery.register
def _size(result: SizeResult) -> Catalogue:
    return results.catalogue(result.result)


@gallery.register
def _crack(result: CrackResult) -> Catalogue:
    path = _whole(path=partial(cracks.path, result)) if result.path else {}
    return _whole(growth=partial(cracks.growth, result)) | path


@gallery.register
def _initiation(result: InitiationResult) -> Catalogue:
    return _whole(lives=partial(cracks.lives, result))


@gallery.register
def _prediction(result: Prediction) -> Catalogue:
    return _whole(sn=partial(prediction.band, result))


@gallery.register
def _flaws(result: FlawResults | FlawResult) -> Catalogue:
    many = result.alone if isinstance(result, FlawResult) else result
    found = [each for each in many.flaws if each.growth]
    growing = [each for each in found if each.growth and len(each.growth.sizes) > 1]
    return _whole(growth=partial(cracks.flaws, growing or found, many.units)) if found else {}


@gallery.register
def _life(result: LifeResult) -> Catalogue:
    units, found = UNITS[result.units], result.evidence
    panels = _whole(sn=partial(life.sn_curves, {("the stress",): result}, units))
    if result.damage is None:
        return panels
    spectrum = partial(life.spectrum, found, "Spectrum", units)
    return panels | _whole(spectrum=spectrum, damage=partial(life.damage, found, units))


@gallery.register
def _cycles(result: CountedCycles) -> Catalogue:
    return _whole(spectrum=partial(life.counted, result))


@gallery.register
def _fit(result: FitResult) -> Catalogue:
    return _whole(sn=partial(evidence.fitted, result))


@gallery.register
def _regression(result: RegressionResult) -> Catalogue:
    return _whole(coefficients=partial(evidence.coefficients, result))


@gallery.register
def _fillet(result: FilletResult) -> Catalogue:
    return _whole(sn=partial(evidence.fillet_lines, result))


@gallery.register
def _validation(result: Validation) -> Catalogue:
    return _whole(differences=partial(evidence.differences, result))


def overview(result: BaseResult) -> Sheet:
    """The summary figure: a result's first two pictures, unless it has its own."""
    run = result.result if isinstance(result, SizeResult) else result
    if isinstance(run, FoundWelds):
        return Sheet([partial(welds.found_lines, run)], 7.0)
    if isinstance(run, Result) and not isinstance(run, SourceResult):
        return results.summary(run)
    return Sheet([panels[None] for panels in gallery(result).values() if None in panels][:2])


def plot(
    result: BaseResult, picture: str | None, site: str | None, ax: Axes | None
) -> Figure | Axes:
    """For a study, the approach stands in the place of the site."""
    if isinstance(result, StudyResult):
        return plot_study(result, picture, site, ax)
    found = gallery(result)
    if not found:
        raise InputError("this result has nothing to plot")
    if picture is None and not (site or ax):
        return overview(result).draw(new_figure())
    if picture is None and len(found) > 1:
        raise InputError(f"name the picture for this site or axes: {', '.join(found)}")
    sites = found[choose("picture", picture or next(iter(found)), found)]
    named = [name for name in sites if name]
    if site and not named:
        raise InputError(f"the picture {picture!r} is of the whole joint; leave out the site")
    panel = sites[choose("site", site, named)] if site else next(iter(sites.values()))
    return panel(ax or new_figure().add_subplot())

"""Whether embedded flaws may stay."""

from collections.abc import Sequence

from postproc.fracture.embedded import FlawModel
from postproc.fracture.flaws import Flaw, flaw_assessment
from postproc.fracture.laws import DEFAULT_LAW, GrowthLaw
from weldbase import InputError
from weldbase.units import Units
from weldstress.results.flaw import FlawResult, FlawResults


def assess_flaw(
    flaw: Flaw,
    law: GrowthLaw | str = DEFAULT_LAW,
    model: FlawModel = "circumscribed",
    yield_strength: float | None = None,
) -> FlawResult:
    """A flaw's life at constant amplitude, its quality category, and accept or repair.

    In mm and MPa, and for fatigue alone. `law` is a growth law or its name, `model` says how the
    flaw becomes a crack, and a `yield_strength` adds the plastic zone. Raises InputError for an
    unknown law or model, or a final radius that leaves no room to grow.
    """
    return FlawResult.of(flaw_assessment(flaw, law, model, yield_strength))


def assess_flaws(
    flaws: Sequence[Flaw],
    law: GrowthLaw,
    model: FlawModel,
    yield_strength: float | None,
    units: Units,
    table_warnings: Sequence[str] = (),
) -> FlawResults:
    """An error names its flaw, if there are several."""
    found = []
    for flaw in flaws:
        try:
            found.append(flaw_assessment(flaw, law, model, yield_strength))
        except InputError as error:
            alone = [each.name for each in flaws] == [Flaw.name]
            raise InputError(str(error) if alone else f"{flaw.name}: {error}") from None
    return FlawResults(found, units, tuple(table_warnings))

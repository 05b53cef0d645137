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
    """An embedded flaw's fatigue life at constant amplitude, in mm and MPa.

    - `flaw`: a `Flaw`, which also holds the stress range and the required life.
    - `law`: a growth law, or the name of one in docs/flaws.md.
    - `model`: the shape as which the flaw grows, from that page too.
    - `yield_strength`: if given, the plastic zone is added to the crack.

    Returns the life as `cycles`, the quality `category`, and with a required life the `verdict`
    "accept" or "repair". Raises InputError for an unknown law or model, or a final radius that
    leaves no room to grow.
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

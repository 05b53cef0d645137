"""weldstress maddox"""

from typing import Annotated

import typer

from weldbase.units import UNITS
from weldstress.cli.options import JsonOption, OutOption, UnitsOption
from weldstress.cli.terminal import print_warnings


def command(
    thickness: Annotated[float, typer.Option(metavar="X", help="Of the loaded plate.")],
    leg: Annotated[float, typer.Option(metavar="X", help="Both legs of the fillets.")],
    penetration: Annotated[
        float, typer.Option(metavar="X", help="The fused fraction of the plate.")
    ] = 0.0,
    stress_range: Annotated[
        float | None, typer.Option("--range", metavar="X", help="Axial stress range in the plate.")
    ] = None,
    model: Annotated[
        bool, typer.Option("--model", help="Add the results with K from finite elements.")
    ] = False,
    units: UnitsOption = "mm",
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Generalised stress and optimum weld of a load-carrying cruciform.

    \b
    Examples:
      weldstress maddox --thickness 25 --leg 15 --range 80
      weldstress maddox --thickness 25 --leg 15 --model
    """
    from weldbase.checks import positive
    from weldstress.cli.delivery import check_out, deliver
    from weldstress.output.text.fillet import fillet_shown
    from weldstress.results.fillet import FilletResult
    from weldstress.workflows.fillet import assess_fillet

    positive(thickness=thickness, leg=leg, stress_range=stress_range)
    system = UNITS[units]
    stress = stress_range * system.stress if stress_range else None
    weld = thickness * system.length, leg * system.length, penetration, stress
    frank, meshed = assess_fillet(*weld), None
    check_out(out, FilletResult)
    if model:
        meshed = FilletResult.of(assess_fillet(*weld, model=True), units=system, from_model=True)
    deliver(FilletResult.of(frank, units=system, beside=meshed), fillet_shown, out, as_json)
    print_warnings(f"model: {w}" for w in (meshed or frank).warnings if w not in frank.warnings)

"""weldstress life"""

from pathlib import Path
from typing import Annotated

from weldstress.cli.options import (
    ColumnOption,
    CyclesOption,
    DecimalOption,
    FatigueOption,
    JsonOption,
    OutOption,
    PerYearOption,
    RepeatingOption,
    SheetOption,
    UnitsOption,
    WeibullOption,
    option,
)


def command(
    curve: Annotated[str, option("--curve", "NAME", "As iiw:90; see weldstress curves.")],
    stress_range: Annotated[float | None, option("--range", "X", "The stress range.")] = None,
    history: Annotated[Path | None, option("--history", "FILE", "Stresses in time.")] = None,
    spectrum: Annotated[
        Path | None, option("--spectrum", "FILE", "Columns stress_range, cycles, perhaps ratio.")
    ] = None,
    weibull: WeibullOption = None,
    cycles: CyclesOption = None,
    ratio: Annotated[
        float | None, option("--ratio", "R", "Minimum over maximum stress. Default: 0.")
    ] = None,
    column: ColumnOption = None,
    scale: Annotated[
        float | None, option("--scale", "X", "Stress per unit of a history of strain or force.")
    ] = None,
    repeating: RepeatingOption = False,
    repeats_per_year: PerYearOption = None,
    method: Annotated[
        str | None, option("--method", "NAME", "What gave the stress, as nominal or lse_0410.")
    ] = None,
    thickness: Annotated[
        float | None, option("--thickness", "X", "Of the plate; brings in the size effect.")
    ] = None,
    bending_share: Annotated[
        float, option("--bending-share", "X", "The part of the stress that is bending, 0 to 1.")
    ] = 0.0,
    settings: FatigueOption = None,
    units: UnitsOption = "mm",
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Fatigue life at a toe from a stress range, a spectrum or a history.

    \b
    Examples:
      weldstress life --curve iiw:90 --range 100
      weldstress life --curve ec3:71 --history gauges.csv --column sg1 --set strength_factor=1.35
      weldstress life --curve dnv:D:cp --range 250 --weibull 1 --cycles 1e8 --thickness 40
    """
    from weldstress.case.keys import parse_settings
    from weldstress.cli.delivery import deliver
    from weldstress.output.text.life import life_shown
    from weldstress.workflows.life import life

    result = life(
        curve,
        stress_range,
        history=history,
        spectrum=spectrum,
        weibull=weibull,
        cycles=cycles,
        ratio=ratio,
        column=column,
        scale=scale,
        repeating=repeating,
        repeats_per_year=repeats_per_year,
        method=method,
        thickness=thickness,
        bending_share=bending_share,
        units=units,
        sheet=sheet,
        decimal=decimal,
        fatigue=parse_settings(settings),
    )
    deliver(result, life_shown, out, as_json)

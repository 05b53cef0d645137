"""The life under a stress that the user gives."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from postproc.life import curves
from postproc.life.assessment import assess
from postproc.life.records import Place, Stress
from postproc.stress.methods import METHODS
from weldbase import InputError
from weldbase.checks import one_of, only_with, within
from weldbase.units import UNITS, UnitName
from weldstress.case.arguments import LoadArguments, Samples
from weldstress.case.fatigue import FatigueTable
from weldstress.results.life import LifeResult
from weldstress.results.rows import life_fields


def life(
    curve: str,
    stress_range: float | None = None,
    *,
    history: Samples | None = None,
    spectrum: Samples | None = None,
    weibull: float | None = None,
    cycles: float | None = None,
    ratio: float | None = None,
    column: str | None = None,
    scale: float | None = None,
    repeating: bool = False,
    repeats_per_year: float | None = None,
    method: str | None = None,
    thickness: float | None = None,
    bending_share: float = 0.0,
    fatigue: FatigueTable | Mapping[str, Any] | None = None,
    units: UnitName = "mm",
    sheet: str | None = None,
    decimal: str | None = None,
) -> LifeResult:
    """The fatigue life at a toe on a `curve`, as "iiw:90". Numbers are in `units`.

    Give one of these:

    - `stress_range`, at constant amplitude. With `weibull`, a shape parameter, it is instead the
      range that is exceeded once in `cycles`.
    - `history`: a sequence of stresses, or a file with them in its only signal or in `column`.
      `scale` is the stress per unit of its numbers. If it is `repeating`, its residue closes.
    - `spectrum`: rows of stress range, cycles and perhaps ratio, or a file with those columns.

    `ratio` is minimum over maximum stress, by default 0. `repeats_per_year` gives the life in
    years. `sheet` and `decimal` help to read a file. `method` names what gave the stress,
    `thickness` brings in the size effect, and `bending_share` is the part of the stress that is
    bending. `fatigue` holds further keys of a case's table of that name.

    Raises InputError, which names the argument, for one that is missing, impossible or idle.
    """
    if sum(given is not None for given in (stress_range, history, spectrum)) != 1:
        raise InputError("give one of `stress_range`, `history` and `spectrum`")
    only_with("`history`", history, scale=scale)
    only_with("`stress_range`", stress_range, weibull=weibull)
    variation = LoadArguments(
        *(history, spectrum, weibull, cycles, ratio),
        *(column, repeating, repeats_per_year, sheet, decimal),
    )
    one_of(UNITS, units=units)
    within(0, 1e6, stress_range=stress_range)
    within(1e-3, 1e4, thickness=thickness)
    within(-1e9, 1e9, scale=scale)
    within(0, 1, bending_share=bending_share)
    if method is not None:
        one_of(METHODS, method=method)
    system, table, line = UNITS[units], FatigueTable.given(fatigue), curves.curve(curve)
    if thickness is None and table.thickness_exponent and not table.effective_thickness:
        raise InputError("thickness_exponent needs `thickness`")

    unused = ("fatigue.curve is not used, as the curve is named.",) * (
        table.curve not in (None, curve)
    )
    size = (stress_range or 0) * system.stress
    loading, name = variation.read("stress", system.stress, size, scale)
    place = Place(
        METHODS[method] if method else None,
        thickness=thickness and thickness * system.length,
        notch_radius=line.radius or 1.0,
        material="aluminium" if line.material == "aluminium" else "steel",
    )
    settings = replace(table.settings(system), curve=curve)
    found = assess(place, Stress(1.0, 1.0 - bending_share), loading, settings)
    given = {
        "stress_range": stress_range,
        **variation.given(),
        "scale": scale,
        "method": method,
        "thickness": thickness,
        "bending_share": bending_share or None,
        "fatigue": table.model_dump(exclude_unset=True) or None,
    }
    return LifeResult(
        units=units,
        column=name,
        warnings=(*found.warnings, *unused),
        inputs={key: value for key, value in given.items() if value is not None},
        evidence=found,
        **life_fields(found, system),
    )

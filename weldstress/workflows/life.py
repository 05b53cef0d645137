"""The life under a stress that the user gives."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from postproc.life import curves
from postproc.life.assessment import assess
from postproc.life.rainflow import Cycles
from postproc.life.records import Metal, Place, Stress
from postproc.stress.methods import METHODS
from weldbase import InputError
from weldbase.checks import one_of, only_with, within
from weldbase.units import UNITS, UnitName, Units
from weldstress.case.arguments import LoadArguments
from weldstress.case.conversion import MODULI, Conversion, size_warnings
from weldstress.case.fatigue import FatigueTable
from weldstress.case.histories import RESIDUES
from weldstress.case.sources import Samples, TableOptions
from weldstress.results.life import LifeResult
from weldstress.results.rows import life_fields

_THINNEST, _THICKEST = 3.0, 300.0  # mm


def life(
    curve: str,
    stress_range: float | None = None,
    *,
    history: Samples | None = None,
    spectrum: Samples | Cycles | None = None,
    weibull: float | None = None,
    cycles: float | None = None,
    ratio: float | None = None,
    column: str | int | None = None,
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
    header_row: int | None = None,
    encoding: str | None = None,
    where: str | Sequence[str] | None = None,
    column_unit: str | None = None,
    modulus: float | None = None,
) -> LifeResult:
    """The fatigue life at a toe on a `curve`, as "iiw:90". Numbers are in `units`.

    Give one of these:

    - `stress_range`, at constant amplitude. With `weibull`, a shape parameter, it is instead the
      range that is exceeded once in `cycles`.
    - `history`: a sequence of stresses; or a file, a list of files or a data frame with them in
      its only signal or in `column`, a name or a number. If it is `repeating`, its residue closes.
    - `spectrum`: rows of stress range, cycles and perhaps ratio; the result of `rainflow`; or
      files or a data frame of counted cycles. A column `scale` multiplies `stress_range`.

    A column's unit is converted, and `column_unit` gives it where the table does not. Strain
    becomes stress by `modulus`, by default that of the curve's metal. `scale` multiplies a stress,
    and is otherwise the stress per unit of the numbers. `sheet`, `decimal`, `header_row` and
    `encoding` help to read a file, and `where`, as "sensor=A", chooses its rows.

    `ratio` is minimum over maximum stress, by default 0. `repeats_per_year` gives the life in
    years. `method` names what gave the stress, `thickness` brings in the size effect, and
    `bending_share` is the part of the stress that is bending. `fatigue` holds further keys of a
    case's table of that name.

    Returns the life as `cycles`, with its `corrections`, and under variable amplitude the `damage`.
    Raises InputError, which names the argument, for one that is missing, impossible or of no use.
    """
    tabled = spectrum if history is None else history
    if (history is None) == (stress_range is None and spectrum is None):
        raise InputError("give one of `stress_range`, `history` and `spectrum`")
    only_with(
        "`history` or `spectrum`", tabled, scale=scale, column_unit=column_unit, modulus=modulus
    )
    only_with("`stress_range`", stress_range, weibull=weibull)
    variation = LoadArguments(
        *(history, spectrum, weibull, cycles, ratio),
        *(column, repeating, repeats_per_year),
        TableOptions(sheet, decimal, header_row, encoding, where),
    )
    one_of(UNITS, units=units)
    within(0, 1e6, stress_range=stress_range)
    within(1e-3, 1e4, thickness=thickness)
    within(-1e9, 1e9, scale=scale)
    within(0, 1, bending_share=bending_share)
    if method is not None:
        one_of(METHODS, method=method)
    system, table, line = UNITS[units], FatigueTable.given(fatigue), curves.curve(curve)
    within(1e4, 5e5, system.stress, modulus=modulus)
    if thickness is None and table.thickness_exponent and not table.effective_thickness:
        raise InputError("thickness_exponent needs `thickness`")

    unused = ("fatigue.curve is not used, as the curve is named.",) * (
        table.curve not in (None, curve)
    )
    metal: Metal = "aluminium" if line.material == "aluminium" else "steel"
    elastic = modulus * system.stress if modulus else MODULI[metal]
    conversion = Conversion("stress", system, elastic, scale, column_unit, own=bool(modulus))
    read = variation.read(conversion, stress_range and stress_range * system.stress)
    place = Place(
        METHODS[method] if method else None,
        thickness=thickness and thickness * system.length,
        notch_radius=line.radius or 1.0,
        material=metal,
    )
    settings = replace(table.settings(system), curve=curve)
    found = assess(place, Stress(1.0, 1.0 - bending_share), read.loading, settings)
    given = {
        "stress_range": stress_range,
        **variation.given(),
        "scale": scale,
        "column_unit": column_unit,
        "modulus": modulus,
        "method": method,
        "thickness": thickness,
        "bending_share": bending_share or None,
        "fatigue": table.model_dump(exclude_unset=True) or None,
    }
    doubts = [*size_warnings(found.largest_range, system), *_thickness_warnings(thickness, system)]
    doubts += table.without_shear
    return LifeResult(
        units=units,
        column=read.column,
        residue=None if history is None else RESIDUES[bool(repeating)],
        warnings=(*read.warnings, *doubts, *found.warnings, *unused),
        inputs={key: value for key, value in given.items() if value is not None},
        evidence=found,
        **life_fields(found, system),
    )


def _thickness_warnings(thickness: float | None, units: Units) -> list[str]:
    """A thickness in metres or inches would silently lose the size effect."""
    if thickness is None or _THINNEST <= thickness * units.length <= _THICKEST:
        return []
    return [
        f"`thickness` is {thickness:g} {units.length_label}, which is unusual for a welded plate; "
        "is it in another unit?"
    ]

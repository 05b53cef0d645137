"""Hot-spot stress and life from another solver's result file."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from fea.formats.shared.fields import FileFields, from_displacements, from_stresses
from fea.formats.shared.reading import read_results
from fea.formats.shared.region import body_of, coordinate_error
from fea.material import Elastic
from geometries.typed import typed_stations
from postproc.life.finding import Finding
from postproc.life.loads import Loads
from postproc.life.records import Metal
from postproc.life.superposition import findings
from postproc.stress.imported.line import MeasuredToe, TypedToe, measured, surroundings
from postproc.stress.imported.readings import LOAD, methods_for, survey_file
from postproc.stress.method import Method
from postproc.stress.methods.extrapolated import LINEAR
from postproc.stress.survey import Survey
from weldbase import InputError
from weldbase.checks import one_of, within
from weldbase.units import FILE_UNITS, Units
from weldstress.case.arguments import LoadArguments
from weldstress.case.conversion import SMALLEST_STRESS, Conversion
from weldstress.case.fatigue import FatigueTable
from weldstress.case.histories import RESIDUES
from weldstress.case.sources import Samples, TableOptions
from weldstress.results.extraction import Extraction
from weldstress.results.rows import row_of, row_warnings


def extract(
    file: str | Path,
    toe: ArrayLike,
    away: ArrayLike,
    inward: ArrayLike,
    thickness: float,
    *,
    edge: bool = False,
    symmetric: bool = False,
    spacing: float | None = None,
    methods: Sequence[str] | None = None,
    units: Literal["mm", "in", "m"] = "mm",
    step: int | None = None,
    field: str | None = None,
    components: str | Sequence[str] | None = None,
    modulus: float | None = None,
    poisson: float | None = None,
    plane: Literal["strain", "stress"] | None = None,
    scale: float = 1.0,
    ratio: float = 0.0,
    material: Literal["steel", "aluminium"] = "steel",
    fatigue: FatigueTable | Mapping[str, Any] | None = None,
    history: Samples | None = None,
    spectrum: Samples | None = None,
    weibull: float | None = None,
    cycles: float | None = None,
    column: str | int | None = None,
    repeating: bool = False,
    repeats_per_year: float | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    encoding: str | None = None,
    where: str | Sequence[str] | None = None,
) -> Extraction:
    """Each method's stress and life at a toe, or where they are worst along a toe line.

    `toe` is a point or several; `away` runs along the plate's surface from the weld, and `inward`
    into the plate. With `modulus`, stresses are computed from the displacements. Numbers are in
    the file's `units`, and `fatigue` is a case's table of that name.

    The file's stress times `scale` is the range. A `history`, `spectrum` or `weibull` distribution
    is given as for `life`, in multiples of that. docs/other-solvers.md describes every argument.

    Raises InputError if the file cannot be read, or the toe does not fit its mesh.
    """
    one_of(FILE_UNITS, units=units)
    one_of(get_args(Metal), material=material)
    system, table = FILE_UNITS[units], FatigueTable.given(fatigue)
    with _units_in_doubt():
        within(0.2, 1000, system.length, thickness=thickness)
    within(1e-3, 1e6, system.length, spacing=spacing)
    within(1e-12, 1e12, scale=abs(scale))
    elastic = _elastic(modulus, poisson, plane, components, system)
    variation = LoadArguments(
        *(history, spectrum, weibull, cycles, ratio or None),
        *(column, repeating, repeats_per_year),
        TableOptions(sheet, decimal, header_row, encoding, where),
    )
    read = variation.read(Conversion("ratio", system), 1.0)
    loads = Loads([LOAD], np.array([float(scale)]), read.loading, axial=[LOAD])
    t = thickness * system.length
    stations = typed_stations(
        toe, away, inward, t, (spacing or 0) * system.length or t / 4, system.length
    )
    typed = TypedToe(stations, edge, symmetric, system)
    wanted = _wanted(typed, methods)

    results = read_results(Path(file), step)
    body = surroundings(body_of(results, system.length), typed)
    if elastic:
        source = from_displacements(results, body, system.length, system.stress, elastic, field)
    else:
        order = components.split(",") if isinstance(components, str) else components
        source = from_stresses(results, body, system.length, system.stress, field, order)
    general = [*body.warnings, *source.warnings, *read.warnings]
    if step is None and results.steps > 1:
        general.append(f"The last of the file's {results.steps} steps is read; `step` chooses.")
    if plane and body.dimension == 3:
        raise InputError("`plane` is for plane elements, and the file has solids; drop it")
    if elastic and body.dimension == 2 and plane is None:
        general.append("Plane strain is assumed; confirm or change that with `plane`.")
    found = measured(typed, source, coordinate_error(results, body, system.length))
    survey, notes = _survey(source, found, wanted)

    # The yield strength is in MPa beside metres too, as in every table of steels.
    settings = table.settings(replace(system, force=1e6) if units == "m" else system)
    lives = findings(survey, wanted, loads, settings, material, Elastic.poisson)
    rows = tuple(row_of(each, system, signed=True) for each in sorted(lives, key=_in_order(wanted)))
    general += notes
    if max(each.stress_range for each in lives) > 1e4:
        general.append("The stress is beyond any metal's strength; check `units` and `scale`.")
    if 0 < max(each.life.largest_range * each.stressed for each in lives) < SMALLEST_STRESS:
        general.append("The stress is too small to be a service stress; check `units` and `scale`.")
    about = {
        "file": str(file),
        "dimension": body.dimension,
        "nodes": len(results.points),
        "elements": list(body.blocks),
        "step": results.step,
        "steps": results.steps,
        "field": source.name,
        "components": source.components,
    }
    inputs = {
        "units": units,
        "toe": np.atleast_2d(toe).tolist(),
        "away": np.atleast_2d(away).tolist(),
        "inward": np.atleast_2d(inward).tolist(),
        "thickness": thickness,
        "edge": edge,
        "symmetric": bool(found.line.plate and found.line.plate.halved.any()),
        "modulus": modulus,
        "poisson": elastic and elastic.poisson,
        "plane": (plane or "strain") if elastic and body.dimension == 2 else None,
        "scale": scale,
        "ratio": ratio,
        **variation.given(),
        **({} if history is None else {"residue": RESIDUES[bool(repeating)]}),
        "material": material,
        "fatigue": table.model_dump(exclude_unset=True),
    }
    warnings = (*general, *row_warnings(rows, with_sites=False))
    return Extraction(rows, warnings, about, inputs, general_warnings=tuple(general))


def _in_order(methods: Sequence[Method]) -> Callable[[Finding], int]:
    return lambda finding: methods.index(finding.reading.method)


def _wanted(toe: TypedToe, names: Sequence[str] | None) -> list[Method]:
    possible = {method.name: method for method in methods_for(toe)}
    for name in names or ():
        one_of(possible, methods=name)
    usual = (name for name, method in possible.items() if not method.on_request)
    return [possible[name] for name in dict.fromkeys(names or usual)]


def _survey(
    source: FileFields, toe: MeasuredToe, wanted: Sequence[Method]
) -> tuple[Survey, list[str]]:
    """With the warnings about the toe, and about the methods that could not be read."""
    notes = list(toe.warnings)
    if toe.thickness_fault:
        if not all(method.read_outs for method in wanted):
            raise InputError(
                f"{toe.thickness_fault}. With surface `methods` alone, as {LINEAR.name}, it is "
                "taken as given"
            )
        notes.append(f"{toe.thickness_fault}.")
    survey = survey_file(source, toe, wanted)
    lost = [
        f"{o.method.name} is left out: {o.cause}." for o in survey.omissions if o.method in wanted
    ]
    if len(lost) == len(wanted):
        raise InputError("no method can be applied at this toe. " + " ".join(lost))
    return survey, notes + lost


@contextmanager
def _units_in_doubt() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{error}, or check `units`") from None


def _elastic(
    modulus: float | None, poisson: float | None, plane: str | None, order: object, units: Units
) -> Elastic | None:
    if modulus is None:
        if poisson is not None or plane:
            raise InputError("`poisson` and `plane` go with `modulus`")
        return None
    if order:
        raise InputError(
            "`components` is for stresses, and `modulus` reads displacements; drop one"
        )
    with _units_in_doubt():
        within(1e4, 5e5, units.stress, modulus=modulus)
    within(0, 0.45, poisson=poisson)
    one_of(("strain", "stress"), plane=plane or "strain")
    return Elastic(modulus * units.stress, 0.3 if poisson is None else poisson, plane == "stress")

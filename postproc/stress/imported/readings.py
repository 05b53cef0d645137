"""The methods on a file's field, each with the doubts that the file's digits and mesh raise."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fea.field import StressField
from fea.formats.shared.fields import FileFields
from postproc.stress.imported.line import MeasuredToe, TypedToe
from postproc.stress.limits import of_measured
from postproc.stress.method import Method
from postproc.stress.methods import METHODS
from postproc.stress.methods.dong import DONG
from postproc.stress.methods.ttwt import TTWT
from postproc.stress.reading import Reading
from postproc.stress.survey import Survey, read_line, surveyed, with_supporting
from weldbase.units import Units

LOAD = "file"  # the name of the file's one load
_NOISE = 0.005  # the share of rounding error that a stress may have without a warning
_ALL_NOISE = 0.25
_AGREEMENT = 0.03  # of the two sections, which give one stress by equilibrium


def methods_for(toe: TypedToe) -> list[Method]:
    """Those that need nothing but the field and the plate."""
    return [
        method
        for method in METHODS.values()
        if toe.kind in method.lines and method.reads not in ("rounding", "statics")
    ]


def survey_file(source: FileFields, toe: MeasuredToe, methods: Sequence[Method]) -> Survey:
    """The methods' readings under the file's load. The two sections are read as a check."""
    typed = toe.typed
    readings = _best_readings(source, toe, list(dict.fromkeys([*with_supporting(methods), TTWT])))
    disagreement = tuple(_disagreement(readings, typed.units))
    found = []
    for method, reading in readings.items():
        if _noise(reading) > _ALL_NOISE:
            cause = "it is lost in the rounding of the file's displacements"
            reading = replace(reading, stress=reading.stress * np.nan, cause=cause)
        elif reading.known.any():
            coarse = of_measured(method, toe.elements, typed.thickness, typed.gauge, typed.units)
            doubts = [*coarse, *_loaded_surface(reading, source), *reading.warnings]
            doubts += _doubts(reading, typed.units)
            doubts += disagreement * (method.reads == "section")
            reading = replace(reading, warnings=tuple(doubts))
        found.append(reading.combined(np.eye(reading.stress.shape[2], 1)))
    return surveyed(found, [LOAD])


def _best_readings(
    source: FileFields, toe: MeasuredToe, methods: Sequence[Method]
) -> dict[Method, Reading]:
    """From the displacements for the methods that gain by it, if they have the digits."""

    def read(field: StressField, methods: Sequence[Method]) -> dict[Method, Reading]:
        loads = [LOAD] * field.stress.shape[1]
        return {r.method: r for r in read_line(field, toe.line, methods, loads, toe.typed.units)}

    sharper: dict[Method, Reading] = {}
    if source.elastic is None:
        reason = "The file has no displacements to give the plate's side alone."
    elif source.elastic.material is None:
        reason = "The file's displacements have too few digits, or do not match its stresses."
    else:
        reason = "The file's displacements, which would avoid that, have too few digits."
        for method, reading in read(source.elastic, [m for m in methods if m.unaveraged]).items():
            no_better = source.components is None and method.limits.if_averaged
            if _noise(reading) < _NOISE or no_better:
                sharper[method] = reading
    averaged = {
        method: reading.warned([f"{note} {reason}"] if (note := method.limits.if_averaged) else [])
        for method, reading in read(source.nodal, [m for m in methods if m not in sharper]).items()
    }
    return sharper | averaged


def _noise(reading: Reading) -> float:
    """The standard error from the file's rounding, over the largest stress.

    The loads after the first are samples of that error.
    """
    across = reading.stress[reading.known, 0, :, 0]
    if across.shape[1] == 1 or not across[:, 0].any():
        return 0.0
    return float(np.sqrt(np.mean(across[:, 1:] ** 2)) / np.abs(across[:, 0]).max())


def _loaded_surface(reading: Reading, source: FileFields) -> Iterator[str]:
    plate, rule = reading.line.plate, reading.method.read_outs
    if not (plate and rule):
        return
    points = plate.surface_points(rule.distances(reading.stations)[:, -1:])
    axes = reading.stations.axes
    last = np.nan_to_num(axes @ source.nodal.at(points)[:, 0, 0] @ axes.mT)
    if np.linalg.norm(last[:, 2], axis=1).max() > 0.15 * np.abs(last).max():
        yield (
            "The stress normal to the surface, or the shear on it, is over 15 % of the largest. "
            "Unless the surface is loaded, the mesh is too coarse or the file is misread; check "
            + ("`components`." if source.components else "`poisson` and `plane`.")
        )


def _doubts(reading: Reading, units: Units) -> Iterator[str]:
    known = reading.known
    if not known.all():
        first = units.place(reading.stations.points[known.argmin()])
        yield (
            f"{(~known).sum()} of {len(known)} stations are left out, from {first} on, and the "
            f"worst may be among them: {reading.cause}."
        )
    if (noise := _noise(reading)) > _NOISE:
        yield (
            f"The file's displacements have so few digits that this stress is uncertain by "
            f"about {200 * noise:.0f} %; use its stresses, or a binary file."
        )
    stress = reading.stress[known, 0, 0]
    sizes = np.abs(reading.method.scalar(stress))
    if sizes.max() < 0.1 * np.abs(stress[sizes.argmax(), 1:]).max():
        yield "The stress runs mainly along the weld, which this method does not assess."


def _disagreement(readings: Mapping[Method, Reading], units: Units) -> Iterator[str]:
    across = {method: reading.stress[:, 0, 0, 0] for method, reading in readings.items()}
    if TTWT not in across:
        return
    largest = np.abs(np.nan_to_num(list(across.values()))).max()
    gaps = np.nan_to_num(np.abs(across[TTWT] - across[DONG]))
    if (apart := gaps > _AGREEMENT * largest).any():
        at = units.place(readings[TTWT].stations.points[gaps.argmax()])
        yield (
            f"{TTWT.name} and {DONG.name} differ by over {100 * _AGREEMENT:.0f} % at {apart.sum()} "
            f"of {len(apart)} stations, as at {at}, though equilibrium makes them equal. Within a "
            f"thickness of a weld's end {DONG.name} is the weaker; elsewhere refine."
        )

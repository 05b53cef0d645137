"""The methods on a file's field, each with the doubts that the file's digits and mesh raise."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from fea.field import StressField
from fea.formats.shared.fields import FileFields
from postproc.stress.imported.line import MeasuredToe
from postproc.stress.limits import of_measured
from postproc.stress.method import Method
from postproc.stress.methods import METHODS
from postproc.stress.methods.dong import DONG
from postproc.stress.methods.ttwt import TTWT
from postproc.stress.reading import Reading, joined
from postproc.stress.survey import read_line, with_supporting
from weldbase import Array
from weldbase.units import Units

_NOISE = 0.005  # the share of rounding error that a stress may have without a warning
_ALL_NOISE = 0.25
_SLIGHT = 0.05  # of a step's largest stress
_TIED = (
    "The toe crosses an element that the weld is only tied to, so the section is read beside it "
    "and carried back by equilibrium."
)
_AGREEMENT = 0.03  # of the two sections, which give one stress by equilibrium


def methods_for(kind: str) -> list[Method]:
    """Those for a kind of toe that need nothing but the field and the plate."""
    return [
        _at_any_toe(method) if "toe" not in method.lines and kind == "toe" else method
        for method in METHODS.values()
        if method.reads not in ("rounding", "statics")
        and (kind in method.lines or (kind == "toe" and _suits_tubes(method)))
    ]


def _suits_tubes(method: Method) -> bool:
    return "tube" in method.lines and bool(method.read_outs and method.read_outs.weights)


@cache
def _at_any_toe(method: Method) -> Method:
    """A mesh does not tell a tubular joint, so its method is read wherever it is asked for."""
    return replace(method, lines=("toe",), on_request=True)


def coarseness(method: Method, toe: MeasuredToe) -> list[str]:
    typed = toe.typed
    return list(of_measured(method, toe.elements, typed.thickness, typed.gauge, typed.units))


def read_steps(
    sources: Sequence[FileFields],
    toe: MeasuredToe,
    methods: Sequence[Method],
    whole_model: bool = False,
) -> list[Reading]:
    """With a load for each step, and with the two sections, which are read as a check.

    In a `whole_model`, a step that hardly loads this toe raises no doubts.
    """
    steps = [_read_step(source, toe, methods, whole_model) for source in sources]
    found = []
    for method in steps[0]:
        parts = [step[method] for step in steps]
        warnings = tuple(dict.fromkeys(warning for part in parts for warning in part.warnings))
        known = np.all([part.known for part in parts], axis=0)[:, None, None, None]
        reading, cause = joined(parts), min(parts, key=lambda part: part.known.sum()).cause
        stress = np.where(known, reading.stress, np.nan)
        found.append(replace(reading, stress=stress, warnings=warnings, cause=cause))
    return found


def _read_step(
    source: FileFields, toe: MeasuredToe, methods: Sequence[Method], whole_model: bool
) -> dict[Method, Reading]:
    units = toe.typed.units
    readings = _best_readings(source, toe, list(dict.fromkeys([*with_supporting(methods), TTWT])))
    if toe.tied and TTWT in readings:
        readings[TTWT] = replace(readings[DONG], method=TTWT).warned([_TIED])
    disagreement = tuple(_disagreement(readings, units))
    for method, reading in readings.items():
        if _noise(reading) > _ALL_NOISE:
            cause = "it is lost in the rounding of the file's displacements"
            reading = replace(reading, stress=reading.stress * np.nan, cause=cause)
        elif reading.known.any():
            doubts = [*coarseness(method, toe), *reading.warnings]
            size = np.abs(reading.stress[reading.known, 0, 0]).max()
            if not whole_model or size > _SLIGHT * source.peak:
                doubts += _loaded_surface(reading, source)
                doubts += disagreement * (method.reads == "section")
            doubts += () if whole_model else _doubts(reading, units)
            reading = replace(reading, warnings=tuple(doubts))
        readings[method] = reading.combined(np.eye(reading.stress.shape[2], 1))
    return readings


def _best_readings(
    source: FileFields, toe: MeasuredToe, methods: Sequence[Method]
) -> dict[Method, Reading]:
    """From the displacements for the methods that gain by it, if they have the digits."""

    def read(field: StressField, methods: Sequence[Method]) -> dict[Method, Reading]:
        loads = [""] * field.stress.shape[1]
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
    farthest = rule.distances(reading.stations)[:, -1:]
    points, axes = plate.surface_points(farthest), plate.ahead(farthest[:, 0]).axes
    last = np.nan_to_num(axes @ source.nodal.at(points)[:, 0, 0] @ axes.mT)
    if np.linalg.norm(last[:, 2], axis=1).max() > 0.15 * np.abs(last).max():
        yield (
            "The stress normal to the surface, or the shear on it, is over 15 % of the largest. "
            "Unless the surface is loaded, the mesh is too coarse or the file is misread; check "
            + ("`components`." if source.components else "`poisson` and `plane`.")
        )


def left_out(reading: Reading, units: Units) -> Iterator[str]:
    known = reading.known
    if not known.all():
        first = units.place(reading.stations.points[known.argmin()])
        yield (
            f"{(~known).sum()} of {len(known)} stations are left out, from {first} on, and the "
            f"worst may be among them: {reading.cause}."
        )


def _doubts(reading: Reading, units: Units) -> Iterator[str]:
    yield from left_out(reading, units)
    if (noise := _noise(reading)) > _NOISE:
        yield (
            f"The file's displacements have so few digits that this stress is uncertain by "
            f"about {200 * noise:.0f} %; use its stresses, or a binary file."
        )
    yield from mainly_along(reading.method, reading.stress[reading.known, 0, 0])


def mainly_along(method: Method, stress: Array) -> Iterator[str]:
    """From the components (station, 3) of one load."""
    sizes = np.abs(method.scalar(stress))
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

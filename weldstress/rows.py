"""From stresses per unit load to the rows of a result: superposed, then assessed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from postproc.life.loading import Constant, History, Loading
from postproc.life.records import Detail, Life, Stress
from postproc.reading import Reading, scalar
from weldbase import Array, InputError
from weldstress import fatigue, loading, traffic
from weldstress.case import Case
from weldstress.result import UNCHECKED_CLASS
from weldstress.schema.load import QUANTITIES

_NOISE = 1e-8  # of the largest stress: what is smaller is rounding error in a zero
_NO_CONTACT = (
    "The load presses the root's faces together. The model has no contact, so they pass through "
    "each other, and this stress is likely too high."
)


@dataclass(frozen=True, eq=False)
class Loads:
    """The size of each unit load, and how they vary.

    If they move together, `weights` gives their proportion and `loading` varies that one load.
    """

    names: Sequence[str]
    weights: "Array | None"
    loading: Loading

    @property
    def idle(self) -> list[str]:
        """The loads that stay zero."""
        weights = np.ones(len(self.names)) if self.weights is None else self.weights
        return [name for name, weight in zip(self.names, weights, strict=True) if not weight]

    @cached_property
    def spans(self) -> Array:
        """The range of each load in a history."""
        assert isinstance(self.loading, History)
        return np.ptp(self.loading.samples, axis=0)

    def signs(self, stress: Array) -> tuple[int, int]:
        """Those of the least and the greatest value of a stress that is given per load."""
        ranges, means, _ = self.loading.cycles(stress)
        if not len(ranges):
            return 0, 0
        limits = np.array([(means - ranges / 2).min(), (means + ranges / 2).max()])
        low, high = np.sign(limits) * (np.abs(limits) > 1e-9 * ranges.max())
        return int(low), int(high)


@dataclass(frozen=True, eq=False)
class Evidence:
    """Where a row's stress was read, and the loads whose stress range it is. In N and mm."""

    reading: Reading
    station: int
    spot: int
    weights: Array
    life: Life


def load_ranges(case: Case, names: Sequence[str]) -> Array:
    """The signed ranges in [load], in N and MPa."""
    units = case.unit_system
    return np.array([case.load.range_of(name) * getattr(units, QUANTITIES[name]) for name in names])


def case_loads(case: Case, names: Sequence[str]) -> Loads:
    """Read the case's loading, with the files that it names, for a joint with these loads."""
    load, units = case.load, case.unit_system
    for name in QUANTITIES:
        if load.range_of(name) and name not in names:
            keys = " and ".join(f"load.{own}_range" for own in names if own in QUANTITIES)
            raise InputError(f"load.{name}_range does not apply to this joint; it takes {keys}")
    if case.fatigue.misalignment and "membrane" not in names:
        raise InputError("fatigue.misalignment is for a joint under load.membrane_range; remove it")
    if load.traffic:
        return Loads(names, None, traffic.passages(case))
    if load.history:
        history = loading.history(load.history, {n: QUANTITIES[n] for n in names}, units, Path())
        moving = history.samples.any(axis=0)
        if moving.sum() > 1:
            return Loads(names, None, history)
        column = int(moving.argmax())
        return Loads(
            names,
            np.eye(len(names))[column],
            replace(history, samples=history.samples[:, [column]]),
        )
    weights = load_ranges(case, names)
    if load.spectrum:
        return Loads(names, weights, loading.spectrum(load.spectrum, (1.0,), load.ratio, Path()))
    if load.weibull:
        return Loads(names, weights, loading.weibull(load.weibull, (1.0,), load.ratio))
    return Loads(names, weights, Constant(ratio=load.ratio))


@dataclass(frozen=True, eq=False)
class _Candidates:
    """The places of some readings that could be worst, with their stress per load."""

    places: list[tuple[Reading, int, int]]
    stress: Stress


def assess_readings(
    case: Case, readings: Sequence[Reading], loads: Loads
) -> list[tuple[dict[str, Any], Evidence]]:
    """One row for each site and method, where its life is shortest."""
    membranes = {id(r.site): r.membrane for r in readings if r.method == "dong"}
    axial = np.array([name == "membrane" for name in loads.names])
    values = {id(r): _values(r, loads) for r in readings}
    noise = _NOISE * max((np.abs(v).max() for v in values.values()), default=0)
    groups: dict[tuple[str, Detail], list[Reading]] = defaultdict(list)
    for reading in readings:
        groups[reading.site.name, _detail(case, reading)].append(reading)

    def candidates(group: list[Reading]) -> _Candidates:
        places, total, membrane = [], [], []
        for reading in group:
            stress = values[id(reading)]
            part = membranes.get(id(reading.site)) if reading.membrane is None else reading.membrane
            for index in _outermost(stress.reshape(-1, stress.shape[-1]), loads):
                station, spot = divmod(int(index), stress.shape[1])
                places.append((reading, station, spot))
                total.append(stress[station, spot])
                if part is None or reading.method in ("notch", "one_mm"):
                    own = reading.stress[station, spot, :, 0] * axial
                else:
                    own = part[station]
                membrane.append(own if loads.weights is None else [own @ loads.weights])
        parts = [np.where(np.abs(part) > noise, part, 0.0) for part in (total, membrane)]
        return _Candidates(places, Stress(parts[0], parts[1]))

    found = {key: candidates(group) for key, group in groups.items()}
    hairline = not getattr(case.joint, "gap", 0)
    worst: dict[tuple[str, str | None], tuple[dict[str, Any], Evidence]] = {}
    for (name, detail), own in found.items():
        if case.model.methods and detail.method not in case.model.methods:
            continue
        if fatigue.curve_name(detail, case.fatigue) is None:
            continue
        stress = own.stress
        hot_spot = found.get((name, replace(detail, method="lse_0410")))
        if detail.method == "notch" and hot_spot:
            stress = replace(stress, hot_spot=hot_spot.stress)
        life = fatigue.assess(detail, stress, loads.loading, case.fatigue, case.unit_system)
        rival = worst.get((name, detail.method))
        if rival is None or (-life.cycles, life.design_range) > (
            -rival[1].life.cycles,
            rival[1].life.design_range,
        ):
            signed = np.asarray(stress.total)[life.point]
            evidence = Evidence(*own.places[life.point], _swing(signed, loads), life)
            row = _row(evidence, case, signed.any(), loads.weights is None)
            if detail.root and hairline and _pressed_shut(row, signed, loads):
                row["warnings"] += (_NO_CONTACT,)
            worst[name, detail.method] = row, evidence
    return list(worst.values())


def _detail(case: Case, reading: Reading) -> Detail:
    site, detail = reading.site, reading.site.detail
    return Detail(
        method=reading.method,
        root=site.kind == "root",
        thickness=site.thickness,
        notch_radius=round(site.radius, 9),
        family=detail.family,
        hot_spot_fat=detail.hot_spot_fat,
        nominal_fat=detail.nominal_fat,
        thickness_exponent=detail.thickness_exponent,
        material=case.material.name,
        poisson=case.material.poisson,
        leg=detail.leg or 0.0,
    )


def _values(reading: Reading, loads: Loads) -> Array:
    """The signed stress (station, spot, load) that is counted.

    Loads that move together are superposed as tensors and become one. Otherwise the principal
    directions turn in time, and the stress across the weld is counted.
    """
    if loads.weights is None:
        return reading.stress[..., 0]
    return scalar(reading.method, loads.weights @ reading.stress)[..., None]


def _outermost(stress: Array, loads: Loads) -> Array:
    """The places (rows) that can do most damage: those on the convex hull of their stresses."""
    if stress.shape[1] == 1:
        low, high = stress.argmin(), stress.argmax()
        return np.array([high] if stress[low] >= 0 else [low] if stress[high] <= 0 else [high, low])
    if stress.shape[1] > 2:
        return np.arange(len(stress))
    angles = np.radians(np.arange(0, 360, 3))
    scaled = stress * loads.spans
    return np.unique((scaled @ np.array([np.cos(angles), np.sin(angles)])).argmax(axis=0))


def _pressed_shut(row: dict[str, Any], stress: Array, loads: Loads) -> bool:
    """Whether a root's peak lies ahead of its slit, and is never tensile."""
    if abs(row.get("angle", 180)) > 45:
        return False
    low, high = loads.signs(stress)
    return low < 0 and high <= 0


def _swing(stress: Array, loads: Loads) -> Array:
    """The change in each load over the largest cycle, in the direction that makes it positive."""
    if not isinstance(loads.loading, History):
        assert loads.weights is not None
        return loads.weights * (-1 if stress[0] < 0 else 1)
    swing = loads.loading.swing(stress)
    return swing if loads.weights is None else loads.weights * swing


def _row(evidence: Evidence, case: Case, stressed: bool, across_only: bool) -> dict[str, Any]:
    units, curve = case.unit_system, case.fatigue.curve
    chosen = "nominal" in curve if isinstance(curve, dict) else curve is not None
    reading, station, weights = evidence.reading, evidence.station, evidence.weights
    scale = stressed / units.stress
    tensors = weights @ reading.stress
    ranges = (tensors[..., 0] if across_only else scalar(reading.method, tensors)) * scale
    here = tensors[station, evidence.spot]
    warnings = [*reading.warnings, *evidence.life.warnings]
    if across_only and abs(here[2]) > 0.2 * abs(here[0]) and stressed:
        warnings.append("The shear along the weld is over 20 % of the stress that is counted.")
    row: dict[str, Any] = {
        "site": reading.site.name,
        "method": reading.method,
        "stress_range": abs(float(ranges[station, evidence.spot])),
        "position": tuple((reading.positions[station, evidence.spot] / units.length).tolist()),
        **fatigue.life_fields(evidence.life, units),
        "warnings": tuple(warnings),
    }
    if reading.method == "nominal" and not chosen:
        row["curve_source"] += UNCHECKED_CLASS
    if reading.method in ("ttwt", "dong") and reading.membrane is not None:
        row["membrane"] = float(reading.membrane[station] @ weights * scale) + 0.0
        row["bending"] = row["stress_range"] - row["membrane"]
    if trace := reading.trace:
        along = trace.stress[station] @ weights * scale
        row["read_outs"] = tuple(
            {
                "distance": d / units.length,
                "stress_range": float(np.interp(d, trace.distances, along)),
            }
            for d in trace.read_outs
        )
        if trace.path == "rounding":
            row["angle"] = float(trace.distances[evidence.spot])
    if len(ranges) > 1:
        row["along_weld"] = {
            "z": tuple((reading.positions[:, 0, 2] / units.length).tolist()),
            "stress_range": tuple(np.abs(ranges).max(axis=1).tolist()),
        }
    return row

"""From readings per unit load to the place where each site's life is shortest, by each method.

This is the one path from stresses to lives, whatever the field came from.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from postproc.life.assessment import assess
from postproc.life.curves import curve
from postproc.life.loads import Loads
from postproc.life.membrane import membrane_part
from postproc.life.pairing import chosen_curve, curve_name
from postproc.life.records import Life, Metal, Place, Settings, Stress
from postproc.stress.components import across_the_weld
from postproc.stress.method import JointClass, Method
from postproc.stress.methods.dong import DONG
from postproc.stress.methods.extrapolated import LINEAR
from postproc.stress.reading import Reading
from postproc.stress.survey import Survey
from weldbase import Array

_NOISE = 1e-8  # of the largest stress: what is smaller is rounding error in a zero
_NO_CONTACT = (
    "The load presses the root's faces together. The model has no contact, so they pass through "
    "each other, and this stress is likely too high."
)
_SHEAR = "The shear along the weld is over 20 % of the stress that is counted."


@dataclass(frozen=True, eq=False)
class Finding:
    """A life, and the station and spot of the reading at which it was found. In N, mm and MPa.

    The stress range is that under the loads `weights`, which are turned so as to make it positive.
    `sense` is its sign under the loads as they were given, and it is not `stressed` if it is only
    rounding error. Only the stress across the weld counts unless the loads are `proportional`.
    """

    reading: Reading
    station: int
    spot: int
    weights: Array
    sense: int
    stressed: bool
    proportional: bool
    life: Life
    class_unchecked: bool
    warnings: tuple[str, ...] = ()

    @property
    def severity(self) -> tuple[float, float]:
        return -self.life.cycles, self.life.design_range

    @cached_property
    def ranges(self) -> Array:
        """The signed range (station, spot) of the method's stress."""
        tensors = self.weights @ self.reading.stress
        scalar = self.reading.method.scalar if self.proportional else across_the_weld
        return scalar(tensors) * self.stressed

    @property
    def stress_range(self) -> float:
        return abs(float(self.ranges[self.station, self.spot]))

    @property
    def parts(self) -> tuple[float, float] | None:
        """The membrane and bending ranges, of a method that reads a section."""
        if self.reading.method.reads != "section" or self.reading.membrane is None:
            return None
        membrane = float(self.reading.membrane[self.station] @ self.weights) * self.stressed
        return membrane, self.stress_range - membrane

    @property
    def trace(self) -> tuple[Array, Array]:
        """The distances along the path that was read, and the stress range there."""
        trace = self.reading.trace
        assert trace
        stress = trace.stress[self.station] @ self.weights
        return trace.distances[self.station], stress * self.stressed


@dataclass(frozen=True, eq=False)
class _Candidates:
    """Each reading, station and spot that could be worst, and their stress per load."""

    spots: list[tuple[Reading, int, int]]
    stress: Stress


def findings(
    survey: Survey,
    methods: Collection[Method],
    loads: Loads,
    settings: Settings,
    material: Metal,
    poisson: float,
) -> list[Finding]:
    """One for each site and each of the `methods` that has a reading and a curve there."""
    found = _candidates(survey, loads, settings, material, poisson)
    worst: dict[tuple[str, Method], Finding] = {}
    for (site, place), own in found.items():
        if not place.method or place.method not in methods or not curve_name(place, settings):
            continue
        stress = own.stress
        if place.kind == "notch" and (hot_spot := found.get((site, replace(place, method=LINEAR)))):
            stress = replace(stress, hot_spot=hot_spot.stress)
        life = assess(place, stress, loads.loading, settings)
        signed = np.asarray(stress.total)[life.point]
        finding = Finding(
            *own.spots[life.point],
            weights=loads.swing(signed),
            sense=-1 if loads.weights is not None and signed[0] < 0 else 1,
            stressed=bool(signed.any()),
            proportional=loads.weights is not None,
            life=life,
            class_unchecked=place.method.steel is JointClass.NOMINAL
            and not chosen_curve(place, settings),
        )
        rival = worst.get((site, place.method))
        if rival is None or finding.severity > rival.severity:
            warnings = tuple(_warnings(finding, signed, loads))
            worst[site, place.method] = replace(finding, warnings=warnings)
    return list(worst.values())


def _candidates(
    survey: Survey, loads: Loads, settings: Settings, material: Metal, poisson: float
) -> dict[tuple[str, Place], _Candidates]:
    """By site, and by all that the design rules know of a place there."""
    sections = {reading.line: reading for reading in survey.readings if reading.method is DONG}
    values = {reading: _counted(reading, loads) for reading in survey.readings}
    noise = _NOISE * max((np.nanmax(np.abs(each)) for each in values.values()), default=0)
    groups: dict[tuple[str, Place], list[tuple[tuple[Reading, int, int], Array, Array]]] = {}
    for reading, stress in values.items():
        line, detail, known = reading.line, reading.line.detail, reading.known

        def membrane(station: int, spot: int, reading: Reading = reading) -> Array:
            section = sections.get(reading.line)
            return loads.counted(membrane_part(reading, section, loads, station, spot))

        for thickness in set(reading.stations.thickness[known].tolist()):
            place = Place(
                reading.method,
                root=line.kind == "root",
                thickness=thickness,
                notch_radius=round(line.radius, 9),
                family=detail.family,
                hot_spot_fat=detail.hot_spot_fat,
                nominal_fat=detail.nominal_fat,
                thickness_exponent=detail.thickness_exponent,
                material=material,
                poisson=poisson,
                leg=detail.leg or 0.0,
            )
            stations = np.flatnonzero(known & (reading.stations.thickness == thickness))
            spots = [(int(s), spot) for s in stations for spot in range(stress.shape[1])]
            total = stress[stations].reshape(len(spots), -1)
            chosen = _outermost(total, loads)
            if len(stations) > 1 and total.shape[1] == 1 and _split_matters(place, settings):
                parts = np.array([membrane(*spot)[0] for spot in spots])
                chosen = list(dict.fromkeys([*chosen, *_undominated(total[:, 0], parts)]))
            groups.setdefault((line.name, place), []).extend(
                ((reading, *spots[index]), total[index], membrane(*spots[index]))
                for index in chosen
            )
    found = {}
    for key, group in groups.items():
        both = np.array([entry[1:] for entry in group]).swapaxes(0, 1)
        total, parts = np.where(np.abs(both) > noise, both, 0.0)
        found[key] = _Candidates([entry[0] for entry in group], Stress(total, parts))
    return found


def _counted(reading: Reading, loads: Loads) -> Array:
    """The signed stress (station, spot, load) that is counted.

    Loads that move together are superposed as tensors and become one. Otherwise the principal
    directions turn in time, and the stress across the weld is counted.
    """
    if loads.weights is None:
        return across_the_weld(reading.stress)
    return reading.method.scalar(loads.weights @ reading.stress)[..., None]


def _outermost(stress: Array, loads: Loads) -> list[int]:
    """The rows that can do most damage: those on the convex hull of their stresses per load."""
    if stress.shape[1] == 1:
        low, high = int(stress.argmin()), int(stress.argmax())
        return [high] if stress[low] >= 0 else [low] if stress[high] <= 0 else [high, low]
    if stress.shape[1] > 2:
        return list(range(len(stress)))
    angles = np.radians(np.arange(0, 360, 3))
    reach = (stress * loads.spans) @ np.array([np.cos(angles), np.sin(angles)])
    return sorted(set(reach.argmax(axis=0).tolist()))


def _split_matters(place: Place, settings: Settings) -> bool:
    """Whether the life depends on how much of the stress is membrane stress."""
    name = curve_name(place, settings)
    return bool(settings.misalignment or (name and curve(name).is_master))


def _undominated(total: Array, membrane: Array) -> Iterator[int]:
    """Of each sign, the stresses that no other exceeds both in all and in its membrane part."""
    for side in (np.flatnonzero(total > 0), np.flatnonzero(total < 0)):
        order = side[np.argsort(-np.abs(total[side]))]
        most = np.maximum.accumulate(np.abs(membrane[order]))
        yield from order[np.diff(most, prepend=-1) > 1e-6 * np.abs(total).max()].tolist()


def _warnings(finding: Finding, stress: Array, loads: Loads) -> Iterator[str]:
    reading = finding.reading
    yield from (*reading.warnings, *finding.life.warnings)
    across, _, shear = np.abs(finding.weights @ reading.stress[finding.station, finding.spot])
    if finding.stressed and not finding.proportional and shear > 0.2 * across:
        yield _SHEAR
    slit, trace = reading.line.slit, reading.trace
    if (
        slit
        and slit.hairline
        and trace
        and abs(trace.distances[finding.station, finding.spot]) <= 45
    ):
        low, high = loads.signs(stress)  # the peak lies ahead of the slit: is it ever tensile?
        if low < 0 and high <= 0:
            yield _NO_CONTACT

"""From a deck's influence surfaces to its readings under the traffic's unit loads."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fea.extruded.halves import Halved
from fea.extruded.influence import Influence, influence
from fea.extruded.roadway import Roadway
from fea.solve import Factorised
from geometries.section.mesh import SectionMesh
from geometries.section.outline import Outline
from postproc.life.finding import Finding
from postproc.life.traffic import worst_lanes
from postproc.stress.components import across_the_weld
from postproc.stress.reading import Reading
from weldbase import Array, InputError
from weldstress.case.case import Case
from weldstress.case.traffic import (
    Lane,
    fleet,
    lanes,
    standing_force,
    stops,
    traffic_history,
)

_NEAR = 2.0  # plate thicknesses round a site, within which every method reads


@dataclass(frozen=True, eq=False, kw_only=True)
class InLane(Reading):
    """`overhang` says that the axles' other wheel is not always on the modelled deck."""

    lane: Lane
    overhang: bool


class Rolling:
    """A case's traffic on its solved deck. It is read under the standing wheel and the patterns."""

    def __init__(
        self,
        case: Case,
        section: tuple[Outline, SectionMesh, Array],
        solver: Any,
        tell: Callable[[str], None],
    ) -> None:
        outline, mesh, levels = section
        assert outline.bay
        assert isinstance(solver, Factorised | Halved)
        self._case, self._fleet = case, fleet(case)
        self._roadway = Roadway(mesh, mesh.plane.sides_on(outline.bay.roadway.edge))
        self._along = self._roadway.along(stops(case)[1:-1], self._fleet.length)
        # Lanes that differ only in a wheel beyond the deck's edge are one.
        distinct = {self._axles(lane).tobytes(): lane for lane in lanes(case, outline.bay)}
        self._lanes = list(distinct.values())
        self._across = np.array([self._axles(lane) for lane in self._lanes])
        cells = mesh.cells_beside(levels)
        centres = mesh.xy[mesh.cells[cells]].mean(axis=1)
        apart = [np.abs(centres - site.in_plane()) / site.thickness for site in outline.sites]
        self.influence: Influence = influence(
            solver.model,
            solver.parts if isinstance(solver, Halved) else [solver.solve],
            self._roadway,
            (self._along, self._across.reshape(-1, self._across.shape[-1])),
            cells[np.min(apart, axis=0) < _NEAR],
            tell,
        )

    def _axles(self, lane: Lane) -> Array:
        """(kind and path, x): the shares across the roadway of a newton on each wheel."""
        centres = [np.add(x, self._fleet.paths) for x in lane if x is not None]
        return np.vstack(
            [
                sum(
                    self._roadway.across(x + offset, wheel.tyre_width) / len(wheel.offsets)
                    for x in centres
                    for offset in wheel.offsets
                )
                for wheel in self._fleet.wheels
            ]
        )

    @cached_property
    def _weights(self) -> Array:
        """(lane, standing wheel or pattern, unit load)."""
        amounts = self._across[:, None] @ (self._along @ self.influence.surfaces).mT
        weights = np.pad(amounts.reshape(*amounts.shape[:2], -1), ((0, 0), (1, 0), (1, 0)))
        weights[:, 0, 0] = 1
        return weights

    @property
    def weights(self) -> Array:
        """Those of the case's one lane. Raises InputError if it is to be searched for."""
        if len(self._lanes) > 1:
            raise InputError(
                "a crack needs the lane's position; give load.wheel.x. `weldstress run` finds the "
                "worst"
            )
        return np.asarray(self._weights[0])

    def readings(self, read: Sequence[Reading]) -> Iterator[InLane]:
        """Each lane that is the worst for some method at a site becomes a line of that site.

        A rounding has many spots, so it stays only in its own worst lanes.
        """
        chosen = self._worst(read)
        for line in dict.fromkeys(reading.line for reading in read):
            own = [reading for reading in read if reading.line is line]
            for lane in sorted({lane for reading in own for lane in chosen[reading]}) or [0]:
                twin = replace(line) if len(self._lanes) > 1 else line
                wheels = 1 + (self._lanes[lane].other is not None)
                overhang = bool(self._across[lane].sum(axis=1).min() < wheels - 1e-6)
                for reading in own:
                    if reading.method.reads != "rounding" or lane in (chosen[reading] or [lane]):
                        fields = vars(replace(reading.combined(self._weights[lane]), line=twin))
                        yield InLane(**fields, lane=self._lanes[lane], overhang=overhang)

    def _worst(self, read: Sequence[Reading]) -> dict[Reading, list[int]]:
        known = [reading for reading in read if reading.known.any() and len(self._lanes) > 1]
        if not known:
            return {reading: [0] for reading in read}
        loaded = {} if standing_force(self._case) else {"load.force_range": 1}  # as others may be
        history = traffic_history(self._case.with_values(loaded))
        amounts = history.samples @ self._weights.mT
        chosen = {reading: list[int]() for reading in read}
        for reading in known:
            spots = reading.stress[reading.known].reshape(-1, *reading.stress.shape[2:])
            chosen[reading] = worst_lanes(history, amounts, spots)
        return chosen


def influence_lines(case: Case, found: Finding) -> dict[str, Any] | None:
    """The signed stress (path, stop) under the standing wheel's force on each wheel of its axle."""
    if not isinstance(reading := found.reading, InLane):
        return None
    own, units = fleet(case), case.unit_system
    per_newton = across_the_weld(reading.stress[found.station, found.spot, 1:])
    stress = per_newton.reshape(len(own.wheels), len(own.paths), -1)[own.heaviest.kind]
    return {
        "wheels": [round(x / units.length, 9) for x in reading.lane if x is not None],
        "x": [round((reading.lane.x + offset) / units.length, 9) for offset in own.paths],
        "z": (stops(case)[1:-1] / units.length).tolist(),
        "stress": (stress * standing_force(case) * units.force / units.stress).tolist(),
    }


def lane_notes(case: Case, found: Sequence[Finding]) -> Iterator[str]:
    """Of the lane of the row with the shortest life."""
    worst = min(found, key=lambda finding: finding.life.repeats or 0, default=None)
    if worst is None or not isinstance(reading := worst.reading, InLane):
        return
    if not case.load.wheel or case.load.wheel.x is None:
        wheels = " and ".join(case.unit_system.size(x) for x in reading.lane if x is not None)
        yield (
            f"Each row has the lane in its own worst position. For {reading.line.name} by "
            f"{reading.method.name}, the wheels run at x = {wheels}."
        )
    if reading.overhang:
        yield (
            "The axles' other wheel counts only as far as it is on the modelled deck. At a "
            "lorry's track it changes the stress little, and joint.ribs = 9 would take it in."
        )

"""Hot-spot stress from read-out points on the plate's surface."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from geometries.lines import Stations
from postproc.stress.probe import Probe, Trace, Values
from weldbase import Array


@dataclass(frozen=True)
class ReadOuts:
    """Distances from the toe, in plate thicknesses or `in_mm`, each with its weight."""

    weights: Mapping[float, float]
    in_mm: bool = False

    def distances(self, stations: Stations) -> Array:
        """(station, point), in mm."""
        unit = np.ones(len(stations)) if self.in_mm else stations.thickness
        return np.outer(unit, list(self.weights))

    def __call__(self, probe: Probe) -> Values:
        own = self.distances(probe.line.stations)
        return extrapolated(probe, own, np.broadcast_to(list(self.weights.values()), own.shape))


def extrapolated(probe: Probe, own: Array, weights: Array) -> Values:
    """Σ weight·σ(distance), by components in the weld's axes. Both are (station, point)."""
    distances, stress = probe.surface
    points = np.abs(distances[0, :, None] - own[0]).argmin(axis=0)
    total = np.einsum("sp,splc->slc", weights, stress[:, points])
    cause = "the file has no stress at its read-out points"
    if np.isnan(total).any():
        off = np.isnan(probe.plate.surface_points(own)[..., 0])
        if off.any():
            place = f"its point {probe.units.size(own[off].min())} from the toe"
            cause = f"{place} is outside the body or off the flat surface"
    trace = Trace("surface", distances, stress[..., 0], tuple(points.tolist()))
    return probe.values(total, trace=trace, cause=cause)

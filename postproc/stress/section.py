"""Structural stress from a section through the plate: membrane plus bending.

With the line force f and the line moment m about the mid-plane, σ = f/t + 6m/t².
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from geometries.lines import Cut, Stations
from postproc.stress.probe import Continuum, Probe, Values
from weldbase import Array

_GAUSS, _WEIGHTS = np.polynomial.legendre.leggauss(2)
_PANELS = np.array([0, 0.003, 0.008, 0.02, 0.04, 0.07, 0.11, 0.16, 0.23, 0.31, 0.4, 0.5])
_NUDGE = 1e-8  # thicknesses: enough to put a point of the section in the plate's element
_APART = 0.1  # thicknesses, at least, between the two sections beside a toe that turns
NOT_PLAIN = "the section under the toe is not through plain plate, or the file has no stress there"


class Tractions(NamedTuple):
    """The stress vector (station, point, load, axis) on a cut, at Gauss points (station, point).

    Its axes are the station's. `arms` are the points' heights over the plate's mid-plane.
    """

    stress: Array
    depths: Array
    weights: Array
    arms: Array

    @property
    def force(self) -> Array:
        """(station, load, axis), per mm of weld."""
        return np.einsum("sd,sdla->sla", self.weights, self.stress)

    @property
    def moment(self) -> Array:
        return np.einsum("sd,sdla->sla", self.weights * self.arms, self.stress)


def tractions(field: Continuum, origins: Stations, cut: Cut) -> Tractions:
    """Each cell's own stress, on the side away from the weld. Some station must have the cut.

    The panels of the integration end at the nodes on the first one, and shorten near the surfaces.
    """
    tops = origins.moved(origins.inward, cut.level)
    tops = tops.moved(origins.away, cut.distance + _NUDGE * cut.thickness)
    first, d = int(np.isfinite(cut.thickness).argmax()), field.dimension
    local = (field.points - tops.points[first, :d]) @ tops.axes[first, :, :d].T
    close = 1e-6 * cut.thickness[first]
    on_line = (np.abs(local[:, 0]) < close) & (np.abs(local[:, 1]) < close)
    top, bottom = cut.span[first]
    nodes = (local[on_line, 2] - top) / (bottom - top)
    stops = np.unique(np.clip([*nodes, *_PANELS, *(1 - _PANELS)], 0, 1))
    stops = stops[np.diff(stops, prepend=-np.inf) > close / (bottom - top)]
    half = np.diff(stops)[:, None] / 2
    spans = np.where(np.isfinite(cut.thickness)[:, None], cut.span, np.nan)
    depths = spans[:, :1] + np.diff(spans) * (stops[:-1, None] + half * (1 + _GAUSS)).ravel()
    stress = field.unaveraged(tops.at(0.0, depths))
    vectors = (stress.reshape(len(tops), -1, 3) @ tops.away[..., None]).reshape(len(tops), -1, 3)
    return Tractions(
        (vectors @ tops.axes.mT).reshape(stress.shape[:-1]),
        depths,
        np.diff(spans) * (half * _WEIGHTS).ravel(),
        cut.thickness[:, None] / 2 - depths,
    )


def linearised(probe: Probe, cut: Cut, force: Array, moment: Array) -> Values:
    """From f and m (station, load, axis), across the weld and along it, which gives the shear.

    Half a plate on a plane of symmetry has half of f, and no m.
    """
    t, halved = cut.thickness[:, None, None], probe.plate.halved[:, None, None]
    membrane = force[..., :2] / t * np.where(halved, 2, 1)
    stress = np.zeros((*force.shape[:2], 3))
    stress[..., ::2] = membrane + np.where(halved, 0, 6 * moment[..., :2] / t**2)
    return probe.values(stress, membrane=membrane[..., 0], cause=NOT_PLAIN)


def at_turning_toe(probe: Probe) -> Values:
    """Where the weld turns, or the plate is curved, the slice beside the toe has forces on its
    sides too. So f and m are read on two sections clear of the peak, and carried on to the toe.
    """
    if "turning" not in probe.shared:
        plate, cut = probe.plate, probe.plate.beside
        near, far = (
            cut.distance,
            cut.distance + np.maximum(_APART * cut.thickness, cut.distance / 2),
        )
        here = replace(cut, distance=0 * near)
        both = [tractions(probe.field, plate.ahead(distance), here) for distance in (near, far)]
        first, second = (np.array([each.force, each.moment]) for each in both)
        force, moment = first + (first - second) * (near / (far - near))[:, None, None]
        probe.shared["turning"] = linearised(probe, cut, force, moment)
    values: Values = probe.shared["turning"]
    return values

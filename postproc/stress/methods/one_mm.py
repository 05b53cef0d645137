"""Xiao and Yamada's stress across the weld, 1 mm below the toe."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from geometries.lines import WeldLine
from postproc.stress.components import in_weld_axes
from postproc.stress.method import THIN, Limits, Method
from postproc.stress.probe import Probe, Values
from weldbase import Array

_DEPTH = 1.0  # mm


def _read(probe: Probe) -> Values:
    """Stress is biharmonic, so its value at a point is its mean over a disc round that point with
    the weight 6(1 − s)(1 − 2s), s = (ρ/R)². That mean is far less sensitive to the mesh than
    the value in one element, and is used where the disc fits.
    """
    origins, cut = probe.plate.origins, probe.plate.under
    top, bottom = cut.span.T
    depth = np.where((top < 0.7 * _DEPTH) & (bottom > _DEPTH), cut.level + _DEPTH, np.nan)[:, None]
    radius = 0.65 * (_DEPTH - np.maximum(top, 0))[:, None]
    offsets, weights = _disc()
    disc = origins.at(radius * offsets[:, 0], depth + radius * offsets[:, 1])
    stress = np.tensordot(weights, probe.field.unaveraged(disc), (0, 1))
    if (cut_off := np.isnan(stress[:, 0, 0, 0])).any():
        stress[cut_off] = probe.field.at(origins.at(0.0, depth)[cut_off, 0])
    values = probe.values(
        in_weld_axes(stress, origins), cause="there is no plate or no stress 1 mm below the toe"
    )
    return replace(values, positions=values.stations.at(0.0, np.full(1, _DEPTH)))


@cache
def _disc() -> tuple[Array, Array]:
    """Points (point, 2) in the unit disc, and their weights."""
    gauss, weights = np.polynomial.legendre.leggauss(5)
    s, spokes = (gauss + 1) / 2, 14
    angles = 2 * np.pi * (np.arange(spokes) + 0.382 * np.arange(len(s))[:, None]) / spokes
    points = np.sqrt(s)[:, None, None] * np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    return points.reshape(-1, 2), np.repeat(3 * weights * (1 - s) * (1 - 2 * s) / spokes, spokes)


def _of_line(line: WeldLine) -> Iterator[str]:
    if line.stations.thickness.min() < THIN:
        yield f"On a plate under {THIN:g} mm the stress 1 mm down misses much of the bending."


def _of_one_size(length: float) -> Iterator[str]:
    if length > _DEPTH / 2:
        yield (
            "The stress 1 mm below the toe needs elements of at most 0.5 mm there. Lower or "
            "remove model.element_size."
        )


ONE_MM = Method(
    "one_mm",
    rank=60,
    read=_read,
    reads="point",
    approach="1 mm",
    steel="iiw:100",
    aluminium="iiw:40:aluminium",
    limits=Limits(element_mm=_DEPTH / 2, of_line=_of_line, of_one_size=_of_one_size),
    lines=("toe", "tube"),
    depth=_DEPTH,
    unaveraged=True,
    is_classed=False,
)

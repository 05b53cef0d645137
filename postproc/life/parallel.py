"""Stress along the welds of someone else's model, which no hot-spot class holds."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from postproc.life.loads import Loads
from postproc.stress.methods.extrapolated import COARSE
from postproc.stress.methods.nominal import ALONG
from postproc.stress.reading import Reading
from weldbase import Array

_MATTERS = 0.8  # of the stress across the weld: less cannot govern on any code's two classes


def parallel_readings(readings: Sequence[Reading], loads: Loads) -> Iterator[Reading]:
    """At each weld where it matters: a hot-spot reading with its two normal stresses swapped.

    That from the furthest read-out points is taken, as the nearest to a nominal stress.
    """
    by_site: dict[str, list[Reading]] = defaultdict(list)
    for reading in readings:
        if reading.method.read_outs and reading.line.kind == "toe":
            by_site[reading.line.name].append(reading)
    for every in by_site.values():
        own = [r for r in every if r.method is COARSE] or [
            r for r in every if r.method is every[0].method
        ]
        across, along, _ = _sizes(np.concatenate([r.stress[r.known, 0] for r in own]), loads)
        for reading in own if along > _MATTERS * across else ():
            stress = reading.stress[..., [1, 0, 2]]
            membrane = np.zeros(stress.shape[::2])
            yield replace(reading, method=ALONG, stress=stress, membrane=membrane, trace=None)


def _sizes(stress: Array, loads: Loads) -> Array:
    """A measure of the largest range of each component, from stresses (place, load, 3)."""
    if loads.weights is not None:
        return np.asarray(np.abs(loads.weights @ stress).max(axis=0))
    return np.asarray(np.sqrt(loads.spread.products(stress)[0].max(axis=0).diagonal().clip(0)))

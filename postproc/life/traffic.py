"""The history that vehicles make on a deck, and the lanes in which it does most damage.

A unit load is a newton on each wheel of one kind of axle, on one path and at one stop. A passing
axle is interpolated linearly between the stops, so traffic becomes a history like any other.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from postproc.life.fleets import Fleet
from postproc.life.loading import History
from postproc.life.rainflow import Cycles, rainflow, turning_points
from weldbase import Array

_SLOPES = np.array([3, 4, 5, 7, 10, 22, 100])  # to rank lanes by, whatever the curve and its limit
_SHEAR_WEIGHTS = np.array([0, 1, 1.6])  # beside the stress across the weld
_ROUGHLY_WORST = 0.85  # of the worst by a rough count, from which a lane is counted in full
_TIED = 0.995  # of the worst range at slope 5, within which a curve's cut-off may decide
_NEAR_WORST = 0.5  # of the worst passages' range, below which no number of axles makes up


@dataclass(frozen=True, eq=False, kw_only=True)
class Traffic(History):
    """`samples` holds each distinct passage once, and `order` numbers its rows through a repeat.

    The passages begin at the rows `firsts`, and occur so many `times`.
    """

    order: Array
    firsts: Array
    times: Array

    def _count(self, stress: Array) -> tuple[Cycles, float]:
        return self.counted(self.samples @ stress), 1.0

    def counted(self, signal: Array) -> Cycles:
        """Of a value for each of the `samples`. Cycles between the same two are merged."""
        turns = np.zeros(len(signal), bool)
        turns[turning_points(signal)] = turns[self.firsts] = True
        rows = self.order[turns[self.order]]
        found = rainflow(signal[rows], repeating=True)
        starts, ends = rows[found.starts], rows[found.ends]
        _, first, same = np.unique(starts * len(signal) + ends, True, True)
        counts = np.bincount(same, found.counts).astype(float)
        ranges, means = found.ranges[first], found.means[first]
        return Cycles(ranges, means, counts, starts[first], ends[first])

    def roughly_counted(self, signal: Array) -> Cycles:
        """Far quicker: each passage is counted once, and a cycle is as frequent as its ends are."""
        times = np.repeat(self.times, np.diff([*self.firsts, len(signal)]))
        found = rainflow(signal, repeating=True)
        return replace(found, counts=found.counts * (times[found.starts] + times[found.ends]) / 2)


def traffic(fleet: Fleet, stops: Array, vehicles_per_year: float | None) -> Traffic:
    """One repeat. Its columns are an idle one, then the unit loads by kind, path and stop.

    At the first and last of the `stops` a wheel has left the model, and those two have no column.
    """
    at_stop = np.eye(len(stops))[1:-1]
    passages, times = [], []
    for axles, count in zip(fleet.vehicles, fleet.mix, strict=True):
        behind = [axle.behind for axle in axles]
        fronts = np.unique(np.add.outer(stops, behind))  # whenever some axle is at a stop
        for path in np.flatnonzero(fleet.shares).tolist():
            loads = np.zeros((len(fronts), len(fleet.wheels), len(fleet.paths), len(at_stop)))
            for axle in axles:
                shares = [np.interp(fronts - axle.behind, stops, hat) for hat in at_stop]
                loads[:, axle.kind, path] += axle.force * np.transpose(shares)
            passages.append(loads.reshape(len(fronts), -1))
            times.append(count * fleet.shares[path])
    bounds = np.cumsum([0, *map(len, passages)])
    # The passages take turns, evenly spread, as they would in mixed traffic.
    turns = sorted(((k + 0.5) / n, each) for each, n in enumerate(times) for k in range(n))
    return Traffic(
        np.pad(np.vstack(passages), ((0, 0), (1, 0))),
        True,
        vehicles_per_year and vehicles_per_year / sum(times),
        order=np.concatenate([np.arange(bounds[each], bounds[each + 1]) for _, each in turns]),
        firsts=bounds[:-1],
        times=np.array(times),
    )


def worst_lanes(history: Traffic, amounts: Array, stress: Array) -> list[int]:
    """The lanes in which a site's equivalent range is largest, for any of several slopes, and with
    or without the shear.

    `amounts` (lane, sample, pattern) are those of some stress patterns, and `stress` is (spot,
    pattern, 3). In each lane, the cycles are counted at the spot whose passages have most range.
    """
    sizes, signals = [], []
    for own in amounts:
        values = own @ stress[..., 0].T
        spans = [extreme.reduceat(values, history.firsts) for extreme in (np.maximum, np.minimum)]
        size = np.cbrt(history.times @ (spans[0] - spans[1]) ** 3)
        sizes.append(size.max())
        signals.append(own @ stress[size.argmax(), :, ::2])
    near = np.flatnonzero(np.array(sizes) >= _NEAR_WORST * max(sizes))

    def scores(count: Callable[[Array], Cycles]) -> Array:
        """(near lane, weight, slope), over the worst lane's."""
        both = np.array([[_sizes(count(signal)) for signal in signals[lane].T] for lane in near])
        found = np.hypot(both[:, :1], _SHEAR_WEIGHTS[:, None] * both[:, 1:])
        return np.asarray(found / found.max(axis=0).clip(1e-300))

    near = near[scores(history.roughly_counted).max(axis=(1, 2)) >= _ROUGHLY_WORST]
    exact = scores(history.counted)
    tied = near[exact[:, 0, _SLOPES.tolist().index(5)] >= _TIED]
    return sorted({*near[exact.argmax(axis=0)].ravel().tolist(), *tied.tolist()})


def _sizes(cycles: Cycles) -> Array:
    """(Σ n·S^m)^(1/m) for each slope."""
    largest = cycles.ranges.max(initial=1e-100)
    sums = cycles.counts @ (cycles.ranges[:, None] / largest) ** _SLOPES
    return np.asarray(largest * sums ** (1 / _SLOPES)) + 1e-200

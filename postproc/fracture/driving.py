"""From a joint's loads to the cycles that start and grow a crack."""

import math

import numpy as np

from postproc.fracture.crack import LoadBlock
from postproc.fracture.notches import Notch
from postproc.fracture.total_life import TotalLife, history_life, spectrum_life, total_life
from postproc.life.loading import Constant, History, Loading, Weibull
from postproc.life.loads import Loads
from postproc.life.traffic import Traffic
from weldbase import Array, InputError


def load_block(loads: Loads, drive: Array, factor: float) -> LoadBlock:
    """The cycles of `drive`, a quantity per load, times a partial `factor`.

    They are multiples of `loads.proportion(drive)`.
    """
    swing = loads.proportion(drive)
    if not swing.any():
        raise InputError("there is no load to grow a crack; give a range in [load]")
    source = loads.loading
    cycles = source.cycles(np.ones(1) if loads.weights is not None else drive / (drive @ swing))
    ranges, counts = cycles.ranges, cycles.counts
    peak = float((np.abs(cycles.means) + ranges / 2).max(initial=0))
    if isinstance(source, Weibull):  # in fine blocks, each at its middle range
        reference = math.log(source.reference or source.total)
        once = max(math.log(source.total), reference)  # rarer cycles form one block
        ranges, counts = source.blocks(800, once + 14)
        rare = ranges > (once / reference) ** (1 / source.shape)
        largest = np.average(ranges[rare] ** 3, weights=counts[rare]) ** (1 / 3)
        ranges = np.append(ranges[~rare], largest)
        counts = np.append(counts[~rare], counts[rare].sum())
        peak *= largest
    return LoadBlock.block(ranges * factor, counts, peak * factor)


def load_states(loads: Loads) -> Array:
    """The loads (state, load): a history's samples, or every block's maximum, then its minimum."""
    loading = loads.loading
    if isinstance(loading, Weibull):
        raise InputError(
            "load.weibull has no largest cycle, which sets the mean stress at the notch; give "
            "load.spectrum or load.history"
        )
    if isinstance(loading, Traffic):
        states = loading.samples[loading.order]
    elif isinstance(loading, History):
        states = loading.samples if loads.weights is None else loading.samples * loads.weights
    else:
        assert loads.weights is not None
        ranges, means, _ = loading.cycles(np.ones(1))
        states = np.outer(np.append(means + ranges / 2, means - ranges / 2), loads.weights)
    if not np.ptp(states, axis=0).any():
        raise InputError("there is no load to start a crack; give a range in [load]")
    return states


def notch_life(
    notch: Notch, loading: Loading, states: Array, residual: float, relax: bool
) -> TotalLife:
    """Initiation and growth under the `load_states` of a loading."""
    if isinstance(loading, History):
        return history_life(notch, states, residual)
    if isinstance(loading, Constant):
        return total_life(notch, *states.T, residual_stress=residual, relax=relax)
    highs, lows = np.split(states, 2)
    return spectrum_life(notch, highs, lows, list(loading.counts), residual)

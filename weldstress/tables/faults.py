"""Samples that a logger or its wiring made, and the structure did not."""

import numpy as np

from weldbase import Array

# What loggers write for a lost sample, and the ends of their converters' ranges
_MARKERS = [6999, 7999, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999, 32767, 32768]
MARKERS = np.array([*_MARKERS, *(-m for m in _MARKERS), -999, -999.25, -999.9, -999.99, -1e6])
_OVERFLOW = 1e30  # instruments write 9.9e37, or the largest number that they can
_FEWEST = 12  # samples that show what is usual


def dropouts(values: Array) -> Array:
    """The indices of lost samples: NaN, and markers that lie well outside the other samples."""
    if values.min() > -999 and values.max() < 6999:
        return np.empty(0, dtype=int)
    lost = ~((values < _OVERFLOW) & (values > -_OVERFLOW))
    large = np.flatnonzero((values <= -999) | (values >= 6999))
    marked = large[np.isin(values[large], MARKERS)]
    if len(marked):
        others = ~lost
        others[marked] = False
        lost[_outside(values, marked, others, 0.25)] = True
    return np.flatnonzero(lost)


def spikes(values: Array) -> Array:
    """The indices of single samples that lie outside all others by over 1.5 times their range."""
    if len(values) < _FEWEST:
        return np.empty(0, dtype=int)
    # Picked at random, as every n-th sample could fall in step with the signal.
    some = values if len(values) < 20_000 else np.random.default_rng(0).choice(values, 20_000)
    ordered, skip = np.sort(some), max(2, len(some) // 50)
    low, middle, high = ordered[[skip, len(some) // 2, -1 - skip]]
    reach = 1.5 * (high - low)
    far = np.flatnonzero((values < low - reach) | (values > high + reach))
    before, after = (values[(far + step) % len(values)] for step in (-1, 1))
    beside = np.maximum(abs(before - middle), abs(after - middle))
    alone = far[2 * beside < abs(values[far] - middle)]
    if not len(alone):
        return alone
    others = np.ones(len(values), dtype=bool)
    others[alone] = False
    return _outside(values, alone, others, 1.5)


def _outside(values: Array, suspects: Array, others: Array, share: float) -> Array:
    """The suspects beyond the others by a share of their range. Flat others show nothing."""
    low, high = values.min(initial=np.inf, where=others), values.max(initial=-np.inf, where=others)
    if not high > low:
        return suspects[:0]
    margin = share * (high - low)
    return np.asarray(
        suspects[(values[suspects] < low - margin) | (values[suspects] > high + margin)]
    )

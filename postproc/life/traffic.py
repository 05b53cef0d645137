"""The history that vehicles make on a deck.

Each position of the wheel is one unit load. A passing axle is interpolated linearly between
them, so traffic becomes a history like any other.
"""

from collections.abc import Sequence

import numpy as np

from weldbase import Array


def passages(stops: Array, behind: Array, forces: Array, shares: Sequence[int]) -> Array:
    """The loads (sample, path and stop) of one repeat, in which each path gets its share.

    A vehicle's wheels press with `forces`, at distances `behind` its first one. At the first and
    last of the `stops` a wheel has left the model, and those two have no column.
    """
    fronts = np.unique(np.add.outer(stops, behind))  # whenever some axle is at a stop
    at_stop = np.eye(len(stops))[1:-1]
    vehicle = [np.interp(fronts[:, None] - behind, stops, hat) @ forces for hat in at_stop]
    # The paths take turns, evenly spread, as they would in mixed traffic.
    turns = sorted(((k + 0.5) / n, path) for path, n in enumerate(shares) for k in range(n))
    samples = np.zeros((len(turns), len(fronts), len(shares), len(at_stop)))
    for index, (_, path) in enumerate(turns):
        samples[index, :, path] = np.transpose(vehicle)
    return samples.reshape(-1, len(shares) * len(at_stop))

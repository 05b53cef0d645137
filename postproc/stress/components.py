"""Stress in a weld's axes, as three components: across the weld, along it, and their shear."""

import numpy as np

from geometries.lines import Stations
from weldbase import Array


def in_weld_axes(tensors: Array, stations: Stations) -> Array:
    """From tensors (station, ..., 3, 3) to the components (station, ..., 3)."""
    pairs = stations.axes[:, [0, 1, 0], :, None] * stations.axes[:, [0, 1, 1], None, :]
    components = tensors.reshape(len(stations), -1, 9) @ pairs.reshape(-1, 3, 9).mT
    return components.reshape(*tensors.shape[:-2], 3)


def across_the_weld(stress: Array) -> Array:
    return stress[..., 0]


def principal(stress: Array) -> tuple[Array, Array]:
    """The principal stress nearer in direction to the stress across the weld, and the other."""
    across, along, shear = stress[..., 0], stress[..., 1], stress[..., 2]
    radius = np.copysign(np.hypot((across - along) / 2, shear), across - along)
    return (across + along) / 2 + radius, (across + along) / 2 - radius


def larger(first: Array, second: Array) -> Array:
    return np.where(np.abs(second) > np.abs(first), second, first)


def within_60_degrees(stress: Array) -> Array:
    """The IIW's hot-spot stress: the largest principal stress within 60° of the normal to the
    toe, and not less than the stress across the weld.
    """
    near, far = principal(stress)
    across, along, shear = stress[..., 0], stress[..., 1], stress[..., 2]
    counts = 2 * np.abs(shear) > np.sqrt(3) * np.abs(across - along)
    return larger(across, larger(near, np.where(counts, far, 0)))

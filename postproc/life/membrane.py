"""The part of a method's stress that comes from membrane stress, which misalignment magnifies."""

import numpy as np

from postproc.life.loads import Loads
from postproc.stress.reading import Reading
from weldbase import Array

_MOST_CONCENTRATION = 5.0


def membrane_parts(reading: Reading, section: Reading | None, loads: Loads) -> Array:
    """(station, spot, unit load), from the `section` at the same toe if there is one.

    A hot-spot stress holds the section's membrane stress as it is. A stress below the toe holds it
    concentrated. On a rounding, and without a section, it is the stress under the axial loads.
    """
    if reading.membrane is not None:
        return reading.membrane[:, None]
    local = reading.stress[..., 0]
    axial = local * [name in loads.axial for name in loads.names]
    if section is None or section.membrane is None or reading.method.reads == "rounding":
        return axial
    membrane = section.membrane
    if reading.method.depth:
        bending = section.stress[:, 0, :, 0] - membrane
        bending = bending * (1 - 2 * reading.method.depth / reading.stations.thickness)[:, None]
        weights = np.array([loads.proportion(stress) for stress in np.nan_to_num(local[:, 0])])
        parts = (np.array([local[:, 0], membrane, bending]) * weights).sum(axis=-1)
        membrane = membrane * _concentration(*parts)[:, None]
    return np.where(np.isnan(membrane[:, None]), axial, membrane[:, None])


def _concentration(local: Array, membrane: Array, bending: Array) -> Array:
    """The local stress over the linear one at its depth, L = σ_m + σ_b.

    Where the two parts cancel by c = |σ_m| + |σ_b| − |L|, that ratio says ever less. So it is
    taken as (local·L + c²)/(L² + c²), which tends to 1.
    """
    linear = membrane + bending
    cancelled = abs(membrane) + abs(bending) - abs(linear)
    ratio = (local * linear + cancelled**2) / np.maximum(linear**2 + cancelled**2, 1e-200)
    return np.clip(ratio, 0.0, _MOST_CONCENTRATION)

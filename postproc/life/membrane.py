"""The part of a method's stress that comes from membrane stress, which misalignment magnifies."""

import numpy as np

from postproc.life.loads import Loads
from postproc.stress.reading import Reading
from weldbase import Array

_MOST_CONCENTRATION = 5.0


def membrane_part(
    reading: Reading, section: Reading | None, loads: Loads, station: int, spot: int
) -> Array:
    """Per unit load, from the structural stress in the `section` at the same toe if there is one.

    A hot-spot stress holds the section's membrane stress as it is. A stress below the toe holds it
    concentrated. On a rounding, and without a section, it is the stress under the axial loads.
    """
    if reading.membrane is not None:
        return np.asarray(reading.membrane[station])
    local = reading.stress[station, spot, :, 0]
    if (
        section is None
        or section.membrane is None
        or np.isnan(section.membrane[station, 0])
        or reading.method.reads == "rounding"
    ):
        return local * [name in loads.axial for name in loads.names]
    membrane = section.membrane[station]
    if not reading.method.depth:
        return np.asarray(membrane)
    bending = section.stress[station, 0, :, 0] - membrane
    bending = bending * (1 - 2 * reading.method.depth / reading.stations.thickness[station])
    weights = loads.proportion(local)
    return np.asarray(membrane * _concentration(*np.array([local, membrane, bending]) @ weights))


def _concentration(local: float, membrane: float, bending: float) -> float:
    """The local stress over the linear one at its depth, L = σ_m + σ_b.

    Where the two parts cancel by c = |σ_m| + |σ_b| − |L|, that ratio says ever less. So it is
    taken as (local·L + c²)/(L² + c²), which tends to 1.
    """
    linear = membrane + bending
    cancelled = abs(membrane) + abs(bending) - abs(linear)
    ratio = (local * linear + cancelled**2) / (linear**2 + cancelled**2 or 1.0)
    return min(max(ratio, 0.0), _MOST_CONCENTRATION)

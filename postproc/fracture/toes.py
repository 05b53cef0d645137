"""A crack at a toe, by weight functions on the uncracked section's stress. In N, mm and MPa."""

from collections.abc import Sequence

import numpy as np

from postproc.fracture.crack import Crack
from postproc.fracture.weights import edge_crack_in
from postproc.life.loads import Loads
from postproc.stress.reading import Reading
from weldbase import Array

TOE_FLAW = 0.15  # mm: the depth of the intrusions found at as-welded toes (Maddox 1974)


def final_depth(thickness: float, initial: float) -> float:
    """Where a toe crack's life ends by default: at 0.8 of the plate, or half way on from deeper."""
    return max(0.8 * thickness, (initial + thickness) / 2)


def toe_profile(section: Reading, station: int, weights: Array) -> tuple[Array, Array]:
    """Depths from 0 to the plate's thickness, and the stress there under these loads."""
    assert section.trace and section.line.plate
    t, depths = section.stations.thickness[station], section.trace.distances[station]
    stress = section.trace.stress[station] @ weights
    if section.line.plate.halved.any():
        depths, stress = np.append(depths, t - depths[::-1]), np.append(stress, stress[::-1])
    inside = (depths > 0) & (depths < t)
    return np.array([0, *depths[inside], t]), np.pad(stress[inside], 1, mode="edge")


def edge_cracks(section: Reading, station: int) -> list[Crack]:
    """An edge crack under each unit load."""
    units = np.eye(section.stress.shape[2])
    return [edge_crack_in(*toe_profile(section, station, unit)) for unit in units]


def worst_toe(
    sections: Sequence[Reading], loads: Loads, size: float
) -> tuple[tuple[Array, Array], Array]:
    """Where an edge crack of this size has the largest K: the profile there, and K per load."""
    places = [(section, s) for section in sections for s in range(len(section.stations))]
    drives = [np.array([crack.intensity(size) for crack in edge_cracks(*at)]) for at in places]
    worst = int(np.argmax([abs(drive @ loads.proportion(drive)) for drive in drives]))
    return toe_profile(*places[worst], loads.proportion(drives[worst])), drives[worst]

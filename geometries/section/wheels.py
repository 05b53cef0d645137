"""A wheel on a deck: where it presses, where it stops as it rolls, and where it is read."""

import math
from dataclasses import dataclass

import numpy as np

from geometries.section.actions import Bay, Patch
from geometries.section.edges import as_complex
from weldbase import Array

_GROWTH = 1.8  # of the distance from the wheel, from each level to the next


@dataclass(frozen=True)
class Footprint:
    """In mm: its centre, `x` across the deck and `z` from a cross-beam, and its size."""

    x: float
    z: float
    width: float
    length: float

    def patch(self, bay: Bay, name: str) -> Patch:
        level = 1j * as_complex(bay.roadway.start).imag
        right, left = (self.x + side * self.width / 2 + level for side in (1, -1))
        return Patch(right, left, name, self.z - self.length / 2, self.z + self.length / 2)

    def overhangs(self, bay: Bay) -> bool:
        return abs(self.x) + self.width / 2 > as_complex(bay.roadway.start).real

    def between_beams(self, span: float) -> bool:
        return abs(self.z - span / 2) + self.length / 2 < span / 2

    def stops(self, span: float | None) -> Array:
        """Its centres as it rolls along a bay, or over a plane model, which has no `span`.

        At the first and the last it has left the model.
        """
        if span is None:
            return self.z + self.length * np.array([-1, 0, 1])
        steps = self.length / 5 * np.cumsum(np.maximum(1.35 ** (np.arange(60.0) - 4), 1))
        stops = self.z + np.concatenate([-steps[::-1], [0], steps])
        inside = stops[(stops > 0) & (stops < span)]
        return np.array([-self.length / 2, *inside, span + self.length / 2])

    def rolling_levels(self, span: float, fixed: bool, refinement: float) -> Array:
        """Element boundaries between the cross-beams, for the stress at `z` as it rolls past.

        Its own ends lie on two of them, and the layers grow from there. A `fixed` cross-beam has
        a thin one beside it.
        """
        half, sides = self.length / 2, []
        for room in (self.z, span - self.z):
            under = np.linspace(0, 1, math.ceil(2 * refinement), endpoint=False) ** 1.5
            layers = math.ceil(refinement * math.log(room / half, _GROWTH))
            beyond = np.geomspace(half, room, layers + 1)
            last = [0.75 * room + 0.25 * beyond[-2]] if fixed else []
            sides.append(np.concatenate([half * under, beyond[:-1], last]))
        return np.unique([0, *self.z - sides[0], *self.z + sides[1], span])

    def levels_read(self, levels: Array, rolling: bool) -> Array:
        """The numbers of the levels round it; if it is `rolling`, of the one that it passes.

        Never those of the cross-beams, whose ideal supports are no hot spots.
        """
        near = np.abs(levels - self.z) <= (1e-6 if rolling else 1.25 * self.length)
        return np.flatnonzero(near[1:-1]) + 1

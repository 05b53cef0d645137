"""Measuring the plate beside a toe in someone else's mesh."""

from dataclasses import dataclass

import numpy as np

from fea.elements import element
from fea.field import StressField
from fea.locate import Locator
from geometries.lines import Stations
from weldbase import Array

# Depths in gauges at which a ray is first tried; the plate is the material round the anchor.
# One lies just over the surface, where it finds a thin gap.
_DEPTHS = np.arange(-5, 22) / 16 - 1 / 1024
_ANCHOR = 9
_HALVINGS = 15


@dataclass(frozen=True, eq=False)
class Rays:
    """Where material starts and ends (station, distance) on rays into the plate, in mm.

    The rays start `distances` from the toe: the first behind it, and the second at it.
    A depth is NaN where a ray misses the plate, and
    infinite where the material goes on. `gauge` is the length that tolerances scale with.
    """

    stations: Stations
    distances: Array
    top: Array
    bottom: Array
    gauge: float
    blur: float  # of the file's coordinates

    @property
    def flat(self) -> Array:
        """Whether the surface is in the toe's plane: within 1 % of the gauge, and about 1°."""
        return np.abs(self.top) <= 0.01 * self.gauge + 0.02 * np.abs(self.distances) + self.blur

    @property
    def thickness(self) -> Array:
        return self.bottom - self.top

    def is_thick(self, thickness: "Array | float") -> Array:
        """Whether a ray crosses plain plate of this thickness, within 2 %."""
        return self.flat & (np.abs(self.thickness - thickness) <= 0.02 * thickness + self.blur)


def measure(
    field: StressField, stations: Stations, distances: Array, gauge: float, blur: float
) -> Rays:
    locator = Locator(field.points, field.blocks)

    def inside(points: Array) -> Array:
        flat = points.reshape(-1, 3)[:, : field.dimension]
        return ~locator.find(flat, 1e-7, rounding=0)[1].reshape(points.shape[:-1])

    # A station on the model's end face is moved a hair inside, where rounding cannot lose it.
    step = (1e-4 * gauge + 2 * blur) * stations.along
    anchor = stations.at(np.full(1, gauge / 2), _DEPTHS[_ANCHOR] * gauge)[:, 0]
    side = inside(anchor + step).astype(int) - inside(anchor - step)
    stations = stations.moved(step, side)

    depths = _DEPTHS * gauge
    tried = stations.at(np.repeat(distances, len(depths)), np.tile(depths, len(distances)))
    solid = inside(tried).reshape(len(stations), len(distances), len(depths))
    ends = []
    for sign in (-1, 1):
        run = solid[..., _ANCHOR::sign]
        known = depths[_ANCHOR] + sign * gauge / 16 * (run.argmin(axis=-1) - 1)
        ends.append((known, np.full(known.shape, sign * gauge / 16), run.all(axis=-1)))
    known, stride, endless = (np.hstack(parts) for parts in zip(*ends, strict=True))
    for _ in range(_HALVINGS):
        stride = stride / 2
        known = known + stride * inside(stations.at(np.tile(distances, 2), known + stride))
    # What the search cannot tell from the nominal surfaces is on them.
    nominal = (known / gauge * 2).round() * gauge / 2
    known = np.where(np.abs(known - nominal) < 1e-5 * gauge, nominal, known)
    known = np.where(endless, np.copysign(np.inf, stride), known)
    top, bottom = np.split(np.where(np.tile(solid[..., _ANCHOR], 2), known, np.nan), 2, axis=1)
    for i in np.flatnonzero(top[:, 1] < -gauge / 4):
        if _has_slit(field, stations, int(i), gauge, blur):
            top[i, 1] = 0
    return Rays(stations, distances, top, bottom, gauge, blur)


def _has_slit(field: StressField, stations: Stations, i: int, gauge: float, blur: float) -> bool:
    """Whether the plate beside the toe ends at a hairline slit, which rays cannot see.

    Its element there then has a corner in the toe's plane that no element above that plane shares.
    """
    d, close = field.dimension, 1e-3 * gauge + blur
    under = stations.at(np.full(1, 0.02 * gauge), close)[i]
    if not field.contains(under).all():
        return False
    depth = (field.points - stations.points[i, :d]) @ stations.inward[i, :d]
    covered = np.zeros(len(depth), bool)
    for cells in field.blocks.values():
        covered[cells[(depth[cells] < -close).any(axis=1)]] = True
    [found] = field.find(under)
    corners = found.cells[0, : element(found.kind).corners]
    return bool(((np.abs(depth[corners]) < close) & ~covered[corners]).any())

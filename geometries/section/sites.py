"""A site is where a toe or root crosses the section, and which way it faces."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from geometries.details import Detail
from geometries.lines import Slit
from geometries.section.edges import Edge
from weldbase import Array

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Site:
    """Lengths in mm. At a toe, `position` is the sharp toe, even if the model is rounded.

    At a toe, `away` runs along the plate's surface away from the weld and `inward` into the
    plate. At a root, `away` continues the unfused face into the weld.
    """

    name: str
    kind: Literal["toe", "root"]
    position: Vector
    away: Vector
    inward: Vector
    thickness: float
    detail: Detail = field(default_factory=Detail)
    rounding: tuple[Edge, ...] = ()
    # The plate's surface is flat between these distances from a toe.
    flat: tuple[float, float] = (0.0, float("inf"))
    # Depths between which the section under the toe has material; None if it is no plain plate.
    depths: tuple[float, float] | None = None
    # Distance from the toe to a section that follows element edges, if the mesh has one.
    cut: float | None = None
    # The section ends on a plane of symmetry, half way through the plate.
    halved: bool = False
    slit: Slit | None = None  # behind a root

    @property
    def radius(self) -> float:
        return min((edge.radius for edge in self.rounding), default=0.0)

    @property
    def modelled_depth(self) -> float:
        return self.thickness / (2 if self.halved else 1)

    @cached_property
    def axes(self) -> Array:
        """Rows: away, along the weld, inward."""
        (a, b, c), (x, y, z) = self.inward, self.away
        along = np.array([b * z - c * y, c * x - a * z, a * y - b * x])
        return np.array([self.away, along if along[2] >= 0 else -along, self.inward])

    def in_plane(self, away: float = 0.0, inward: float = 0.0) -> complex:
        """A point of the cross-section, at these distances from the site."""
        x, y = (self.position[i] + away * self.away[i] + inward * self.inward[i] for i in (0, 1))
        return complex(x, y)


def vector(point: complex) -> Vector:
    return (point.real + 0.0, point.imag + 0.0, 0.0)

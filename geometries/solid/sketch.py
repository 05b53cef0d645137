"""A solid joint's drawing: some views, each in a plane whose points are x + iy in mm."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from geometries.section.dimensions import Dimension
from weldbase import Array

Polygon = Sequence[complex] | Array
Arrows = tuple[Sequence[str], complex, complex]  # loads, and their face's middle and direction


@dataclass(frozen=True, eq=False)
class View:
    """The `plates` are filled, then the `welds`, and then the plates `above` those.

    `held` names the supports.
    """

    title: str
    plates: Sequence[Polygon]
    welds: Sequence[Polygon] = ()
    dimensions: Sequence[Dimension] = ()
    sites: Mapping[str, complex] = field(default_factory=dict)
    loads: Sequence[Arrows] = ()
    held: Mapping[str, complex] = field(default_factory=dict)
    above: Sequence[Polygon] = ()
    hidden: Sequence[Polygon] = ()  # lines that are drawn dashed


def box(low: complex, high: complex) -> list[complex]:
    return [low, complex(high.real, low.imag), high, complex(low.real, high.imag)]


def rounded_box(corner: complex, radius: float) -> Array:
    """The line that runs `radius` outside a box about the origin; round a point, a circle."""
    arc = corner + radius * np.exp(1j * np.linspace(0, np.pi / 2, 19))
    half = np.append(arc, -arc[::-1].conj())
    return np.append(half, -half)

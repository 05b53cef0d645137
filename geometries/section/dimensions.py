"""The dimension lines of a joint's drawing, in mm."""

from collections.abc import Mapping
from typing import NamedTuple

from geometries.section.sites import Site

Sites = Mapping[str, Site]  # one of each name, round the upper right-hand weld


class Dimension(NamedTuple):
    """The case key that is the distance from `start` to `end`. Its line lies `offset` away."""

    key: str
    start: complex
    end: complex
    offset: complex = 0j
    on_weld: bool = False  # drawn in the close-up


def across(key: str, site: Site, away: float, on_weld: bool = False) -> Dimension:
    distance = away * site.thickness
    ends = site.in_plane(distance), site.in_plane(distance, site.thickness)
    return Dimension(key, *ends, on_weld=on_weld)


def legs(keys: tuple[str, str], corner: complex, main: complex, other: complex) -> list[Dimension]:
    return [
        Dimension(keys[0], corner, main, 1.4 * (other - corner), True),
        Dimension(keys[1], corner, other, 1.4 * (main - corner), True),
    ]


def to_end(length: float | None, toe: Site) -> Dimension:
    """From the joint's centre to the end of the plate."""
    end = toe.in_plane(toe.flat[1], toe.thickness)
    return Dimension("length", end - (length or 0), end, -0.12j * end.real)

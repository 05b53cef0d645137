"""What a joint says about itself: its sharp outline, its sites, its supports and its loads."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from geometries.details import Detail
from geometries.section.actions import Bay, Point, Restraint, UnitLoad


@dataclass(frozen=True)
class Toe:
    """A corner of the outline where a weld meets a plate, whose surface runs on along `away`."""

    name: str
    position: Point
    away: Point
    thickness: float
    detail: Detail = field(default_factory=Detail)
    undercut: float = 0.0


@dataclass(frozen=True)
class Root:
    """The end of an unfused slit: two corners of the outline, one on each face of the slit."""

    name: str
    first: Point
    second: Point
    thickness: float
    detail: Detail = field(default_factory=Detail)


@dataclass(frozen=True)
class Via:
    """Makes the edge between its two neighbours an arc through this point."""

    position: Point


Corner = Point | Toe | Root | Via


@dataclass(frozen=True)
class Shape:
    """A cross-section in mm. The outline runs anticlockwise and holes run clockwise.

    Sites may share a name: such a site is reported where it is worst.
    """

    outline: Sequence[Corner]
    supports: Sequence[Restraint]
    loads: Sequence[UnitLoad]
    holes: Sequence[Sequence[Corner]] = ()
    warnings: Sequence[str] = ()
    beside_roots: Sequence[Toe] = ()  # a plate's surface at a root, read like a toe
    bay: Bay | None = None
    swept: bool = False  # round a weld, in a solid whose plates run on beyond the section

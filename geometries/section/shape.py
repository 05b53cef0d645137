"""What a joint says about itself: its sharp outline, its sites, its supports and its loads."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from geometries.details import Detail
from geometries.section.actions import Bay, Point, Restraint, UnitLoad


@dataclass(frozen=True)
class Toe:
    """A corner of the outline where a weld meets a plate.

    `name` is the site's, and `position` is the sharp corner in mm. The plate has this `thickness`,
    and its surface runs on from the corner in the direction `away`. `detail` holds the site's
    classes, and `undercut` is the depth of a groove there.
    """

    name: str
    position: Point
    away: Point
    thickness: float
    detail: Detail = field(default_factory=Detail)
    undercut: float = 0.0


@dataclass(frozen=True)
class Root:
    """The end of an unfused slit, as the site `name`.

    `first` and `second` are its two corners in the outline's order, one on each face of the slit,
    in mm. `thickness` is that of the plate, and `detail` holds the site's classes.
    """

    name: str
    first: Point
    second: Point
    thickness: float
    detail: Detail = field(default_factory=Detail)


@dataclass(frozen=True)
class Via:
    """Makes the edge between its two neighbours in the outline an arc through `position`."""

    position: Point


Corner = Point | Toe | Root | Via


@dataclass(frozen=True)
class Shape:
    """A cross-section in mm.

    The `outline` runs anticlockwise and the `holes` run clockwise. Each of their corners is a
    point, a `Toe`, a `Root` or a `Via`. `supports` holds each `Support`, `Pin` and `Mirror`, and
    `loads` each `Traction`. `warnings` are passed on to the result.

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

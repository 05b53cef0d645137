"""A method is one record: its reader, its scalar, its approach, its curve and its limits."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Literal

from geometries.lines import LineKind, WeldLine
from postproc.stress.components import across_the_weld
from postproc.stress.probe import Probe, Values
from postproc.stress.surface import ReadOuts
from weldbase import Array

StressKind = Literal["hot-spot", "structural", "notch", "nominal"]

THIN = 5.0  # mm: under this the IIW takes a radius of 0.05 mm, and local stresses lose their sense


class JointClass(Enum):
    """In place of a curve's name: the default code's class for the joint and the material."""

    HOT_SPOT = auto()
    NOMINAL = auto()
    NOTCH = auto()


@dataclass(frozen=True)
class Limits:
    """Where a method is valid. Outside, its rows carry a warning.

    Elements at the toe may be `element` plate thicknesses long, or `element_mm`. `of_line` gives
    the warnings for a line, whatever its mesh. `of_one_size` gives those for a mesh of ours that
    is not graded towards a sharp toe, from the length of its elements in mm. `if_averaged` is the
    warning for a file that has only stresses averaged at the nodes.
    """

    element: float | None = None
    element_mm: float | None = None
    of_line: Callable[[WeldLine], Iterable[str]] = lambda line: ()
    of_one_size: Callable[[float], Iterable[str]] = lambda length: ()
    if_averaged: str | None = None


@dataclass(frozen=True, eq=False)
class Method:
    """All that the product knows about one method."""

    name: str
    rank: int  # its place in tables
    read: Callable[[Probe], Values | None]  # None where it does not apply
    reads: Literal["surface", "section", "point", "rounding", "statics"]
    scalar: Callable[[Array], Array] = across_the_weld  # the signed stress, from the components
    kind: StressKind = "hot-spot"  # decides which corrections and curves suit it
    approach: str = "hot-spot"  # methods of one approach compete to govern
    steel: str | JointClass | None = JointClass.HOT_SPOT  # its default curve
    aluminium: str | JointClass | None = JointClass.HOT_SPOT
    limits: Limits = field(default_factory=Limits)
    lines: tuple[LineKind, ...] = ("toe",)
    depth: float = 0.0  # mm below the toe, of a point that is read
    unaveraged: bool = False  # needs each cell's own stress, not the mean at the nodes
    on_request: bool = False  # is left out of a file's results unless it is named
    is_classed: bool = True  # the design codes' classes are meant for it
    turns: float = 0.0  # degrees from across the weld within which a principal stress counts,
    turned_factor: float = 1.0  # and the factor on one that is turned
    is_along: bool = False  # its stress runs along the weld, and has classes of its own
    unchecked: str | None = None  # what of it was compared with no source

    @property
    def read_outs(self) -> ReadOuts | None:
        return self.read if isinstance(self.read, ReadOuts) else None

    @property
    def needs_peaks(self) -> bool:
        """Whether it reads the stress at the toe or root itself, which takes a finer mesh."""
        return self.reads in ("section", "point", "rounding")

    @property
    def holds_size_effect(self) -> bool:
        """A stress at a fixed distance from the notch grows with the plate by itself."""
        return self.reads in ("point", "rounding")

    @property
    def on_edge(self) -> bool:
        return self.lines == ("edge",)

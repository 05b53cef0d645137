"""What kind of welded detail a toe or root is."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# What a class can depend on, and its unit. Of each, more is worse.
FACTS = {
    "thickness": ("plate thickness", "mm"),
    "length": ("length from toe to toe", "mm"),
    "attachment_length": ("attachment's length", "mm"),
    "length_ratio": ("attachment's length over its thickness", ""),
    "end_angle": ("slope of its end", "degrees"),
    "attached": ("attached plate's thickness", "mm"),
    "attached_ratio": ("attached over loaded plate's thickness", ""),
    "toe_angle": ("angle at the toe", "degrees"),
    "unfused": ("unfused fraction", ""),
    "gap": ("root gap", "mm"),
    "cap_ratio": ("cap's height over its width", ""),
    "uninspected": ("one-sided root that is not inspected", "yes"),
    "undercut_ratio": ("undercut over thickness", ""),
    "thinness": ("plate's thickness over the weld's leg", ""),
}


@dataclass(frozen=True)
class Detail:
    """What the design rules need to know about a site.

    `membrane` and `bending` give the nominal stress per unit of each load: in the plate at a
    toe, in the weld throat at a root. A site without them gets no nominal-stress result.
    `family` chooses special rules, for "butt" and "cruciform"; the two classes are the IIW's for
    steel, and `thickness_exponent` is that of its size effect.

    The codes find their own classes from the `kind` of detail and its `facts`, as `FACTS` lists
    them. `alignment` names the IIW's row for its misalignment; by default the family's.
    """

    family: str = "cruciform"
    hot_spot_fat: int = 90
    nominal_fat: int | None = None
    thickness_exponent: float = 0.3
    membrane: Mapping[str, float] = field(default_factory=dict)
    bending: Mapping[str, float] = field(default_factory=dict)
    leg: float | None = None  # of a fillet that carries the plate's load, along that plate
    weld_ratio: float = 0.0  # that fillet's nominal stress over the plate's
    kind: str | None = None
    facts: Mapping[str, float] = field(default_factory=dict)
    alignment: str | None = None
    out_of_line: "OutOfLine | None" = None


@dataclass(frozen=True)
class OutOfLine:
    """An `offset` in mm and an `angle` in radians, with the joint midway in a `span`."""

    offset: float
    angle: float
    span: float | None

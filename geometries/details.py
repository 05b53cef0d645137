"""What kind of welded detail a toe or root is."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Detail:
    """What the design rules need to know about a site.

    `membrane` and `bending` give the nominal stress per unit of each load: in the plate at a
    toe, in the weld throat at a root. A site without them gets no nominal-stress result.
    `family` chooses special rules, for "butt" and "cruciform"; the two classes are the IIW's for
    steel, and `thickness_exponent` is that of its size effect.
    """

    family: str = "cruciform"
    hot_spot_fat: int = 90
    nominal_fat: int | None = None
    thickness_exponent: float = 0.3
    membrane: Mapping[str, float] = field(default_factory=dict)
    bending: Mapping[str, float] = field(default_factory=dict)
    leg: float | None = None  # of a fillet that carries the plate's load, along that plate
    weld_ratio: float = 0.0  # that fillet's nominal stress over the plate's

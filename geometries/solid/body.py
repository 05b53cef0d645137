"""What a solid joint is asked for, and what it gives back."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from geometries.conditions import Condition
from geometries.lines import WeldLine
from geometries.solid.bricks import Solid


@dataclass(frozen=True)
class Idealisation:
    """Toes and roots are rounded to `radius` mm. `refinement` divides every element size.

    Without `peaks`, stress is read only some way from them. With `singular`, the stress just
    below a sharp toe is wanted too. `layers` multiplies the number of layers round the weld.
    """

    radius: float = 1.0
    root_rounding: str = "keyhole"
    refinement: float = 1.0
    peaks: bool = True
    singular: bool = False
    layers: float = 1.0

    @property
    def along(self) -> float:
        """What divides the layers' lengths."""
        return self.refinement * self.layers


@dataclass(frozen=True, eq=False)
class Body:
    """A meshed joint in mm. `about` says which part of the joint it is."""

    mesh: Solid
    lines: Sequence[WeldLine]
    conditions: Sequence[Condition]
    warnings: tuple[str, ...] = ()
    about: str = "The whole joint."
    sheared: Sequence[Condition] = field(default=(), kw_only=True)  # a plate's `shear` and `along`
    copies: str = ""  # the planes of symmetry, some of "xyz", beyond which nothing is modelled

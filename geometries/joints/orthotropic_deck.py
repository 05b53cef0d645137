"""One bay of a deck with trapezoidal ribs, under a wheel."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from geometries.joints.shared.base import Length, require
from geometries.joints.shared.rib import Rib
from geometries.section.actions import Bay, Face, Support
from geometries.section.dimensions import Dimension, Sites
from geometries.section.edges import unit
from geometries.section.shape import Corner, Root, Shape, Toe


class OrthotropicDeck(Rib):
    """Ribs between two cross-beams. The middle rib's right-hand weld is assessed."""

    example: ClassVar[dict[str, Any]] = {
        "joint": {
            "deck_thickness": 14,
            "rib_thickness": 8,
            "rib_top_width": 300,
            "rib_bottom_width": 170,
            "rib_depth": 280,
            "leg_deck": 6,
            "leg_rib": 7,
            "ribs": 5,
            "rib_spacing": 600,
            "width": 3600,
            "penetration": 0.7,
        },
        "load": {"force_range": 60000, "wheel": {"x": 150, "width": 400, "length": 400}},
    }

    type: Literal["orthotropic_deck"] = "orthotropic_deck"
    width: Length = Field(description="Between the cross-beams, along the ribs.")
    ribs: Literal[3, 5, 7, 9] = Field(5, description="How many ribs: 3, 5, 7 or 9.")
    rib_spacing: Length = Field(description="Between the ribs' centres.")
    crossbeams: Literal["pinned", "fixed"] = Field(
        "pinned", description='"fixed" also keeps the ribs from rotating at the cross-beams.'
    )

    @model_validator(mode="after")
    def _ribs_fit(self) -> Self:
        widest = max(self.rib_top_width + 2 * self.leg_deck, self.rib_bottom_width)
        least = widest + 4 * self.deck_thickness
        require(
            self.rib_spacing >= least,
            f"joint.rib_spacing = {self.rib_spacing:g} leaves no room for the read-out points "
            f"between the ribs; it must be at least {least:.4g}",
        )
        require(
            self.width >= 2 * self.rib_depth,
            f"joint.width = {self.width:g}, between the cross-beams, must be at least twice "
            "joint.rib_depth",
        )
        return self

    def shape(self) -> Shape:
        """x = 0 is the middle rib's centre. The other welds are fused, with flat fillets."""
        t, edge = self.deck_thickness, self.ribs * self.rib_spacing / 2
        detail = self.rib_detail()
        corner = complex(self.rib_top_width / 2)
        bottom, floor = corner + self.wall, self.inner_face(self.rib_thickness - self.rib_depth)
        plain = [corner + self.leg_rib * unit(self.wall), corner + self.leg_deck]
        root = self.root_corners(detail)
        tip = root[0].first if isinstance(root[0], Root) else root[0]
        root_side = Toe("deck_root", tip, -1, t, replace(detail, kind="beside_root"))  # type: ignore[arg-type]

        outline: list[Corner] = [-edge]
        holes: list[list[Corner]] = []
        supports = []
        for index in range(self.ribs):
            x = (index - self.ribs // 2) * self.rib_spacing
            outer, inner = [bottom, *plain], [self.inner_face(0), floor]
            outline += [x - point.conjugate() for point in reversed(outer)]
            hole: list[Corner] = [x - point.conjugate() for point in reversed(inner)]
            if x:
                outline += [x + point for point in outer]
                hole += [x + point for point in inner]
            else:
                outline += [bottom, *self.weld_corners(detail, detail)]
                hole += [*(root if self.has_root else [root_side]), floor]
            holes.append(hole)
            supports.append(Support(x - bottom.conjugate(), x + bottom, "xy"))
        outline += [edge, complex(edge, t), complex(-edge, t)]
        return Shape(
            outline,
            supports,
            loads=[],
            holes=holes,
            warnings=self.root_warnings(),
            beside_roots=[root_side] if self.has_root else [],
            bay=Bay(Face(complex(edge, t), complex(-edge, t)), self.crossbeams == "fixed"),
        )

    def plane_strain_warning(self) -> str:
        return (
            "The 2D strip stands on rigid ribs and cannot spread the wheel along the deck, so its "
            "stresses can be far off in either direction. Set model.dimension = 3."
        )

    def dimension_lines(self, sites: Sites) -> Iterator[Dimension]:
        outermost, step = self.ribs // 2 * self.rib_spacing, self.ribs * self.rib_spacing / 35
        yield from self.rib_lines(sites, -outermost, step)
        last = complex(outermost, -self.rib_depth)
        yield Dimension("rib_spacing", last - self.rib_spacing, last, -1j * step)

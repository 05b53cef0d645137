"""One trapezoidal rib under a deck strip on two rollers."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from geometries.joints.shared.base import Length, require
from geometries.joints.shared.rib import Rib
from geometries.section.actions import Mirror, RigidForce, Support
from geometries.section.dimensions import Dimension, Sites
from geometries.section.shape import Shape


class RibToDeck(Rib):
    """One trapezoidal rib under a deck strip on two rollers, pulled through the rib's bottom."""

    example: ClassVar[dict[str, Any]] = {
        "units": "in",
        "joint": {
            "deck_thickness": 0.75,
            "rib_thickness": 0.3125,
            "span": 24,
            "width": 4,
            "rib_top_width": 14,
            "rib_bottom_width": 8,
            "rib_depth": 14,
            "leg_deck": 0.2,
            "leg_rib": 0.3,
            "bearing_width": 5,
            "penetration": 0.686,
            "gap": 0.02,
        },
        "load": {"force_range": 5},
    }

    type: Literal["rib_to_deck"] = "rib_to_deck"
    width: Length = Field(description="Of the specimen, along the weld.")
    span: Length = Field(description="Between the rollers.")
    bearing_width: Length = Field(description="The rigid middle of the rib's bottom flat.")

    @model_validator(mode="after")
    def _specimen_fits(self) -> Self:
        least = self.rib_top_width + 2 * self.leg_deck + 4 * self.deck_thickness
        require(
            self.span >= least,
            f"joint.span = {self.span:g} puts the read-out points at or past the rollers: with "
            f"joint.leg_deck = {self.leg_deck:g} it must be at least {least:.4g}, two deck "
            "thicknesses past each toe",
        )
        flat = 2 * self.inner_face(self.rib_thickness - self.rib_depth).real
        room = min(flat, self.rib_bottom_width) - self.rib_thickness / 50
        require(
            self.bearing_width <= room,
            f"joint.bearing_width = {self.bearing_width:g} does not fit inside the rib's bottom "
            f"flat; it can be at most {room:.4g}",
        )
        return self

    def shape(self) -> Shape:
        """The right half, from the bearing's edge: what is rigid needs no mesh."""
        t, end = self.deck_thickness, self.span / 2
        arm = end - self.rib_top_width / 2 - self.leg_deck
        beam = {"force": 3 * arm / (self.width * t**2)}
        rib = self.rib_detail()
        deck = replace(rib, nominal_fat=80, bending=beam)
        bottom = complex(self.bearing_width / 2, -self.rib_depth)
        top = bottom + 1j * self.rib_thickness
        outline = [
            top,
            bottom,
            self.rib_top_width / 2 + self.wall,
            *self.weld_corners(deck, rib),
            end,
            complex(end, t),
            1j * t,
            0j,
            *self.root_corners(rib),
            self.inner_face(top.imag),
        ]
        return Shape(
            outline,
            supports=[Mirror(1j * t, 0j), Support(end, complex(end, t), "y")],
            loads=[RigidForce(top, bottom, "force", "y", -0.5)],
            warnings=self.root_warnings(),
        )

    def plane_strain_warning(self) -> str:
        return (
            "Plane strain misleads for a specimen of finite width: at the rib toe of Yuan's "
            "4 in wide specimen it is 20 % low, which doubles the life, and at the deck toe 6 % "
            "low. Set model.dimension = 3."
        )

    def dimension_lines(self, sites: Sites) -> Iterator[Dimension]:
        step = max(self.span, self.rib_depth) / 22
        yield from self.rib_lines(sites, 0, step)
        end = complex(self.span / 2, self.deck_thickness)
        yield Dimension("span", end - self.span, end, 2.8j * step)
        edge = complex(self.bearing_width / 2, self.rib_thickness - self.rib_depth)
        yield Dimension("bearing_width", edge - self.bearing_width, edge, 1j * step)

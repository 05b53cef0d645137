"""A trapezoidal rib welded under a deck plate."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, Self

from pydantic import Field, model_validator

from geometries.details import Detail
from geometries.joints.shared.base import Length, require
from geometries.joints.shared.fillet import FilletJoint
from geometries.section.dimensions import Dimension, Sites, across, legs
from geometries.section.edges import unit
from geometries.section.shape import Corner, Root, Toe


class Rib(FilletJoint):
    """A trapezoidal rib's dimensions. The deck's underside is y = 0 and the rib hangs below."""

    legs = "leg_deck", "leg_rib"
    plane_suffices = False

    deck_thickness: Length = Field(description="Of the deck plate.")
    rib_thickness: Length = Field(description="Of the rib's walls and bottom.")
    rib_top_width: Length = Field(description="Between the outer faces, at the deck.")
    rib_bottom_width: Length = Field(description="Between the outer faces, at the bottom.")
    rib_depth: Length = Field(description="From the deck's underside to the rib's outer bottom.")
    leg_deck: Length = Field(description="Along the deck, from the rib's outer face.")
    leg_rib: Length = Field(description="Along the rib's outer face, from the deck.")

    @property
    def wall(self) -> complex:
        """From the deck down the right-hand outer face to the bottom corner."""
        return complex((self.rib_bottom_width - self.rib_top_width) / 2, -self.rib_depth)

    @classmethod
    def corner_angle(cls, dimensions: Mapping[str, Any]) -> float:
        try:
            lean = (dimensions["rib_bottom_width"] - dimensions["rib_top_width"]) / 2
            return math.atan2(abs(dimensions["rib_depth"]), lean)
        except (KeyError, TypeError):  # which the checks will name
            return math.pi / 2

    def rib_detail(self) -> Detail:
        other = self.leg_rib * unit(self.wall).conjugate()
        facts = self.fillet_facts(self.deck_thickness, self.leg_deck, other)
        return Detail("rib_to_deck", 90, kind="rib", facts=facts, alignment="none")

    def inner_face(self, y: float) -> complex:
        """The point of the right-hand wall's inner face at a height."""
        down = unit(self.wall)
        return complex(self.rib_top_width / 2 + (y * down.real + self.rib_thickness) / down.imag, y)

    @model_validator(mode="after")
    def _rib_fits(self) -> Self:
        t = self.rib_thickness
        require(
            self.rib_depth > 3 * t,
            f"joint.rib_depth = {self.rib_depth:g} must be over three rib thicknesses, {3 * t:g}",
        )
        for key, y in (("rib_top_width", 0.0), ("rib_bottom_width", t - self.rib_depth)):
            require(
                self.inner_face(y).real > t / 2,
                f"joint.{key} = {getattr(self, key):g} leaves no room between walls of "
                f"joint.rib_thickness = {t:g}; make the rib wider",
            )
        room = abs(self.wall) - 3 * t
        require(
            self.leg_rib <= room,
            f"joint.leg_rib = {self.leg_rib:g} puts the read-out points, 1.5 thicknesses past the "
            f"toe, off the rib's wall; it can be at most {room:.4g}",
        )
        room = min(self.leg_rib * -unit(self.wall).imag, self.deck_thickness)
        require(
            self.gap < room,
            f"joint.gap = {self.gap:g} must be less than the weld's height and the deck's "
            f"thickness, {room:.4g}",
        )
        self.check_undercut(self.deck_thickness)
        return self

    def root_corners(self, detail: Detail) -> list[Corner]:
        """From the deck's underside inside the rib to the right-hand wall's inner face."""
        mouth = self.inner_face(0)
        if not self.has_root:
            return [mouth]
        unfused = (1 - self.penetration) * (self.rib_top_width / 2 - mouth.real)
        tip, gap = mouth + unfused, self.opening(unfused)
        return [
            Root("root", tip, tip - 1j * gap, self.rib_thickness, replace(detail, kind="root")),
            self.inner_face(-gap),
        ]

    def weld_corners(self, deck: Detail, rib: Detail) -> list[Corner]:
        """The right-hand fillet, from the rib to the deck."""
        corner, down = complex(self.rib_top_width / 2), unit(self.wall)
        on_deck = Toe(
            "deck_toe", corner + self.leg_deck, 1, self.deck_thickness, deck, self.undercut
        )
        on_rib = Toe("rib_toe", corner + self.leg_rib * down, down, self.rib_thickness, rib)
        return self.fillet(corner, on_deck, on_rib)

    def rib_lines(self, sites: Sites, x: float, step: float) -> Iterator[Dimension]:
        """The rib whose centre is at `x`, and the assessed weld. Lines stand `step` off."""
        corner = complex(self.rib_top_width / 2)
        bottom, deck, rib = corner + self.wall, sites["deck_toe"], sites["rib_toe"]
        yield Dimension("rib_top_width", x - corner, x + corner, 1j * (self.deck_thickness + step))
        yield Dimension("rib_bottom_width", x - bottom.conjugate(), x + bottom, -1j * step)
        beside = x - bottom.real
        aside = bottom.real - max(corner.real, bottom.real) - 0.3 * step
        yield Dimension("rib_depth", beside, beside + 1j * bottom.imag, aside)
        yield across("deck_thickness", deck, 0.7, True)
        yield across("rib_thickness", rib, 1.2, True)
        yield from legs(("leg_deck", "leg_rib"), corner, deck.in_plane(), rib.in_plane())

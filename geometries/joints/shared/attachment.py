"""What cruciform and T-joints share: a plate fillet-welded square to the loaded one."""

from collections.abc import Iterator
from typing import Self

from pydantic import Field, model_validator

from geometries.details import Detail
from geometries.joints.shared.base import Length, OptionalLength, require
from geometries.joints.shared.fillet import FilletJoint
from geometries.section.dimensions import Dimension, Sites, across, legs, to_end
from geometries.section.shape import Corner, Root, Toe


class Attachment(FilletJoint):
    """A loaded plate along x, with another plate fillet-welded square to it at x = 0."""

    legs = "leg", "leg_attachment"

    thickness: Length = Field(description="Of the loaded plate.")
    attachment_thickness: Length = Field(description="Of the other plate.")
    leg: Length = Field(description="Along the loaded plate.")
    leg_attachment: Length = Field(description="Along the other plate.")
    length: OptionalLength = Field(
        None,
        description="From the joint's centre to each end of the loaded plate. By default far "
        "enough not to matter.",
    )
    attachment_height: OptionalLength = Field(
        None,
        description="Above the loaded plate's surface. By default four thicknesses past the weld.",
    )

    @property
    def toe_x(self) -> float:
        return self.attachment_thickness / 2 + self.leg

    @property
    def height(self) -> float:
        return self.attachment_height or self.leg_attachment + 4 * self.attachment_thickness

    @model_validator(mode="after")
    def _welds_fit(self) -> Self:
        for key, leg, least in (
            ("length", "leg", self.toe_x + 2 * self.thickness),
            (
                "attachment_height",
                "leg_attachment",
                self.leg_attachment + 2 * self.attachment_thickness,
            ),
        ):
            value = getattr(self, key)
            require(
                value is None or value >= least,
                f"joint.{key} = {value} leaves no room for the read-out points: with joint.{leg} "
                f"= {getattr(self, leg):g} it must be at least {least:.4g}",
            )
        self.check_undercut(self.thickness)
        return self

    def check_gap(self, leg: str) -> None:
        require(
            self.gap < getattr(self, leg),
            f"joint.gap = {self.gap:g} must be less than joint.{leg} = {getattr(self, leg):g}, "
            "or the weld does not reach the plate",
        )

    def toe_detail(self, family: str, side: int, alignment: str) -> Detail:
        """On the upper (1) or lower (-1) surface of a plate that runs through."""
        facts = self.fillet_facts(self.thickness, self.leg, 1j * self.leg_attachment) | {
            "length": 2 * self.toe_x,
            "attached": self.attachment_thickness,
            "attached_ratio": self.attachment_thickness / self.thickness,
        }
        loads = {"membrane": 1}, {"bending": side}
        return Detail(
            family, 100, 80, 0.3, *loads, kind="attachment", facts=facts, alignment=alignment
        )

    def weld(self, corner: complex, along: complex, up: complex, detail: Detail) -> list[Corner]:
        """The fillet in the corner between the loaded plate and the other."""
        main = Toe("toe", corner + self.leg * along, along, self.thickness, detail, self.undercut)
        unloaded = Detail(
            detail.family,
            detail.hot_spot_fat,
            kind="unloaded",
            alignment=detail.alignment,
            out_of_line=detail.out_of_line,
        )
        position = corner + self.leg_attachment * up
        other = Toe("attachment_toe", position, up, self.attachment_thickness, unloaded)
        return self.fillet(corner, main, other)

    def half_slit(self, side: int, family: str) -> list[Corner]:
        """Under the attachment above (1) or below (-1), from the plane x = 0 and back to it."""
        if not self.has_root:
            return []
        half = (1 - self.penetration) * self.attachment_thickness / 2
        plate = side * 0.5j * self.thickness
        upper, lower = sorted(
            (plate, plate + side * 1j * self.opening(half)), key=lambda z: -z.imag
        )
        return [
            upper,
            Root(
                "root", upper + half, lower + half, self.thickness, Detail(family, kind="unloaded")
            ),
            lower,
        ]

    def dimension_lines(self, sites: Sites) -> Iterator[Dimension]:
        toe, other = sites["toe"], sites["attachment_toe"]
        corner = toe.in_plane(-self.leg)
        yield across("thickness", toe, 1.7)
        yield across("attachment_thickness", other, 1.7)
        yield to_end(self.length, toe)
        top = other.in_plane(other.flat[1], other.thickness)
        yield Dimension("attachment_height", top - 1j * self.height, top, -self.height / 3)
        yield from legs(("leg", "leg_attachment"), corner, toe.in_plane(), other.in_plane())

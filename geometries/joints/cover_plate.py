"""The end of a plate that covers the loaded one."""

from dataclasses import replace
from typing import Any, ClassVar, Literal

from pydantic import Field

from geometries.details import Detail
from geometries.joints.shared.base import Length
from geometries.joints.shared.parts import free_length
from geometries.joints.shared.strap import Strapped
from geometries.section.actions import Mirror, Pin, Restraint, plate_end
from geometries.section.shape import Corner, Shape


class CoverPlate(Strapped):
    """A cover plate as wide as the loaded plate, welded across its ends."""

    example: ClassVar[dict[str, Any]] = {
        "joint": {
            "thickness": 16,
            "cover_thickness": 12,
            "cover_length": 300,
            "leg": 8,
            "leg_cover": 8,
            "sides": 1,
        },
        "load": {"membrane_range": 100, "bending_range": 0},
    }

    legs = "leg", "leg_cover"

    type: Literal["cover_plate"] = "cover_plate"
    cover_thickness: Length = Field(description="Of the cover plate.")
    cover_length: Length = Field(description="From end to end of the cover plate.")
    leg_cover: Length = Field(description="Up the cover plate's end.")
    sides: Literal[1, 2] = Field(
        1, description="1: on top, with the plate free to bend. 2: on both surfaces."
    )

    @property
    def strap(self) -> tuple[str, float, float, float]:
        return "cover", self.cover_thickness, self.cover_length, self.leg_cover

    def shape(self) -> Shape:
        """The right half."""
        t = self.thickness
        length = self.cover_length / 2 + self.leg + free_length(t, self.width)

        def cover(side: int) -> list[Corner]:
            toe = Detail("cover_plate", 100, 50, 0.3, {"membrane": 1}, {"bending": side})
            alignment = "one_face" if self.sides == 1 else "both_faces"
            toe = replace(toe, kind="cover_plate", facts=self.strap_facts(), alignment=alignment)
            return self.strap_corners(side, 0, toe, Detail("cover_plate", kind="root"))

        end = complex(length, -t / 2), complex(length, t / 2)
        top = 1j * (t / 2 + self.cover_thickness)
        supports: list[Restraint] = [Mirror(top, -top), Pin(end[0], "y")]
        outline = [*(cover(-1) if self.sides == 2 else [-0.5j * t]), *end, *cover(1)]
        return Shape(outline, supports, plate_end(*end), warnings=self.root_warnings())

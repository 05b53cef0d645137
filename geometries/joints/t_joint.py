"""A loaded plate with one unloaded attachment."""

from typing import Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from geometries.details import Detail
from geometries.joints.shared.attachment import Attachment
from geometries.joints.shared.parts import both_ends, free_length
from geometries.section.actions import Mirror, Pin, Restraint, plate_end
from geometries.section.shape import Corner, Root, Shape, Toe


class TJoint(Attachment):
    """A loaded plate with an attachment on its upper surface. Its ends are free to rotate."""

    example: ClassVar[dict[str, Any]] = {
        "joint": {
            "thickness": 12,
            "attachment_thickness": 12,
            "leg": 7.071,
            "leg_attachment": 7.071,
            "fillets": 2,
            "penetration": 0,
        },
        "load": {"membrane_range": 100, "bending_range": 0},
    }

    type: Literal["t_joint"] = "t_joint"
    fillets: Literal[1, 2] = Field(2, description="On both faces of the attachment, or on one.")

    @model_validator(mode="after")
    def _gap_fits(self) -> Self:
        self.check_gap("leg_attachment")
        return self

    def shape(self) -> Shape:
        """The right half; the whole joint if it has one fillet."""
        t, face = self.thickness, self.attachment_thickness / 2
        length = self.length or self.toe_x + free_length(t, self.width)
        low, high, top = -0.5j * t, 0.5j * t, 1j * (t / 2 + self.height)
        detail = self.toe_detail("t_joint", 1, "one_face")
        end = length + low, length + high
        right = [*end, *self.weld(face + high, 1, 1j, detail), face + top]
        if self.fillets == 2:
            outline = [low, *right, top, *self.half_slit(1, "t_joint")]
            halved: list[Restraint] = [Mirror(top, low), Pin(low, "y")]
            return Shape(outline, halved, plate_end(*end), warnings=self.root_warnings())

        back: list[Corner] = [Toe("back_toe", high - face, -1, t, detail)]
        if self.has_root:
            unfused = (1 - self.penetration) * 2 * face
            tip, gap = high - face + unfused, 1j * self.opening(unfused)
            root = Root("root", tip + gap, tip, t, Detail("t_joint", kind="unloaded"))
            back = [high - face + gap, root]
        far_end = high - length, low - length
        supports, loads = both_ends(end, far_end)
        outline = [*right, top - face, *back, *far_end]
        return Shape(outline, supports, loads, warnings=self.root_warnings())

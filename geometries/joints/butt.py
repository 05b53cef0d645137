"""Two plates in line, with the weld's reinforcement on one surface or both."""

import cmath
import math
from collections.abc import Iterator
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from geometries.details import Detail
from geometries.joints.shared.base import Misaligned, OptionalLength, WeldedJoint, require
from geometries.joints.shared.parts import both_ends
from geometries.joints.shared.profile import Points
from geometries.section.dimensions import Dimension, Sites, across, to_end
from geometries.section.edges import as_complex, unit
from geometries.section.shape import Corner, Root, Shape, Toe, Via


class Butt(Misaligned, WeldedJoint):
    """A butt weld between two plates of one thickness. Their ends are free to rotate."""

    example: ClassVar[dict[str, Any]] = {
        "joint": {"thickness": 12, "reinforcement": 2, "flank_angle": 30, "penetration": 1},
        "load": {"membrane_range": 100, "bending_range": 0},
    }

    type: Literal["butt"] = "butt"
    penetration: float = Field(
        1, ge=0, le=1, description="Fused fraction of the thickness; at 1 there is no root."
    )
    reinforcement: OptionalLength = Field(None, description="Height of the cap above the plates.")
    flank_angle: float | None = Field(
        None, ge=2, le=90, description="Between the cap and the plate at the toe, in degrees."
    )
    weld_width: OptionalLength = Field(
        None,
        description="From toe to toe. It gives straight flanks and a flat top; without it the cap "
        "is a circular arc.",
    )
    profile: Points = Field(
        [],
        description="Measured points [from the toe, above the plate] of the cap up to its middle, "
        "in place of `reinforcement` and `flank_angle`. Needs `weld_width`.",
    )
    sides: Literal[1, 2] = Field(
        2,
        description="2: a cap on each surface and any unfused root between them. 1: a cap on top "
        "and the root open to the underside.",
    )

    root_inspected: bool = Field(
        False, description="The root of a one-sided weld is inspected, which raises its class."
    )

    @property
    def half_width(self) -> float:
        if self.weld_width:
            return self.weld_width / 2
        assert self.reinforcement and self.flank_angle
        return self.reinforcement / math.tan(math.radians(self.flank_angle) / 2)

    @model_validator(mode="after")
    def _cap_fits(self) -> Self:
        shaped = [self.reinforcement, self.flank_angle]
        require(
            bool(self.weld_width and not any(shaped)) if self.profile else all(shaped),
            "give joint.reinforcement and joint.flank_angle, or joint.profile and joint.weld_width",
        )
        if self.weld_width and self.reinforcement and self.flank_angle:
            least = 2.02 * self.reinforcement / math.tan(math.radians(self.flank_angle))
            require(
                self.weld_width >= least,
                f"joint.weld_width = {self.weld_width:g} is too narrow for these flanks; it must "
                f"be at least {least:.4g}",
            )
        require(
            all(0 <= x <= self.half_width for x, _ in self.profile),
            "joint.profile must run from the toe, at 0, no further than half of joint.weld_width",
        )
        require(
            self.gap < self.half_width,
            f"joint.gap = {self.gap:g} must be under half the weld's width, {self.half_width:.4g}",
        )
        require(
            self.sides == 2 or not self.is_misaligned,
            "a misaligned butt weld needs a cap on each surface: set joint.sides = 2",
        )
        require(
            self.length is None or self.length >= self.half_width + 2 * self.thickness,
            f"joint.length = {self.length} leaves no room for the read-out points; it must be at "
            f"least {self.half_width + 2 * self.thickness:.4g}",
        )
        self.check_undercut(self.thickness)
        return self

    def shape(self) -> Shape:
        t, half = self.thickness, self.half_width
        length = self.length or half + self.free_length()
        kink = math.radians(self.angular_misalignment) / 2

        def on_plate(side: int, distance: float, surface: int) -> complex:
            """A point of the right (1) or left (-1) plate's upper (1) or lower (-1) surface."""
            axis = cmath.rect(1, side * kink)
            return side * 0.5j * self.axial_misalignment + axis * complex(
                side * distance, surface * t / 2
            )

        def toe(side: int, surface: int) -> Toe:
            detail = Detail(
                "butt",
                100,
                80 if (self.flank_angle or 90) <= 50 else 71,
                0.2,
                {"membrane": 1},
                {"bending": surface},
                kind="butt" if self.sides == 2 else "one_sided_butt",
                facts=self._facts(),
                out_of_line=self.out_of_line,
            )
            away = side * cmath.rect(1, side * kink)
            return Toe("toe", on_plate(side, half, surface), away, t, detail, self.undercut)

        right = on_plate(1, length, -1), on_plate(1, length, 1)
        left = on_plate(-1, length, 1), on_plate(-1, length, -1)
        slit = self._slit()
        underside = self._cap(toe(-1, -1), toe(1, -1)) if self.sides == 2 else slit
        outline = [*right, *self._cap(toe(1, 1), toe(-1, 1)), *left, *underside]
        holes = [slit] if slit and self.sides == 2 else []
        return Shape(outline, *both_ends(right, left), holes, self.root_warnings())

    def _facts(self) -> dict[str, float]:
        height = self.reinforcement or max(y for _, y in self.profile)
        return self.weld_facts(self.thickness) | {
            "toe_angle": self.flank_angle or 90,  # a measured toe gets no credit for being mild
            "cap_ratio": height / (2 * self.half_width),
            "uninspected": self.sides == 1 and not self.root_inspected,
        }

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        if self.sides == 2:
            yield "root_inspected", "the weld has two sides"

    def _cap(self, first: Toe, last: Toe) -> list[Corner]:
        """Built on the line between its toes, which misalignment tilts."""
        start, end = as_complex(first.position), as_complex(last.position)
        along = unit(end - start)
        if self.profile:
            flank = [(x, y) for x, y in self.profile if math.hypot(x, y) > 1e-3]
        else:
            assert self.reinforcement and self.flank_angle
            height = self.reinforcement
            if not self.weld_width:
                return [first, Via((start + end) / 2 - 1j * along * height), last]
            flank = [(height / math.tan(math.radians(self.flank_angle)), height)]
        stretch = abs(end - start) / (2 * self.half_width)
        rising = [start + along * complex(x * stretch, -y) for x, y in flank]
        falling = [end - along * complex(x * stretch, y) for x, y in reversed(flank)]
        return [first, *rising, *(p for p in falling if abs(p - rising[-1]) > 1e-3), last]

    def _slit(self) -> list[Corner]:
        if not self.has_root:
            return []
        t = self.thickness
        unfused = (1 - self.penetration) * t
        side = self.opening(unfused) / 2
        detail = Detail("butt", kind="root", out_of_line=self.out_of_line)
        if self.sides == 1:
            low, tip = -0.5j * t, 1j * (unfused - t / 2)
            return [low - side, Root("root", tip - side, tip + side, t, detail), low + side]
        tip = 0.5j * unfused
        return [
            Root("root", tip - side, tip + side, t, detail),
            Root("root", side - tip, -side - tip, t, detail),
        ]

    def dimension_lines(self, sites: Sites) -> Iterator[Dimension]:
        toe = sites["toe"]
        right, height = toe.in_plane(), self.reinforcement or 0
        yield across("thickness", toe, 1.7)
        yield to_end(self.length, toe)
        # Misalignment tilts the cap, whose middle stays over the centre.
        centre = 1j * (right.imag - self.axial_misalignment / 2)
        yield Dimension("reinforcement", centre, centre + 1j * height, -1.3 * right.real, True)
        above = 1j * (height + self.thickness / 3)
        yield Dimension("weld_width", right - 2 * self.half_width, right, above, True)

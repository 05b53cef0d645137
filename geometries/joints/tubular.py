"""A round brace, or two opposite ones, on a round chord."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from geometries.conditions import Condition, FaceStress, Hold
from geometries.details import Detail
from geometries.joints.shared.base import Length, OptionalLength, require
from geometries.joints.shared.solid import SolidJoint
from geometries.section.dimensions import Dimension
from geometries.solid.body import Body, Idealisation
from geometries.solid.sketch import Arrows, View, box
from geometries.solid.tubes import Tubes

_WIDEST = 0.99  # of the chord: a wider brace would end in a feather edge at the saddles
_BRACE_LOADS = "axial", "in_plane", "out_of_plane"


class Tubular(SolidJoint):
    """A T, Y or X joint of round tubes. The loads act on the brace's end, which is free."""

    example: ClassVar[dict[str, Any]] = {
        "joint": {
            "chord_diameter": 480,
            "chord_thickness": 20,
            "chord_length": 2880,
            "brace_diameter": 240,
            "brace_thickness": 10,
            "angle": 90,
        },
        "load": {"axial_range": 20, "in_plane_range": 0, "out_of_plane_range": 0},
    }
    solid_loads = *_BRACE_LOADS, "chord_axial", "chord_in_plane"

    type: Literal["tubular"] = "tubular"
    chord_diameter: Length = Field(description="The outer one.")
    chord_thickness: Length = Field(description="Of the chord's wall.")
    chord_length: Length = Field(description="Between its supports.")
    brace_diameter: Length = Field(description="The outer one.")
    brace_thickness: Length = Field(description="Of the brace's wall.")
    brace_length: OptionalLength = Field(
        None,
        description="Along its axis from the chord's surface. By default far enough not to matter.",
    )
    angle: float = Field(90, ge=15, le=90, description="Between the axes, in degrees: 90 for a T.")
    braces: Literal[1, 2] = Field(
        1,
        description="2 makes an X joint, whose second brace continues the first and balances its "
        "loads.",
    )
    chord_ends: Literal["fixed", "pinned"] = Field(
        "fixed",
        description='"pinned" ends stay round, but are free to rotate and to slide along the '
        "chord.",
    )
    leg: OptionalLength = Field(
        None,
        description="Of the weld along the chord, from where the outer surfaces meet. Without it "
        "there is no weld in the model, and no notch stress.",
    )
    leg_brace: OptionalLength = Field(None, description="Along the brace. Default: `leg`.")

    @property
    def tubes(self) -> Tubes:
        outer, angle = self.chord_diameter / 2, math.radians(self.angle)
        radius, legs = (
            min(self.brace_diameter / 2, _WIDEST * outer),
            (self.leg or 0.0, self.leg_brace or self.leg or 0.0),
        )
        length = self.brace_length or radius / math.tan(angle) + 6 * radius + 5 * legs[1]
        return Tubes(
            outer,
            self.chord_thickness,
            self.chord_length / 2,
            radius,
            self.brace_thickness,
            outer / math.sin(angle) + length,
            angle,
            self.braces,
            *legs,
        )

    @model_validator(mode="after")
    def _fits(self) -> Self:
        for name in ("chord", "brace"):
            wall, diameter = (getattr(self, f"{name}_{key}") for key in ("thickness", "diameter"))
            require(
                wall < 0.45 * diameter,
                f"joint.{name}_thickness = {wall:g} leaves no bore in joint.{name}_diameter = "
                f"{diameter:g}",
            )
        require(
            self.brace_diameter <= self.chord_diameter,
            f"joint.brace_diameter = {self.brace_diameter:g} must be at most joint.chord_diameter "
            f"= {self.chord_diameter:g}",
        )
        require(bool(self.leg or not self.leg_brace), "joint.leg_brace needs joint.leg")
        require(
            0.5 <= (self.leg_brace or self.leg or 1) / (self.leg or 1) <= 2,
            "joint.leg_brace must be between half and twice joint.leg",
        )
        tubes, phi = self.tubes, np.linspace(0, np.pi, 73)
        toe = tubes.chord_toe(phi)
        least = 2 * (np.abs(toe.real).max() + 2 * self.chord_thickness)
        require(
            self.chord_length >= least,
            f"joint.chord_length = {self.chord_length:g} leaves no room for the brace and the "
            f"read-out points: it must be at least {least:.4g}",
        )
        heights = np.append(
            tubes.brace_toe(phi).real, tubes.foot(phi, tubes.brace_radius - self.brace_thickness)[1]
        )
        short = heights.max() + 3 * self.brace_thickness - tubes.reach
        require(
            short <= 0,
            f"joint.brace_length = {self.brace_length} leaves no room for the weld and the "
            f"read-out points: it must be at least {(self.brace_length or 0) + short:.4g}",
        )
        return self

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield "width", "the joint is round"

    def load_stresses(self) -> dict[str, float]:
        return {"axial": 1 / _area(self.brace_diameter, self.brace_thickness)}

    @property
    def marks(self) -> dict[str, tuple[float, ...]]:
        """The named places round the weld, by their angles from the heel."""
        crowns = (
            {"crown": (0.0, math.pi)}
            if self.angle == 90
            else {"crown_heel": (0.0,), "crown_toe": (math.pi,)}
        )
        return {"saddle": (math.pi / 2, -math.pi / 2), **crowns}

    def body(self, asked: Idealisation) -> Body:
        from geometries.solid.tubular import toe_lines, tubular_mesh  # late, as it loads SciPy

        tubes, (x, y, z), still = self.tubes, np.eye(3), np.zeros((3, 3))
        mesh = tubular_mesh(tubes, asked)
        detail = Detail("tubular", 90, kind="tubular", alignment="none")
        lines = list(toe_lines(tubes, asked, mesh, detail, self.marks))
        ends, braces = (
            {"right": x, "left": -x},
            dict(zip(("brace", "second"), (tubes.axis, -tubes.axis)[: self.braces], strict=False)),
        )
        faces = {name: mesh.on_plane(way, tubes.half_length) for name, way in ends.items()}
        faces |= {name: mesh.on_plane(way, tubes.reach) for name, way in braces.items()}
        mesh = mesh.with_faces(**faces, pin=mesh.vertex([0, tubes.chord_radius, 0]))
        conditions: list[Condition] = []
        for name, way in braces.items():
            per_mm = way / tubes.brace_radius
            conditions += [
                FaceStress(name, "axial", way, still),
                FaceStress(name, "in_plane", 0 * x, np.outer(per_mm, tubes.across)),
                FaceStress(name, "out_of_plane", 0 * x, np.outer(per_mm, z)),
            ]
        fixed = _BRACE_LOADS if self.chord_ends == "fixed" else ()
        for name, way in ends.items():
            conditions += [
                Hold(name, "yz"),
                FaceStress(name, "chord_axial", way, still),
                FaceStress(name, "chord_in_plane", 0 * x, np.outer(way, y) / tubes.chord_radius),
            ]
            if fixed:
                conditions.append(Hold(name, "x", fixed))
            elif self.braces == 1:  # each end takes half of the brace's push along the chord
                areas = _area(2 * tubes.brace_radius, self.brace_thickness) / _area(
                    self.chord_diameter, self.chord_thickness
                )
                conditions.append(FaceStress(name, "axial", -x * tubes.axis[0] * areas / 2, still))
        conditions.append(Hold("pin", "x", tuple(n for n in self.solid_loads if n not in fixed)))
        return Body(mesh, lines, conditions, tuple(self._warnings(asked)))

    def _warnings(self, asked: Idealisation) -> Iterator[str]:
        if self.brace_diameter > _WIDEST * self.chord_diameter:
            yield (
                f"The brace is modelled as {_WIDEST:g} of the chord's diameter, as a wider one has "
                "no edge to weld at the saddles. Stresses there depend much on how the real edge "
                "is cut back."
            )
        if asked.radius and not self.leg:
            yield (
                "The model has no weld, so its toes are sharp and have no notch stress; "
                "joint.leg adds one."
            )

    def views(self) -> Sequence[View]:
        tubes, phi = self.tubes, np.linspace(0, np.pi, 61)
        outer, half, radius, bore = (
            tubes.chord_radius,
            tubes.half_length,
            tubes.brace_radius,
            tubes.brace_radius - tubes.brace_wall,
        )
        axis, across = complex(*tubes.axis[:2]), complex(*tubes.across[:2])
        low = tubes.on_chord(tubes.chord_toe(phi)) @ [1, 1j, 0]
        high = tubes.on_brace(phi, radius, tubes.brace_toe(phi).real) @ [1, 1j, 0]
        end, gap, ways = tubes.reach * axis, 0.25 * outer, (1, -1)[: self.braces]
        brace = np.append(high, [end - radius * across, end + radius * across])
        start, middle = outer / axis.imag * axis, (end + outer / axis.imag * axis) / 2
        inner = [
            [
                tubes.foot(np.array(at), bore)[1] * axis + way * bore * across,
                end + way * bore * across,
            ]
            for at, way in ((0.0, 1), (np.pi, -1))
        ]
        hidden = [way * np.array(line) for line in inner for way in ways]
        hidden += [
            np.array([-half, half]) + 1j * way * (outer - tubes.chord_wall) for way in (1, -1)
        ]
        dimensions = [
            Dimension("chord_length", -half - 1j * outer, half - 1j * outer, -1j * gap),
            Dimension("chord_diameter", -0.8 * half - 1j * outer, -0.8 * half + 1j * outer),
            Dimension(
                "chord_thickness",
                0.8 * half + 1j * (outer - tubes.chord_wall),
                0.8 * half + 1j * outer,
            ),
            Dimension("brace_diameter", middle - radius * across, middle + radius * across),
            Dimension(
                "brace_thickness",
                (middle + end) / 2 + bore * across,
                (middle + end) / 2 + radius * across,
            ),
            Dimension("brace_length", start, end, -(radius + gap) * across),
        ]
        sites = {
            name: complex(low[round(60 * angles[0] / np.pi)]) for name, angles in self.marks.items()
        }
        loads: list[Arrows] = [(_BRACE_LOADS, way * end, way * axis) for way in ways]
        loads += [(self.solid_loads[3:], way * half + 0j, way + 0j) for way in (1, -1)]
        return [
            View(
                "from the side",
                [box(-half - 1j * outer, half + 1j * outer), *(way * brace for way in ways)],
                [way * np.append(low, high[::-1]) for way in ways] if self.leg else [],
                dimensions,
                sites,
                loads,
                {self.chord_ends: -half - 1j * outer, "": half - 1j * outer},
                hidden=hidden,
            )
        ]


def _area(diameter: float, wall: float) -> float:
    return math.pi * (diameter - wall) * wall

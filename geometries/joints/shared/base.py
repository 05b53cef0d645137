"""What joints share: sizes that convert between units, and the keys of roots and fillets."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, ValidationError, model_validator
from pydantic.fields import FieldInfo

from geometries.joints.shared.dimensions import Dimension, Sites
from geometries.joints.shared.parts import free_length
from geometries.joints.shared.profile import IS_LENGTH, Points
from geometries.section.edges import as_complex, unit
from geometries.section.shape import Corner, Shape, Toe, Via
from weldbase import InputError
from weldbase.explain import explain
from weldbase.schema import Schema

Length = Annotated[float, Field(gt=0), IS_LENGTH]
OptionalLength = Annotated[float | None, Field(gt=0), IS_LENGTH]
Offset = Annotated[float, IS_LENGTH]

HAIRLINE = 1e-4  # of the unfused length: the opening of a slit that has no gap


def is_length(field: FieldInfo) -> bool:
    return IS_LENGTH in field.metadata


class Joint(Schema):
    """A joint's dimensions. A subclass declares them as `Length` fields and defines `shape`.

    An instance takes its dimensions as keywords, in the case's units, and raises InputError for
    one that is unknown, missing or impossible.
    """

    example: ClassVar[dict[str, Any]] = {}  # the tables of a case that `weldstress new` prints

    type: str = Field("custom", description="Which joint this is.")
    width: OptionalLength = Field(None, description="Along the weld. Needed in 3D.")

    def __init__(self, /, **dimensions: Any) -> None:
        try:
            super().__init__(**dimensions)
        except ValidationError as error:
            raise InputError(explain(error, type(self), ["joint"])) from None

    def shape(self) -> Shape:
        """The cross-section, from dimensions that are in mm."""
        raise NotImplementedError(f"{type(self).__name__} must define shape()")

    def dimension_lines(self, sites: Sites) -> Iterator[Dimension]:
        """Where the drawing shows each dimension. By default it shows none."""
        return iter(())

    def plane_strain_warning(self) -> str | None:
        """What a 2D model of this joint gets wrong, if that is known."""
        if self.width is None:
            return None
        return (
            "Plane strain ignores joint.width. Near a free side face stresses can be higher: in a "
            "load-carrying cruciform 80 mm wide, by 4 % at the toe and 12 % at the root. Set "
            "model.dimension = 3."
        )

    @property
    def lengths(self) -> dict[str, Any]:
        fields = type(self).model_fields
        return {name: getattr(self, name) for name in fields if is_length(fields[name])}

    def scaled(self, factor: float) -> Self:
        """The same joint with every length multiplied."""

        def times(value: Any) -> Any:
            return (
                [times(v) for v in value] if isinstance(value, list) else value and value * factor
            )

        return self.model_copy(update={name: times(v) for name, v in self.lengths.items()})


class WeldedJoint(Joint):
    """A joint with a face that may be partly unfused, and toes that may be undercut."""

    penetration: float = Field(
        0, ge=0, le=1, description="Fused fraction of the abutting face; at 1 there is no root."
    )
    gap: Offset = Field(
        0, ge=0, description="Opening of the unfused part; 0 is a hairline slit without contact."
    )
    root: Literal["open", "closed"] = Field(
        "open", description='"closed" bonds the unfused faces, as when shrinkage has shut them.'
    )
    undercut: Offset = Field(0, ge=0, description="Depth of a round groove at the main toes.")

    @property
    def has_root(self) -> bool:
        return self.root == "open" and self.penetration < 1

    def opening(self, unfused: float) -> float:
        return max(self.gap, HAIRLINE * unfused, 1e-5)

    def check_undercut(self, thickness: float) -> None:
        require(
            self.undercut < thickness / 5,
            f"joint.undercut = {self.undercut:g} must be under a fifth of the plate's thickness",
        )

    def root_warnings(self) -> list[str]:
        if self.root == "open" or self.penetration == 1:
            return []
        return [
            "The root is closed: its faces are bonded"
            + (", joint.gap is ignored" if self.gap else "")
            + " and it is not assessed. That holds only while the load cannot open it."
        ]


class Misaligned(Joint):
    """A joint between two loaded plates, which may be out of line."""

    thickness: Length = Field(description="Of the loaded plates.")
    length: OptionalLength = Field(
        None, description="From the joint's centre to each end. By default too far to matter."
    )
    axial_misalignment: Offset = Field(0, description="Offset between the two loaded plates.")
    angular_misalignment: float = Field(
        0, ge=-10, le=10, description="Kink between them, in degrees. Needs `length`."
    )

    @property
    def is_misaligned(self) -> bool:
        return bool(self.axial_misalignment or self.angular_misalignment)

    def free_length(self) -> float:
        """Past the toe. The bending from an offset falls off linearly towards the ends."""
        return max(
            free_length(self.thickness, self.width), 100 * self.thickness * self.is_misaligned
        )

    @model_validator(mode="after")
    def _misalignment_fits(self) -> Self:
        require(
            self.length is not None or not self.angular_misalignment,
            "joint.angular_misalignment needs joint.length: the bending grows with it",
        )
        require(
            abs(self.axial_misalignment) <= self.thickness,
            f"joint.axial_misalignment = {self.axial_misalignment:g} must be within the plates' "
            f"thickness, {self.thickness:g}",
        )
        return self


class FilletJoint(WeldedJoint):
    """A joint whose fillets may be curved or measured."""

    convexity: Offset = Field(
        0, description="Rise of the fillet's middle above a flat face; negative for concave."
    )
    profile: Points = Field(
        [],
        description="Measured points [along the main plate, above it] of the fillet's face, from "
        "the plates' corner, in order from the main toe. The legs give its two ends.",
    )

    def fillet(self, corner: complex, main: Toe, other: Toe | complex) -> list[Corner]:
        """The corners of one fillet, in the outline's order."""
        start = as_complex(main.position)
        end = as_complex(other.position) if isinstance(other, Toe) else other
        along = unit(start - corner)
        side = math.copysign(1, ((end - corner) / along).imag)
        face: list[Corner] = []
        if self.profile and self.convexity:
            raise InputError("give joint.profile or joint.convexity, not both")
        if self.profile:
            points = [corner + along * complex(x, side * y) for x, y in self.profile]
            face += [p for p in points if min(abs(p - start), abs(p - end)) > 1e-3]
        elif self.convexity:
            rise = 2 * math.atan2(2 * abs(self.convexity), abs(end - start))
            flank = min(abs(math.atan2(z.imag, z.real)) for z in _flanks(corner, start, end))
            if rise > (flank if self.convexity < 0 else math.pi / 2) - math.radians(2):
                raise InputError(
                    "joint.convexity is too large for these legs: the fillet's face would "
                    + ("dip into a plate" if self.convexity < 0 else "be more than a half circle")
                )
            face.append(Via((start + end) / 2 - side * 1j * unit(end - start) * self.convexity))
        corners = [main, *face, other]
        return corners if side > 0 else corners[::-1]


def _flanks(corner: complex, start: complex, end: complex) -> tuple[complex, complex]:
    return (end - start) / (corner - start), (start - end) / (corner - end)


def require(condition: bool, message: str) -> None:
    """For a joint's own checks, which run on the numbers as the user wrote them."""
    if not condition:
        raise ValueError(message)

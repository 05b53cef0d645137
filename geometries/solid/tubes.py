"""Where a brace meets a chord, and the weld between them.

The chord runs along x. The brace leans from y towards x, and z = 0 is a plane of symmetry. Places
round the weld are given by the angle φ round the brace: 0 at the heel and π/2 at a saddle. A tube's
outer surface is unrolled into a plane of points (along its axis) + i·(round it).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometries.lines import Stations
from weldbase import Array

_STEP = 1e-5  # radians, for a direction along the weld


@dataclass(frozen=True)
class Tubes:
    """Outer radii and walls in mm, and the `angle` between the axes in radians.

    The chord ends at x = ±`half_length`, and the brace at `reach` from the origin. With two
    `braces`, the second continues the first. Without legs there is no weld.
    """

    chord_radius: float
    chord_wall: float
    half_length: float
    brace_radius: float
    brace_wall: float
    reach: float
    angle: float
    braces: int = 1
    leg: float = 0.0
    leg_brace: float = 0.0

    @property
    def axis(self) -> Array:
        return np.array([math.cos(self.angle), math.sin(self.angle), 0]).round(15)

    @property
    def across(self) -> Array:
        """Square to the brace in the joint's plane, towards the heel."""
        return np.array([self.axis[1], -self.axis[0], 0])

    @property
    def is_square(self) -> bool:
        return not self.axis[0]

    def on_chord(self, places: Array, depths: "Array | float" = 0.0) -> Array:
        angles, radii = places.imag / self.chord_radius, self.chord_radius - depths
        parts = np.broadcast_arrays(places.real, radii * np.cos(angles), radii * np.sin(angles))
        return np.stack(parts, axis=-1)

    def on_brace(self, phi: Array, radii: "Array | float", heights: Array) -> Array:
        outward = np.multiply.outer(np.cos(phi), self.across) + np.multiply.outer(
            np.sin(phi), [0, 0, 1]
        )
        return np.asarray(np.asarray(radii)[..., None] * outward + heights[..., None] * self.axis)

    def foot(self, phi: Array, radii: "Array | float") -> tuple[Array, Array]:
        """Where lines along the brace meet the chord: on its surface, and how far up the brace."""
        (cos, sin, _), outer = self.axis, self.chord_radius
        z, ahead = radii * np.sin(phi), radii * np.cos(phi)
        y = np.sqrt(outer**2 - z**2)
        return (y * cos + ahead) / sin + 1j * outer * np.arcsin(z / outer), (y + ahead * cos) / sin

    def _crotch(self, phi: Array) -> tuple[Array, Array]:
        """The line on which the outer surfaces meet, on the chord and on the brace."""
        place, height = self.foot(phi, self.brace_radius)
        return place, height + 1j * self.brace_radius * phi

    def outward(self, phi: Array) -> Array:
        """On the chord's surface, square to that line."""
        return _square_to(lambda at: self._crotch(at)[0], phi)

    def dihedral(self, phi: Array) -> Array:
        """The angle in the air between the two surfaces."""
        chord = self.on_chord(self._crotch(phi)[0]) * [0, 1, 1] / self.chord_radius
        return np.asarray(
            np.pi - np.arccos((chord * self.on_brace(phi, 1.0, 0 * phi)).sum(axis=-1).clip(-1, 1))
        )

    def legs(self, phi: Array) -> tuple[Array, Array]:
        """On the chord and the brace. They grow in a narrow crotch, so that the weld's face stays
        about a leg wide, and become equal, so that it does not overhang. The chord's shrinks where
        that curves away under the weld.
        """
        dihedral = self.dihedral(phi)
        scale = np.hypot(1, np.maximum(0.5**0.5 / np.sin(dihedral / 2) - 1, 0))
        most = (np.pi - dihedral) * self.chord_radius / 2
        uneven = (self.leg_brace / self.leg if self.leg else 1.0) ** 0.5
        levelled = uneven ** (1 - np.sin(np.minimum(dihedral, np.pi / 2)) ** 4)
        on_chord = self.leg * scale * levelled
        return on_chord / (1 + (on_chord / most) ** 4) ** 0.25, self.leg_brace * scale / levelled

    @cached_property
    def sharpest_turn(self) -> float:
        """The most by which the surface turns at a toe."""
        phi = np.linspace(0, np.pi, 37)
        dihedral, (chord, brace) = self.dihedral(phi), self.legs(phi)
        at_chord = np.arctan2(brace * np.sin(dihedral), chord - brace * np.cos(dihedral))
        return float(np.maximum(at_chord, np.pi - dihedral - at_chord).max())

    def chord_toe(self, phi: Array) -> Array:
        return np.asarray(self._crotch(phi)[0] + self.legs(phi)[0] * self.outward(phi))

    def brace_toe(self, phi: Array) -> Array:
        upward = _square_to(lambda at: self._crotch(at)[1], phi)
        return np.asarray(self._crotch(phi)[1] + self.legs(phi)[1] / upward.real)

    def room(self, phi: Array) -> Array:
        """From the chord's toe outwards to its end, or to the plane between two braces."""
        toe, outward = self.chord_toe(phi), self.outward(phi)
        top = np.pi * self.chord_radius / self.braces
        lengthwise = (self.half_length - np.abs(toe.real)) / np.maximum(np.abs(outward.real), 1e-9)
        return np.asarray(
            np.minimum(
                lengthwise, (top - np.abs(toe.imag)) / np.maximum(np.abs(outward.imag), 1e-9)
            )
        )

    def stations(self, on_chord: bool, phi: Array, distances: Array) -> Stations:
        """At `distances` (φ, n) along the geodesics that leave a toe at right angles, row by row.

        A point that is not on the tube's own free surface is NaN.
        """
        toe = self.chord_toe if on_chord else self.brace_toe
        away = np.repeat(_square_to(toe, phi), distances.shape[1])
        places = np.repeat(toe(phi), distances.shape[1]) + distances.ravel() * away
        if on_chord:
            points, axis = self.on_chord(places), np.eye(3)[0]
            normal = points * [0, 1, 1] / self.chord_radius
            hoop, covered = np.cross(axis, normal), self._under_other_brace(places)
        else:
            angles, axis = places.imag / self.brace_radius, self.axis
            points = self.on_brace(angles, self.brace_radius, places.real)
            normal = self.on_brace(angles, 1.0, 0 * angles)
            hoop, covered = np.cross(normal, axis), np.zeros(len(places), bool)
        ahead = np.outer(away.real, axis) + away.imag[:, None] * hoop
        along = np.outer(-away.imag, axis) + away.real[:, None] * hoop
        wall = np.full(len(places), self.chord_wall if on_chord else self.brace_wall)
        return Stations(
            np.where(covered[:, None], np.nan, points), ahead, along, -normal, wall, 0 * wall
        )

    def _under_other_brace(self, places: Array) -> Array:
        if self.braces == 1:
            return np.zeros(len(places), bool)
        toe = self.chord_toe(np.linspace(np.pi, 0, 181))
        width = np.interp(-places.real, toe.real, toe.imag, 0, 0)
        return np.asarray(np.pi * self.chord_radius - np.abs(places.imag) < width)

    def levels(self, fineness: float) -> Array:
        """The φ between layers, from the heel to the last plane of symmetry. Layers are short
        where the weld turns or its section changes.
        """
        longest = 1.5 * math.sqrt(self.chord_radius * self.chord_wall)
        found = [np.zeros(1)]
        for quarter in range(1 if self.is_square else 2):
            phi = np.linspace(quarter, quarter + 1, 361) * np.pi / 2
            steps = [
                np.diff(phi) / np.radians(21),
                np.abs(np.diff(self.chord_toe(phi))) / longest,
                np.abs(np.diff(np.unwrap(np.angle(self.outward(phi))))) / np.radians(21),
                np.abs(np.diff(np.angle(_square_to(self.brace_toe, phi)))) / np.radians(14),
                np.abs(np.diff(self.dihedral(phi))) / np.radians(18),
            ]
            count = np.append(0, np.linalg.norm(steps, 4, axis=0).cumsum()) * fineness
            parts = max(3, math.ceil(count[-1] - 0.2))
            found.append(np.interp(np.linspace(0, count[-1], parts + 1), count, phi)[1:])
        return np.concatenate(found)


def _square_to(curve: Callable[[Array], Array], phi: Array) -> Array:
    """The unit normal to the right of an unrolled curve."""
    along = curve(phi + _STEP) - curve(phi - _STEP)
    normal = -1j * along / np.abs(along)
    # On a plane of symmetry it must lie in that plane exactly.
    return np.asarray(
        np.where(
            np.abs(normal.real) < 1e-6,
            1j * np.sign(normal.imag),
            np.where(np.abs(normal.imag) < 1e-6, np.sign(normal.real), normal),
        )
    )

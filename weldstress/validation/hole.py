"""Kirsch's hole, as a joint."""

from geometries.joints.shared.base import Joint
from geometries.section.actions import Pin, plate_end
from geometries.section.shape import Corner, Root, Shape


class HoledPlate(Joint):
    """A plate 400 mm wide with a speck of a slit, which the rounding turns into a round hole."""

    def shape(self) -> Shape:
        right, left = (400 - 200j, 400 + 200j), (-400 + 200j, -400 - 200j)
        slit: list[Corner] = [
            Root("root", 0.1j - 1e-5, 0.1j + 1e-5, 400),
            Root("root", 1e-5 - 0.1j, -1e-5 - 0.1j, 400),
        ]
        supports = [Pin(left[1], "xy"), Pin(right[0], "y")]
        return Shape([*right, *left], supports, [*plate_end(*right), *plate_end(*left)], [slit])

"""Pieces that several joints are built from."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from geometries.section.actions import Pin, Traction, plate_end
from geometries.section.edges import as_complex, unit
from geometries.section.shape import Corner, Root, Toe, Via


def free_length(thickness: float, width: float | None) -> float:
    """How far a plate runs past a toe, for the way it is loaded not to matter there."""
    return max(5 * thickness, width or 0)


def _mapped(corners: Sequence[Corner], move: Callable[[complex], complex]) -> list[Corner]:
    def mapped(item: Corner) -> Corner:
        if isinstance(item, Toe):
            away = move(as_complex(item.away)) - move(0j)
            return replace(item, position=move(as_complex(item.position)), away=away)
        if isinstance(item, Root):
            first, second = move(as_complex(item.first)), move(as_complex(item.second))
            return replace(item, first=first, second=second)
        if isinstance(item, Via):
            return Via(move(as_complex(item.position)))
        return move(as_complex(item))

    return [mapped(item) for item in corners]


def turned(corners: Sequence[Corner]) -> list[Corner]:
    """The corners turned half a circle about the origin."""
    return _mapped(corners, lambda point: -point)


def mirrored(corners: Sequence[Corner]) -> list[Corner]:
    """The corners reflected in the line y = 0, and reversed to keep the outline's sense."""
    return [
        replace(item, first=item.second, second=item.first) if isinstance(item, Root) else item
        for item in reversed(_mapped(corners, complex.conjugate))
    ]


def both_ends(
    right: tuple[complex, complex], left: tuple[complex, complex]
) -> tuple[list[Pin], list[Traction]]:
    """Loads on both ends of a plate that is free to rotate: the force joins their centres."""
    pull = unit(sum(right) - sum(left))
    pins = [Pin(left[0], "xy"), Pin(right[0], "y")]
    return pins, [*plate_end(*right, pull), *plate_end(*left, -pull)]

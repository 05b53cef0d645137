"""A shape whose roots, or toes, have cracked."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from geometries.section.edges import as_complex, unit
from geometries.section.shape import Corner, Root, Shape, Toe

_OPENING = 1e-4  # of the crack's shortest step


def cracked(shape: Shape, name: str, paths: Mapping[int, Sequence[complex]]) -> Shape:
    """Extend cracks from the sites called `name`, counted in the outline's order.

    A path holds the crack's steps, each a vector. Toes without a crack cease to be sites, so
    that no elements are spent on them.
    """
    count = -1

    def corners(item: Corner) -> list[Corner]:
        nonlocal count
        if not isinstance(item, Toe | Root):
            return [item]
        count += item.name == name
        steps = paths.get(count, ()) if item.name == name else ()
        if not steps:
            return [item.position] if isinstance(item, Toe) else [item]
        half = _OPENING * min(map(abs, steps)) / 2
        if isinstance(item, Root):
            mouth = as_complex(item.first), as_complex(item.second)
        else:
            toe, side = as_complex(item.position), 1j * unit(steps[0]) * half
            mouth = toe + side, toe - side
        left, right, point = [mouth[0]], [mouth[1]], sum(mouth) / 2
        for step, following in pairwise([*steps, steps[-1]]):
            point += step
            side = 1j * unit(unit(step) + unit(following)) * half
            left.append(point + side)
            right.append(point - side)
        tip = Root(name, left.pop(), right.pop(), item.thickness, item.detail)
        return [*left, tip, *reversed(right)]

    outline, *holes = (
        [c for item in ring for c in corners(item)] for ring in (shape.outline, *shape.holes)
    )
    return replace(shape, outline=outline, holes=holes, beside_roots=())

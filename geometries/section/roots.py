"""Rounding a root: a keyhole or an oval cut out of the section."""

import math
from dataclasses import dataclass, replace

from geometries.section.edges import (
    TOLERANCE,
    Edge,
    Loop,
    area,
    chained,
    crossings,
    in_material,
    unit,
)
from weldbase import InputError


@dataclass(frozen=True)
class SlitEnd:
    """The end of an unfused slit, between the corners `first` and `second`."""

    site: int
    first: complex
    second: complex
    direction: complex  # along the slit, towards this end
    length: float  # to the slit's mouth, or to its middle if it is `enclosed`
    enclosed: bool  # it has a second root, in the model or in its mirror image
    twin: int | None  # the second root, if it is in the model

    @property
    def tip(self) -> complex:
        return (self.first + self.second) / 2

    @property
    def gap(self) -> float:
        return abs(self.first - self.second)

    @property
    def hairline(self) -> bool:
        return self.gap < 1e-3 * self.length

    def fills(self, radius: float, style: str) -> bool:
        """Whether the rounding is longer than the unfused face."""
        reach = 0.0 if style == "centred" else radius if self.enclosed else 2 * radius
        return self.length < reach


def sharpen(loops: list[Loop], end: SlitEnd) -> tuple[list[Loop], complex]:
    """Close a hairline slit to a crack tip: its shorter face tapers to meet the longer one."""
    edges = [edge for loop in loops for edge in loop]
    before = next(edge for edge in edges if edge.end == end.first)
    after = next(edge for edge in edges if edge.start == end.second)
    back = 0.6 * end.length * end.direction
    if before.length >= after.length:
        tip, taper = end.first, Edge(end.first, end.second - back)
    else:
        tip, taper = end.second, Edge(end.first - back, end.second)
    return _move_corners(loops, end, taper.start, taper.end, [taper]), tip


def round_roots(loops: list[Loop], ends: list[SlitEnd], radius: float, style: str) -> list[Loop]:
    voids = []
    for end in ends:
        if end.gap > 1.98 * radius:
            loops = _round_corners(loops, end, radius)
            continue
        # The slit's corners go back until they lie inside the circle.
        inside = 0.0 if style == "centred" else radius - math.sqrt(radius**2 - end.gap**2 / 4)
        if inside > 0.9 * end.length:
            raise _too_short(end, radius)
        back = end.direction * min(inside + 0.01 * radius, (inside + end.length) / 2)
        first, second = end.first - back, end.second - back
        loops = _move_corners(loops, end, first, second, [Edge(first, second)])
        voids.append((end, _void(end, radius, style)))
    fixed = [edge for loop in loops for edge in loop if not _beside_a_slit(edge, loop, ends)]
    for end, (front, back, shared) in voids:
        if shared and end.twin is not None and end.twin < end.site:
            continue  # its twin has cut the void for both
        void = _capsule(front, back, end.direction, radius, end.site, end.twin if shared else None)
        if abs(front - back) < TOLERANCE and not (shared and end.twin is not None):
            void = [replace(edge, site=end.site) for edge in void]
        if any(crossings(edge, other) for edge in void for other in fixed):
            raise _breaks_out(radius)
        loops = _subtract(loops, void, Edge(back, front), radius)
    return loops


def _void(end: SlitEnd, radius: float, style: str) -> tuple[complex, complex, bool]:
    """The centres of the void's two ends, and whether both roots of the slit share it."""
    setback = 0.0 if style == "centred" else radius
    middle = end.tip - end.length * end.direction
    if end.enclosed and end.length < setback + 0.01 * radius:
        return middle, middle, True
    if abs(end.length - setback - radius) < 1e-3 * radius:
        setback += 2e-3 * radius  # it would just touch its twin or the far face: let it overlap
    front = end.tip - setback * end.direction
    if style != "oval" or end.length < 1.05 * radius * (not end.enclosed):
        return front, front, False
    return front, 2 * middle - front if end.enclosed else middle, end.enclosed


def _capsule(
    front: complex, back: complex, axis: complex, radius: float, site: int, twin: int | None
) -> Loop:
    side = 1j * axis * radius
    edges = [
        Edge(front + side, front - side, front, -math.pi, site),
        Edge(front - side, back - side),
        Edge(back - side, back + side, back, -math.pi, twin),
        Edge(back + side, front + side),
    ]
    return [edge for edge in edges if edge.length > TOLERANCE]


def _subtract(loops: list[Loop], void: Loop, spine: Edge, radius: float) -> list[Loop]:
    """Remove everything within `radius` of the spine, which `void` outlines."""
    edges = [edge for loop in loops for edge in loop]
    points = [point for edge in edges for other in void for point in crossings(edge, other)]

    def outside(edge: Edge) -> bool:
        middle = edge.at(0.5)
        return abs((spine.nearest(middle) if spine.length else spine.start) - middle) > radius

    kept = [part for edge in edges for part in edge.split(points) if outside(part)]
    kept += [part for e in void for part in e.split(points) if in_material(edges, part.at(0.5))]
    result = sorted(map(_merge_arcs, chained(kept)), key=area, reverse=True)
    # A keyhole can cut a crumb off the corner at the slit's mouth. More is a severed joint.
    if any(area(loop) > radius**2 for loop in result[1:]):
        raise _breaks_out(radius)
    return [result[0], *(loop for loop in result[1:] if area(loop) < 0)]


def _merge_arcs(loop: Loop) -> Loop:
    for index, edge in enumerate(loop):
        last = loop[index - 1]
        same = last.sweep and edge.sweep and (last.centre, last.site) == (edge.centre, edge.site)
        if same and len(loop) > 2:
            rest = (loop[index + 1 :] + loop[:index])[:-1]
            return _merge_arcs([replace(last, end=edge.end, sweep=last.sweep + edge.sweep), *rest])
    return loop


def _round_corners(loops: list[Loop], end: SlitEnd, radius: float) -> list[Loop]:
    """A gap wider than the keyhole has its two corners rounded instead."""
    if end.gap < 2.02 * radius:
        radius = end.gap / 2
    if end.length < 1.05 * radius:
        raise _too_short(end, radius)
    back, across = radius * end.direction, radius * unit(end.second - end.first)
    first, second = end.first - back, end.second - back
    middle = Edge(end.first + across, end.second - across)
    edges = [
        Edge.notch(first, middle.start, first + across, end.site),
        *([middle] if middle.length > TOLERANCE else []),
        Edge.notch(middle.end, second, second - across, end.site),
    ]
    return _move_corners(loops, end, first, second, edges)


def _move_corners(
    loops: list[Loop], end: SlitEnd, first: complex, second: complex, closure: Loop
) -> list[Loop]:
    def moved(edge: Edge) -> Loop:
        if (edge.start, edge.end) == (end.first, end.second):
            return closure
        if edge.end == end.first:
            return [Edge(edge.start, first)]
        return [Edge(second, edge.end)] if edge.start == end.second else [edge]

    return [[new for edge in loop for new in moved(edge)] for loop in loops]


def _beside_a_slit(edge: Edge, loop: Loop, ends: list[SlitEnd]) -> bool:
    """Whether a void may cut this edge: a slit's face, or a surface that meets one."""
    index = loop.index(edge)
    near = [loop[(index + step) % len(loop)] for step in (-1, 0, 1)]
    mouths = [c - end.length * end.direction for end in ends for c in (end.first, end.second)]
    touches = any(other.holds(mouth) for mouth in mouths for other in near)
    return touches and edge.site is None


def _too_short(end: SlitEnd, radius: float) -> InputError:
    return InputError(
        f"a gap of {end.gap:.3g} mm on so short an unfused face leaves no room for a rounding of "
        f"{radius:g} mm; make joint.gap, joint.penetration or model.notch_radius smaller"
    )


def _breaks_out(radius: float) -> InputError:
    return InputError(
        f"the root's rounding of {radius:g} mm cuts through the weld or the plate; make the "
        "weld's legs or joint.penetration larger, or model.notch_radius smaller"
    )

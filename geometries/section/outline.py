"""From a joint's sharp shape to the outline that is meshed, with its roundings and sites."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from geometries.lines import Slit
from geometries.section.actions import Bay, Mirror, Restraint, UnitLoad
from geometries.section.edges import (
    TOLERANCE,
    Edge,
    Loop,
    area,
    as_complex,
    crossings,
    first_hit,
    turn,
)
from geometries.section.roots import SlitEnd, round_roots, sharpen
from geometries.section.shape import Corner, Root, Shape, Toe, Via
from geometries.section.sites import Site, vector
from geometries.section.toes import round_toe
from weldbase import InputError

FURTHEST_READ_OUT = 1.5  # plate thicknesses from the toe
GROOVE_RADIUS = 1.0  # mm: of an undercut in a model without rounding


@dataclass(frozen=True)
class Outline:
    loops: list[Loop]
    sites: tuple[Site, ...]
    supports: Sequence[Restraint]
    loads: Sequence[UnitLoad]
    warnings: tuple[str, ...] = ()
    bay: Bay | None = None
    radius: float = 0.0  # of the fictitious rounding

    @property
    def edges(self) -> list[Edge]:
        return [edge for loop in self.loops for edge in loop]


def outline(shape: Shape, radius: float = 1.0, root_rounding: str = "keyhole") -> Outline:
    """Round the toes and roots to `radius` mm; 0 leaves them sharp."""
    rings = [shape.outline, *shape.holes]
    loops = [_loop(ring) for ring in rings]
    _check_simple(loops)
    marks = [item for ring in rings for item in ring if isinstance(item, Toe | Root)]
    mirrors = [support.edge for support in shape.supports if isinstance(support, Mirror)]
    ends = _slit_ends(marks, loops, mirrors)
    sites = [
        _toe_site(mark, loops) if isinstance(mark, Toe) else _root_site(mark, ends[index])
        for index, mark in enumerate(marks)
    ]
    beside_roots = [_toe_site(toe, loops) for toe in shape.beside_roots]
    warnings = list(shape.warnings)
    if radius > (thinnest := min((site.thickness for site in sites), default=radius)):
        raise InputError(
            f"model.notch_radius, {radius:g} mm, is more than the plate, {thinnest:g} mm; "
            "thin sheet takes 0.05 mm"
        )

    toes = {as_complex(mark.position) for mark in marks if isinstance(mark, Toe)}
    for index, mark in enumerate(marks):
        if isinstance(mark, Toe) and (radius or mark.undercut):
            toe, away = as_complex(mark.position), as_complex(sites[index].away)
            size = max(radius or GROOVE_RADIUS, mark.undercut)
            k = next(k for k, loop in enumerate(loops) if any(e.end == toe for e in loop))
            loops[k] = round_toe(loops[k], toe, away, size, mark.undercut, index, mark.name, toes)
    if radius:
        loops = round_roots(loops, list(ends.values()), radius, root_rounding)
        if any(end.fills(radius, root_rounding) for end in ends.values()):
            warnings.append(
                f"The unfused face is shorter than its rounding of {radius:g} mm radius, which "
                "cuts into fused metal: the root's notch stress is that of the larger void."
            )
    else:
        for end in ends.values():
            if end.hairline:
                loops, tip = sharpen(loops, end)
                slit = Slit(end.length, True, _clearance(loops, tip, end))
                sites[end.site] = replace(sites[end.site], position=vector(tip), slit=slit)

    edges = [edge for loop in loops for edge in loop]
    sites = [
        replace(site, rounding=tuple(edge for edge in edges if edge.site == index))
        for index, site in enumerate(sites)
    ]
    sites += beside_roots
    sites = [_with_surface(site, edges) if site.kind == "toe" else site for site in sites]
    if not shape.swept:
        sites = [_with_section(s, sites, edges, mirrors) if s.kind == "toe" else s for s in sites]
    return Outline(
        loops, tuple(sites), shape.supports, shape.loads, tuple(warnings), shape.bay, radius
    )


def _loop(ring: Sequence[Corner]) -> Loop:
    points: list[complex] = []
    vias: dict[int, complex] = {}
    for item in ring:
        if isinstance(item, Via):
            vias[len(points) - 1] = as_complex(item.position)
        elif isinstance(item, Root):
            points += [as_complex(item.first), as_complex(item.second)]
        else:
            points.append(as_complex(item.position if isinstance(item, Toe) else item))
    pairs = enumerate(zip(points, points[1:] + points[:1], strict=True))
    loop = [Edge.through(a, vias[i], b) if i in vias else Edge(a, b) for i, (a, b) in pairs]
    for edge in loop:
        if not edge.length > 100 * TOLERANCE:
            raise InputError(f"the joint's outline has two corners at {_text(edge.start)}")
    return loop


def _check_simple(loops: list[Loop]) -> None:
    for a, b in combinations([edge for loop in loops for edge in loop], 2):
        if abs(a.start - b.start) > a.length + b.length:
            continue
        shared = {a.start, a.end} & {b.start, b.end}
        for point in crossings(a, b):
            if all(abs(point - corner) > 1e-4 * min(a.length, b.length) for corner in shared):
                raise InputError(
                    f"the joint's outline crosses itself at {_text(point)}; check the weld's "
                    "size, profile and gap against the plates"
                )
    if area(loops[0]) <= 0 or any(area(hole) >= 0 for hole in loops[1:]):
        raise InputError("a joint's outline must run anticlockwise, and its holes clockwise")


def _text(point: complex) -> str:
    return f"({point.real:.4g}, {point.imag:.4g}) mm"


def _meeting(loops: list[Loop], point: complex) -> tuple[Edge, Edge]:
    """The edges that end and start at a corner."""
    return next((loop[i - 1], e) for loop in loops for i, e in enumerate(loop) if e.start == point)


def _toe_site(toe: Toe, loops: list[Loop]) -> Site:
    position, away = as_complex(toe.position), as_complex(toe.away)
    before, after = _meeting(loops, position)
    for plate, sign in ((before, -1), (after, 1)):
        along = plate.tangent(0)
        if not plate.sweep and abs(sign * along * abs(away) - away) < 1e-3 * abs(away):
            break
    else:
        raise InputError(f"{toe.name}: `away` must point along a straight edge from the toe")
    if turn(before, after) > -math.radians(1):
        raise InputError(
            f"the weld meets the plate at under 1° at {toe.name}, so it has no toe there; "
            "check the weld's legs, convexity and profile"
        )
    axes = vector(sign * along), vector(1j * along)
    return Site(toe.name, "toe", vector(position), *axes, toe.thickness, toe.detail)


def _root_site(root: Root, end: SlitEnd) -> Site:
    axes = vector(end.direction), vector(1j * end.direction)
    slit = Slit(end.length, end.hairline)
    return Site(root.name, "root", vector(end.tip), *axes, root.thickness, root.detail, slit=slit)


def _slit_ends(
    marks: list[Toe | Root], loops: list[Loop], mirrors: list[Edge]
) -> dict[int, SlitEnd]:
    roots = {index: mark for index, mark in enumerate(marks) if isinstance(mark, Root)}
    ends = {}
    for index, root in roots.items():
        first, second = as_complex(root.first), as_complex(root.second)
        faces = _meeting(loops, first)[0], _meeting(loops, second)[1]
        twin = next((i for i, r in roots.items() if as_complex(r.first) == faces[1].end), None)
        length = min(face.length for face in faces) / (1 if twin is None else 2)
        mirrored = any(m.holds(faces[0].start) and m.holds(faces[1].end) for m in mirrors)
        direction = faces[0].tangent(1)
        enclosed = mirrored or twin is not None
        ends[index] = SlitEnd(index, first, second, direction, length, enclosed, twin)
    return ends


def _clearance(loops: list[Loop], tip: complex, end: SlitEnd) -> float:
    def is_face(edge: Edge) -> bool:
        local = [(point - tip) / end.direction for point in (edge.start, edge.end)]
        return all(point.real < TOLERANCE and abs(point.imag) < end.length / 50 for point in local)

    others = (abs(e.nearest(tip) - tip) for loop in loops for e in loop if not is_face(e))
    return min(end.length, *others)


def _with_surface(site: Site, edges: list[Edge]) -> Site:
    """Find where the plate's flat surface starts and ends."""
    toe, away = site.in_plane(), as_complex(site.away)
    spans = [
        sorted(point.real for point in local)
        for local in ([(p - toe) / away for p in (edge.start, edge.end)] for edge in edges)
        if all(abs(point.imag) < 1e-6 for point in local)
    ]
    start, end = min(span for span in spans if span[1] > TOLERANCE)
    return replace(site, flat=(start if start > TOLERANCE else 0.0, end))


def _with_section(site: Site, sites: list[Site], edges: list[Edge], mirrors: list[Edge]) -> Site:
    """Find the section under the toe, and a place for a cut that is clear of the roundings."""
    t, away, inward = site.thickness, as_complex(site.away), as_complex(site.inward)
    if site.flat[1] < FURTHEST_READ_OUT * t:
        raise InputError(
            f"the plate runs {site.flat[1]:.4g} mm past {site.name}, but stresses are read out to "
            f"1.5 thicknesses, {FURTHEST_READ_OUT * t:.4g} mm; make the plate longer or the weld "
            "smaller"
        )
    cut = 0.0
    for other in sites:  # a toe on the far surface shares the cut
        offset = other.in_plane() - site.in_plane()
        ahead, depth = (offset / away).real, (offset / inward).real
        facing = other is site or (abs(depth - t) < 1e-6 and abs(ahead) < t / 4)
        if facing and other.kind == "toe" and abs(as_complex(other.away) - away) < 1e-6:
            cut = max(cut, ahead + other.flat[0] + (other.radius or other.flat[0] / 2) / 2)
    through = first_hit(edges, site.in_plane(cut + 1e-7 * t), inward)
    inside = site.in_plane(1e-8 * t, t / 4)
    above, below = (first_hit(edges, inside, sign * inward) for sign in (-1, 1))
    if through is None or above is None or below is None or through[1].sweep:
        return site
    halved = any(mirror.holds(site.in_plane(cut, through[0])) for mirror in mirrors)
    depth = t / 2 if halved else t
    if abs(through[0] - depth) > 1e-6 * t or cut > site.flat[1] / 2:
        return site
    site = replace(site, cut=cut, halved=halved)
    top, bottom = t / 4 - above[0] if site.flat[0] else 0.0, t / 4 + below[0]
    # Under an overhanging weld, or beside a root, the section is not that of the plate alone.
    overhung = top < -1e-6 * t and not above[1].sweep
    opened = below[1].site is not None and sites[below[1].site].kind == "root"
    short = not below[1].sweep and bottom < depth - 1e-6 * t
    if overhung or opened or short or bottom > depth + max(t / 4, site.radius):
        return site
    return replace(site, depths=(top, bottom))

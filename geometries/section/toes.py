"""Rounding a toe: a circle rolled along the plate until it touches the weld."""

import math

from geometries.section.edges import TOLERANCE, Edge, Loop, unit
from weldbase import InputError


def round_toe(
    loop: Loop,
    toe: complex,
    away: complex,
    radius: float,
    undercut: float,
    site: int,
    name: str,
    toes: set[complex],
) -> Loop:
    """Replace the corner by an arc tangent to the weld and to the plate.

    With an undercut the circle rolls that far below the surface, and leaves a groove.
    """
    index = min(range(len(loop)), key=lambda i: abs(loop[i].end - toe))
    chain = loop[index:] + loop[:index]
    mirrored = abs(chain[0].tangent(1) + away) > 1e-6  # the weld comes before the plate
    if mirrored:
        chain = [edge.reversed() for edge in [*chain[1::-1], *chain[:1:-1]]]
    plate, rest = chain[0], chain[1:]
    outward = (-1j if mirrored else 1j) * away
    misfit = InputError(
        f"a rounding of {radius:g} mm does not fit at {name}: the weld's face is too short or "
        "too flat; make the weld larger, or model.notch_radius or the undercut smaller"
    )

    weld = _weld_face(rest, toe, radius, toes)
    if undercut:
        lead = rest[0]
        reach = min(20 * undercut / lead.length, 0.5 / abs(lead.sweep) if lead.sweep else math.inf)
        weld[0] = lead.between(lead.at(-reach), lead.end)

    def touch(distance: float) -> tuple[complex, complex, int]:
        """The circle's centre, the weld's nearest point, and the edge that this is on."""
        centre = toe + distance * away + (radius - undercut) * outward
        gaps = [abs(edge.nearest(centre) - centre) for edge in weld]
        k = gaps.index(min(gaps))
        return centre, weld[k].nearest(centre), k

    def clearance(distance: float) -> float:
        centre, contact, _ = touch(distance)
        return abs(contact - centre) - radius

    low, high = -radius, 0.0
    while clearance(high) < 0:  # roll outwards until the circle is clear of the weld
        low, high = high, high + radius / 2
    if clearance(low) >= 0:
        raise misfit
    for _ in range(60):  # by secants, which take one step on a flat weld
        before, now = clearance(low), clearance(high)
        if abs(now) < 1e-13 * radius or now == before:
            break
        low, high = high, high - now * (high - low) / (now - before)
    centre, contact, k = touch(high)
    foot = toe + (high + math.sqrt(undercut * (2 * radius - undercut))) * away
    swallowed = abs(contact - weld[k].end) < TOLERANCE
    if (
        abs(abs(contact - centre) - radius) > 1e-6 * radius
        or abs(contact - foot) < 1e-3 * radius
        or not 0 < plate.fraction(foot) < (math.inf if undercut else 1)
        or (swallowed and k == len(weld) - 1)
    ):
        raise misfit
    contact = centre + radius * unit(contact - centre)
    remains = [] if swallowed else [rest[k].between(contact, rest[k].end)]
    ends = (contact, foot) if mirrored else (foot, contact)
    arc = Edge.notch(*ends, centre, site)
    chain = [Edge(plate.start, foot), arc.reversed() if mirrored else arc, *remains, *rest[k + 1 :]]
    return [edge.reversed() for edge in reversed(chain)] if mirrored else chain


def _weld_face(edges: Loop, toe: complex, radius: float, toes: set[complex]) -> Loop:
    """The edges that the circle could touch: those near the toe, short of the next one."""
    face = edges[:1]
    for edge in edges[1:]:
        if edge.site is not None or edge.start in toes or abs(edge.start - toe) > 4 * radius:
            break
        face.append(edge)
    return face

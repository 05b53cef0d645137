"""A weld's measured face, and how a dense scan of it is thinned to what a mesh can follow."""

import heapq
from itertools import pairwise
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from weldbase import Array

IS_LENGTH = "length"  # marks a field that converts between units
MOST_POINTS = 200_000  # that may be given
MOST_CORNERS = 200  # that are meshed; a profile with no more is used as it is
# Both are shares of the profile's extent, so that they hold in any unit.
TOLERANCE = 0.002
_WINDOW = 0.02  # points this close are averaged, as a scanner's noise would become notches
_ROUGHEST = 0.02  # the furthest that all but a few stray points may lie from the thinned line


class ThinnedProfile(list[list[float]]):
    """The points that are kept of `given` ones, which lie within `deviation` of their line."""

    given: int = 0
    deviation: float = 0.0


def profile_warnings(points: list[list[float]]) -> list[str]:
    """What the user must know of a joint's profile, as it was validated in the case's units."""
    if not isinstance(points, ThinnedProfile):
        return []
    return [
        f"The {points.given:,} points of joint.profile are smoothed and thinned to {len(points)}; "
        f"none lies more than {points.deviation:.2g} from the face that is modelled."
    ]


def _not_too_many(points: Any) -> Any:
    if isinstance(points, list) and len(points) > MOST_POINTS:
        raise ValueError(f"joint.profile has {len(points):,} points; give at most {MOST_POINTS:,}")
    return points


def _thinned(points: list[list[float]]) -> list[list[float]]:
    if len(points) <= MOST_CORNERS:
        return points
    given = np.array(points) @ [1, 1j]
    extent = abs(complex(np.ptp(given.real), np.ptp(given.imag)))
    means, starts = _averaged(given, _WINDOW * extent)
    kept = _corners(means, TOLERANCE * extent)
    # The points of a group at a corner may belong to the edge on either side of it.
    distances = np.full(len(given), np.inf)
    for first, last in pairwise(kept):
        own = slice(starts[first], starts[last + 1])
        reach = -np.inf if first == 0 else 0, np.inf if last == len(means) - 1 else 1
        found = _distances(given[own], means[first], means[last], reach)
        distances[own] = np.minimum(distances[own], found)
    if len(means) < 2 or not kept or np.quantile(distances, 0.99) > _ROUGHEST * extent:
        raise ValueError(
            f"the {len(points):,} points of joint.profile do not follow one line of "
            f"{MOST_CORNERS} corners; give one section in order from the toe, without stray points"
        )
    thinned = ThinnedProfile([point.real, point.imag] for point in means[kept].tolist())
    thinned.given, thinned.deviation = len(points), float(distances.max())
    return thinned


def _averaged(points: Array, window: float) -> tuple[Array, list[int]]:
    """The mean of each run of points within a window, and where each run starts, with the end.

    The scan's very ends go into the means too: the joint's legs give the toes, and a noisy point
    just beside one would turn the flank.
    """
    count = len(points) // 2000 * 2 + 1  # noise alone must not end a run
    smooth = np.convolve(np.pad(points, count // 2, "edge"), np.full(count, 1 / count), "valid")
    starts, origin = [0], smooth[0]
    for index, point in enumerate(smooth.tolist()):
        if abs(point - origin) > window:
            starts.append(index)
            origin = point
    if len(starts) > 2 and abs(smooth[-1] - smooth[starts[-2]]) < 1.7 * window:
        starts.pop()  # too short a run to stand alone
    starts.append(len(points))
    return np.add.reduceat(points, starts[:-1]) / np.diff(starts), starts


def _corners(points: Array, tolerance: float) -> list[int]:
    """Douglas and Peucker's thinning, furthest point first. Empty if it needs too many."""
    kept: list[int] = [0, len(points) - 1]
    spans: list[tuple[float, int, int, int]] = []

    def consider(first: int, last: int) -> None:
        distances = _distances(points[first:last], points[first], points[last])
        if distances.max(initial=0) > tolerance:
            heapq.heappush(spans, (-distances.max(), first, first + int(distances.argmax()), last))

    consider(*kept)
    while spans and len(kept) < MOST_CORNERS:
        _, first, furthest, last = heapq.heappop(spans)
        kept.append(furthest)
        consider(first, furthest)
        consider(furthest, last)
    return [] if spans else sorted(kept)


def _distances(
    points: Array, start: complex, end: complex, reach: tuple[float, float] = (0, 1)
) -> Array:
    """From each point to the line through two others, over a `reach` in which they are 0 and 1."""
    along = np.clip(((points - start) / (end - start)).real, *reach) if end != start else 0
    return np.asarray(np.abs(points - start - along * (end - start)))


Points = Annotated[
    list[Annotated[list[float], Field(min_length=2, max_length=2)]],
    BeforeValidator(_not_too_many),
    AfterValidator(_thinned),
    IS_LENGTH,
]

"""Straight and circular edges in the plane. A point or direction is a complex number, x + iy.

Loops run with the material on their left: anticlockwise outside, clockwise round a hole.
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from weldbase import Array

TOLERANCE = 1e-8  # mm: points nearer than this are one point


def unit(vector: complex) -> complex:
    return vector / abs(vector)


def as_complex(point: complex | Sequence[float]) -> complex:
    return complex(point) if isinstance(point, complex | float | int) else complex(*point[:2])


@dataclass(frozen=True)
class Edge:
    """A line, or an arc of `sweep` radians about `centre`. A notch has a negative sweep."""

    start: complex
    end: complex
    centre: complex = 0j
    sweep: float = 0.0
    site: int | None = None  # the site that this edge rounds

    @staticmethod
    def through(start: complex, via: complex, end: complex) -> "Edge":
        """The arc through three points."""
        sweep = 2 * cmath.phase((end - via) / (via - start))
        if abs(sweep) < 1e-4:
            return Edge(start, end)
        return Edge(start, end, (start + end + 1j * (end - start) / math.tan(sweep / 2)) / 2, sweep)

    @staticmethod
    def notch(start: complex, end: complex, centre: complex, site: int | None) -> "Edge":
        """The clockwise arc from start to end."""
        turn = cmath.phase((start - centre) / (end - centre)) % math.tau
        return Edge(start, end, centre, -turn, site)

    @property
    def radius(self) -> float:
        return abs(self.start - self.centre)

    @property
    def length(self) -> float:
        return self.radius * abs(self.sweep) if self.sweep else abs(self.end - self.start)

    @cached_property
    def disc(self) -> tuple[complex, float]:
        """The centre and radius of one that holds the edge, to rule out what is far from it."""
        return complex(self.at(0.5)), self.length / 2 + 2 * TOLERANCE

    def at(self, fraction: Any) -> Any:
        """The point, or array of points, at a fraction of the length."""
        if self.sweep:
            return self.centre + (self.start - self.centre) * math.e ** (1j * self.sweep * fraction)
        return self.start + (self.end - self.start) * fraction

    def tangent(self, fraction: float) -> complex:
        if self.sweep:
            return unit(1j * self.sweep * (self.at(fraction) - self.centre))
        return unit(self.end - self.start)

    def fraction(self, point: Any) -> Any:
        """Where a point, or array of points, projects on the edge extended both ways."""
        if self.sweep:
            turn = (point - self.centre) / (self.at(0.5) - self.centre)
            angle = np.angle(turn) if isinstance(turn, np.ndarray) else cmath.phase(turn)
            return 0.5 + angle / self.sweep
        return ((point - self.start) / (self.end - self.start)).real

    def nearest(self, point: complex) -> complex:
        return complex(self.at(min(max(self.fraction(point), 0.0), 1.0)))

    def holds(self, point: complex) -> bool:
        if abs(point - self.disc[0]) > self.disc[1]:
            return False
        if self.sweep:
            near = abs(abs(point - self.centre) - self.radius) < TOLERANCE
            return near and abs(self.nearest(point) - point) < TOLERANCE
        chord = self.end - self.start
        local = (point - self.start) / chord
        return abs(local - min(max(local.real, 0.0), 1.0)) * abs(chord) < TOLERANCE

    def distance(self, points: Array) -> Array:
        return np.abs(self.at(np.clip(self.fraction(points), 0, 1)) - points)

    def between(self, start: complex, end: complex) -> "Edge":
        """The part, or the extension, between two points of the edge."""
        sweep = self.sweep * (self.fraction(end) - self.fraction(start))
        return Edge(start, end, self.centre, sweep, self.site)

    def reversed(self) -> "Edge":
        return Edge(self.end, self.start, self.centre, -self.sweep, self.site)

    def split(self, points: Iterable[complex]) -> list["Edge"]:
        """Cut the edge at those of the points that lie on it."""
        stops = [self.start]
        for point in sorted(filter(self.holds, points), key=self.fraction):
            if min(abs(point - stops[-1]), abs(point - self.end)) > TOLERANCE:
                stops.append(point)
        if len(stops) == 1:
            return [self]
        return [self.between(a, b) for a, b in zip(stops, [*stops[1:], self.end], strict=True)]


Loop = list[Edge]


def crossings(first: Edge, second: Edge) -> list[complex]:
    """The points that two edges share; none for edges that overlap."""
    if abs(first.disc[0] - second.disc[0]) > first.disc[1] + second.disc[1]:
        return []
    if first.sweep and not second.sweep:
        first, second = second, first
    if first.sweep:
        apart = second.centre - first.centre
        if abs(apart) < TOLERANCE:
            return []
        along = (abs(apart) ** 2 + first.radius**2 - second.radius**2) / (2 * abs(apart))
        foot, direction = first.centre + along * unit(apart), 1j * unit(apart)
    else:
        foot, direction = first.start, first.tangent(0)
    if second.sweep:
        foot += direction * ((second.centre - foot) / direction).real
        square = second.radius**2 - abs(second.centre - foot) ** 2
        found = [foot + s * direction * math.sqrt(square) for s in (-1, 1)] if square > 0 else []
    else:
        a, b = (second.start - foot) / direction, (second.end - foot) / direction
        if abs(a.imag - b.imag) < TOLERANCE:
            return []
        found = [second.at(a.imag / (a.imag - b.imag))]
    return [point for point in found if first.holds(point) and second.holds(point)]


def first_hit(
    edges: Iterable[Edge], origin: complex, direction: complex
) -> tuple[float, Edge] | None:
    """How far a ray goes before it meets an edge, and that edge."""
    ray = Edge(origin, origin + 1e6 * direction)
    across = unit(direction)
    near = (e for e in edges if abs(((e.disc[0] - origin) / across).imag) <= e.disc[1])
    hits = [(abs(point - origin), edge) for edge in near for point in crossings(ray, edge)]
    return min((hit for hit in hits if hit[0] > TOLERANCE), key=lambda hit: hit[0], default=None)


def in_material(edges: Iterable[Edge], point: complex) -> bool:
    direction = cmath.rect(1, 0.8137)  # oblique, so that it meets no corner of a real joint
    hit = first_hit(edges, point, direction)
    if hit is None:
        return False
    distance, edge = hit
    return (edge.tangent(edge.fraction(point + distance * direction)) / direction).imag > 0


def chained(edges: Iterable[Edge]) -> list[Loop]:
    """Join edges end to start. A loop is left open if the edges run out."""
    left, loops = list(edges), []
    while left:
        loop = [left.pop()]
        while left and abs(loop[-1].end - loop[0].start) > TOLERANCE:
            gaps = [abs(edge.start - loop[-1].end) for edge in left]
            loop.append(left.pop(gaps.index(min(gaps))))
        loops.append(loop)
    return loops


def area(edges: Iterable[Edge]) -> float:
    return sum(
        (edge.start.conjugate() * edge.end).imag / 2
        + edge.radius**2 * (edge.sweep - math.sin(edge.sweep)) / 2
        for edge in edges
    )


def turn(before: Edge, after: Edge) -> float:
    """The kink between two edges in radians; negative at a re-entrant corner."""
    return cmath.phase(after.tangent(0) / before.tangent(1))

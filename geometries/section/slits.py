"""The two faces of an unfused slit or a crack, which could touch."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from geometries.section.edges import TOLERANCE, Edge, as_complex
from geometries.section.mesh import SectionMesh
from geometries.section.shape import Root, Shape
from weldbase import Array

_PARALLEL = 0.01  # radians: a slit tapers towards a sharp tip by far less


class Facing(NamedTuple):
    """Two straight edges with nothing between them. Their overlap has this `middle`, where they
    are drawn so far `apart`.
    """

    shorter: Edge
    longer: Edge
    middle: complex
    apart: float


def roots_of(shape: Shape) -> list[Root]:
    return [c for ring in (shape.outline, *shape.holes) for c in ring if isinstance(c, Root)]


def drawn_opening(shape: Shape) -> float:
    """That of the widest slit: its gap, or the hairline by which a slit without one is drawn."""
    return max(
        (abs(as_complex(r.first) - as_complex(r.second)) for r in roots_of(shape)), default=0
    )


def facing(edges: Sequence[Edge], reach: float) -> list[Facing]:
    """The edges that look at each other from no further than `reach`."""

    def order(edge: Edge) -> tuple[float, ...]:
        """The same for mirror images in y = 0, so that a symmetric joint stays so."""
        middle = edge.at(0.5)
        return tuple(round(x, 7) for x in (edge.length, abs(middle.imag), middle.real))

    found = []
    for first, second in combinations(sorted((e for e in edges if not e.sweep), key=order), 2):
        if abs(first.tangent(0) + second.tangent(0)) > _PARALLEL:
            continue
        low, high = max(first.fraction(second.end), 0), min(first.fraction(second.start), 1)
        middle = first.at((low + high) / 2)
        apart = ((second.nearest(middle) - middle) / (-1j * first.tangent(0))).real
        if (high - low) * first.length > max(reach / 100, TOLERANCE) and 0 < apart <= reach:
            found.append(Facing(first, second, middle, apart))
    return found


def face_sides(mesh: SectionMesh, face: Edge) -> Array:
    """Its element sides. Near a crack's tip, only their direction tells them from the other's."""
    sides = mesh.sides_on(face)
    return sides[face.fraction(mesh.xy[sides[:, 1]]) > face.fraction(mesh.xy[sides[:, 0]])]

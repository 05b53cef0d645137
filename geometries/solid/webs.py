"""Quadrilaterals in a four-sided patch, graded towards one corner like a spider's web.

A patch takes two fractions (row, ...) to points (row, ..., 3). It has another shape in each row,
and the same cells in all, so the rows can be joined into bricks.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from weldbase import Array

DEEP_RATIO = 3.0

Patch = Callable[[Array, Array], Array]


def ray(first: Array, length: Array, rings: int, deep: int = 0) -> Array:
    """Fractions (row, ring) of a length, which grow by one ratio from the `first` distance to 1.

    Before them come `deep` more, which shrink fast towards a sharp corner.
    """
    stops = (first / length)[:, None] ** np.linspace(1, 0, rings + 1)
    return np.hstack([stops[:, :1] * DEEP_RATIO ** np.arange(-deep, 0), stops])


def grid(patch: Patch, a: Array, b: Array) -> Array:
    """The cells (row, cell, 8, 3) between the fractions (row, stop) along the two sides."""
    return _mapped(patch, cells_of(a[:, :, None] + 1j * b[:, None]))


def narrowing(patch: Patch, a: Array, b: Array, kept: Array) -> Array:
    """One row of cells between the two fractions `a`. Of the stops `b`, only those `kept` get
    across; the cells between the others close to triangles.
    """
    nearest = kept[np.abs(np.arange(b.shape[1])[:, None] - kept).argmin(axis=1)]
    return _mapped(patch, cells_of(a[:, :, None] + 1j * np.stack([b, b[:, nearest]], axis=1)))


def edge(patch: Patch, a: Array) -> Array:
    """The sides (row, side, 3, 3) between these fractions of the patch's first edge."""
    return _mapped(patch, np.stack([a[:, :-1], a[:, 1:], (a[:, :-1] + a[:, 1:]) / 2], axis=-1) + 0j)


@dataclass(frozen=True, eq=False)
class Web:
    """The rings cross the patch's edges at the fractions `a` and `b`, each a `ray`.

    The innermost square has so many `spokes` along the first edge and along the second, and so
    has the far edge opposite to each.
    """

    patch: Patch
    a: Array
    b: Array
    spokes: tuple[int, int]

    @property
    def cells(self) -> Array:
        first, second = (np.linspace(0, 1, count + 1) for count in self.spokes)
        a, b = self.a[..., None], self.b[..., None]
        square = (a[:, 0] * first)[:, :, None] + 1j * (b[:, 0] * second)[:, None]
        rings = np.concatenate([a + 1j * b * second, a * first[-2::-1] + 1j * b], axis=2)
        return _mapped(self.patch, np.concatenate([cells_of(square), cells_of(rings)], axis=1))

    @property
    def surface(self) -> Array:
        """The sides along the first edge, from the corner."""
        inner = self.a[:, :1] * np.linspace(0, 1, self.spokes[0] + 1)[:-1]
        return edge(self.patch, np.hstack([inner, self.a]))

    def lifted(self, lift: Callable[[Array], Array]) -> "Web":
        """With the innermost square's first edge moved by `lift` of the fraction along it."""

        def patch(a: Array, b: Array) -> Array:
            along, depth = (np.minimum(x / own[:, :1], 1) for x, own in ((a, self.a), (b, self.b)))
            return np.asarray(self.patch(a, b) + lift(along) * (1 - depth)[..., None])

        return Web(patch, self.a, self.b, self.spokes)


@dataclass(frozen=True, eq=False)
class Fillet:
    """An arc that fills a corner between two surfaces, in each row.

    `sides` (2, row, 3) run from the corner along the surfaces. They may slant along the weld, but
    are one unit long across it. The surfaces would be one if they turned by the angle `turn`.
    """

    radius: float
    sides: Array
    turn: Array

    @staticmethod
    def between(first: Patch, second: Patch, along: Array, radius: float) -> "Fillet":
        """At the corner of two patches whose first edges are the surfaces."""
        zero = np.zeros((len(along), 1))
        sides = np.array([(p(zero + 1e-4, zero) - p(zero, zero))[:, 0] for p in (first, second)])
        across = sides - (sides * along).sum(axis=-1, keepdims=True) * along
        sizes = np.linalg.norm(across, axis=-1, keepdims=True)
        return Fillet(radius, sides / sizes, np.arccos(-(across / sizes).prod(axis=0).sum(axis=-1)))

    def reach(self, side: int) -> Array:
        """How far from the corner the arc ends."""
        return np.asarray(
            self.radius * np.tan(self.turn / 2) * np.linalg.norm(self.sides[side], axis=-1)
        )

    def lift(self, side: int) -> Callable[[Array], Array]:
        """What takes a side's points, at fractions (row, n) of its `reach`, on to the arc."""
        turn = self.turn[:, None]

        def moved(fractions: Array) -> Array:
            own, other = (1 - np.cos((1 + s * fractions) * turn / 2) for s in (1, -1))
            own = own - fractions * (1 - np.cos(turn))
            vector = (
                own[..., None] * self.sides[side, :, None]
                + other[..., None] * self.sides[1 - side, :, None]
            )
            return np.asarray(self.radius * vector / np.sin(turn)[..., None])

        return moved

    def below(self, fractions: Array) -> Array:
        """The lift for a patch that has only its corner on the surface."""
        return np.asarray(self.lift(0)(0 * fractions) * (1 - fractions)[..., None])

    @property
    def centres(self) -> Array:
        """From the corner."""
        return np.asarray(self.radius * self.sides.sum(axis=0) / np.sin(self.turn)[:, None])


def cells_of(nodes: Array) -> Array:
    """From a grid (row, i, j) of fractions a + ib, its cells (row, cell, 8)."""
    corners = [nodes[:, :-1, :-1], nodes[:, 1:, :-1], nodes[:, 1:, 1:], nodes[:, :-1, 1:]]
    middles = [(one + other) / 2 for one, other in pairwise([*corners, corners[0]])]
    return np.stack([*corners, *middles], axis=-1).reshape(len(nodes), -1, 8)


def _mapped(patch: Patch, fractions: Array) -> Array:
    flat = fractions.reshape(len(fractions), -1)
    return patch(flat.real, flat.imag).reshape(*fractions.shape, 3)

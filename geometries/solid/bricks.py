"""Blocks of 20-node bricks, given by their nodes' coordinates, and the mesh that they join into.

Quadrilaterals are (..., 8, 3) and bricks (cell, 20, 3), in VTK's order. Where nodes coincide they
become one, so a block may close to an edge or a point.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from geometries.mesh import Facets, Mesh
from geometries.session import MeshError
from weldbase import Array

CLOSE = 2e-7  # mm: nodes nearer than this are one. A hairline slit is fifty times wider.
BACKWARDS = [0, 3, 2, 1, 7, 6, 5, 4]  # a quadrilateral, the other way round
_TURNED_OVER = [4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11, 16, 17, 18, 19]
_FACES = np.array(
    [
        [0, 3, 2, 1, 11, 10, 9, 8],
        [4, 5, 6, 7, 12, 13, 14, 15],
        [0, 1, 5, 4, 8, 17, 12, 16],
        [1, 2, 6, 5, 9, 18, 13, 17],
        [2, 3, 7, 6, 10, 19, 14, 18],
        [3, 0, 4, 7, 11, 16, 15, 19],
    ]
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Solid(Mesh):
    """A `part`, whose nodes and cells come first, and its images in some coordinate planes.

    Row k of `images` holds the nodes to which `flips[k]` takes the part's. `ribbons` are smooth
    free surfaces of the part, as faces (layer, side, 8). `slices` are the sections across its
    welds, as faces (level, cell, 8).
    """

    part: Mesh
    flips: Array
    images: Array
    ribbons: Sequence[Array]
    slices: Array

    @property
    def mirrored(self) -> Array:
        """Whether each axis is turned over in some image."""
        return self.flips.min(axis=0) < 0

    @cached_property
    def _tree(self) -> Any:
        return _search_tree(self.points)

    def nearest(self, places: Array) -> Array:
        """The nodes nearest to points (..., 3)."""
        return np.asarray(self._tree.query(places)[1])

    @cached_property
    def skin(self) -> Array:
        """The faces (face, 8) on the surface, anticlockwise from outside."""
        faces = self.cells[:, _FACES].reshape(-1, 8)
        corners = np.sort(faces[:, :4], axis=1)
        corners[:, 1:][corners[:, 1:] == corners[:, :-1]] = -1
        corners = np.sort(corners, axis=1)
        faces, corners = faces[corners[:, 1] >= 0], corners[corners[:, 1] >= 0, 1:]
        keys = np.ravel_multi_index(corners.T, [len(self.points)] * 3)
        _, first, counts = np.unique(keys, return_index=True, return_counts=True)
        return faces[first[counts == 1]]

    def on_plane(self, normal: Sequence[float] | Array, offset: float) -> Facets:
        """The surface where `normal @ point` is `offset`."""
        near = np.abs(self.points @ normal - offset) < 5 * CLOSE
        return Facets("quad8", self.skin[near[self.skin].all(axis=1)])

    def vertex(self, place: Sequence[float]) -> Facets:
        return Facets("vertex", self.nearest(np.array([[place]])))

    def with_faces(self, **faces: Facets) -> "Solid":
        named = replace(self, faces=faces)
        vars(named).update({k: v for k, v in vars(self).items() if k in ("skin", "_tree")})
        return named


def with_middles(levels: Array) -> Array:
    """The boundaries between layers, and the values half way between them."""
    return np.interp(np.arange(2 * len(levels) - 1) / 2, np.arange(len(levels)), levels)


def graded(length: float, first: float, growth: float, largest: float = np.inf) -> Array:
    """Boundaries from 0 to `length`. Layers are `first` long, plus `growth` times the distance."""
    start = min(first, largest)
    stops = np.expm1(np.linspace(0, np.log1p(growth * length / start), 200)) * start / growth
    sizes = np.minimum(start + growth * (stops[1:] + stops[:-1]) / 2, largest)
    count = np.append(0, np.cumsum(np.diff(stops) / sizes))
    parts = max(1, int(np.ceil(count[-1] - 0.2)))
    return np.append(np.interp(np.arange(parts) * count[-1] / parts, count, stops), length)


def swept(quads: Array) -> Array:
    """The bricks through quadrilaterals (row, cell, 8, 3). Every second row is a layer's middle."""
    low, half, high = quads[:-1:2], quads[1::2], quads[2::2]
    parts = [low[:, :, :4], high[:, :, :4], low[:, :, 4:], high[:, :, 4:], half[:, :, :4]]
    bricks = np.concatenate(parts, axis=2).reshape(-1, 20, 3)
    ends = (
        bricks[:, [1, 2, 5, 6]] - bricks[:, [0, 3, 4, 7]],
        bricks[:, [2, 3, 6, 7]] - bricks[:, [1, 0, 5, 4]],
    )
    axes = np.stack([*ends, bricks[:, 4:8] - bricks[:, :4]], axis=1).sum(axis=2)
    # Only a whole block is turned over, so that a folded cell stays folded and is found.
    return bricks if np.sign(np.linalg.det(axes)).sum() > 0 else bricks[:, _TURNED_OVER]


def ribbon(sides: Array) -> Array:
    """The faces (layer, side, 8, 3) through sides (row, side, 3, 3): start, end and middle."""
    low, half, high = sides[:-1:2], sides[1::2], sides[2::2]
    nodes = [(low, 0), (low, 1), (high, 1), (high, 0), (low, 2), (half, 1), (high, 2), (half, 0)]
    return np.stack([row[:, :, node] for row, node in nodes], axis=2)


def faces_at(blocks: Sequence[Array], axis: int, value: float) -> Array:
    """The blocks' faces that lie in the plane on which one coordinate has this value."""
    bricks = np.concatenate(blocks)
    cells, faces = np.nonzero((np.abs(bricks[..., axis] - value) < CLOSE)[:, _FACES].all(axis=2))
    found = bricks[cells[:, None], _FACES[faces]]
    diagonals = np.cross(found[:, 2] - found[:, 0], found[:, 3] - found[:, 1])
    return upright(found[np.abs(diagonals[:, axis]) > CLOSE**2], np.eye(3)[axis])


def upright(quads: Array, normal: Array) -> Array:
    """Each turned so that it runs anticlockwise about `normal`."""
    diagonals = np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1])
    return np.where((diagonals @ normal > 0)[:, None, None], quads, quads[:, BACKWARDS])


def stacked(quads: Array, levels: Array, moved: Callable[[Array, float], Array]) -> Array:
    """The bricks that quadrilaterals pass through as they are `moved` to each of the levels."""
    return swept(np.array([moved(quads, level) for level in with_middles(levels)]))


def extended(quads: Array, axis: int, distances: Array) -> Array:
    """The bricks that quadrilaterals pass through on their way along an axis."""
    return stacked(quads, distances, lambda start, by: start + by * np.eye(3)[axis])


def joined(
    blocks: Sequence[Array],
    mirrors: str,
    ribbons: Sequence[Array],
    slices: Array,
    reduced: bool = False,
) -> Solid:
    """The blocks as one mesh, with their images across the `mirrors`, some of "xyz".

    The blocks lie on the positive side of those planes. `ribbons` and `slices` are coordinates.
    """
    points, numbers = _merged(np.concatenate(blocks).reshape(-1, 3))
    part, tree = (
        Mesh(points, numbers.reshape(-1, 20), "hexahedron20", reduced=reduced),
        _search_tree(points),
    )

    def nodes(places: Array) -> Array:
        distances, found = tree.query(places)
        if distances.max() > CLOSE:
            raise MeshError("a surface does not lie on the mesh's nodes")
        return np.asarray(found)

    flips = np.array(list(product(*([1, -1] if axis in mirrors else [1] for axis in "xyz"))))
    for axis in map("xyz".index, mirrors):
        points[np.abs(points[:, axis]) < CLOSE, axis] = 0
    # A node on a plane is its own image in it.
    sides = np.where(points == 0, 1, flips[:, None])
    copy = (sides[:, :, None] == flips).all(axis=-1).argmax(axis=-1)
    kept, images = np.unique(copy * len(points) + np.arange(len(points)), return_inverse=True)
    images = images.reshape(len(flips), -1)
    cells = [
        image[part.cells if flip.prod() > 0 else part.cells[:, _TURNED_OVER]]
        for image, flip in zip(images, flips, strict=True)
    ]
    return Solid(
        (flips[:, None] * points).reshape(-1, 3)[kept] + 0.0,
        np.concatenate(cells),
        part.kind,
        reduced=reduced,
        part=part,
        flips=flips,
        images=images,
        ribbons=[nodes(each) for each in ribbons],
        slices=nodes(slices),
    )


def _merged(places: Array) -> tuple[Array, Array]:
    """The different points, and the number of each place among them."""
    order = np.lexsort(places.T)
    fresh = np.append(True, np.diff(places[order], axis=0).any(axis=1))
    points, same = places[order[fresh]], np.empty(len(places), int)
    same[order] = fresh.cumsum() - 1
    pairs, first = (
        _search_tree(points).query_pairs(CLOSE, output_type="ndarray"),
        np.arange(len(points)),
    )
    np.minimum.at(first, pairs[:, 1], pairs[:, 0])
    kept, numbers = np.unique(first, return_inverse=True)
    return points[kept], numbers[same]


def _search_tree(points: Array) -> Any:
    from scipy.spatial import cKDTree  # late, as reading a case needs no SciPy

    return cKDTree(points)

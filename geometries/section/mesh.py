"""The mesh of a cross-section, plane or extruded along z."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometries.mesh import Facets, Mesh
from geometries.section.edges import Edge
from weldbase import Array

CORNERS = {"quad": 4, "quad8": 4, "triangle": 3, "triangle6": 3}
EXTRUDED = {"quad": "hexahedron", "quad8": "hexahedron20"}


@dataclass(frozen=True, eq=False)
class SectionMesh(Mesh):
    """An extruded one remembers its `section`, and the z `levels` between its layers."""

    section: "SectionMesh | None" = None
    levels: Array | None = None
    # Of a plane mesh symmetric about y = 0: its upper half, and each of those nodes' image
    upper: "tuple[SectionMesh, Array] | None" = None
    free_sides: Array | None = None  # of the section: those with no load and no support

    @property
    def plane(self) -> "SectionMesh":
        return self.section or self

    @cached_property
    def xy(self) -> Array:
        return self.points[:, 0] + 1j * self.points[:, 1]

    @cached_property
    def boundary(self) -> Array:
        """The sides on a plane mesh's boundary: start, end and, if there is one, middle node."""
        n = CORNERS[self.kind]
        cells, count = self.cells, len(self.points)
        if cells.shape[1] > n:  # a middle node belongs to two cells, unless it is on the boundary
            rows, own = np.nonzero(np.bincount(cells[:, n:].ravel())[cells[:, n:]] == 1)
            sides = cells[rows[:, None], np.column_stack([own, (own + 1) % n, own + n])]
        else:
            sides = np.column_stack([cells.ravel(), np.roll(cells, -1, axis=1).ravel()])
        start, end = sides.T[:2]
        keys = np.minimum(start, end) * count + np.maximum(start, end)
        _, first, counts = np.unique(keys, return_index=True, return_counts=True)
        return sides[first[counts == 1]]

    def sides_on(self, edge: Edge) -> Array:
        """The sides of a plane mesh's boundary that lie on an edge."""
        sides = self.boundary[edge.distance(self.xy[self.boundary[:, 0]]) < 1e-6]
        return sides[(edge.distance(self.xy[sides]) < 1e-6).all(axis=1)]

    def swept(self, sides: Array) -> Facets:
        """The facets that sides of the section sweep out; in a plane mesh, those sides."""
        quadratic = sides.shape[1] == 3
        if self.levels is None:
            return Facets("line3" if quadratic else "line", sides)
        low, high = self.level_nodes[:-1], self.level_nodes[1:]
        a, b = sides[:, 0], sides[:, 1]
        nodes = [low[:, a], low[:, b], high[:, b], high[:, a]]
        if quadratic:
            half = self.stack[1::2]
            nodes += [low[:, sides[:, 2]], half[:, b], high[:, sides[:, 2]], half[:, a]]
        facets = np.stack(nodes, axis=-1).reshape(-1, len(nodes))
        return Facets("quad8" if quadratic else "quad", facets)

    def in_layers(self, cells: Array, layers: "Iterable[int] | None" = None) -> Array:
        """The nodes of the cells over these cells of the section, in some layers or in all."""
        stacked = self.cells.reshape(-1, len(self.plane.cells), self.cells.shape[1])
        chosen = np.arange(len(stacked)) if layers is None else np.array(list(layers))
        return stacked[chosen[:, None], cells].reshape(-1, self.cells.shape[1])

    @cached_property
    def stack(self) -> Array:
        """The nodes over each section node, from z = 0 up; -1 where a level has none.

        With quadratic elements every second row lies between two levels and has corners only.
        """
        if self.section is None or self.levels is None:
            return np.arange(len(self.points))[None]
        return _stack(self.section, len(self.levels))

    @property
    def level_nodes(self) -> Array:
        """The rows of `stack` that lie on element boundaries."""
        return self.stack[:: 2 if self.kind == "hexahedron20" else 1]

    @cached_property
    def mirror_pairs(self) -> tuple[Array, Array]:
        """Of a symmetric mesh: the nodes of its upper half, and their images."""
        assert self.plane.upper is not None
        image = self.plane.upper[1]
        above, below = self.stack[:, : len(image)], self.stack[:, image]
        return above[above >= 0], below[above >= 0]

    def cells_beside(self, levels: Array) -> Array:
        """The numbers of the cells in the layers on either side of these levels."""
        layers = np.arange(len(self.cells)) // len(self.plane.cells)
        return np.flatnonzero(np.isin(layers, [*levels, *(levels - 1)]))


def _stack(section: SectionMesh, levels: int) -> Array:
    present = np.ones((levels if section.kind == "quad" else 2 * levels - 1, len(section.points)))
    if section.kind == "quad8":
        present[1::2, section.cells[:, 4:].ravel()] = 0
    return np.where(present, present.cumsum().reshape(present.shape) - 1, -1).astype(int)


def extrude(section: SectionMesh, levels: Array) -> SectionMesh:
    """Bricks between the z `levels`. Nodes and cells are numbered layer by layer."""
    stack = _stack(section, len(levels))
    heights = np.interp(np.linspace(0, len(levels) - 1, len(stack)), range(len(levels)), levels)
    rows, nodes = np.nonzero(stack >= 0)
    points = np.column_stack([section.points[nodes], heights[rows]])
    corners, middles = section.cells[:, :4], section.cells[:, 4:]
    if section.kind == "quad":
        parts = [stack[:-1, corners], stack[1:, corners]]
    else:
        low, half, high = stack[:-1:2], stack[1::2], stack[2::2]
        parts = [low[:, corners], high[:, corners], low[:, middles], high[:, middles]]
        parts.append(half[:, corners])
    cells = np.concatenate(parts, axis=-1)
    return SectionMesh(
        points, cells.reshape(-1, cells.shape[-1]), EXTRUDED[section.kind], section, levels
    )

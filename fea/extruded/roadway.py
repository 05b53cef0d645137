"""The level top of a section's mesh as a grid, on which a rectangle of pressure separates.

The facets' shape functions are sums of products of functions of x and of z. So a patch's nodal
forces, and the work that it does, follow from one integral along each axis.
"""

import numpy as np
from scipy import sparse

from geometries.section.mesh import SectionMesh
from weldbase import Array


class Roadway:
    """Of the section's boundary `sides`. Arrays on its grid are (z, x); in 2D there is one z."""

    def __init__(self, mesh: SectionMesh, sides: Array) -> None:
        nodes = np.unique(sides)
        nodes = nodes[mesh.plane.points[nodes, 0].argsort()]
        self._mesh, self._order = mesh, sides.shape[1] - 1
        self._x = mesh.plane.points[nodes[:: self._order], 0]
        grid = mesh.stack[:, nodes]
        self.shape = grid.shape
        places = np.arange(grid.size).reshape(grid.shape)
        entries = [(places[grid >= 0], grid[grid >= 0], 1.0)]
        z, x = np.nonzero(grid < 0)  # the middle of an 8-node facet takes its value from the nodes
        for dz, dx in np.ndindex(3, 3):
            if (dz, dx) != (1, 1):
                weight = 0.5 if 1 in (dz, dx) else -0.25
                entries.append((places[z, x], grid[z + dz - 1, x + dx - 1], weight))
        rows, columns, weights = np.hstack([np.broadcast_arrays(*each) for each in entries])
        where = rows.astype(int), columns.astype(int)
        self._on_grid = sparse.csr_array((weights, where), (grid.size, len(mesh.points)))

    def across(self, centres: Array, width: float) -> Array:
        """(patch, x): the shares of a unit force. What lies beyond the edge is lost."""
        return _integrals(self._x, self._order, centres - width / 2, centres + width / 2) / width

    def along(self, centres: Array, length: float) -> Array:
        """(patch, z), likewise. A plane model carries the patch's pressure all along."""
        if (levels := self._mesh.levels) is None:
            return np.full((len(centres), 1), 1 / length)
        return _integrals(levels, self._order, centres - length / 2, centres + length / 2) / length

    def forces(self, shares: Array) -> Array:
        """The nodal forces (node, axis) of these downward shares on the grid."""
        forces = np.zeros(self._mesh.points.shape)
        forces[:, 1] = -(shares.ravel() @ self._on_grid)
        return forces

    def sag(self, displacement: Array) -> Array:
        """The downward part of displacements (node, load, axis), as (load, z, x)."""
        return np.asarray(-(self._on_grid @ displacement[..., 1]).T.reshape(-1, *self.shape))


def _integrals(ends: Array, order: int, low: Array, high: Array) -> Array:
    """(interval, node): ∫ N from `low` to `high`, on elements of this order between the `ends`."""
    sizes = np.diff(ends)
    first, last = (((limit[:, None] - ends[:-1]) / sizes).clip(0, 1) for limit in (low, high))
    # Column n holds the coefficients of the polynomial that is 1 at node n and 0 at the others.
    shapes = np.linalg.inv(np.vander(np.linspace(0, 1, order + 1), increasing=True))
    powers = np.arange(1, order + 2)
    parts = ((last[..., None] ** powers - first[..., None] ** powers) / powers) @ shapes
    total = np.zeros((len(low), order * len(sizes) + 1))
    for node in range(order + 1):
        total[:, node : node + order * len(sizes) : order] += parts[..., node] * sizes
    return total

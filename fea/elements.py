"""scikit-fem's shape functions and quadrature, under VTK's names and in VTK's node order."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
import skfem
from skfem.quadrature import get_quadrature

from weldbase import Array


class _Wedge15(skfem.ElementWedge1):
    """The serendipity wedge, which scikit-fem lacks."""

    maxdeg = 3
    _corners = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1.0]])
    _sides = ((0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5))
    doflocs = np.vstack([_corners, _corners[list(_sides)].mean(axis=1)])
    _powers = np.array([p for p in np.ndindex(3, 3, 3) if p[0] + p[1] <= 2 and sum(p) <= 3])
    _weights = np.linalg.inv((doflocs[:, None] ** _powers).prod(axis=-1))

    def lbasis(self, natural: Array, i: int) -> tuple[Array, Array]:
        def polynomial(powers: Array, weights: Array) -> Array:
            return (natural.T[:, None] ** np.maximum(powers, 0)).prod(axis=-1) @ weights

        weights = self._weights[:, i]
        slopes = [polynomial(self._powers - e, weights * (self._powers @ e)) for e in np.eye(3)]
        return polynomial(self._powers, weights), np.array(slopes)


_LINE = [[0], [1]], ["01"]
_TRIANGLE = [[0, 0], [1, 0], [0, 1]], ["01", "12", "20"]
_QUAD = [[0, 0], [1, 0], [1, 1], [0, 1]], ["01", "12", "23", "30", "0123"]
_TETRA = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], ["01", "12", "20", "03", "13", "23"]
_WEDGE = (
    [[*p, z] for z in (0, 1) for p in _TRIANGLE[0]],
    ["01", "12", "20", "34", "45", "53", "03", "14", "25"],
)
_BRICK = (
    [[*p, z] for z in (0, 1) for p in _QUAD[0]],
    [
        *["01", "12", "23", "30", "45", "56", "67", "74", "04", "15", "26", "37"],
        *["0374", "1265", "0154", "3267", "0123", "4567", "01234567"],
    ],
)
# kind: scikit-fem's element, the corners, and the corners that each further node lies between
_KINDS = {
    "line": (skfem.ElementLineP1, _LINE),
    "line3": (skfem.ElementLineP2, _LINE),
    "triangle": (skfem.ElementTriP1, _TRIANGLE),
    "triangle6": (skfem.ElementTriP2, _TRIANGLE),
    "quad": (skfem.ElementQuad1, _QUAD),
    "quad8": (skfem.ElementQuadS2, _QUAD),
    "quad9": (skfem.ElementQuad2, _QUAD),
    "tetra": (skfem.ElementTetP1, _TETRA),
    "tetra10": (skfem.ElementTetP2, _TETRA),
    "wedge": (skfem.ElementWedge1, _WEDGE),
    "wedge15": (_Wedge15, _WEDGE),
    "hexahedron": (skfem.ElementHex1, _BRICK),
    "hexahedron20": (skfem.ElementHexS2, _BRICK),
    "hexahedron27": (skfem.ElementHex2, _BRICK),
}


@dataclass(frozen=True, eq=False)
class Element:
    """Natural coordinates run from 0 to 1. Arrays of them have one row per point."""

    basis: Any
    nodes: Array
    order: Array  # scikit-fem's number of each node
    corners: int

    @property
    def dimension(self) -> int:
        return int(self.nodes.shape[1])

    @property
    def quadratic(self) -> bool:
        return len(self.nodes) > self.corners

    def shape(self, natural: Array) -> tuple[Array, Array]:
        """Shape functions (point, node) and their natural gradients (point, node, axis)."""
        powers, coefficients = self._polynomials
        table = np.ones((3, *natural.T.shape))
        table[1], table[2] = natural.T, natural.T * natural.T
        terms = table[powers[:, 0], 0]
        for axis in range(1, self.dimension):
            terms *= table[powers[:, axis], axis]
        both = (terms.T @ coefficients).reshape(len(natural), len(self.nodes), self.dimension + 1)
        return both[..., 0], both[..., 1:]

    @cached_property
    def _polynomials(self) -> tuple[Array, Array]:
        """scikit-fem's functions and gradients multiplied out, to be evaluated in one product."""
        powers = np.array(list(np.ndindex(*[3] * self.dimension)))
        grid = powers / 2
        samples = np.vstack([np.vstack(self.basis.lbasis(grid.T, i)) for i in self.order])
        return powers, np.linalg.solve((grid[:, None] ** powers).prod(axis=-1), samples.T).round(12)

    @cached_property
    def quadrature(self) -> tuple[Array, Array]:
        """Full integration: points and weights."""
        points, weights = get_quadrature(self.basis.refdom, 4 if self.quadratic else 2)
        return points.T, weights

    @cached_property
    def reduced_quadrature(self) -> tuple[Array, Array]:
        """Of a quadratic brick: two points each way."""
        points, weights = get_quadrature(self.basis.refdom, 3)
        return points.T, weights

    def outside(self, natural: Array) -> Array:
        """How far outside the element points lie; negative inside."""
        bounds = np.maximum(-natural, natural - 1).max(axis=1)
        simplex = {3: 2, 6: 2, 4: 3 if self.dimension == 3 else 0}.get(self.corners, 0)
        return np.maximum(bounds, natural[:, :simplex].sum(axis=1) - 1) if simplex else bounds

    def gradients(self, points: Array, cells: Array, natural: Array) -> tuple[Array, Array]:
        """Shape function gradients (cell, point, node, axis) and |J| (cell, point).

        The map is isoparametric: J = Σ xₐ ⊗ ∂Nₐ/∂ξ, and ∇N = ∂N/∂ξ · J⁻¹.
        """
        slopes = self.shape(natural)[1]
        jacobian = points.T[:, None, cells] @ slopes.T  # (axis, natural axis, cell, point)
        inverse, determinant = inverted(jacobian)
        return slopes @ np.moveaxis(inverse, (0, 1), (2, 3)), determinant

    def folded(self, points: Array, cells: Array) -> Array:
        """Which cells turn inside out, at a Gauss point or near a node."""
        near = self.nodes + 0.05 * (self.nodes.mean(axis=0) - self.nodes)
        slopes = self.shape(np.vstack([self.quadrature[0], near]))[1]
        return np.asarray((inverted(points.T[:, None, cells] @ slopes.T)[1] <= 0).any(axis=1))

    def gradients_at(self, coordinates: Array, natural: Array) -> Array:
        """Gradients (point, node, axis) at one point in each cell of (point, node, axis)."""
        slopes = self.shape(natural)[1]
        return slopes @ inverted((coordinates.mT @ slopes).T)[0].T


@cache
def element(kind: str) -> Element:
    factory, (corners, between) = _KINDS[kind]
    basis, vertices = factory(), np.array(corners, float)
    further = [vertices[[int(i) for i in group]].mean(axis=0) for group in between]
    nodes = np.vstack([vertices, *further])[: len(basis.doflocs)]
    order = np.abs(nodes[:, None] - basis.doflocs).sum(axis=-1).argmin(axis=1)
    return Element(basis, nodes, order, len(corners))


def is_known(kind: str) -> bool:
    return kind in _KINDS


def inverted(matrices: Array) -> tuple[Array, Array]:
    """The inverses and determinants of many matrices (row, column, ...) of size 2 or 3.

    LAPACK is slow at that.
    """
    m, turns = matrices, ((1, 2), (2, 0), (0, 1))
    if len(m) == 2:
        adjugate = np.array([[m[1, 1], -m[0, 1]], [-m[1, 0], m[0, 0]]])
    else:
        adjugate = np.array(
            [[m[k, i] * m[n, j] - m[k, j] * m[n, i] for k, n in turns] for i, j in turns]
        )
    determinant = (m[0] * adjugate[:, 0]).sum(axis=0)
    if not determinant.all():
        raise np.linalg.LinAlgError("an element has no volume")
    return adjugate / determinant, determinant

"""The stiffness matrix, as the blocks on and above the diagonal of the node graph.

With G = ∫ ∇Nₐ ⊗ ∇N_b, the block that joins nodes a and b is λG + μGᵀ + μ·tr(G)·I.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from fea.elements import element, inverted
from fea.material import Elastic
from geometries.mesh import Mesh
from weldbase import Array

_CHUNK = 4000  # cells at a time, which bounds the memory for element matrices


def stiffness(mesh: Mesh, material: Elastic) -> sparse.csr_array:
    """The upper triangle, with the unknowns numbered node by node. Blocks are stored whole."""
    rows, columns, products = gradient_products(mesh)
    return upper_triangle(mesh, rows, columns, elastic_blocks(products, material))


def upper_triangle(mesh: Mesh, rows: Array, columns: Array, blocks: Array) -> sparse.csr_array:
    """The matrix with these blocks between pairs of nodes, which are sorted by row."""
    blocks[rows == columns] *= np.triu(np.ones(blocks.shape[1:]))
    pointers = np.searchsorted(rows, np.arange(len(mesh.points) + 1)).astype(np.int32)
    shape = (mesh.dofs, mesh.dofs)
    return sparse.bsr_array((blocks, columns.astype(np.int32), pointers), shape=shape).tocsr()


def elastic_blocks(products: Array, material: Elastic) -> Array:
    blocks = material.lame * products + material.shear * products.transpose(0, 2, 1)
    axes = range(products.shape[1])
    trace = material.shear * sum(products[:, i, i] for i in axes)
    for i in axes:
        blocks[:, i, i] += trace
    return blocks


def gradient_products(
    mesh: Mesh, changed: Callable[[Array, Array], Array] | None = None
) -> tuple[Array, Array, Array]:
    """G for each pair of nodes a ≤ b that share a cell, sorted by a and then b.

    `changed` makes other vectors of the shape functions' gradients and values, to take ∇N's place.
    """
    count = len(mesh.points)
    keys, values = [], []
    for start in range(0, len(mesh.cells), _CHUNK):
        cells = mesh.cells[start : start + _CHUNK]
        if mesh.dimension == 2 and not changed:
            low, high, products = _plane_products(mesh, cells)
        else:
            low, high, products = _products(mesh, cells, changed)
        keys.append((low * count + high).ravel())
        values.append(products)
    key = np.concatenate(keys)
    order = key.argsort(kind="stable")  # the fastest kind, as keys come in runs
    starts = np.flatnonzero(np.diff(key[order], prepend=-1))
    adder = sparse.csr_array((np.ones(len(key)), order, np.append(starts, len(key))))
    pairs, d = key[order[starts]], math.isqrt(values[0].shape[1])
    return pairs // count, pairs % count, (adder @ np.concatenate(values)).reshape(-1, d, d)


def _check_unfolded(mesh: Mesh, cells: Array, jacobian: Array) -> None:
    if jacobian.min() <= 0:
        where = mesh.points[cells[jacobian.min(axis=1).argmin()]].mean(axis=0)
        raise ValueError(f"the element at {where.round(4).tolist()} is folded")


def _products(
    mesh: Mesh, cells: Array, changed: Callable[[Array, Array], Array] | None
) -> tuple[Array, Array, Array]:
    """The nodes a ≤ b (cell, pair) of each pair in each cell, and that cell's G, flattened."""
    kind = element(mesh.kind)
    natural, weights = kind.reduced_quadrature if mesh.reduced else kind.quadrature
    first, second = np.triu_indices(len(kind.nodes))
    gradients, jacobian = kind.gradients(mesh.points, cells, natural)
    _check_unfolded(mesh, cells, jacobian)
    if changed:
        gradients = changed(gradients, kind.shape(natural)[0])
    d = gradients.shape[-1]
    # With each cell's nodes in rising order, its upper triangle is the matrix's.
    order = cells.argsort(axis=1)
    rows = np.arange(len(cells))[:, None]
    cells, gradients = cells[rows, order], gradients.transpose(0, 2, 3, 1)[rows, order]
    for node in np.flatnonzero((cells[:, 1:] == cells[:, :-1]).any(axis=0)):
        twice = cells[:, node] == cells[:, node + 1]  # in a cell that closes to an edge
        gradients[twice, node + 1] += gradients[twice, node]
        gradients[twice, node] = 0
    flat = gradients.reshape(len(cells), -1, len(weights))
    products = (flat * (jacobian * weights)[:, None]) @ flat.transpose(0, 2, 1)
    i, j = np.divmod(np.arange(d * d), d)
    wanted = (first[:, None] * d + i) * flat.shape[1] + second[:, None] * d + j
    products = products.reshape(len(cells), -1).take(wanted.ravel(), axis=1)
    return cells[:, first], cells[:, second], products.reshape(-1, d * d)


def _plane_products(mesh: Mesh, cells: Array) -> tuple[Array, Array, Array]:
    """The same as one matrix product, which is quicker for a plane mesh's small cells.

    G_ij = Σ w·|J|·(∂ξ_k/∂x_i)·(∂ξ_l/∂x_j) · (∂Nₐ/∂ξ_k)·(∂N_b/∂ξ_l), over k, l and the Gauss points.
    The second factor is the same for every cell.
    """
    kind = element(mesh.kind)
    natural, weights = kind.quadrature
    slopes = kind.shape(natural)[1].T  # (natural axis, node, point)
    first, second = np.triu_indices(len(kind.nodes))
    inverse, jacobian = inverted(mesh.points.T[:, None, cells] @ slopes)
    _check_unfolded(mesh, cells, jacobian)
    metric = np.einsum("kicp,ljcp->ijcklp", inverse * (jacobian * weights), inverse, order="C")
    shared = np.einsum("kap,lap->klpa", slopes[:, first], slopes[:, second]).reshape(-1, len(first))
    xx, xy, yx, yy = (metric.reshape(4 * len(cells), -1) @ shared).reshape(4, -1)
    a, b = cells[:, first].ravel(), cells[:, second].ravel()
    products = np.column_stack([xx, np.where(a > b, yx, xy), np.where(a > b, xy, yx), yy])
    return np.minimum(a, b), np.maximum(a, b), products

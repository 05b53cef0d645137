"""The stiffness matrix, as the blocks on and above the diagonal of the node graph.

With G = ∫ ∇Nₐ ⊗ ∇N_b, the block that joins nodes a and b is λG + μGᵀ + μ·tr(G)·I.
"""

import numpy as np
from scipy import sparse

from fea.elements import element
from fea.material import Elastic
from geometries.mesh import Mesh, extrude
from weldbase import Array

_CHUNK = 4000  # cells at a time, which bounds the memory for element matrices
_HIERARCHICAL = np.eye(8)
_HIERARCHICAL[:4, 4:] = (np.eye(4) + np.roll(np.eye(4), -1, axis=1)) / 2


def stiffness(mesh: Mesh, material: Elastic) -> sparse.csr_array:
    """The upper triangle, with the unknowns numbered node by node. Blocks are stored whole."""
    if mesh.section is None or mesh.levels is None:
        rows, columns, products = _gradient_products(mesh)
        blocks = _blocks(products, material)
    else:
        rows, columns, blocks = _layered(mesh.section, np.diff(mesh.levels), material)
    blocks[rows == columns] *= np.triu(np.ones(blocks.shape[1:]))
    pointers = np.searchsorted(rows, np.arange(len(mesh.points) + 1)).astype(np.int32)
    shape = (mesh.dofs, mesh.dofs)
    return sparse.bsr_array((blocks, columns.astype(np.int32), pointers), shape=shape).tocsr()


def _blocks(products: Array, material: Elastic) -> Array:
    blocks = material.lame * products + material.shear * products.transpose(0, 2, 1)
    axes = range(products.shape[1])
    trace = material.shear * sum(products[:, i, i] for i in axes)
    for i in axes:
        blocks[:, i, i] += trace
    return blocks


def section_terms(section: Mesh, material: Elastic) -> tuple[Array, Array, Array]:
    """The section's factor in the stiffness of bricks extruded from it, as `fea.swept` takes it.

    Gives all the pairs of nodes that share a cell, and their blocks (term, pair, 3, 3).
    """
    first, second, products = _gradient_products(section, swept=True)
    apart = first != second
    rows, columns = np.append(first, second[apart]), np.append(second, first[apart])
    products = np.concatenate([products, products[apart].mT])
    along_z = np.array([[0], [0], [1]])
    return rows, columns, np.array([_blocks(products * (along_z == n), material) for n in (0, 1)])


def _gradient_products(mesh: Mesh, swept: bool = False) -> tuple[Array, Array, Array]:
    """G for each pair of nodes a ≤ b that share a cell, sorted by a and then b.

    In a `swept` section the corner functions are linear, and the value follows the gradient.
    """
    kind, d, count = element(mesh.kind), mesh.dimension + swept, len(mesh.points)
    natural, weights = kind.quadrature
    first, second = np.triu_indices(len(kind.nodes))
    keys, values = [], []
    for start in range(0, len(mesh.cells), _CHUNK):
        cells = mesh.cells[start : start + _CHUNK]
        gradients, jacobian = kind.gradients(mesh.points, cells, natural)
        if jacobian.min() <= 0:
            where = mesh.points[cells[jacobian.min(axis=1).argmin()]].mean(axis=0)
            raise ValueError(f"the element at {where.round(4).tolist()} is folded")
        if swept:
            values_too = np.insert(gradients, 2, kind.shape(natural)[0], axis=-1)
            gradients = _HIERARCHICAL @ values_too
        # With each cell's nodes in rising order, its upper triangle is the matrix's.
        order = cells.argsort(axis=1)
        rows = np.arange(len(cells))[:, None]
        cells, gradients = cells[rows, order], gradients.transpose(0, 2, 3, 1)[rows, order]
        flat = gradients.reshape(len(cells), -1, len(weights))
        products = (flat * (jacobian * weights)[:, None]) @ flat.transpose(0, 2, 1)
        i, j = np.divmod(np.arange(d * d), d)
        wanted = (first[:, None] * d + i) * flat.shape[1] + second[:, None] * d + j
        values.append(
            products.reshape(len(cells), -1).take(wanted.ravel(), axis=1).reshape(-1, d * d)
        )
        keys.append((cells[:, first] * count + cells[:, second]).ravel())
    key = np.concatenate(keys)
    order = key.argsort(kind="stable")  # the fastest kind, as each cell's keys are in order
    starts = np.flatnonzero(np.diff(key[order], prepend=-1))
    adder = sparse.csr_array((np.ones(len(key)), order, np.append(starts, len(key))))
    pairs = key[order[starts]]
    return pairs // count, pairs % count, (adder @ np.concatenate(values)).reshape(-1, d, d)


def _layered(section: Mesh, heights: Array, material: Elastic) -> tuple[Array, Array, Array]:
    """Integrate one layer of height 1. In a layer of height h, G's entries scale with h, 1 or
    1/h, by whether none, one or both of their derivatives are along z.
    """
    layer = extrude(section, np.array([0.0, 1.0]))
    rows, columns, products = _gradient_products(layer)
    rise = len(layer.points) - len(section.points)  # node numbers go up by this from layer to layer
    body = int(np.searchsorted(rows, rise))  # the entries after these lie in the layer's top face
    floor = np.flatnonzero(columns[:body] < len(section.points))
    along_z = np.add.outer([0, 0, 1], [0, 0, 1])
    blocks = np.empty((len(heights) * body + len(floor), 3, 3))
    below = np.zeros((len(floor), 3, 3))
    for index, height in enumerate(heights):
        values = _blocks(products * height ** (1.0 - along_z), material)
        values[floor] += below
        blocks[index * body : (index + 1) * body] = values[:body]
        below = values[body:]
    blocks[len(heights) * body :] = below
    shifts = rise * np.arange(len(heights))[:, None]
    rows, columns = (np.append(n[:body] + shifts, n[body:] + shifts[-1]) for n in (rows, columns))
    return rows, columns, blocks

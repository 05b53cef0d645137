"""Symmetric tensors as six components, in the order xx, yy, zz, xy, yz, xz."""

import numpy as np

from weldbase import Array

_ROWS, _COLUMNS = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]


def as_matrix(six: Array) -> Array:
    return six[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def as_six(matrix: Array) -> Array:
    return matrix[..., _ROWS, _COLUMNS]


def from_axes(six: Array, axes: Array) -> Array:
    """In global axes, from the components in those that are the rows of `axes` (..., 3, 3)."""
    return as_six(axes.mT @ as_matrix(six) @ axes)


def from_plane(three: Array, axes: Array) -> Array:
    """Likewise from the components xx, yy and xy of a plane stress."""
    six = np.zeros((*three.shape[:-1], 6))
    six[..., [0, 1, 3]] = three
    return from_axes(six, axes)


def projector(first: Array, second: Array) -> Array:
    """The weights (..., 6) on a tensor's components that give first·σ·second."""
    both = first[..., _ROWS] * second[..., _COLUMNS] + first[..., _COLUMNS] * second[..., _ROWS]
    return both * [0.5, 0.5, 0.5, 1, 1, 1]


def unit(vectors: Array) -> Array:
    """A zero vector stays zero."""
    size = np.sqrt(np.einsum("...i,...i->...", vectors, vectors))[..., None]
    return vectors / np.where(size > 0, size, 1)


def dot(first: Array, second: Array) -> Array:
    return np.asarray(np.einsum("...i,...i->...", first, second))

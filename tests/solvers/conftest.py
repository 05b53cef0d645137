"""Plates of every kind of cell, with stresses in closed form, written as VTU by PyVista."""

from itertools import permutations, product

import numpy as np
import pytest
import pyvista as pv

# VTK's cell type, and the corners that each further node lies between, from VTK's manual
KINDS = {
    "triangle": (5, ""),
    "triangle6": (22, "01 12 20"),
    "quad": (9, ""),
    "quad8": (23, "01 12 23 30"),
    "quad9": (28, "01 12 23 30 0123"),
    "tetra": (10, ""),
    "tetra10": (24, "01 12 20 03 13 23"),
    "wedge": (13, ""),
    "wedge15": (26, "01 12 20 34 45 53 03 14 25"),
    "hexahedron": (12, ""),
    "hexahedron20": (25, "01 12 23 30 45 56 67 74 04 15 26 37"),
    "pyramid": (14, ""),
    "pyramid13": (27, "01 12 23 30 04 14 24 34"),
}
SQUARE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
CUBE = np.vstack([SQUARE, np.add(SQUARE, [0, 0, 1])])
PIECES = {
    "triangle": SQUARE[[[0, 1, 2], [0, 2, 3]]],
    "quad": [SQUARE],
    "hexahedron": [CUBE],
    "wedge": CUBE[[[0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 6, 7]]],
    "tetra": [np.cumsum([[0, 0, 0], *p], axis=0) for p in permutations(np.eye(3))],
    "pyramid": CUBE[[[0, 1, 2, 3, 6], [0, 4, 5, 1, 6], [0, 3, 7, 4, 6]]],
}


class Plates:
    """A plate from x = −10 to 30, y = −10 to 0 and z = 0 to 20, with a toe along x = y = 0."""

    toe = {"toe": (0, 0, 10), "away": (1, 0, 0), "inward": (0, -1, 0), "thickness": 10}  # noqa: RUF012

    def __init__(self, folder):
        self.folder = folder

    def grid(self, *kinds, cells=(16, 4, 4), x=(-10, 30)):
        """With several kinds, they take turns along x."""
        plane = kinds[0].startswith(("tri", "quad"))
        step = np.array([x[1] - x[0], 10, 20]) / cells
        numbers, nodes, types = {}, [], []
        for index in product(*map(range, (*cells[:2], 1 if plane else cells[2]))):
            kind = kinds[index[0] % len(kinds)]
            code, between = KINDS[kind]
            for corners in PIECES[kind.rstrip("0123456789")]:
                further = [corners[list(map(int, group))].mean(axis=0) for group in between.split()]
                keys = map(tuple, np.vstack([corners, *further]) + index)
                own = [numbers.setdefault(key, len(numbers)) for key in keys]
                nodes += [len(own), *own]
                types.append(code)
        return pv.UnstructuredGrid(nodes, types, np.array(list(numbers)) * step + [x[0], -10, 0])

    @staticmethod
    def tensors(grid, **components):
        """From functions of x, y and z, named as xx or xy."""
        stress = np.zeros((grid.n_points, 3, 3))
        for name, function in components.items():
            i, j = map("xyz".index, name)
            stress[:, i, j] = stress[:, j, i] = function(*np.asarray(grid.points).T)
        return stress

    @staticmethod
    def columns(stress, order="xx yy zz xy yz xz"):
        pairs = [map("xyz".index, name) for name in order.split()]
        return np.column_stack([stress[:, i, j] for i, j in pairs])

    def bent(self, *kinds, membrane=0, **options):
        """From membrane − 100 on the lower surface to membrane + 100 on the upper."""
        grid = self.grid(*kinds, **options)
        stress = self.tensors(grid, xx=lambda x, y, z: membrane + 100 + 20 * y)
        grid["stress"] = self.columns(stress)
        return grid

    def save(self, grid, name="plate.vtu"):
        grid.save(self.folder / name)
        return self.folder / name

    def extract(self, grid, **options):
        from weldstress.workflows.extract import extract

        return extract(self.save(grid), **self.toe | options)


@pytest.fixture
def plates(tmp_path):
    return Plates(tmp_path)

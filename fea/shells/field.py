"""A shell model's results under its load cases, in N, mm and MPa."""

from dataclasses import dataclass

import numpy as np

from fea.shells.surface import Surface, with_middles
from fea.tensors import unit
from weldbase import Array


@dataclass(frozen=True, eq=False)
class ShellMesh:
    """A mid-surface with each cell's `thickness`, which is NaN if it is not known.

    CalculiX expands its shells into solids. `layers` (cell, slot, 3) then gives their `nodes`
    against the normal, in the middle, and along it; -1 where there is none.
    """

    surface: Surface
    thickness: Array
    layers: "Array | None" = None
    nodes: "Array | None" = None

    @property
    def kinds(self) -> dict[str, int]:
        """How many cells there are of each, as "4-node shell"."""
        nodes = (4 - self.surface.triangular) * (1 + self.surface.quadratic)
        return {f"{n}-node shell": int((nodes == n).sum()) for n in np.unique(nodes)}


@dataclass(frozen=True, eq=False)
class ShellField:
    """`stress` is a table (row, load, 6), and `rows` (cell, slot, face) leads into it, or is -1.

    Values that are `averaged` at the nodes mix the plates of a junction. `moved` (node, load, 3)
    are the displacements of expanded shells, and the nodes may be `misplaced` by so
    much. `forces`, `membranes` and `lacks` are as in `FileShells`, with a load's axis.
    """

    mesh: ShellMesh
    stress: Array
    rows: Array
    averaged: bool
    moved: "Array | None" = None
    misplaced: float = 0.0
    forces: "Array | None" = None
    membranes: "Array | None" = None
    lacks: str = ""

    @property
    def surface(self) -> Surface:
        return self.mesh.surface

    def given(self, which: Array) -> Array:
        """The file's stress (cell, slot, face, load, 6). A side without one has its corners'
        mean.
        """
        rows = self.rows[which]
        values = self.stress[rows]
        missing = (rows[:, 4:] < 0).any(axis=-1) | np.isnan(values[:, 4:, 0, 0, 0])
        return with_middles(values, missing)

    def faces(self, which: Array) -> tuple[Array, Array]:
        """An expanded shell's faces: places (cell, face, slot, 3), and displacements with a load's
        axis before the last.
        """
        layers, nodes = self.mesh.layers, self.mesh.nodes
        assert layers is not None and nodes is not None and self.moved is not None
        own = layers[which][..., ::2]
        places, moved = (with_middles(at[own], own[:, 4:, 0] < 0) for at in (nodes, self.moved))
        return places.swapaxes(1, 2), moved.swapaxes(1, 2)

    def plane_axes(self, which: Array) -> Array:
        """Two unit vectors (cell, 2, 3) in each cell's plane."""
        surface = self.surface
        first = surface.places[which, 1] - surface.places[which, 0]
        second = unit(np.cross(surface.normals[which], first))
        return np.stack([np.cross(second, surface.normals[which]), second], axis=1)

    def face_gradients(self, which: Array) -> Array:
        """At each face's centre, the displacement's rates (cell, face, load, 3, 2) along the
        `plane_axes`.
        """
        places, moved = self.faces(which)
        slopes = self.surface.shapes(which, self.surface.middle(which))[1][:, None]
        jacobian = self.plane_axes(which)[:, None] @ places.mT @ slopes
        return np.einsum("cfsli,cfsa->cflia", moved, slopes @ np.linalg.inv(jacobian))

    def face_strains(self, which: Array) -> Array:
        """There, the strains (cell, face, load, 2, 2)."""
        rates = self.plane_axes(which)[:, None, None] @ self.face_gradients(which)
        return np.asarray((rates + rates.mT) / 2)

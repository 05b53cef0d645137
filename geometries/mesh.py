"""A mesh of one kind of element, with named faces. Kinds and node order are VTK's."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from weldbase import Array


@dataclass(frozen=True, eq=False)
class Facets:
    """Part of a mesh's surface: lines in 2D, triangles or quadrilaterals in 3D, or vertices."""

    kind: str
    nodes: Array  # (facet, node)


@dataclass(frozen=True, eq=False)
class Mesh:
    """`points` has two columns or three, in mm. Supports and loads act on the named `faces`.

    A mesh of thin shells is `reduced`: its stiffness is integrated at fewer points, or it would
    lock.
    """

    points: Array
    cells: Array
    kind: str
    faces: Mapping[str, Facets] = field(default_factory=dict, kw_only=True)
    reduced: bool = field(default=False, kw_only=True)

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    @property
    def dofs(self) -> int:
        return int(self.points.size)

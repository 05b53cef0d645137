"""Supports and unit loads on a mesh's named faces, whatever the mesh was made from."""

from dataclasses import dataclass

from weldbase import Array


@dataclass(frozen=True)
class Hold:
    """The face does not move along these `axes`, some of "xyz"; under these `loads`, if named."""

    face: str
    axes: str
    loads: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class FaceStress:
    """The stress vector `constant + gradient @ point` on a face, per unit of the `load`.

    With a `window`, the lowest and highest corner of a box, it acts only inside that box. The
    facets must then be rectangles along the axes.
    """

    face: str
    load: str
    constant: Array
    gradient: Array
    window: "Array | None" = None


@dataclass(frozen=True)
class FaceForce:
    """A rigid face that slides along `axis`, pushed by `force` N per unit of the `load`.

    In a plane mesh the force is that on 1 mm of width.
    """

    face: str
    load: str
    axis: str
    force: float


Condition = Hold | FaceStress | FaceForce

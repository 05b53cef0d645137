"""From an outline's supports and loads to conditions on the named faces of its mesh."""

from dataclasses import replace

import numpy as np

from geometries.conditions import Condition, FaceForce, FaceStress, Hold
from geometries.mesh import Facets
from geometries.section.actions import Face, Patch, Pin, Traction
from geometries.section.edges import as_complex
from geometries.section.mesh import SectionMesh
from geometries.section.outline import Outline
from geometries.section.sites import vector
from weldbase import Array, InputError

_ROADWAY = "roadway"


def with_faces(
    mesh: SectionMesh, outline: Outline, width: float | None
) -> tuple[SectionMesh, list[Condition]]:
    """The mesh with its faces named, and what acts on them.

    In 3D, the plane z = 0 is one of symmetry, unless the mesh spans a bay from there.
    """
    plane, bay, solid = mesh.plane, outline.bay, mesh.dimension == 3
    faces: dict[str, Facets] = {}
    taken = [np.zeros(0, int)]

    def nodes(name: str, numbers: "Array | list[int]") -> str:
        faces[name] = Facets("vertex", np.reshape(numbers, (-1, 1)))
        return name

    def face(name: str, where: Face) -> str:
        sides = plane.sides_on(where.edge)
        if not len(sides):
            raise InputError(f"{where} does not lie on the joint's outline")
        faces[name] = mesh.swept(sides)
        taken.append(sides[:, 0])
        return name

    conditions: list[Condition] = []
    if bay:
        face(_ROADWAY, bay.roadway)
    if solid and bay:
        conditions += [
            Hold(nodes("cross-beams", mesh.stack[[0, -1]]), "xyz" if bay.fixed else "xy"),
            Hold(nodes("pin", [0]), "z"),
        ]
    elif solid:
        conditions.append(Hold(nodes("mid-plane", mesh.stack[0]), "z"))
    for number, support in enumerate(() if solid and bay else outline.supports, 1):
        if isinstance(support, Pin):
            nearest = int(np.abs(plane.xy - as_complex(support.position)).argmin())
            conditions.append(Hold(nodes(f"support {number}", [nearest]), support.axes))
        else:
            conditions.append(Hold(face(f"support {number}", support), support.axes))
    for number, load in enumerate(outline.loads, 1):
        if isinstance(load, Patch):
            conditions.append(patch_stress(load, mesh.dimension))
        elif isinstance(load, Traction):
            conditions.append(_linear(face(f"load {number}", load), load, mesh.dimension))
        elif width is None:
            raise InputError(f"joint.width is needed to spread the load {load.name!r}")
        else:
            force = load.force / (2 if solid else width)
            conditions.append(FaceForce(face(f"load {number}", load), load.name, load.axis, force))
    free = plane.boundary[~np.isin(plane.boundary[:, 0], np.concatenate(taken))]
    return replace(mesh, faces=faces, free_sides=free), conditions


def _linear(face: str, load: Traction, dimension: int) -> FaceStress:
    edge, first = load.edge, as_complex(load.at_start)
    start, stress, rise, step = (
        np.array(vector(each)[:dimension])
        for each in (edge.start, first, as_complex(load.at_end) - first, edge.end - edge.start)
    )
    gradient = np.outer(rise, step) / edge.length**2
    return FaceStress(face, load.name, stress - gradient @ start, gradient)


def patch_stress(patch: Patch, dimension: int) -> FaceStress:
    """A patch on a bay's level roadway. Its edges need not be those of elements."""
    edge = patch.edge
    pressure = 1j * edge.tangent(0) / (edge.length * (patch.far - patch.near))
    left, right = sorted((edge.start.real, edge.end.real))
    window = np.array([[left, -np.inf, patch.near], [right, np.inf, patch.far]])[:, :dimension]
    stress, level = np.array(vector(pressure)[:dimension]), np.zeros((dimension, dimension))
    return FaceStress(_ROADWAY, patch.name, stress, level, window)

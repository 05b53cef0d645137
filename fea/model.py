"""A mesh with its supports and unit loads, node by node."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from fea.elements import element
from fea.material import Elastic
from geometries.conditions import Condition, FaceForce, FaceStress, Hold
from geometries.mesh import Mesh
from weldbase import Array


@dataclass(frozen=True)
class Slider:
    """Nodes that move as one along `axis`. A force on any of them drives them all."""

    nodes: Array
    axis: int


@dataclass(frozen=True, eq=False)
class Model:
    """`fixed` is (node, axis). `forces` is (node, axis) per load; per mm of width in 2D.

    Under some loads more is held, which is then `also_fixed`.
    """

    mesh: Mesh
    material: Elastic
    fixed: Array
    forces: dict[str, Array]
    sliders: Sequence[Slider] = ()
    also_fixed: Mapping[str, Array] = field(default_factory=dict)

    def fixed_under(self, load: str) -> Array:
        return self.fixed | self.also_fixed.get(load, False)


def build_model(mesh: Mesh, material: Elastic, conditions: Sequence[Condition]) -> Model:
    """Put supports and unit loads on the mesh's named faces."""
    fixed = np.zeros(mesh.points.shape, bool)
    forces: dict[str, Array] = {}
    sliders, more = [], dict[str, Array]()
    for condition in conditions:
        nodes = mesh.faces[condition.face].nodes
        if isinstance(condition, Hold):
            own = [more.setdefault(name, np.zeros_like(fixed)) for name in condition.loads]
            for held in own or [fixed]:
                held[nodes[..., None], ["xyz".index(axis) for axis in condition.axes]] = True
            continue
        load = forces.setdefault(condition.load, np.zeros(mesh.points.shape))
        if isinstance(condition, FaceForce):
            slider = Slider(np.unique(nodes), "xyz".index(condition.axis))
            sliders.append(slider)
            fixed[slider.nodes] = np.arange(mesh.dimension) != slider.axis
            load[slider.nodes[0], slider.axis] += condition.force
        else:
            load += face_forces(mesh, condition)
    return Model(mesh, material, fixed, forces, sliders, more)


def face_forces(mesh: Mesh, load: FaceStress) -> Array:
    """The consistent nodal forces (node, axis) of a stress on a face: ∫ N·t dA."""
    face = mesh.faces[load.face]
    kind, places = element(face.kind), mesh.points[face.nodes]
    natural, weights = kind.quadrature
    first, last = _covered(places, kind.dimension, load.window)
    loaded = (last > first).all(axis=1)
    places, first, share = places[loaded], first[loaded], (last - first)[loaded]
    natural = first[:, None] + share[:, None] * natural
    values, slopes = (
        table.reshape(*natural.shape[:2], *table.shape[1:])
        for table in kind.shape(natural.reshape(-1, kind.dimension))
    )
    tangents = places.mT[:, None] @ slopes
    areas = np.sqrt(np.linalg.det(tangents.mT @ tangents)) * weights * share.prod(axis=1)[:, None]
    stress = load.constant + values @ places @ load.gradient.T
    forces = np.zeros(mesh.points.shape)
    np.add.at(forces, face.nodes[loaded], values.mT @ (stress * areas[..., None]))
    return forces


def _covered(places: Array, dimension: int, window: "Array | None") -> tuple[Array, Array]:
    """The natural coordinates (facet, natural axis) between which each facet is in the window."""
    if window is None:
        return np.zeros((len(places), dimension)), np.ones((len(places), dimension))
    sides = places[:, [1, 3][:dimension]] - places[:, :1]
    axes, facets = np.abs(sides).argmax(axis=-1), np.arange(len(places))[:, None]
    limits = (window[:, axes] - places[facets, 0, axes]) / sides[facets, range(dimension), axes]
    return limits.min(axis=0).clip(0, 1), limits.max(axis=0).clip(0, 1)

"""The nodal forces that the displacements of CalculiX's expanded shells imply.

Each solid is integrated as that solver does: a linear brick with incompatible modes, and a
quadratic one by the reduced or the full rule, whichever the model was solved with.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from fea.elements import element
from fea.fitting import extrapolation
from fea.material import Elastic
from fea.shells.field import ShellField
from fea.shells.surface import mean_by, summed
from fea.tensors import dot
from weldbase import Array

RULES = "reduced", "full"
_CHUNK = 20_000  # cells times loads
# The slots of the corners and of the sides
_QUAD, _TRIANGLE = ([0, 1, 2, 3], [4, 5, 6, 7]), ([0, 1, 2], [4, 5, 7])


def _solid(triangular: bool, quadratic: bool) -> tuple[str, Array, Array]:
    """Its kind, and the slot and the layer of each of its nodes."""
    corners, sides = _TRIANGLE if triangular else _QUAD
    rings = [(corners, 0), (corners, 2), *[(sides, 0), (sides, 2), (corners, 1)] * quadratic]
    slots, layers = np.array([(slot, layer) for ring, layer in rings for slot in ring]).T
    return ("wedge" if triangular else "hexahedron") + str(len(slots)) * quadratic, slots, layers


def _points(kind: str, rule: str) -> tuple[Array, Array]:
    order = 3 if kind == "wedge15" or (kind, rule) == ("hexahedron20", "full") else 2
    line = [
        ((x + 1) / 2, w / 2) for x, w in zip(*np.polynomial.legendre.leggauss(order), strict=True)
    ]
    plane: list[tuple[tuple[float, float], float]]
    plane = [((x, y), v * w) for (x, v), (y, w) in product(line, line)]
    if kind == "wedge":
        plane = [((1 / 3, 1 / 3), 1 / 2)]
    elif kind == "wedge15":
        plane = [(at, 1 / 6) for at in ((1 / 6, 1 / 6), (2 / 3, 1 / 6), (1 / 6, 2 / 3))]
    table = np.array([(*at, z, v * w) for (at, v), (z, w) in product(plane, line)])
    return table[:, :3], table[:, 3]


def _blocks(field: ShellField, which: Array) -> Iterator[tuple[Array, str, Array, Array]]:
    """Some rows of `which` at a time, with their solids' kind, and each node's slot and layer."""
    surface, step = field.surface, max(_CHUNK // field.stress.shape[1], 1)
    for triangular, quadratic in product((False, True), repeat=2):
        alike = (surface.triangular[which] == triangular) & (surface.quadratic[which] == quadratic)
        rows = np.flatnonzero(alike)
        for start in range(0, len(rows), step):
            yield rows[start : start + step], *_solid(triangular, quadratic)


def implied_forces(field: ShellField, which: Array, material: Elastic, rule: str) -> Array:
    """The force, and the moment about the mid-surface, (cell, slot, load, 6) that hold each
    cell.
    """
    mesh = field.mesh
    assert mesh.layers is not None and mesh.nodes is not None and field.moved is not None
    forces = np.zeros((len(which), 8, field.moved.shape[1], 6))
    for part, kind, slots, layers in _blocks(field, which):
        own = mesh.layers[which[part]]
        nodes = own[:, slots, layers]
        rates, slopes, volumes = _at_points(kind, rule, mesh.nodes, nodes, field.moved, material)
        nodal = _work(material.stress(rates), slopes, volumes)
        half = (mesh.nodes[own[:, slots, 2]] - mesh.nodes[own[:, slots, 0]]) / 2
        arms = (half * (layers - 1)[:, None])[:, :, None]
        both = np.concatenate([nodal, np.cross(arms, nodal)], axis=-1)
        forces[part] = summed(slots, both.swapaxes(0, 1), 8).swapaxes(0, 1)
    return forces


def implied_strains(
    field: ShellField, nodes: Array, material: Elastic, rule: str
) -> tuple[Array, Array]:
    """The solids' nodes on both faces at these corners, and the strain there (node, load, 3, 3).

    It is extrapolated and averaged as the solver's stress is, so the two are in exact proportion.
    """
    mesh, which = field.mesh, field.surface.cells_at(nodes)
    assert mesh.layers is not None and mesh.nodes is not None and field.moved is not None
    places, values = [], []
    for part, kind, slots, layers in _blocks(field, which):
        cells, shape = mesh.layers[which[part]][:, slots, layers], element(kind)
        rates = _at_points(kind, rule, mesh.nodes, cells, field.moved, material)[0]
        weights = extrapolation(shape.nodes[: shape.corners], _points(kind, rule)[0])
        wanted = np.isin(field.surface.cells[which[part]][:, slots[: shape.corners]], nodes)
        places.append(cells[:, : shape.corners][wanted])
        values.append(np.einsum("np,clpij->cnlij", weights, rates + rates.mT)[wanted] / 2)
    rows, first = np.unique(np.concatenate(places), return_index=True)
    return rows, mean_by(np.concatenate(places), np.concatenate(values))[first]


def _at_points(
    kind: str, rule: str, points: Array, cells: Array, moved: Array, material: Elastic
) -> tuple[Array, Array, Array]:
    """At the Gauss points: ∇u (cell, load, point, 3, 3), ∇N, and the volumes."""
    shape, (natural, weights) = element(kind), _points(kind, rule)
    slopes, jacobian = shape.gradients(points, cells, natural)
    volumes, count, loads = np.abs(jacobian) * weights, len(cells), moved.shape[1]

    def rates_of(values: Array, gradients: Array) -> Array:
        rates = values.reshape(count, -1, 3 * loads).mT @ _flat(gradients)
        return rates.reshape(count, loads, 3, -1, 3).swapaxes(2, 3)

    rates = rates_of(moved[cells] - moved[cells[:, :1]], slopes)
    if kind == "hexahedron":
        # The modes ξ(1 − ξ), with the centre's Jacobian so that they pass the patch test
        centre = points[cells].mT @ shape.shape(np.full((1, 3), 0.5))[1][0]
        modes = (1 - 2 * natural)[..., None] * np.linalg.inv(centre)[:, None]
        modes *= (np.linalg.det(centre)[:, None] / jacobian)[..., None, None]
        pairs = np.einsum("cp,cpai,cpbj->caibj", volumes, modes, modes, optimize=True)
        along = np.einsum("cakbk,ij->caibj", pairs, np.eye(3))
        stiffness = material.lame * pairs + material.shear * (pairs.swapaxes(2, 4) + along)
        pull = _work(material.stress(rates), modes, volumes).swapaxes(2, 3).reshape(count, 9, loads)
        sizes = np.linalg.solve(stiffness.reshape(count, 9, 9), -pull).reshape(count, 3, 3, loads)
        rates = rates + rates_of(sizes.swapaxes(2, 3), modes)
    return rates, slopes, volumes


def _work(stress: Array, gradients: Array, volumes: Array) -> Array:
    """∫ σ·∇N dV, as (cell, node, load, axis)."""
    count, loads = stress.shape[:2]
    weighted = stress.swapaxes(2, 3) * volumes[:, None, None, :, None]
    done = _flat(gradients) @ weighted.reshape(count, 3 * loads, -1).mT
    return done.reshape(count, -1, loads, 3)


def _flat(gradients: Array) -> Array:
    """From (cell, point, node, axis) to (cell, node, point and axis)."""
    return gradients.swapaxes(1, 2).reshape(len(gradients), gradients.shape[2], -1)


def unbalanced(field: ShellField, nodes: Array, material: Elastic, rule: str) -> Array:
    """What is left of the forces at these corner nodes, as a stress (node, load) on the face."""
    surface = field.surface
    which = surface.cells_at(nodes)
    forces = implied_forces(field, which, material, rule)[:, :4]
    corners = surface.cells[which, :4]
    total = summed(corners.ravel(), forces.reshape(-1, *forces.shape[2:]), len(surface.points))
    owner = np.zeros(len(surface.points), int)
    owner[corners] = which[:, None]
    cells, total = owner[nodes], total[nodes]
    t, normal = field.mesh.thickness[cells, None], surface.normals[cells, None]
    force = total[..., :3] - dot(total[..., :3], normal)[..., None] * normal
    width = np.sqrt(surface.areas[cells]) / np.where(surface.quadratic[cells], 3, 1)
    size = np.linalg.norm(force, axis=-1) / t + 6 * np.linalg.norm(total[..., 3:], axis=-1) / t**2
    return np.asarray(size / width[:, None])

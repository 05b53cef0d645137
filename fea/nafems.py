"""NAFEMS's linear elastic benchmarks LE1 and LE10."""

import numpy as np

from fea.analysis import solve, stress_field
from fea.elements import element
from fea.material import Elastic
from fea.model import Model
from geometries.section.cells import Cells, mid_sides
from geometries.section.mesh import SectionMesh, extrude
from weldbase import Array


def elliptic_ring(across: int, around: int) -> tuple[SectionMesh, Array]:
    """NAFEMS's quarter ring in Q8 elements, finest at (2000, 0), and its outer edge's nodes."""
    number = np.arange((across + 1) * (around + 1)).reshape(across + 1, -1)
    corners = [number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]]
    quads = np.stack(corners, axis=-1).reshape(-1, 4)
    square = np.add.outer(np.linspace(0, 1, across + 1), 1j * np.linspace(0, 1, around + 1)).ravel()
    square, middles, _, _ = mid_sides(Cells(square, quads, np.empty((0, 3), int), {}))
    s, angle = (np.expm1(2.5 * v) / np.expm1(2.5) for v in (square.real, square.imag))
    x, y = (
        (2000 + 1250 * s) * np.cos(angle * np.pi / 2),
        (1000 + 1750 * s) * np.sin(angle * np.pi / 2),
    )
    return SectionMesh(np.column_stack([x, y]), np.hstack([quads, middles]), "quad8"), np.isclose(
        s, 1
    )


def _stress_yy(model: Model, point: tuple[float, float, float]) -> float:
    return float(stress_field(solve(model)).at(np.array([point]))[0, 0, 1, 1])


def le1() -> float:
    """σ_yy at the inner edge of a membrane whose outer edge is pulled by 10 MPa."""
    mesh, outer = elliptic_ring(16, 24)
    sides = mesh.boundary[outer[mesh.boundary].all(axis=1)]
    natural, weights = element("line3").quadrature
    shapes, slopes = element("line3").shape(natural)
    pull = np.zeros(len(mesh.points), complex)
    np.add.at(pull, sides, (-10j * (mesh.xy[sides] @ slopes[..., 0].T) * weights) @ shapes)
    forces = {"pull": np.column_stack([pull.real, pull.imag])}
    fixed = np.abs(mesh.points) < 1e-6
    return _stress_yy(Model(mesh, Elastic(plane_stress=True), fixed, forces), (2000, 0, 0))


def le10() -> float:
    """σ_yy on top of the inner edge of a thick plate under 1 MPa."""
    section, outer = elliptic_ring(10, 14)
    mesh = extrude(section, np.linspace(-300, 300, 7))
    fixed = np.zeros(mesh.points.shape, bool)
    fixed[:, :2] = np.abs(mesh.points[:, :2]) < 1e-6
    rim = mesh.stack[:, outer][mesh.stack[:, outer] >= 0]
    fixed[rim, :2] = True
    fixed[rim, 2] = np.abs(mesh.points[rim, 2]) < 1e-6
    quad = element("quad8")
    natural, weights = quad.quadrature
    areas = quad.gradients(section.points, section.cells, natural)[1] * weights
    forces = np.zeros(mesh.points.shape)
    np.add.at(forces[:, 2], mesh.stack[-1, section.cells], -areas @ quad.shape(natural)[0])
    return _stress_yy(Model(mesh, Elastic(), fixed, {"pressure": forces}), (2000, 0, 300))

"""The finite elements alone: exact fields, rates of convergence, and scikit-fem's own assembly."""

import numpy as np
import pytest
import skfem
from scipy import sparse
from skfem.models.elasticity import linear_elasticity

from fea.analysis import solve, stress_field
from fea.assembly import stiffness
from fea.elements import element
from fea.material import Elastic
from fea.model import Model
from fea.solve import Factorised, Solution, SolveError
from geometries.mesh import Mesh
from geometries.section.cells import Cells, mid_sides, triangulated
from geometries.section.mesh import SectionMesh, extrude
from weldbase import InputError

STEEL = Elastic()
KINDS = ["quad", "quad8", "triangle6", "hexahedron", "hexahedron20"]


def block(kind, n, distortion=0.0, curve=0.0):
    """The unit square or cube in n cells a side, with its inner nodes moved at random."""
    rng = np.random.default_rng(n)
    number = np.arange((n + 1) ** 2).reshape(n + 1, -1)
    corners = [number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]]
    points = np.add.outer(np.arange(n + 1), 1j * np.arange(n + 1)).ravel() / n
    shift = distortion / n * rng.uniform(-1, 1, (len(points), 2)) @ [1, 1j]
    inner = ~on_surface(np.column_stack([points.real, points.imag]))
    cells = Cells(
        points + shift * inner, np.stack(corners, -1).reshape(-1, 4), np.empty((0, 3), int), {}
    )
    cells = triangulated(cells) if kind == "triangle6" else cells
    points, nodes = cells.points, cells.triangles if kind == "triangle6" else cells.quads
    plane = {"hexahedron": "quad", "hexahedron20": "quad8"}.get(kind, kind)
    if plane != "quad":
        points, of_quads, of_triangles, _ = mid_sides(cells)
        nodes = np.hstack([nodes, of_quads if plane == "quad8" else of_triangles])
    mesh = SectionMesh(np.column_stack([points.real, points.imag]), nodes, plane)
    if plane != kind:
        mesh = extrude(mesh, np.linspace(0, 1, n + 1))
    bend = curve / n * rng.uniform(-1, 1, mesh.points.shape) * ~on_surface(mesh.points)[:, None]
    return Mesh(mesh.points + bend, mesh.cells, kind) if curve else mesh


def on_surface(points):
    return (np.abs(points - 0.5) > 0.5 - 1e-12).any(axis=1)


def full(upper):
    return upper + sparse.triu(upper, 1).T


def with_boundary_values(mesh, exact):
    fixed = np.repeat(on_surface(mesh.points)[:, None], mesh.dimension, axis=1)
    given = exact * fixed
    forces = -(full(stiffness(mesh, STEEL)) @ given.ravel()).reshape(exact.shape)
    model = Model(mesh, STEEL, fixed, {"exact": forces})
    return Solution(model, ("exact",), solve(model).displacement + given[:, None], 0, 0)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("curve", [0, 0.06])
def test_patch_of_distorted_and_curved_elements_holds_a_constant_stress(kind, curve):
    mesh = block(kind, 3, distortion=0.22, curve=curve)
    d = mesh.dimension
    gradient = 1e-3 * np.array([[1, 2, -1], [0.5, -1, 3], [2, 1, 0.7]])[:d, :d]
    strain = np.zeros((3, 3))
    strain[:d, :d] = (gradient + gradient.T) / 2
    hooke = 210_000 / 1.3 * (strain + 0.3 / 0.4 * np.trace(strain) * np.eye(3))
    field = stress_field(with_boundary_values(mesh, mesh.points @ gradient.T + 0.1))
    assert np.abs(field.stress[:, 0] - hooke).max() < 1e-6
    inside = np.random.default_rng(0).uniform(0, 1, (20, 3))
    assert np.abs(field.unaveraged(inside)[:, 0] - hooke).max() < 1e-6


@pytest.mark.parametrize("kind", KINDS)
def test_displacement_and_stress_converge_at_the_rates_of_theory(kind):
    """The gradient of a harmonic function is an exact displacement, with stress 2μ·∇u."""
    errors = []
    for n in (4, 8) if element(kind).quadratic else (8, 16):
        mesh = block(kind, n)
        d, shape = mesh.dimension, element(kind)
        wave = np.array([2, 2j, 0] if d == 2 else [2, 1.2j, 1.6j])[:d]

        def exact(points, wave=wave):
            return np.exp(points @ wave)[..., None] * wave

        field = stress_field(with_boundary_values(mesh, exact(mesh.points).real))
        points = field.gauss_points(kind, mesh.cells)
        _, gradient, volumes = field.gauss_values(kind, mesh.cells)
        u = shape.shape(shape.quadrature[0])[0] @ field.displacement[mesh.cells, 0]
        slips = u - exact(points).real, gradient[:, :, 0] - (exact(points)[..., None] * wave).real
        errors.append(
            [
                np.sqrt((s.reshape(*volumes.shape, -1) ** 2).sum(-1).ravel() @ volumes.ravel())
                for s in slips
            ]
        )
    degree = 2 if shape.quadratic else 1
    assert np.log2(np.divide(*errors)) == pytest.approx([degree + 1, degree], abs=0.2)


@pytest.mark.parametrize(
    ("kind", "grid", "basis"),
    [
        ("quad8", skfem.MeshQuad, skfem.ElementQuadS2),
        ("hexahedron20", skfem.MeshHex, skfem.ElementHexS2),
    ],
)
def test_stiffness_has_the_spectrum_of_scikit_fems_own_assembly(kind, grid, basis):
    mesh = block(kind, 2)
    axes = [np.linspace(0, 1, 3)] * 2
    if mesh.dimension == 3:
        axes.append(np.array([0, 0.3, 1]))
        mesh = extrude(mesh.section, axes[2])
    stock = skfem.Basis(grid.init_tensor(*axes), skfem.ElementVector(basis()), intorder=4)
    theirs = linear_elasticity(STEEL.lame, STEEL.shear).assemble(stock)
    ours = full(stiffness(mesh, STEEL))
    assert np.linalg.eigvalsh(ours.toarray()) == pytest.approx(
        np.linalg.eigvalsh(theirs.toarray()), abs=1e-5
    )


def cantilever():
    mesh = block("quad8", 3)
    forces = np.zeros(mesh.points.shape)
    forces[mesh.points[:, 0].argmax(), 1] = 1
    return Model(mesh, STEEL, np.repeat(mesh.points[:, :1] == 0, 2, axis=1), {"tip": forces})


def test_the_fallback_solver_agrees(monkeypatch):
    default = solve(cantilever()).displacement
    monkeypatch.setenv("WELDSTRESS_SOLVER", "scipy")
    assert solve(cantilever()).displacement == pytest.approx(default, abs=1e-14)


def test_a_wrong_solution_is_caught():
    model = cantilever()
    factorised = Factorised(model)
    right = factorised._system._solver
    factorised._system._solver = lambda loads: 1.1 * right(loads)
    with pytest.raises(SolveError, match="residual"):
        factorised.solve(model.forces)


def test_a_model_that_can_move_freely_is_refused():
    model = cantilever()
    model.fixed[:, 1] = False
    with pytest.raises(InputError, match="rigid body"):
        solve(model)


def test_a_folded_element_is_named():
    mesh = block("quad", 2)
    mesh.points[4] = 1.4
    with pytest.raises(ValueError, match="folded"):
        stiffness(mesh, STEEL)

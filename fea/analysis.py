"""From a model to its stress field, by the quickest path that its mesh allows."""

from fea.extruded.field import section_field
from fea.extruded.halves import Halved
from fea.extruded.solver import section_solver
from fea.extruded.symmetry import Mirrored
from fea.field import StressField
from fea.linear import chosen_solver
from fea.model import Model
from fea.recovery import averaged_stress
from fea.solid.field import solid_field
from fea.solid.symmetry import OnPart
from fea.solve import Factorised, Solution
from geometries.section.mesh import SectionMesh
from geometries.solid.bricks import Solid
from weldbase import Array


def solver_for(model: Model) -> Factorised | Mirrored | Halved | OnPart:
    """Its `solve` takes any number of sets of loads."""
    if isinstance(model.mesh, Solid):
        return OnPart(model, model.mesh)
    if chosen_solver() == "skfem":
        from fea.plain import Plain

        return Factorised(model, Plain)
    if isinstance(model.mesh, SectionMesh):
        return section_solver(model, model.mesh)
    return Factorised(model)


def solve(model: Model) -> Solution:
    """Under the model's own unit loads."""
    return solver_for(model).solve(model.forces)


def stress_field(solution: Solution, cells: "Array | None" = None) -> StressField:
    """The solution's stresses; at the nodes of `cells` only, an index into the mesh's, if given."""
    mesh, material, u = solution.model.mesh, solution.model.material, solution.displacement
    if isinstance(mesh, SectionMesh):
        return section_field(solution, mesh, cells)
    if isinstance(mesh, Solid):
        return solid_field(solution, mesh)
    blocks = {mesh.kind: mesh.cells if cells is None else mesh.cells[cells]}
    stress = averaged_stress(mesh.points, blocks, u, material)
    return StressField(mesh.points, {mesh.kind: mesh.cells}, stress, u, material)

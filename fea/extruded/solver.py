"""The quickest way to solve a section's mesh."""

from fea.direct import Direct
from fea.extruded.assembly import layered_stiffness
from fea.extruded.halves import Halved
from fea.extruded.iterative import Iterative, suits
from fea.extruded.symmetry import Mirrored
from fea.extruded.unstored import Unstored
from fea.model import Model
from fea.solve import Factorised, System, assembled
from geometries.section.mesh import SectionMesh
from weldbase import Array


def section_solver(model: Model, mesh: SectionMesh) -> Factorised | Mirrored | Halved:
    if mesh.plane.upper is not None and (mirrored := Mirrored(model, mesh, _system)).applies:
        return mirrored
    if Halved.applies(model, mesh):
        return Halved(model, mesh, _of_half)
    return Factorised(model, _system)


def _system(model: Model, held: Array, rigid: Array) -> System:
    mesh = model.mesh
    assert isinstance(mesh, SectionMesh)
    if mesh.levels is None:
        return assembled(model, held, rigid)
    if suits(mesh, model.fixed):
        return Iterative(mesh, model.material, held, rigid)
    return Direct(layered_stiffness(mesh, model.material), mesh.dimension, held)


def _of_half(model: Model, held: Array, rigid: Array) -> System:
    assert isinstance(model.mesh, SectionMesh)
    if model.mesh.kind == "hexahedron20":
        return Unstored(model.mesh, model.material, held)
    return _system(model, held, rigid)

"""From a case to its stresses per unit load. The size of the loads plays no part yet."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from fea.analysis import solver_for, stress_field
from fea.field import StressField
from fea.material import Elastic
from fea.model import Model, build_model, face_forces
from fea.solve import Solution
from fea.threads import one_blas_thread
from geometries.joints.shared.profile import profile_warnings
from geometries.lines import WeldLine
from geometries.section.faces import patch_stress, with_faces
from geometries.section.lines import weld_line
from geometries.section.mesh import SectionMesh, extrude
from geometries.section.meshing import mesh_outline
from geometries.section.outline import Outline
from geometries.section.sites import Site
from geometries.section.sizing import Resolution, bay_layers, fewest_unknowns, layers
from postproc.stress.limits import of_one_size
from postproc.stress.reading import Reading
from postproc.stress.survey import (
    Survey,
    gathered,
    read_lines,
    surveyed,
    with_supporting,
    with_undercut,
)
from weldbase import Array, Progress
from weldstress.case.case import Case
from weldstress.case.geometry import case_outline
from weldstress.case.model import ELEMENTS
from weldstress.case.traffic import footprint, moving_wheel
from weldstress.results.analysis import Analysis
from weldstress.workflows.limits import check_size

_T = TypeVar("_T")
_LOADS_AT_ONCE = 16  # bounds the memory for a wheel's many positions


@dataclass(frozen=True, eq=False)
class MeshedCase:
    """Welds are read on the mesh's `levels` of these numbers."""

    outline: Outline
    mesh: SectionMesh
    model: Model
    levels: Array
    summary: dict[str, Any]

    def line(self, site: Site) -> WeldLine:
        return weld_line(self.outline, site, self.mesh, self.levels)


@dataclass(frozen=True, eq=False)
class Solved:
    """The solution and field of the standing loads, and the names of all the `loads`."""

    solution: Solution
    field: StressField
    loads: tuple[str, ...]
    summary: dict[str, Any]


@one_blas_thread
def mesh_case(
    case: Case,
    progress: Progress | None = None,
    max_dofs: int | None = None,
    drawn: Outline | None = None,
) -> MeshedCase:
    """Mesh the case's outline, or another, and put the supports and unit loads on it."""
    drawn, settings = drawn or case_outline(case), case.model
    if progress:
        progress("meshing")
    peaks = any(method.needs_peaks for method in case.methods)
    kind = ELEMENTS[settings.element_name][1]
    resolution = Resolution(kind, settings.element_size, settings.refinement, peaks)
    width = case.joint.width and case.joint.width * case.unit_system.length
    levels, read = None, np.arange(1)
    if settings.dimension == 3 and width and drawn.bay:
        wheel, rolling = footprint(case), bool(case.load.traffic)
        levels = bay_layers(width, wheel.z, wheel.length, not rolling, resolution)
        read = wheel.levels_read(levels, rolling)
    elif settings.dimension == 3 and width:
        levels = layers(width / 2, drawn, resolution)
        read = np.arange(len(levels))
    check_size(fewest_unknowns(drawn, resolution, levels), case)
    mesh = mesh_outline(drawn, resolution)
    if levels is not None:
        mesh = extrude(mesh, levels)
    check_size(mesh.dofs, case, max_dofs)
    mesh, conditions = with_faces(mesh, drawn, width)
    model = build_model(mesh, Elastic(case.modulus, case.material.poisson), conditions)
    summary = {
        "dimension": mesh.dimension,
        "element": settings.element_name,
        "nodes": len(mesh.points),
        "elements": len(mesh.cells),
        "dofs": mesh.dofs,
    }
    return MeshedCase(drawn, mesh, model, read, summary)


@one_blas_thread
def solve_case(
    case: Case,
    meshed: MeshedCase,
    read: Callable[[StressField, Solution], _T],
    progress: Progress | None = None,
    idle: Sequence[str] = (),
) -> tuple[Solved, list[_T]]:
    """Solve the standing loads, then a moving wheel's in batches, and `read` each field.

    The `idle` loads are not solved, and read as zero.
    """
    tell, mesh, model = progress or (lambda stage: None), meshed.mesh, meshed.model
    tell(f"solving {mesh.dofs:,} unknowns")
    solver = solver_for(model)
    solution = solver.solve({name: f * (name not in idle) for name, f in model.forces.items()})
    tell("reading stresses")
    field = stress_field(solution)
    batches, residual, imbalance = [read(field, solution)], solution.residual, solution.imbalance
    wheels = [
        patch_stress(patch, mesh.dimension) for patch in moving_wheel(case, meshed.outline.bay)
    ]
    for start in range(0, len(wheels), _LOADS_AT_ONCE):
        tell(f"moving the wheel: position {start + 1} of {len(wheels)}")
        batch = wheels[start : start + _LOADS_AT_ONCE]
        moved = solver.solve({wheel.load: face_forces(mesh, wheel) for wheel in batch})
        batches.append(read(stress_field(moved, mesh.cells_beside(meshed.levels)), moved))
        residual, imbalance = max(residual, moved.residual), max(imbalance, moved.imbalance)
    checks = {"solver": solution.solver, "residual": residual, "imbalance": imbalance}
    loads = (*solution.loads, *(wheel.load for wheel in wheels))
    return Solved(solution, field, loads, meshed.summary | checks), batches


def analyse(
    case: Case, meshed: MeshedCase, progress: Progress | None = None, idle: Sequence[str] = ()
) -> Analysis:
    """Read the case's methods on every weld line. An undercut joint is also solved without it."""
    if not getattr(case.joint, "undercut", 0):
        return analyse_as_drawn(case, meshed, progress, idle)
    sound = case.with_values({"joint.undercut": None})
    plain = analyse_as_drawn(sound, mesh_case(sound, progress), progress, idle).survey
    grooved = analyse_as_drawn(case, meshed, progress, idle)
    survey = with_undercut(plain, grooved.survey, grooved.lines)
    return replace(grooved, survey=survey, warnings=_warnings(case, grooved.outline, survey))


def analyse_as_drawn(
    case: Case, meshed: MeshedCase, progress: Progress | None = None, idle: Sequence[str] = ()
) -> Analysis:
    drawn, settings = meshed.outline, case.model
    lines, methods = [meshed.line(site) for site in drawn.sites], with_supporting(case.methods)

    def read(field: StressField, solution: Solution) -> list[Reading]:
        return read_lines(field, lines, methods, solution.loads, solution.parities)

    solved, batches = solve_case(case, meshed, read, progress, idle)
    readings = gathered(batches)
    if settings.element_size:
        size = settings.element_size / settings.refinement
        readings = [r.warned(of_one_size(r.method, r.line, size)) for r in readings]
    survey = surveyed(readings, solved.loads)
    warnings = _warnings(case, drawn, survey)
    return Analysis(
        drawn, meshed.mesh, solved.solution, solved.field, lines, survey, warnings, solved.summary
    )


def _warnings(case: Case, drawn: Outline, survey: Survey) -> tuple[str, ...]:
    return *drawn.warnings, *_model_warnings(case, drawn, survey)


def _model_warnings(case: Case, drawn: Outline, survey: Survey) -> Iterator[str]:
    yield from profile_warnings(getattr(case.joint, "profile", []))
    if case.model.dimension == 2 and (warning := case.joint.plane_strain_warning()):
        yield warning
    if case.model.element_name in ("Q4", "H8"):
        yield "Linear elements are too stiff in bending: use them for meshing studies only."
    if case.model.refinement < 1:
        yield "model.refinement is under 1, so the mesh is coarser than the validated default."
    if not case.notch_radius and any(site.kind == "root" for site in drawn.sites):
        yield (
            "The root is sharp, so it has no notch stress, and hot-spot stress does not cover "
            "cracks from the root. Remove model.notch_radius = 0 to assess it."
        )
    for site in drawn.sites:
        missing = {omission.method for omission in survey.omissions if omission.site == site.name}
        if asked := sorted(method.name for method in missing.intersection(case.model.wanted)):
            yield (
                f"{', '.join(asked)} cannot be read at {site.name}: the points or the section do "
                "not lie in plain plate."
                + (" They may with model.notch_radius = 0." if site.flat[0] else "")
            )

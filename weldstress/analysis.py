"""From a case to its stresses per unit load. The size of the loads plays no part yet."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, get_args

import numpy as np

from fea.field import StressField, stress_field
from fea.linear import solver_name
from fea.material import Elastic
from fea.model import Model, build_model, patch_forces
from fea.solve import Solution
from fea.symmetry import factorised
from fea.threads import one_blas_thread
from geometries.mesh import Mesh, extrude
from geometries.meshing import mesh_outline
from geometries.outline import Outline, outline
from geometries.shape import Shape
from geometries.sites import Site
from geometries.sizing import Resolution, bay_layers, layers
from postproc import nominal, notch, section, surface
from postproc.reading import Reading, filled_in, joined, mirrored
from weldbase import Array, InputError
from weldstress import traffic, validity
from weldstress.case import Case
from weldstress.limits import check_size
from weldstress.schema.load import QUANTITIES
from weldstress.schema.model import ELEMENTS, Method

Progress = Callable[[str], None]
# Reads one site, on these levels of the mesh, in a field of these loads
Reader = Callable[[StressField, Mesh, Site, Array, Sequence[str]], Iterator[Reading]]
METHODS: tuple[str, ...] = get_args(Method)
_AT_PEAKS = {"ttwt", "dong", "one_mm", "notch"}  # need the stress at the site itself
_LOADS_AT_ONCE = 16  # bounds the memory for a wheel's many positions


@dataclass(frozen=True, eq=False)
class Analysis:
    """In N, mm and MPa. Each reading holds its stresses per unit of each of `loads`.

    The solution and the field hold the first of them: all but a moving wheel's positions.
    """

    outline: Outline
    solution: Solution
    field: StressField
    loads: tuple[str, ...]
    readings: tuple[Reading, ...]
    warnings: tuple[str, ...]
    summary: dict[str, Any]

    @property
    def mesh(self) -> Mesh:
        return self.solution.model.mesh


def case_shape(case: Case) -> Shape:
    """The joint in mm, with the case's wheel on it if it is a deck."""
    shape = case.joint.scaled(case.unit_system.length).shape()
    if unknown := {load.name for load in shape.loads} - set(QUANTITIES):
        raise InputError(f"a joint's loads are called {', '.join(QUANTITIES)}, not {min(unknown)}")
    return replace(shape, loads=[*shape.loads, *traffic.standing_wheel(case, shape.bay)])


def case_outline(case: Case) -> Outline:
    return outline(case_shape(case), case.notch_radius, case.model.root_rounding)


def case_model(case: Case, drawn: Outline, max_dofs: int | None = None) -> Model:
    """Mesh the outline for the case's methods, and put the supports and unit loads on it."""
    settings = case.model
    kind = ELEMENTS[settings.element_name][1]
    peaks = not _AT_PEAKS.isdisjoint(settings.methods or METHODS)
    resolution = Resolution(kind, settings.element_size, settings.refinement, peaks)
    width = case.joint.width and case.joint.width * case.unit_system.length
    # Too fine a mesh is refused before any time is spent on it, by a count that errs low.
    per_site = 1.2 / settings.element_size**2 if settings.element_size else 40
    nodes = len(drawn.sites) * per_site * settings.refinement**2 * (1 if kind == "quad" else 3)
    levels = None
    if settings.dimension == 3 and width:
        if drawn.bay:
            levels = bay_layers(width, *traffic.focus(case), not case.load.traffic, resolution)
        else:
            levels = layers(width / 2, drawn, resolution)
    check_size(nodes * (2 if levels is None else 3 * len(levels)), case)
    mesh = mesh_outline(drawn, resolution)
    if levels is not None:
        mesh = extrude(mesh, levels)
    check_size(mesh.dofs, case, max_dofs)
    material = Elastic(case.modulus, case.material.poisson)
    return build_model(mesh, material, drawn.supports, drawn.loads, width, drawn.bay)


def analyse(
    case: Case,
    progress: Progress | None = None,
    max_dofs: int | None = None,
    idle: Sequence[str] = (),
) -> Analysis:
    """Read the case's methods at every site. The `idle` loads are not solved, and read as zero."""
    drawn = case_outline(case)
    return analyse_outline(case, drawn, partial(_read, case, drawn), progress, max_dofs, idle)


@one_blas_thread
def analyse_outline(
    case: Case,
    drawn: Outline,
    reader: Reader,
    progress: Progress | None = None,
    max_dofs: int | None = None,
    idle: Sequence[str] = (),
) -> Analysis:
    tell = progress or (lambda stage: None)
    tell("meshing")
    model = case_model(case, drawn, max_dofs)
    mesh = model.mesh
    tell(f"solving {mesh.dofs:,} unknowns")
    solver = factorised(model)
    solution = solver.solve({name: f * (name not in idle) for name, f in model.forces.items()})
    tell("reading stresses")
    field = stress_field(solution)
    levels = traffic.levels_read(case, mesh) if drawn.bay else np.arange(len(mesh.level_nodes))

    def read(field: StressField, loads: Sequence[str]) -> list[Reading]:
        found: dict[int, list[Reading]] = {}
        for index, site in sorted(enumerate(drawn.sites), key=lambda pair: -pair[1].position[1]):
            twin = next((i for i in found if _mirrors(drawn.sites[i], site)), None)
            if twin is not None and field.parities is not None:
                found[index] = [mirrored(r, site, field.parities) for r in found[twin]]
            else:
                found[index] = list(reader(field, mesh, site, levels, loads))
        return [reading for index in sorted(found) for reading in found[index]]

    batches = [read(field, solution.loads)]
    residual, imbalance = solution.residual, solution.imbalance
    wheels = traffic.moving_wheel(case, drawn.bay)
    for start in range(0, len(wheels), _LOADS_AT_ONCE):
        tell(f"moving the wheel: position {start + 1} of {len(wheels)}")
        batch = wheels[start : start + _LOADS_AT_ONCE]
        moved = solver.solve({wheel.name: patch_forces(mesh, wheel) for wheel in batch})
        batches.append(read(stress_field(moved, mesh.cells_beside(levels)), moved.loads))
        residual, imbalance = max(residual, moved.residual), max(imbalance, moved.imbalance)
    summary = {
        "dimension": mesh.dimension,
        "element": case.model.element_name,
        "nodes": len(mesh.points),
        "elements": len(mesh.cells),
        "dofs": mesh.dofs,
        "solver": "conjugate gradients with " * solution.iterated + solver_name(),
        "residual": residual,
        "imbalance": imbalance,
    }
    loads = (*solution.loads, *(wheel.name for wheel in wheels))
    readings = tuple(
        filled_in(joined(parts), not drawn.bay) for parts in zip(*batches, strict=True)
    )
    warnings = (*drawn.warnings, *validity.of_model(case, drawn))
    return Analysis(drawn, solution, field, loads, readings, warnings, summary)


def _mirrors(site: Site, other: Site) -> bool:
    """Whether one site's readings give the other's. Not at a crack tip, where K_II turns over."""
    apart = abs(site.in_plane().conjugate() - other.in_plane())
    return apart < 1e-8 and site.name == other.name and not site.clearance


def _read(
    case: Case,
    drawn: Outline,
    field: StressField,
    mesh: Mesh,
    site: Site,
    levels: Array,
    loads: Sequence[str],
) -> Iterator[Reading]:
    wanted = {"dong", *(case.model.methods or METHODS)}  # dong gives the others' membrane part
    if "notch" in wanted:
        wanted.add("lse_0410")  # for the floor on the notch factor
    wanted -= validity.impossible_methods(drawn, site.name)
    along = None if mesh.levels is None else mesh.levels[levels]
    readings = nominal.nominal_stresses(site, loads)
    if site.kind == "toe":
        if on_plate := [method for method in surface.ON_PLATE if method in wanted]:
            readings += surface.extrapolate(field, site, on_plate, along)
        if "one_mm" in wanted:
            readings.append(surface.one_millimetre(field, site, along))
        if "ttwt" in wanted:
            readings.append(section.through_thickness(field, site, along))
        if "dong" in wanted:
            readings.append(section.dong_from_nodal_forces(field, site, along))
    if site.rounding and case.notch_radius and "notch" in wanted:
        readings.append(notch.notch_stress(field, mesh, site, levels))
    for reading in readings:
        extra = validity.of_method(case, site, reading.method)
        yield replace(reading, warnings=(*reading.warnings, *extra))

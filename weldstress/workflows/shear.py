"""Adding the loads `shear` and `along` to the analysis of a joint on a plate."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from fea.analysis import solve, stress_field
from fea.antiplane import antiplane_field
from fea.field import StressField
from fea.model import build_model
from fea.threads import one_blas_thread
from geometries.lines import Stations
from geometries.section.faces import with_faces
from geometries.section.lines import weld_line
from geometries.section.mesh import SectionMesh
from postproc.life.loads import IN_THE_PLATE
from postproc.stress.method import Method
from postproc.stress.methods.dong import DONG
from postproc.stress.methods.nominal import ALONG
from postproc.stress.methods.ttwt import TTWT
from postproc.stress.reading import Reading, extended, filled_in
from postproc.stress.survey import read_line
from weldstress.results.analysis import Analysis

_Read = dict[tuple[Stations, Method], Reading]  # by the stations of the joint's own line


@lru_cache(maxsize=1)  # a study's cases share an analysis
@one_blas_thread
def with_shear(analysis: Analysis) -> Analysis:
    """The field and every reading gain the two loads, and the toes a reading along the weld."""
    survey = analysis.survey
    methods = [*dict.fromkeys(reading.method for reading in survey.readings), ALONG]
    solved = _of_a_body if analysis.body else _of_a_section
    field, more = solved(analysis, methods)
    if analysis.sound:
        more |= solved(analysis.sound, methods)[1]
    readings = [extended(r, more[r.line.stations, r.method]) for r in survey.readings]
    alongs = (more.get((line.stations, ALONG)) for line in analysis.lines)
    before = np.eye(len(survey.loads) + 2)[-2:]
    readings += [reading.combined(before) for reading in alongs if reading]
    if analysis.body:
        readings += list(_other_halves(readings))
    own, solution = analysis.field, analysis.solution
    still = np.zeros((len(own.points), 2, own.dimension))
    u = np.hstack(
        [solution.displacement, still if field.displacement is None else field.displacement]
    )
    return replace(
        analysis,
        solution=replace(solution, loads=(*solution.loads, *IN_THE_PLATE), displacement=u),
        field=StressField(own.points, own.blocks, np.hstack([own.stress, field.stress])),
        survey=replace(survey, loads=(*survey.loads, *IN_THE_PLATE), readings=tuple(readings)),
    )


def _of_a_section(analysis: Analysis, methods: list[Method]) -> tuple[StressField, _Read]:
    """The shear acts on the faces that the membrane load pulls on, and is held where that is.

    The weld is taken as endless, so a 3D model has the plane one's stress all along.
    """
    drawn, mesh, material = analysis.outline, analysis.mesh, analysis.solution.model.material
    assert drawn
    assert isinstance(mesh, SectionMesh)
    pulled = replace(drawn, loads=[load for load in drawn.loads if load.name == "membrane"])
    plane, conditions = with_faces(mesh.plane, pulled, None)
    model = build_model(plane, material, conditions)
    axis = int(np.abs(model.forces["membrane"]).sum(axis=0).argmax())
    field = antiplane_field(plane, model.fixed[:, axis], model.forces["membrane"][:, axis])
    found: _Read = {}
    last_ttwt = [*(method for method in methods if method is not TTWT), TTWT]
    for site, line in zip(drawn.sites, analysis.lines, strict=True):
        flat = replace(weld_line(drawn, site, plane, np.arange(1)), seam=None)
        for reading in read_line(field, flat, last_ttwt, IN_THE_PLATE):
            found[line.stations, reading.method] = replace(reading, line=line)
            if reading.method is TTWT and reading.known.all():  # which is right at the toe
                found[line.stations, DONG] = reading
    nodes = np.zeros(len(mesh.points), int)
    levels, own = np.nonzero(mesh.stack >= 0)
    nodes[mesh.stack[levels, own]] = own
    return StressField(mesh.points, {}, field.stress[nodes]), found


def _of_a_body(analysis: Analysis, methods: list[Method]) -> tuple[StressField, _Read]:
    body = analysis.body
    assert body
    field = stress_field(
        solve(build_model(body.mesh, analysis.solution.model.material, body.sheared))
    )
    readings = (r for line in body.lines for r in read_line(field, line, methods, IN_THE_PLATE))
    return field, {(r.line.stations, r.method): filled_in(r) for r in readings}


def _other_halves(readings: list[Reading]) -> Iterator[Reading]:
    """Beyond z = 0 the shear alone has the other sign."""
    for reading in readings:
        signs, flip = np.ones(reading.stress.shape[2]), np.array([1, 1, -1])
        signs[-2] = -1
        at = reading.stations
        yield replace(
            reading.combined(np.diag(signs)),
            positions=reading.positions * flip,
            stations=replace(at, points=at.points * flip),
        )

"""A deck under a wheel, and under traffic."""

import numpy as np
import pytest

import weldstress as ws
from fea.analysis import stress_field
from fea.model import face_forces
from fea.solve import Factorised
from geometries.section.faces import patch_stress
from geometries.section.wheels import Footprint
from postproc.stress.survey import read_lines
from weldstress.case.traffic import stops
from weldstress.workflows.analysis import analyse, mesh_case

COARSE = {
    "ribs": 3,
    "width": 2000,
    "model__dimension": 3,
    "model__notch_radius": 0,
    "model__element_size": 1,
    "penetration": 1,
}


def test_a_wheel_presses_with_its_whole_force_at_its_centre(example):
    wheel = {"x": 77, "z": 613, "width": 333, "length": 251}
    case = example("orthotropic_deck", load__wheel=wheel, **COARSE)
    model = mesh_case(case).model
    forces = model.forces["force"]
    assert forces.sum(axis=0) == pytest.approx([0, -1, 0])
    assert -forces[:, 1] @ model.mesh.points == pytest.approx([77, 14, 613])


def test_the_strip_between_two_ribs_is_in_equilibrium(example):
    """Whatever the end moments, the moment between them sags as in a simply supported span."""
    wheel = {"x": 300, "width": 100, "length": 200}
    result = ws.run(
        example("orthotropic_deck", load__wheel=wheel, model__notch_radius=0, penetration=1)
    )
    field = result.analysis.field
    top = field.at(np.array([[x, 14, 0] for x in (200, 300, 400)]))[:, 0, 0, 0] * 60_000
    # A simply supported span of 200 mm with 300 N/mm spread over its middle 100 mm
    moment = 300 * (200 / 4 - 100 / 8)
    assert (top[0] + top[2]) / 2 - top[1] == pytest.approx(6 * moment / 14**2, rel=0.01)


@pytest.mark.parametrize(
    "changes",
    [
        {"model__refinement": 0.4},
        {"crossbeams": "fixed", "model__element": "H8"},
        {"load__wheel__z": 700, "model__element": "H8"},
    ],
    ids=["halved", "fixed", "whole"],
)
def test_influence_surfaces_give_the_stresses_of_direct_solves(example, changes):
    """Those are of the whole model, with each wheel's pressure on the facets. All three components
    of every method must agree to a few times the tolerance of the patterns.
    """
    traffic = {"paths": [-250, 0], "track": 700}
    case = example("orthotropic_deck", load__traffic=traffic, **COARSE | changes)
    meshed = mesh_case(case)
    readings, mesh, bay = analyse(case, meshed).survey.readings, meshed.mesh, meshed.outline.bay
    places = [(150 + path, z) for path in traffic["paths"] for z in stops(case)[1:-1]]

    def wheel(x, z):
        return face_forces(mesh, patch_stress(Footprint(x, z, 400, 400).patch(bay, ""), 3))

    axles = {f"{x} {z}": wheel(x, z) + wheel(x - 700, z) for x, z in places[::3]}
    solution = Factorised(meshed.model).solve(axles)
    direct = read_lines(stress_field(solution), meshed.lines, case.methods, solution.loads)
    expected = {(each.line.name, each.method): each.stress for each in direct}
    assert len(readings) > 20
    for each in readings:
        own = expected[each.line.name, each.method]
        assert each.stress[:, :, 1::3] == pytest.approx(own, abs=3e-3 * np.abs(own).max())


def test_influence_lines_match_a_standing_wheel_on_its_own_mesh(example):
    moving = ws.run(example("orthotropic_deck", load__traffic={"paths": [-100, 0]}, **COARSE))
    row = moving.row("deck_toe", "dong")
    lines = np.array(row.influence["stress"])
    assert row.influence["x"] == [50, 150]
    assert lines == pytest.approx(lines[:, ::-1], abs=1e-4 * np.abs(lines).max())
    standing = ws.run(example("orthotropic_deck", **COARSE)).row("deck_toe", "dong").along_weld
    at_centre = np.interp(1000, standing["z"], standing["stress_range"])
    assert abs(lines[1, row.influence["z"].index(1000)]) == pytest.approx(at_centre, rel=0.01)
    assert {r.site for r in moving.rows} == {"deck_toe", "rib_toe", "deck_root"}
    assert moving.analysis.field.stress.any()  # of the standing wheel, for the pictures


def test_traffic_on_the_strip_is_one_cycle_for_each_axle(example):
    standing = ws.run(example("orthotropic_deck", load__force_range=90_000)).row("deck_toe", "ttwt")
    traffic = {"axle_positions": [0, 3000], "axle_factors": [1, 0.8], "vehicles_per_year": 1e5}
    case = example("orthotropic_deck", load__force_range=90_000, load__traffic=traffic)
    damage = (1 + 0.8**3) * (standing.stress_range / 90) ** 3 / 2e6
    assert ws.run(case).row("deck_toe", "ttwt").years == pytest.approx(1 / (damage * 1e5))


def test_a_keyhole_leaves_only_the_section_methods_on_the_root_side(example):
    rounded = ws.run(example("orthotropic_deck"))
    sharp = ws.run(example("orthotropic_deck", model__notch_radius=0))
    assert [row.method for row in rounded.rows if row.site == "deck_root"] == ["ttwt", "dong"]
    found = [result.row("deck_root", "dong").stress_range for result in (rounded, sharp)]
    assert found[0] == pytest.approx(found[1], rel=0.02)
    assert sharp.row("deck_root", "lse_0410").stress_range == pytest.approx(found[1], rel=0.1)

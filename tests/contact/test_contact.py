"""Unfused faces that press on each other: against closed forms, statics and CalculiX."""

import json
import math
import shutil
import subprocess

import numpy as np
import pytest
from pytest import approx

import weldstress as ws
from fea.analysis import solver_for, stress_field
from fea.contact import Contact, Interface
from fea.material import Elastic
from fea.model import build_model
from geometries.section.actions import Pin, Support, Traction
from geometries.section.faces import with_faces
from geometries.section.lines import crack_front
from geometries.section.meshing import mesh_outline
from geometries.section.outline import outline
from geometries.section.shape import Root, Shape
from geometries.section.slits import face_sides, facing
from postproc.fracture.intensity import stress_intensity
from postproc.life.contact import at_levels, levels_of, second_cycle
from postproc.life.loading import Constant, History
from postproc.life.loads import Loads
from weldbase import InputError

STEEL = Elastic(210_000, 0.3)
QUICK = {"model__refinement": 0.5, "model__methods": ["notch", "lse_0410"]}


@pytest.fixture
def pressed(example):
    return lambda joint, **changes: example(joint, **QUICK | {"model__contact": True} | changes)


def ranges(case):
    return {(row.site, row.method): row.stress_range for row in ws.run(case).rows}


def squeezed(degrees, gap=0.0):
    """K at a tip of a crack 2 mm long in a wide plate under 100 MPa of compression along y, and
    the length over which its faces touch.
    """
    tip = complex(math.cos(math.radians(degrees)), math.sin(math.radians(degrees)))
    side = 5e-5j * tip
    slit = [Root("a", tip + side, tip - side, 10), Root("b", -tip - side, side - tip, 10)]
    a, b, c, d = corners = [-60 - 60j, 60 - 60j, 60 + 60j, -60 + 60j]
    loads = [Traction(c, d, "membrane", -100j, -100j)]
    drawn = outline(Shape(corners, [Support(a, b, "y"), Pin(a, "x")], loads, [slit]), 0)
    mesh, conditions = with_faces(mesh_outline(drawn), drawn, None)
    model = build_model(mesh, STEEL, conditions)
    faces = [
        Interface(face_sides(mesh, pair.shorter), face_sides(mesh, pair.longer), gap)
        for pair in facing(drawn.edges, 1e-3)
    ]
    solve = solver_for(model).solve
    contact = Contact(mesh.points, faces, solve)
    state = contact.pressed(contact.openings(solve(model.forces)), np.ones(1))
    field = stress_field(solve({"all": model.forces["membrane"] + state.forces[0]}))
    front = crack_front(drawn, drawn.sites[0], mesh, np.arange(1))
    return stress_intensity(field, *front, pressed=True)[0, 0], state


def test_a_shut_inclined_crack_only_slides():
    """Without friction K_II is σ·√(πa)·sin β·cos β as before, and K_I is 0."""
    (opening, sliding), state = squeezed(30)
    assert abs(sliding) == approx(100 * math.sqrt(math.pi) * math.sin(math.pi / 3) / 2, rel=0.003)
    # The faces' term misses the tip's own element; without that term K_I would be 133.
    assert -3 < opening <= 0
    assert state.length == approx(2, rel=0.01)


def test_a_slit_of_even_gap_closes_from_its_middle():
    """Sneddon's ellipse gives the free approach. With the faces touching on |x| < b, a rigid
    wedge of thickness g stands there: g = 4σa·(E − k′²·K)/E′ for k² = 1 − b²/a² = 1 − k′², and
    K_I = −σ·k·√(πa).
    """
    from scipy.special import ellipe, ellipk

    free = 4 * 100 * (1 - 0.3**2) / 210_000
    (opening, _), state = squeezed(0, free * (ellipe(0.75) - 0.25 * ellipk(0.75)))
    assert state.approach == approx(free, rel=0.005)
    assert state.length == approx(1, abs=0.2)  # to within an element
    assert opening == approx(-100 * math.sqrt(0.75 * math.pi), rel=0.005)


def test_faces_that_only_open_change_nothing(pressed):
    result = ws.run(pressed("cruciform"))
    free = ranges(pressed("cruciform", model__contact=False))
    assert {(r.site, r.method): r.stress_range for r in result.rows} == approx(free, rel=1e-6)
    assert any("does not press the faces" in warning for warning in result.warnings)


def test_a_gap_is_the_joints_own_and_not_the_models_hairline(pressed):
    """A lap joint's hairline is 0.0012 mm wide, but a gap of that size already counts."""
    shut, narrow, half = (ranges(pressed("lap", gap=gap)) for gap in (0, 0.0012, 0.05))
    wide, free = ws.run(pressed("lap", gap=0.2)), pressed("lap", gap=0.2, model__contact=False)
    toe = "toe", "notch"
    assert shut[toe] < 0.99 * narrow[toe] < 0.99 * half[toe] < 0.99 * ranges(free)[toe]
    assert wide.row(*toe).stress_range == approx(ranges(free)[toe], rel=1e-6)
    assert any("close joint.gap by only" in warning for warning in wide.warnings)


def test_load_gap_and_modulus_scale_together(pressed):
    one = ranges(pressed("lap", gap=0.004, load__ratio=-1))
    two = ranges(pressed("lap", gap=0.008, load__ratio=-1, load__membrane_range=200))
    stiff = pressed("lap", gap=0.002, load__ratio=-1, material__youngs_modulus=420_000)
    assert two == approx({key: 2 * value for key, value in one.items()}, rel=0.003)
    assert ranges(stiff) == approx(one, rel=0.003)


def test_a_reversed_cycle_is_its_two_halves(pressed):
    """With the symmetric half or without it, and with each load's own share."""
    loads = {"load__bending_range": 40, "model__methods": ["lse_0410", "nominal", "notch"]}
    up, down, both = (
        ws.run(pressed("cruciform", load__ratio=ratio, **loads)) for ratio in (0, 1e9, -3)
    )
    weights = np.array([100, 40])
    fields = [
        r.analysis.field.stress[:, :2].transpose(0, 2, 3, 1) @ weights for r in (up, down, both)
    ]
    assert fields[2] == approx(fields[0] / 4 + 3 * fields[1] / 4, abs=1e-3)
    assert both.row("toe", "nominal").stress_range == approx(140)
    assert not any("no contact" in warning for warning in down.warnings)


def test_every_loading_of_one_direction_gives_the_same_damage(pressed, tmp_path):
    """A history is counted by rainflow, which knows nothing of the factor for a second cycle."""
    (tmp_path / "h.csv").write_text("membrane\n" + "150\n-50\n" * 3 + "150\n-150\n")
    block = {"stress_range": [200, 300], "cycles": [3, 1], "ratio": [-1 / 3, -1]}
    fixed = {"load__membrane_range": None, "fatigue__curve": "user:225MPa:slope=3"}
    history = {"file": str(tmp_path / "h.csv"), "repeating": True}
    counted = ws.run(pressed("lap", load__history=history, **fixed))
    blocks = ws.run(pressed("lap", load__spectrum=block, **fixed))
    assert [r.damage for r in blocks.rows] == approx([r.damage for r in counted.rows], rel=0.003)


def test_a_stress_of_one_sign_at_both_extremes_has_two_cycles():
    stress = np.array([30.0, 0, 50])  # at the least load, at none and at the greatest

    def at(loading):
        loads = Loads(["membrane"], np.ones(1), loading)
        return at_levels(loads, levels_of(loading, False), ["membrane"] * 4)

    constant = at(Constant(ratio=-1))
    assert np.ravel(constant.loading.cycles(stress)) == approx([50, 25, 1])
    [factor] = second_cycle(constant.loading, stress, 3)
    assert 50 * factor.value == approx((50**3 + 30**3) ** (1 / 3))
    assert constant.swing(stress) == approx([0, 0, 0, 0.5])
    history = at(History(np.array([[0.5], [-0.5]]), repeating=True))
    found = history.loading.cycles(stress)
    assert found.counts @ found.ranges**3 == approx(50**3 + 30**3)


def test_a_shut_root_takes_no_part_of_k(pressed):
    """In a butt weld the root only opens, so half of a reversed range is lost."""
    butt = {"penetration": 0.5, "crack__site": "root", "crack__path": "straight"}
    reversed_ = ws.grow_crack(pressed("butt", load__ratio=-1, **butt))
    half = pressed("butt", load__membrane_range=50, model__contact=False, **butt)
    assert reversed_.k_range == approx((free := ws.grow_crack(half)).k_range, rel=1e-3)
    assert reversed_.cycles == approx(free.cycles, rel=0.01)


def test_a_toe_crack_feels_the_contact_as_its_notch_stress_does(pressed):
    shut, free = (ws.grow_crack(pressed("lap", model__contact=c), "toe") for c in (True, False))
    both = ws.grow_crack(pressed("lap", load__ratio=-1), "toe")
    assert shut.k_range < 0.9 * free.k_range
    assert both.k_range == approx((shut.k_range + free.k_range) / 2, rel=0.003)


def test_a_study_solves_each_ratio(pressed):
    case = pressed("lap")
    assert case.solve_key() != case.with_values({"load.ratio": -1}).solve_key()
    assert case.solve_key() == case.with_values({"fatigue.load_factor": 2}).solve_key()


def test_undercut_misalignment_and_a_check_reach_the_report(pressed, tmp_path):
    changes = {"undercut": 0.3, "axial_misalignment": 1, "load__ratio": -1}
    changes |= {"check__code": "iiw", "fatigue__required_cycles": 1e5}
    result = ws.run(case := pressed("cruciform", **changes))
    free = ws.run(case.with_values({"model.contact": False}))
    assert result.row("root", "notch").stress_range < 0.8 * free.row("root", "notch").stress_range
    assert result.check.stress_ratio == approx(free.check.stress_ratio)  # by nominal stress
    result.save(tmp_path / "field.vtu")
    assert json.loads(json.dumps(result.to_dict()))["model"]["contact"]["length_at_least_load"] > 0


@pytest.mark.parametrize(
    ("joint", "changes", "words"),
    [
        ("lap", {"width": 80, "model__dimension": 3}, "plane models"),
        ("lap", {"model__root_rounding": "oval"}, "oval"),
        ("lap", {"gap": 0.01, "load__weibull": {"shape": 1, "cycles": 1e7}}, "load.weibull"),
        (
            "orthotropic_deck",
            {"model__dimension": 2, "load__traffic": {"paths": [0, 100]}},
            "load.traffic",
        ),
    ],
)
def test_what_cannot_be_treated_is_refused(pressed, joint, changes, words):
    with pytest.raises(InputError, match=f"model.contact.*{words}"):
        ws.run(pressed(joint, **changes))


def test_other_lives_that_scale_with_the_load_are_refused(pressed):
    for life in (ws.initiation_life, ws.predict):
        with pytest.raises(InputError, match=r"model\.contact"):
            life(pressed("cruciform"))
    blocks = {"stress_range": [200, 300], "cycles": [3, 1], "ratio": [0, -1]}
    with pytest.raises(InputError, match="one ratio"):
        ws.grow_crack(pressed("lap", load__spectrum=blocks), "root")


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
@pytest.mark.parametrize(
    ("joint", "changes"),
    [
        ("lap", {"strap_length": 40}),
        ("cover_plate", {"cover_length": 40, "load__bending_range": 150}),
        ("rib_to_deck", {"gap": 0, "penetration": 0.3, "model__refinement": 1}),
    ],
)
def test_calculix_agrees_under_a_reversed_load(pressed, joint, changes, tmp_path):
    """Both have the same mesh, in two cases coarse for speed's sake."""
    from pyvista_frd import FRDReader

    case = pressed(joint, load__ratio=-1, **{"model__refinement": 0.6} | changes)
    written = ws.export(case, tmp_path / "model.inp")
    log = subprocess.run(["ccx", "model"], cwd=tmp_path, capture_output=True, text=True).stdout
    assert "Job finished" in log
    assert "*WARNING" not in log
    result, theirs = ws.run(case), {}
    for toe in written.toes:
        place = tmp_path / "model.frd", toe.toe, toe.away, toe.inward, toe.thickness
        low, high = (
            ws.extract(*place, units=case.units, step=step, methods=["lse_0410"]).rows[0].stress
            for step in (1, 2)
        )
        theirs[toe.site, "lse_0410"] = max(abs(high - low), theirs.get((toe.site, "lse_0410"), 0))
    reader, states = FRDReader(tmp_path / "model.frd"), []
    for step in (0, 1):
        reader.set_active_time_point(step)
        grid = reader.read()
        states.append(grid["STRESS"][:, [[0, 3], [3, 1]]])
    changes = [*states, states[1] - states[0]]  # from no load, and between the extremes
    largest = np.abs(np.linalg.eigvalsh(changes)).max(axis=(0, 2))
    xy = grid.points[:, :2] @ [1, 1j] * case.unit_system.length
    for site in result.analysis.outline.sites:
        rim = np.min([arc.distance(xy) for arc in site.rounding], axis=0) < 5e-3
        theirs[site.name, "notch"] = max(largest[rim].max(), theirs.get((site.name, "notch"), 0))
    ours = {(row.site, row.method): row.stress_range for row in result.rows}
    assert ours == approx(theirs, rel=0.02)
    assert ranges(case.with_values({"model.contact": False})) != approx(theirs, rel=0.04)

"""The codes' traffic against sums done by hand, on the plane strip, where an axle is one cycle."""

from functools import cache

import numpy as np
import pytest

import weldstress as ws
from fea.analysis import solver_for, stress_field
from fea.model import face_forces
from geometries.section.faces import patch_stress
from geometries.section.wheels import Footprint
from postproc.life.fleets import named_fleet
from postproc.life.traffic import traffic
from postproc.stress.methods.dong import DONG
from postproc.stress.survey import read_lines
from weldstress.workflows import rolling
from weldstress.workflows.analysis import mesh_case

JOINT = {
    "type": "orthotropic_deck",
    **{"deck_thickness": 14, "rib_thickness": 8, "rib_depth": 280, "leg_deck": 6, "leg_rib": 7},
    **{"rib_top_width": 300, "rib_bottom_width": 170, "ribs": 3, "rib_spacing": 600},
    **{"width": 3600, "penetration": 1},
}
MODEL = {"notch_radius": 0, "methods": ["ttwt"]}
SPREAD = {-200: 0.07, -100: 0.18, 0: 0.5, 100: 0.18, 200: 0.07}
# One slope, so that a sum needs no knee
FATIGUE = {"curve": "user:90MPa:slope=3", "parent_metal": False}


def deck(wheel, force=0, **traffic):
    load = {"wheel": wheel, "traffic": traffic, "force_range": force}
    return ws.Case(joint=JOINT, model=MODEL, load=load, fatigue=FATIGUE)


@cache
def strip():
    meshed = mesh_case(deck({"x": 0}, model="flm3"))
    return meshed, solver_for(meshed.model)


@cache
def per_newton(x, width, length):
    """The stress at the deck's toe under one patch, by a solve of its own and its nodal forces."""
    meshed, solver = strip()
    patch = Footprint(x, 0, width, length).patch(meshed.outline.bay, "")
    solution = solver.solve({"": face_forces(meshed.mesh, patch_stress(patch, 2))})
    lines = [line for line in meshed.lines if line.name == "deck_toe"]
    return read_lines(stress_field(solution), lines, [DONG], [""])[0].stress[0, 0, 0, 0]


def years(case):
    return ws.run(case).row("deck_toe", "ttwt").years


def by_hand(cycles, per_year):
    """From (range, cycles for each vehicle), all of one sign."""
    assert np.ptp(np.sign([stress for stress, _ in cycles])) == 0
    return 1 / (per_year * sum(count * abs(stress / 90) ** 3 / 2e6 for stress, count in cycles))


def test_model_3_spreads_through_the_surfacing_and_across_the_lane():
    cycles = [(60e3 * per_newton(250 + x, 500, 500), 4 * share) for x, share in SPREAD.items()]
    case = deck({"x": 250, "surfacing": 50}, model="flm3", category=2)
    assert years(case) == pytest.approx(by_hand(cycles, 5e5), rel=3e-3)


@pytest.mark.parametrize(
    ("mix", "percent"),
    [("long", [20, 5, 50, 15, 10]), ("medium", [40, 10, 30, 15, 5]), ("local", [80, 5, 5, 5, 5])],
)
def test_model_4_has_its_lorries_and_their_tyres(mix, percent):
    lorries = [
        "70A 130B",
        "70A 120B 120B",
        "70A 150B 90C 90C 90C",
        "70A 140B 90B 90B",
        "70A 130B 90C 80C 80C",
    ]

    def wheel(kind, x):
        twins = (per_newton(x - 160, 220, 320) + per_newton(x + 160, 220, 320)) / 2
        return twins if kind == "B" else per_newton(x, {"A": 220, "C": 270}[kind], 320)

    cycles = [
        (500 * int(axle[:-1]) * wheel(axle[-1], 300 + x), each / 100 * share)
        for lorry, each in zip(lorries, percent, strict=True)
        for axle in lorry.split()
        for x, share in {-50: 0.25, 0: 0.75}.items()
    ]
    case = deck({"x": 300}, model="flm4", mix=mix, category=1, paths=[-50, 0], shares=[1, 3])
    assert years(case) == pytest.approx(by_hand(cycles, 2e6), rel=3e-3)


def test_aashtos_truck_has_its_dynamic_allowance_and_both_wheels_in_any_units():
    def axle(kips, width):
        return 1.15 * kips / 2 * 4448.22 * sum(per_newton(x, width, 254) for x in (254, -508))

    joint = {k: f"{v} mm" if k in deck({}).joint.lengths else v for k, v in JOINT.items()}
    load = {"wheel": {"x": 10}, "traffic": {"model": "aashto", "vehicles_per_year": 1e6}}
    load["traffic"]["track"] = "762 mm"
    result = ws.run(ws.Case(units="in", joint=joint, model=MODEL, load=load, fatigue=FATIGUE))
    row, cycles = result.row("deck_toe", "ttwt"), [(axle(8, 254), 1), (axle(16, 508), 4)]
    assert row.years == pytest.approx(by_hand(cycles, 1e6), rel=0.01)  # the mesh is not the same
    assert row.influence["wheels"] == pytest.approx([10, -20])
    assert any("Unchecked" in text and "dynamic allowance" in text for text in result.warnings)


def test_counting_each_passage_once_equals_counting_the_whole_traffic():
    stops = np.linspace(0, 4000, 9)
    history = traffic(named_fleet("flm4", "medium"), stops, None)
    assert history.times.sum() == 2000
    stress = np.random.default_rng(0).normal(size=history.size) / 1e3
    found = history.cycles(stress)
    whole = ws.rainflow((history.samples @ stress)[history.order], repeating=True)
    for slope in (1, 3, 9):
        expected = whole.counts @ whole.ranges**slope
        assert found.counts @ found.ranges**slope == pytest.approx(expected)


def test_two_axles_on_a_triangular_influence_line():
    """Model 3's tandem on a line of 1 MPa/kN at the middle of 4 m: a plateau of 60·(1 + 0.4)."""
    fleet = named_fleet("flm3")
    history = traffic(fleet, np.array([0.0, 2000, 4000]), None)
    ranges, _, counts = history.cycles(np.array([0, 0, 0, 1e-3, 0, 0]))
    assert counts[ranges > 1e-9].sum() == 2 * 50
    assert ranges[ranges > 1e-9] == pytest.approx(84)


@pytest.mark.parametrize("traffic", [{"model": "aashto"}, {"model": "flm3"}])
def test_the_search_finds_the_worst_of_all_lanes(traffic, monkeypatch):
    case = deck({}, vehicles_per_year=1e6, **traffic)
    case = case.with_values({"fatigue.curve": "ec3:90", "model.methods": ["ttwt"]})
    found = ws.run(case)
    x, other = (row := found.row("deck_toe", "ttwt")).influence["wheels"]
    there = case.with_values({"load.wheel.x": x, "load.traffic.track": x - other})
    assert years(there) == pytest.approx(row.years, rel=3e-3)
    monkeypatch.setattr(rolling, "worst_lanes", lambda _, amounts, __: list(range(len(amounts))))
    every = [row.years for row in ws.run(case).rows]
    assert [row.years for row in found.rows] == pytest.approx(every, rel=0.01)


def test_a_deck_goes_from_its_traffic_category_to_a_verdict_in_years():
    model = {"dimension": 3, "notch_radius": 0, "refinement": 0.4, "element_size": 1}
    case = ws.Case(
        joint=JOINT | {"width": 2000},
        model=model | {"methods": ["lse_0410"]},
        load={"traffic": {"model": "flm3", "category": 1}},
        fatigue={"required_years": 100},
        check={"code": "en1993"},
    )
    result = ws.run(case)
    check, row = result.check, result.row(result.check.site, result.check.method)
    assert check.verdict == "fail"
    assert check.utilisation == pytest.approx(100 / row.years)
    assert row.years == pytest.approx(row.repeats * 100 / 2e6)
    assert "the spread across the lane" in check.unchecked


def test_a_crack_grows_in_a_given_lane_as_under_the_same_standing_wheel():
    wheel = {"x": 250, "width": 400, "length": 400}
    rolled = deck(wheel, 60e3, paths=[0])
    lives = [
        ws.grow_crack(case, "deck_toe").cycles
        for case in (rolled, rolled.with_values({"load.traffic": None}))
    ]
    assert lives[0] == pytest.approx(lives[1], rel=0.01)
    with pytest.raises(ws.InputError, match=r"give load\.wheel\.x"):
        ws.grow_crack(rolled.with_values({"load.wheel.x": None}), "deck_toe")


@pytest.mark.parametrize(
    ("wheel", "traffic", "message"),
    [
        ({}, {"model": "flm4"}, "needs a mix"),
        ({}, {"model": "flm3", "mix": "long"}, "mix is for"),
        ({}, {"model": "aashto", "category": 1}, "give vehicles_per_year"),
        ({}, {"model": "flm3", "category": 1, "vehicles_per_year": 5}, "not both"),
        ({}, {"model": "flm3", "axle_positions": [0, 1]}, "its own axles"),
        ({}, {"model": "flm3", "force": 6e4}, "remove load.force_range"),
        ({"width": 300}, {"model": "flm3"}, "remove load.wheel.width"),
        ({}, {"model": "flm3", "track": 2}, "less than a wheel's width"),
        ({"x": 600}, {"model": "flm3"}, "hangs over"),
        ({"x": 0}, {"force": 6e4}, "a deck needs load.wheel"),
    ],
)
def test_keys_that_contradict_each_other_are_refused(wheel, traffic, message):
    with pytest.raises(ws.InputError, match=message):
        ws.run(deck(wheel, **traffic))

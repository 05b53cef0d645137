"""`weldstress initiation`, on the worked example of Ho and Lawrence (1983)."""

import json
import math
import runpy

import pytest
from pytest import approx

import weldstress as ws
from geometries.joints import JOINTS
from weldstress.workflows.initiation import initiation_life

KSI = 6.894757293
MODEL = {"initiation.source": "model"}


@pytest.fixture(scope="module")
def life(cases):
    def rows(values):
        result = initiation_life(ws.load_case(cases / "initiation.toml", values))
        return {row.site: row for row in result.rows} | {"warnings": " ".join(result.warnings)}

    return rows


def test_worked_example(run, cases, tmp_path):
    document = run("initiation", cases / "initiation.toml", "--json", "--out", tmp_path)
    assert document == json.loads((tmp_path / "initiation.json").read_text(encoding="utf-8"))
    root, toe = document["results"]
    assert (document["format"], document["governing"], root["site"]) == (1, "root", "root")
    assert toe["notch_factors"] == approx({"membrane": 2.7294, "bending": 1.7604}, abs=5e-5)
    assert (toe["local_peak"], toe["local_valley"]) == approx((60.69, -12.46), abs=5e-3)
    found = 2 * toe["initiation_cycles"], toe["propagation_cycles"], toe["cycles"]
    assert found == approx((415_700, 157_900, 365_800), abs=50)
    assert toe["final_size"] == approx(0.2836, abs=5e-5)
    manual = (cases.parent / "docs" / "initiation.md").read_text(encoding="utf-8")
    names = [
        *document,
        *toe,
        *type(ws.load_case(cases / "initiation.toml").initiation).model_fields,
    ]
    assert [name for name in names if f"`{name}`" not in manual] == []
    text = run("initiation", cases / "initiation.toml")
    assert "3.66e5" in text and "formulas came out unsafe" in text


def test_without_relaxation_and_as_equal_cycles_of_a_spectrum_or_history(life, tmp_path):
    (tmp_path / "h.csv").write_text("membrane,bending\n" + "25,8\n0,0\n" * 5)
    no_ranges = dict.fromkeys(("load.membrane_range", "load.bending_range"))
    for values, per_repeat in (
        ({"initiation.relaxation": False}, None),
        ({"load.spectrum": {"scale": [1, 1], "cycles": [2, 3]}}, 5),
        ({"load.history": {"file": str(tmp_path / "h.csv")}} | no_ranges, 5),
    ):
        toe = life(values)["toe"]
        found = 2 * toe.initiation_cycles, toe.propagation_cycles
        assert found == approx((127_300, 157_900), abs=50)
        assert toe.repeats == (per_repeat and approx(toe.cycles / per_repeat))


@pytest.mark.parametrize("source", ["formulas", "model"])
def test_the_joint_turned_over_and_in_millimetres(life, source):
    upright = life({"initiation.source": source})
    sizes = {"thickness": 12.7, "attachment_thickness": 12.7, "leg": 10.16, "leg_attachment": 10.16}
    stresses = {"load.membrane_range": 25, "load.bending_range": 8}
    stresses |= {"initiation.static_bending": -2, "initiation.residual_stress": 34}
    turned = life(
        {"initiation.source": source, "units": "mm", "load.reverse_bending": True}
        | {f"joint.{key}": value for key, value in sizes.items()}
        | {key: value * KSI for key, value in stresses.items()}
    )
    for site in ("toe", "root"):  # lives go as up to the twelfth power of a stress
        assert turned[site].cycles == approx(upright[site].cycles, rel=0.02)
    assert ("with the model's notch factor" in turned["warnings"]) == (source == "model")


def test_the_models_notch_factors_against_another_solver():
    """K_t at a radius of 1 mm, by NGSolve; the joint is scaled so that this is the critical one."""
    strength = 500
    scale = 0.0254 * (300 * KSI / strength) ** 1.8
    sizes = dict.fromkeys(("thickness", "attachment_thickness"), 12 * scale)
    sizes |= dict.fromkeys(("leg", "leg_attachment"), 7.071 * scale)
    case = ws.Case(
        joint={"type": "cruciform", "load_carrying": True, **sizes},
        load={"membrane_range": 100},
        initiation={"toe_tensile_strength": strength, "root_tensile_strength": strength},
    )
    result = initiation_life(case)
    rows = result.table().set_index("site")
    found = [rows.notch_factors[site]["membrane"] for site in ("toe", "root")]
    assert found == approx([(1 + 4.56) / 2, (1 + 5.57) / 2], rel=0.005)
    assert rows.initial_size["toe"] == approx(0.0198 * 12 * scale / 3.56, rel=0.01)

    # At R = 0 their law takes the whole range, so the root grows as any crack does.
    crack = ws.grow_crack(case.with_values({"crack.law": "ho:soft-weld"}), "root")
    assert rows.propagation_cycles["root"] == approx(crack.cycles, rel=1e-3)
    edge = {"crack.law": "ho:haz", "crack.shape": "edge"}
    edge |= {f"crack.{key}": rows[key]["toe"] for key in ("initial_size", "final_size")}
    crack = ws.grow_crack(case.with_values(edge), "toe")
    assert rows.propagation_cycles["toe"] == approx(crack.cycles, rel=5e-3)


def test_a_force_has_its_notch_factor_halfway_between_notch_and_hot_spot_stress():
    tables = JOINTS["rib_to_deck"].example
    case = ws.Case(**(tables | {"joint": {"type": "rib_to_deck", **tables["joint"]}}))
    rows = {row.site: row for row in initiation_life(case).rows}
    assert sorted(rows) == ["deck_toe", "rib_toe", "root"]
    toe = rows["deck_toe"]
    stress = ws.run(case.with_values({"model.notch_radius": toe.critical_radius})).table()
    notch = stress.set_index(["site", "method"]).stress_range["deck_toe", "notch"]
    assert 5 * toe.notch_factors["force"] == approx((notch + 31.96) / 2, rel=0.005)


@pytest.mark.parametrize(("name", "fat"), [("t_joint", 80), ("butt", 80), ("cover_plate", 50)])
def test_a_toe_governs_where_the_weld_carries_little(name, fat):
    tables = JOINTS[name].example
    case = ws.Case(joint={"type": name, **tables["joint"]}, load={"membrane_range": 200})
    weakest = initiation_life(case).rows[0]
    assert weakest.site == "toe"
    assert 2e6 * (fat / 200) ** 3 < weakest.cycles < math.inf  # a mean life exceeds the design one


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("joint.convexity=0.02", "know no joint.convexity"),
        ("material.name=aluminium", "is for steel"),
        ("initiation.toe_tensile_strength=90", "not both"),
        ("initiation={root_tensile_strength=900}", "initiation.root_tensile_strength"),
        ("initiation.residual_stress=355", "give it in ksi"),
        ("load.weibull={shape=1,cycles=1e8}", "give load.spectrum"),
        ("load.membrane_range=0 load.bending_range=0", "no load"),
    ],
)
def test_bad_input(run, cases, settings, message):
    options = [f"--set={setting}" for setting in settings.split()]
    assert message in run("initiation", cases / "initiation.toml", *options, status=2)


def test_the_manual_shows_the_comparison_with_their_tests(cases):
    script = runpy.run_path(str(cases / "compare_initiation.py"))
    manual = (cases.parent / "docs" / "initiation.md").read_text(encoding="utf-8")
    assert script["line"]("root", "formulas") == "| root | formulas | 9 | 1.33 | 1.94 | 4.50 | 9 |"
    for site in ("toe", "root"):
        assert script["line"](site, "formulas") in manual

"""The likely life: its formula by hand, its bounds against sampling, its limits and its outputs."""

import json
import math
import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas
import pytest
from scipy.stats import multivariate_normal, norm

import weldstress as ws
from geometries.joints import JOINTS
from postproc.fracture.prediction.calibration import Scatter, calibration
from postproc.fracture.prediction.forecast import Forecast, Specimen, belief
from weldstress.case.template import new_case
from weldstress.workflows import predict as workflow

DATA = tomllib.loads(
    (Path(__file__).parents[2] / "postproc/fracture/data/calibration.toml").read_text("utf-8")
)
JOINT = {"type": "cruciform", "thickness": 12, "attachment_thickness": 12, "leg": 8}
CASE = ws.Case(
    joint=JOINT | {"leg_attachment": 8, "load_carrying": False},
    load={"membrane_range": 200, "ratio": 0.1},
    fatigue={"yield_strength": 355},
)
SOLVED = {}


@pytest.fixture(autouse=True)
def _solve_each_joint_once(monkeypatch):
    def solve(case, progress, really=workflow.solve_sites):
        if case.solve_key() not in SOLVED:
            SOLVED[case.solve_key()] = really(case, progress)
        return SOLVED[case.solve_key()]

    monkeypatch.setattr(workflow, "solve_sites", solve)


def predict(tests=None, **changes):
    values = {key.replace("__", "."): value for key, value in changes.items()}
    return ws.predict(CASE.with_values(values), tests)


@cache
def plain():
    return predict()


def width(result):
    return math.log10(result.upper_cycles / result.lower_cycles)


def own(factor, count=3, runout=False):
    """Tests at the case's own load, which last so many times its median."""
    lives = plain().median_cycles * factor * np.geomspace(0.9, 1 / 0.9, count)
    return ws.Tests(np.full(count, 200.0), lives, np.full(count, runout))


def test_the_median_is_the_manuals_formula():
    terms = DATA["terms"]
    changes = {"load__ratio": 0.4, "fatigue__yield_strength": 710, "load__membrane_range": 300}
    welded = predict(**changes)
    x = math.log10(welded.sites[0]["growth_cycles"]) - 5
    line = terms["intercept"] + terms["growth"] * x + terms["ratio"] * 0.3
    line += terms["yield_strength"] * math.log10(2)
    assert math.log10(welded.median_cycles) == pytest.approx(line, abs=1e-4)
    gain = terms["peened"] + terms["treated_growth"] * x + terms["peened_ratio"] * 0.3
    treated = predict(**changes, fatigue__improvement="hfmi")
    assert math.log10(treated.median_cycles) == pytest.approx(line + gain, abs=1e-4)


def test_the_median_is_near_the_codes_mean_curve():
    """BS 7608's mean curve for this detail, class F, is N·S³ = 1.726e12."""
    assert plain().site == "toe"
    assert 1 / 2 < plain().median_cycles / (1.726e12 / 200**3) < 2
    assert plain().widened == []


def test_the_bounds_hold_95_percent_of_sampled_specimens():
    result, scatter = predict(load__membrane_range=300), DATA["scatter"]
    line, (shop, series, turn, spread, own) = (
        math.log10(result.median_cycles),
        np.random.default_rng(0).normal(size=(5, 400_000)),
    )
    specimen = np.exp(scatter["specimen_spread"] * spread)
    specimen *= scatter["specimen"] / np.sqrt((specimen**2).mean())
    lives = line + scatter["laboratory"] * shop + scatter["series"] * series + specimen * own
    lives += scatter["slope"] * (line - 5.5) * turn
    bounds = np.log10([result.lower_cycles, result.upper_cycles])
    assert np.quantile(lives, [0.025, 0.975]) == pytest.approx(bounds, abs=0.006)


@pytest.mark.parametrize("stress", [300, 150, 70, 30])
@pytest.mark.parametrize(("bound", "share"), [("lower", 0.025), ("median", 0.5), ("upper", 0.975)])
def test_the_probability_of_failure_is_the_inverse_of_the_bounds(stress, bound, share):
    life = getattr(predict(load__membrane_range=stress), f"{bound}_cycles")
    result = predict(load__membrane_range=stress, fatigue__required_cycles=life)
    assert result.failure_probability == pytest.approx(share, abs=1e-5)


def test_tests_update_it_as_the_normal_model_does_in_closed_form():
    model = replace(calibration(), knee=99, scatter=Scatter(0.3, 0.4, 0, 0.2, 0))
    outlooks = [replace(plain().evidence.forecast.likely, knee=99)]
    line, offsets = outlooks[0].line, [0.5, 0.7, 0.9]
    known = belief(model, [Specimen(outlooks, line + each, False) for each in offsets])
    variance = 1 / (1 / 0.5**2 + 3 / 0.2**2)
    expected = norm(line + variance * sum(offsets) / 0.2**2, math.sqrt(variance + 0.2**2))
    for share in (0.025, 0.5, 0.975):
        found = math.log10(Forecast(known, outlooks).cycles(share))
        assert found == pytest.approx(expected.ppf(share), abs=2e-3)


def test_more_tests_narrow_the_bounds_and_draw_the_median_to_them():
    results = [plain(), *(predict(own(0.4, count)) for count in (2, 3, 12))]
    assert np.all(np.diff([width(each) for each in results]) < 0)
    assert np.all(np.diff([each.median_cycles for each in results]) < 0)
    assert results[-1].median_cycles == pytest.approx(0.4 * plain().median_cycles, rel=0.03)
    assert results[-1].without_tests["median_cycles"] == plain().median_cycles


def test_a_run_out_is_only_a_lower_bound():
    early, late, failed = (
        predict(own(*each)).median_cycles for each in ((0.01, 3, True), (2, 3, True), (2, 3))
    )
    assert early == pytest.approx(plain().median_cycles, rel=0.01)
    assert late > failed > plain().median_cycles


def test_tests_of_another_joint_are_refused():
    with pytest.raises(ws.InputError, match="times shorter than published tests"):
        predict(own(1e-3))


@pytest.mark.parametrize("improvement", ["none", "ground", "hfmi"])
def test_a_worse_load_or_weld_never_gains_life(improvement):
    def lives(**changes):
        result = predict(fatigue__improvement=improvement, **changes)
        return np.array([result.lower_cycles, result.median_cycles])

    by_stress = [lives(load__membrane_range=s) for s in (40, 80, 120, 200, 300, 450)]
    assert np.all(np.diff(by_stress, axis=0) < 0)
    assert np.all(np.diff([lives(load__ratio=r) for r in (-1, 0, 0.3, 0.5, 0.8)], axis=0) < 0)
    for worse in ({"joint__undercut": 0.5}, {"fatigue__misalignment": {"offset": 1}}):
        assert np.all(lives(**worse) < lives())
    assert np.all(lives() >= [plain().lower_cycles, plain().median_cycles])


def test_inches_give_the_same_life():
    joint = {
        key: f"{value} mm" if key in CASE.joint.lengths else value
        for key, value in CASE.to_dict()["joint"].items()
    }
    load, fatigue = {"membrane_range": "200 MPa", "ratio": 0.1}, {"yield_strength": "355 MPa"}
    result = ws.predict(ws.Case(units="in", joint=joint, load=load, fatigue=fatigue))
    assert result.median_cycles == pytest.approx(plain().median_cycles, rel=0.01)


def test_a_spectrum_is_miners_sum_with_wider_bounds():
    spectrum = {"scale": [1.5, 1], "cycles": [10, 90], "repeats_per_year": 50}
    result = predict(load__spectrum=spectrum, fatigue__required_years=20)
    repeats = 1 / (
        10 / predict(load__membrane_range=300).median_cycles + 90 / plain().median_cycles
    )
    assert result.median_repeats == pytest.approx(repeats, rel=1e-3)
    assert result.median_years == pytest.approx(repeats / 50, rel=1e-3)
    assert result.required_cycles == 20 * 50 * 100
    assert width(result) > width(plain())
    assert [each["reason"] for each in result.widened] == ["variable amplitude"]


def test_small_fillets_that_carry_the_load_crack_from_the_root():
    small = {"joint__load_carrying": True, "joint__leg": 5, "joint__leg_attachment": 5}
    result = predict(**small, load__membrane_range=100)
    assert result.site == "root"
    assert any("widened for: a crack from a root" in text for text in result.warnings)
    treated = predict(**small, load__membrane_range=100, fatigue__improvement="hfmi")
    assert treated.median_cycles == pytest.approx(result.median_cycles, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"load__membrane_range": 30}, "over 10,000,000 cycles"),
        ({"load__ratio": 0.7}, "stress ratio outside"),
        ({"fatigue__yield_strength": 1500}, "yield strength outside"),
    ],
)
def test_outside_the_tests_the_bounds_widen_and_it_says_why(changes, reason):
    result = predict(**changes)
    assert width(result) > width(plain())
    assert any("widened" in text and reason in text for text in result.warnings)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"material__name": "aluminium"}, "steel alone"),
        ({"check": {"code": "dnv", "environment": "seawater_cp"}}, "in air alone"),
        ({"fatigue__curve": "dnv:D:corrosion"}, "in air alone"),
        ({"load__shear_range": 30}, "calibrated with load.shear_range"),
        ({"load__along_range": 30}, "calibrated with load.along_range"),
        ({"model__contact": True}, "calibrated with model.contact"),
        ({"load__membrane_range": 0}, "no load"),
        ({"load__membrane_range": 3000}, "under 1,000 cycles"),
    ],
)
def test_what_was_not_calibrated_is_refused(changes, message):
    with pytest.raises(ws.InputError, match=message):
        predict(**changes)


@pytest.mark.parametrize("name", JOINTS)
def test_each_joint_is_predicted_or_refused_by_name(name):
    case = ws.Case(**tomllib.loads(new_case(name)))
    if case.joint.is_solid or name == "orthotropic_deck":
        with pytest.raises(ws.InputError, match=f"no prediction is calibrated for {name}"):
            ws.predict(case)
        return
    result = ws.predict(case.with_values({"model.dimension": 2}))
    assert 1e3 < result.lower_cycles < result.median_cycles < result.upper_cycles
    assert "not a design life" in result.warnings[0]


def test_a_narrow_cover_plate_is_refused(example):
    with pytest.raises(ws.InputError, match="turns a corner"):
        ws.predict(example("cover_plate", width=200, cover_width=100, model__dimension=3))


def test_shear_in_a_history_is_refused(tmp_path):
    (path := tmp_path / "log.csv").write_text("membrane,shear\n0,0\n200,0\n0,50\n")
    with pytest.raises(ws.InputError, match=r"shear in load\.history"):
        predict(load__history={"file": str(path)})


def test_design_factors_are_named_and_not_applied():
    result = predict(fatigue__strength_factor=1.35, check={"code": "iiw"})
    assert result.median_cycles == plain().median_cycles
    assert all(any(key in text for text in result.warnings) for key in ("strength_f", "[check]"))


def test_the_command_reads_a_sheet_and_reports_the_band(command):
    Path("tests.csv").write_text(
        "Specimen;Stress range (ksi);R;Cycles\nA;29,0;0,1;210000\nB;21,8;0,5;480000\n"
        "C;11,6;0,1;>5e6\n"
    )
    Path("case.toml").write_text(new_case("butt"))
    done = command("predict", "case.toml", "--tests", "tests.csv", "--json", "--out", "out")
    tests = pandas.DataFrame(done.json["tests"])
    assert list(tests.stress_range) == pytest.approx([199.9, 150.3, 80.0], abs=0.1)
    assert (list(tests.ratio), list(tests.runout)) == ([0.1, 0.5, 0.1], [False, False, True])
    assert json.loads(Path("out/prediction.json").read_text("utf-8")) == done.json
    assert {"site", "median_cycles", "lower_cycles", "upper_cycles"} <= set(done.json)
    assert "not for design" in Path("out/report.html").read_text("utf-8")


def test_the_picture_has_the_median_the_design_curve_and_the_tests():
    from matplotlib.figure import Figure

    result = predict(own(1), model__methods=["nominal"])
    lines = {x.get_gid(): x.get_xydata() for x in result.plot("sn", ax=Figure().subplots()).lines}

    def at_200(name):
        lives, ranges = np.log(lines[name]).T
        return math.exp(np.interp(math.log(200), ranges, lives))

    assert at_200("median") == pytest.approx(result.median_cycles, rel=0.01)
    assert at_200("design") == pytest.approx(2e6 * (80 / 200) ** 3, rel=0.01)
    assert lines["failures"][:, 0] == pytest.approx(own(1).cycles)


def test_a_study_tabulates_it_and_keeps_the_design_lives_of_a_refused_case(tmp_path):
    sweep = {"material.name": ["steel", "aluminium"]}
    case = CASE.with_values({"sweep": sweep, "model.methods": ["lse_0410"]})
    table = ws.run_study(case, tmp_path, jobs=1, predict=True).table()
    steel, aluminium = (table[table["material.name"] == n].iloc[0] for n in sweep["material.name"])
    assert steel.median_cycles == pytest.approx(plain().median_cycles, rel=1e-4)
    assert aluminium.cycles > 0 and "steel alone" in aluminium.prediction_notes


def test_the_fits_likelihood_is_the_multivariate_normals():
    from mixed import log_likelihoods

    residual, z = np.array([0.3, -0.1, 0.2, 0.5, 0.4]), np.array([-0.5, 0.2, 0.9, -0.3, 0.6])
    series, runout = np.array([0, 0, 0, 1, 1]), np.arange(5) == 4
    same = series[:, None] == series
    covariance = 0.2**2 + same * (0.15**2 + 0.25**2 * np.outer(z, z)) + 0.18**2 * np.eye(5)
    gain = np.linalg.solve(covariance[:4, :4], covariance[4, :4])
    last = norm(gain @ residual[:4], math.sqrt(covariance[4, 4] - gain @ covariance[4, :4]))
    expected = multivariate_normal(cov=covariance[:4, :4]).logpdf(residual[:4]) + last.logsf(0.4)
    found = log_likelihoods(residual, z, runout, series, np.zeros(2, int), (0.2, 0.15, 0.25, 0.18))
    assert found == pytest.approx([expected], abs=1e-4)


def test_a_users_own_model_is_refused():
    with pytest.raises(ws.InputError, match="joint"):
        ws.predict(ws.Case(source={"file": "frame.frd"}))

"""A case with a [source], on the example's frame: its loads, its answer and its refusals."""

import json
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
import pyvista as pv
from pytest import approx
from scipy.signal import lfilter

import weldstress as ws
from fea.formats import frd
from fea.formats.shared.reading import read_results
from postproc.life import screening

CASES = Path(__file__).parents[2] / "cases"
FRAME = CASES / "frame.frd"
FLANGE = [{"name": "flange", "through": [[0, 0, 252], [0, 48, 252]]}]


def run(load, **tables):
    usual = {"source": {"file": FRAME}, "weld": FLANGE, "model": {"methods": ["dong"]}}
    return ws.run(ws.Case(**usual | {"load": load} | tables))


def table(folder, heading, rows):
    np.savetxt(folder / "h.csv", rows, "%.5g", ",", header=heading, comments="")
    return folder / "h.csv"


def test_what_welds_prints_is_a_case_that_gives_the_same_answer(command):
    shutil.copy(FRAME, "frame.frd")
    printed = command("welds", "frame.frd", "--out", "welds.png")
    assert Path("welds.png").stat().st_size and len(tomllib.loads(printed.out)["weld"]) == 18
    Path("c.toml").write_text(printed.out)
    named = command("run", "c.toml", "--json").json["welds"]
    found = ws.run(ws.Case(source={"file": FRAME}, load={"steps": {2: 1}})).welds
    assert {w["name"]: w["cycles"] or np.inf for w in named} == {w.name: w.cycles for w in found}
    lines = command("welds", "frame.frd", "--json").json["welds"]
    assert sum(line["length"] for line in lines) == approx(2 * 384 + 4 * 96 + 2 * 456)


def test_the_example_is_ranked_saved_drawn_and_read_back(command):
    shown = command("run", CASES / "frame.toml", "--out", "out")
    assert "PASS to IIW" in shown.out and "reading load case 2 of 2" in shown.err
    assert "picture is missing" not in shown.err
    assert "Each weld has the colour" in Path("out/report.html").read_text(encoding="utf-8")
    result = ws.load_result("out")
    assert result.to_dict() == json.loads(Path("out/results.json").read_text(encoding="utf-8"))
    used = [weld.utilisation for weld in result.welds]
    assert used == sorted(used, reverse=True) and used[0] == result.check.utilisation
    first = result.welds[0]
    assert first.method == "lse_0515"  # as the elements are as long as the plates are thick
    assert first.cycles == approx(2e6 * (90 / first.stress_range) ** 3)
    lines = pv.read("out/welds.vtu")
    assert lines["stress_range"].max() == approx(first.stress_range)
    assert lines.points[lines["stress_range"].argmax()] == approx(first.position, abs=1e-3)
    assert set(lines["weld"]) == set(range(1, 19)) and lines["utilisation"].max() == used[0]
    assert ws.run(ws.Case(**result.inputs)).save("out") == ()


def test_every_way_to_vary_the_load_cases_agrees(tmp_path):
    [plain] = run({"steps": {1: 1, 2: -1}}).rows
    swing = np.tile([[0, 1], [1, 0]], (5, 1))
    drives = {"file": table(tmp_path, "step_1,LC2", swing), "repeating": True}
    assert run({"history": drives}).rows[0].cycles == approx(plain.cycles)
    drives |= {"file": table(tmp_path, "side,down", swing), "columns": {"2": "side", "1": 2}}
    assert run({"history": drives}).rows[0].cycles == approx(plain.cycles)
    scales = {"file": table(tmp_path, "load", [0, 2, 0, 2]), "repeating": True}
    halves = {"steps": {1: 0.5, 2: -0.5}}
    assert run(halves | {"history": scales}).rows[0].cycles == approx(plain.cycles)
    blocks = {"spectrum": {"scale": [2], "cycles": [7]}}
    assert run(halves | blocks).rows[0].repeats == approx(plain.cycles / 7)
    [inches] = run({"steps": {1: 1, 2: -1}}, units="in", source={"file": FRAME, "units": "mm"}).rows
    assert inches.cycles == approx(plain.cycles)
    assert inches.stress_range == approx(plain.stress_range / 6.894757)


@pytest.mark.parametrize(
    "fatigue", [{}, {"residual_stress": "low"}, {"misalignment": {"factor": 1.5}}]
)
def test_a_screened_history_finds_the_worst_place_of_every_weld(fatigue, tmp_path, monkeypatch):
    noise = np.random.default_rng(1).normal(size=(1500, 2))
    samples = np.column_stack([0.1 * lfilter([1], [1, -0.95], noise[:, 0]) + 0.5, 3 * noise[:, 1]])
    load = {"history": {"file": table(tmp_path, "step_1,step_2", samples)}}
    tables = {"weld": [], "model": {"methods": ["lse_0515"]}, "fatigue": fatigue}
    every = {row.site: row.design_range for row in run(load, **tables).rows}
    monkeypatch.setattr(screening, "_AFFORDABLE", 0)
    rows = run(load, **tables).rows
    assert {row.site: row.design_range for row in rows} == approx(every, rel=0.005)
    assert all(row.evidence.reading.shortlist is not None for row in rows)


def test_a_weld_with_a_toe_on_an_edge_is_checked_there_too(tmp_path):
    """Two plates of an L in one plane, under a stress that is the same everywhere."""
    grid = pv.StructuredGrid(*np.mgrid[0:49:4, 0:49:4, 0:1] * 1.0)
    grid = grid.extract_cells((grid.cell_centers().points[:, :2] < 24).any(axis=1))
    grid.clear_data()
    for name, stress in (("S_top", 130), ("S_bottom", 70)):
        grid.cell_data[name] = np.tile([stress, 0, 0, 0, 0, 0.0], (grid.n_cells, 1))
    grid.save(tmp_path / "l.vtu")
    source = {"file": tmp_path / "l.vtu", "thickness": "1 cm"}
    result = ws.run(
        ws.Case(source=source, check={"code": "en1993"}, fatigue={"required_cycles": 1e5})
    )
    [weld] = result.welds
    assert (weld.form, weld.position, weld.method) == ("corner", (24, 24, 0), "lse_edge")
    assert weld.stress_range == approx(130) and result.check.verdict == "pass"


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"load": {}}, "has steps 1 to 2; say in .load. which sum"),
        ({"load": {"steps": {3: 1}}}, "load.steps names step 3"),
        ({"load": {"steps": {"a": 1}}}, "each step's number"),
        ({"load": {"steps": {1: 0}}}, "not all may be 0"),
        ({"load": {"membrane_range": 5}}, "load.membrane_range is for a .joint."),
        ({"load": {"steps": {1: 1}, "spectrum": {"stress_range": [9], "cycles": [1]}}}, "scale"),
        ({"model": {"refinement": 2}}, "model.refinement is for a .joint."),
        ({"model": {"methods": ["nominal"]}}, "no nominal stress"),
        ({"check": {"code": "iiw", "approach": "nominal"}}, "no nominal stress"),
        ({"check": {"code": "iiw", "classes": {"flang": 71}}}, "no such site"),
        ({"weld": [{"name": "a", "thru": []}]}, "number 1: unknown key weld.thru; did you mean"),
        ({"weld": FLANGE * 2}, "stands 2 times"),
        ({"weld": {"name": "a"}}, "two brackets"),
        ({"weld": [{"name": "a"}]}, "needs nodes or through"),
        ({"weld": [{"name": "a", "nodes": "TOP"}]}, "source.deck"),
        ({"weld": [{"name": "a", "through": [900, 0, 0]}]}, "not on one of the model's weld lines"),
        ({"weld": [FLANGE[0] | {"plates": [3]}]}, "no plate 3"),
        ({"source": {"file": FRAME, "units": "m"}}, "give the file's source.units"),
        ({"source": {"file": FRAME, "deck": "none.inp"}}, "there is no deck"),
        ({"source": {"file": CASES / "frame.inp"}}, "solve it"),
        ({"source": None}, "joint is missing"),
        ({"joint": tomllib.loads((CASES / "cruciform.toml").read_text())["joint"]}, "not both"),
    ],
)
def test_bad_input_is_named(tables, words):
    with pytest.raises(ws.InputError, match=words):
        run(**{"load": {"steps": {1: 1}}} | tables)


def test_a_notch_check_of_shells_is_incomplete():
    tables = {"check": {"code": "iiw", "approach": "notch"}, "fatigue": {"required_cycles": 1e4}}
    check = run({"steps": {1: 1}}, **tables).check
    assert check.verdict == "incomplete" and "no notch stress at flange" in check.reasons[0]


def test_a_column_that_is_no_step_is_not_dropped(tmp_path):
    with pytest.raises(ws.InputError, match="name them after the file's steps"):
        run({"history": {"file": table(tmp_path, "step_1,wind", np.eye(2))}})


@pytest.mark.parametrize(
    "words",
    [
        "draw",
        "converge",
        "export m.inp",
        "crack",
        "initiation",
        "predict",
        "size --vary joint.leg",
        "study --out s",
    ],
)
def test_what_needs_a_joint_refuses_a_source(words, command):
    name, *more = words.split()
    outcome = command(name, CASES / "frame.toml", *more)
    assert outcome.status == 2 and "needs a case with a [joint]" in outcome.err


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
def test_the_examples_deck_gives_its_results_by_either_parser(tmp_path, monkeypatch):
    from shell_models import solved

    deck = (CASES / "frame.inp").read_text().replace("NODE OUTPUT", "NODE FILE")
    (tmp_path / "f.inp").write_text(deck.replace("ELEMENT OUTPUT", "EL FILE"))
    usual = read_results(file := solved(tmp_path / "f"), 1).arrays
    assert usual["STRESS"] == approx(read_results(FRAME, 1).arrays["STRESS"], abs=0.002)
    monkeypatch.setattr(frd, "_LARGE", 0)
    quick = read_results(file, 1).arrays
    assert list(quick) == ["DISP", "STRESS"]
    for name, values in quick.items():
        np.testing.assert_allclose(values, usual[name], rtol=1e-14)

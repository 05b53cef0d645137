"""`weldstress flaw` and `weldstress maddox`, and the assessment behind them."""

import csv
import json
import math
import sys

import pytest
from pytest import approx

from postproc.fracture.flaws import Flaw
from weldstress.cli import main
from weldstress.workflows.flaw import assess_flaw

GROWTH = 5.21e-13 / 2 * (2 / math.sqrt(math.pi)) ** 3  # N·Δσ³·GROWTH = a_i^−½ − a_f^−½


@pytest.fixture
def run(monkeypatch, capsys):
    def run(line, *paths, status=0):
        monkeypatch.setattr(sys, "argv", ["weldstress", *line.split(), *map(str, paths)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        assert stop.value.code == status, err
        return json.loads(out) if "--json" in line else out + err

    return run


@pytest.mark.parametrize("ligament", [9, 13])
def test_one_flaw(run, ligament):
    document = run(
        f"flaw --length 6 --height 3 --thickness 25 --ligament {ligament} --range 80 "
        "--required-cycles 2e6 --json"
    )
    (row,) = document["results"]
    assert (document["format"], row["final_radius"], row["verdict"]) == (1, 10.5, "repair")
    assert row["cycles"] == approx((3**-0.5 - 10.5**-0.5) / GROWTH / 80**3, rel=1e-5)
    assert row["category"] == "E"  # N·Δσ³ = 7.18e11, just short of D's 7.21e11
    radius = (10.5**-0.5 + 2e6 * GROWTH * 80**3) ** -2
    assert (row["tolerable_length"], row["tolerable_height"]) == approx((2 * radius, radius), 1e-4)
    assert row["threshold_radius"] == approx(math.pi / 4 * (63 / 80) ** 2)


def test_hirts_beam_in_inches(run):
    document = run(
        "flaw --units in --length 0.08 --final-radius 0.375 --range 36 --threshold 4.6 "
        "--coefficient 2.05e-10 --exponent 2.98 --law-units ksi-in --json"
    )
    (row,) = document["results"]
    assert (row["cycles"], row["k_range"]) == approx((515_700, 8.12), rel=6e-4)
    assert row["threshold_radius"] == approx(0.0513 / 4, rel=1e-3)


def test_table(run, cases, tmp_path):
    text = run("flaw --required-cycles 2e6 --out", tmp_path, cases / "flaws.csv")
    assert "not growing" in text
    rows = json.loads((tmp_path / "flaw_results.json").read_text())["results"]
    assert [row["verdict"] for row in rows] == ["accept", "accept", "repair", "repair", "accept"]
    assert (rows[0]["cycles"], rows[0]["growing"]) == (None, False)
    with (tmp_path / "flaw_results.csv").open(encoding="utf-8") as file:
        written = [float(row["cycles"]) for row in csv.DictReader(file)]
    assert written == [row["cycles"] or math.inf for row in rows]


def test_a_tables_own_units_and_blank_cells(run, tmp_path):
    path = tmp_path / "flaws.csv"
    path.write_text("Length (in);Stress range (ksi);Thickness\n0,08;36;\n0,08;36;19,05\n")
    rows = run("flaw --law hirt:beams --thickness 19.05 --json", path)["results"]
    assert [row["cycles"] for row in rows] == approx([515_700] * 2, abs=50)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("length,thickness\n2,20\n30,20\n", "--range 80", "line 3: height = 30 mm does not fit"),
        ("length,thickness,ligment\n2,20,1\n", "--range 80", "call it 'ligament'"),
        ("length,thickness,stress_range\n2,20,50\n", "--range 80", "given both"),
        ("length,thickness\n2,20\n", "", "stress_range is missing"),
    ],
)
def test_bad_tables(run, tmp_path, text, options, message):
    (tmp_path / "flaws.csv").write_text(text)
    assert message in run(f"flaw {options}", tmp_path / "flaws.csv", status=2)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("flaw", "--length"),
        ("flaw --length 4 --range 8e7 --thickness 20", "check its unit"),
        ("flaw --length 4 --range 80", "thickness is missing"),
        ("flaw --length 4 --range nan --thickness 20", "stress_range = nan"),
        ("flaw --length 4 --range 80 --thickness 20 --ligament 17", "does not fit"),
        ("flaw --length 4 --range 80 --final-radius 1", "final_radius = 1 mm"),
        ("flaw --length 8 --height 1 --range 80 --final-radius 2", "circumscribed radius, 4 mm"),
        ("flaw --length 4 --range 80 --thickness 20 --coefficient 1e-12", "--law-units"),
        ("flaw --length 4 --range 80 --thickness 20 --yield-strength 36", "yield_strength"),
        ("flaw --length 0.1 --range 9 --thickness 1 --units in --threshold 63", "check its unit"),
        ("maddox --thickness 25 --leg 15 --penetration 1", "penetration = 1"),
        ("maddox --thickness 10 --leg 50", "0.2 to 1.2"),
        ("maddox --thickness 25 --leg 15 --range 0", "stress_range = 0"),
    ],
)
def test_bad_options(run, line, message):
    assert message in run(line, status=2)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"length": 30}, "already reaches the surface"),
        ({"ligament": 0.5}, "already reaches the surface"),
        ({"ligament": 2}, "half-way to the surface"),
        ({"ligament": None}, "mid-thickness"),
        ({"height": 5}, "higher than long"),
        ({"final_radius": 30}, "beyond the surface"),
        ({"required_cycles": 1e5}, "tolerable flaw reaches"),
        ({"required_cycles": 2e6}, "no safety factor"),
    ],
)
def test_warnings(changes, message):
    values = {"length": 4, "height": 2, "thickness": 25, "ligament": 10, "stress_range": 80}
    assert assess_flaw(Flaw(**values)).warnings == ()
    (warning,) = assess_flaw(Flaw(**values | changes)).warnings
    assert message in warning


def test_a_flaw_too_long_for_its_circle_is_repaired_or_grown_as_an_ellipse():
    flaw = Flaw(length=40, height=2, thickness=25, stress_range=80, required_cycles=1e5)
    circle, ellipse = assess_flaw(flaw), assess_flaw(flaw, model="elliptical")
    assert (circle.cycles, circle.verdict, circle.category) == (0, "repair", None)
    tunnel = (1 - 12.5**-0.5) * 2 / 5.21e-13 / (80 * math.sqrt(math.pi)) ** 3
    assert tunnel < ellipse.cycles < tunnel * (math.pi / 2) ** 3


def test_maddox(run, tmp_path):
    metric = run("maddox --thickness 25 --leg 15 --range 100 --json --out", tmp_path)
    assert metric == json.loads((tmp_path / "maddox.json").read_text())
    assert metric["generalised_stress_range"] == approx(321, abs=0.5)
    assert metric["optimum_penetration"] == approx(1 - 0.368, abs=1.5e-3)
    us = run(f"maddox --units in --thickness {25 / 25.4} --leg {15 / 25.4} --range 14.50377 --json")
    assert us["root_cycles"] == approx(metric["root_cycles"], rel=1e-5)
    assert us["optimum_leg"] * 25.4 == approx(metric["optimum_leg"], rel=1e-5)
    assert us["stress_factor"] * 25.4 ** (1 / 6) == approx(3.21, abs=5e-3)
    assert "0.158" in run("maddox --thickness 25 --leg 15")

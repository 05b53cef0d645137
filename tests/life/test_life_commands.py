"""The commands life, curves and fit, and the case file's loading tables."""

import json
import math
import subprocess
import sys

import pytest

from postproc.life.loading import Spectrum
from weldbase import InputError
from weldbase.units import UNITS
from weldstress import cli
from weldstress.case import signals
from weldstress.case.variable import HistoryTable, SpectrumTable

KSI = 6.894757


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(line, file="", status=0):
        (tmp_path / "f.csv").write_text(file, encoding="utf-8")
        monkeypatch.setattr(sys, "argv", ["weldstress", *line.split()])
        with pytest.raises(SystemExit) as exit_:
            cli.main()
        out, err = capsys.readouterr()
        assert exit_.value.code == status, err
        return err if status else json.loads(out) if "--json" in line else out

    return run


def test_a_range(run):
    answer = run("life --curve iiw:90 --range 100 --json")
    assert (answer["format"], answer["cycles"]) == (1, pytest.approx(1.458e6))
    assert run("life --curve ec3:90 --range 60 --json")["cycles"] is None
    assert run("life --curve aashto:C --range 20 --units in --json")["cycles"] == pytest.approx(
        44e8 / 20**3
    )
    text = run("life --curve iiw:90 --range 100 --thickness 50 --set strength_factor=1.35")
    assert all(word in text for word in ("thickness", "1.231", "1.350", "166.2"))


@pytest.mark.parametrize(
    ("options", "file", "damage"),
    [
        ("--history f.csv", "-50\n50\n-50\n", 1 / 1.458e6),
        ("--history f.csv", "Time,Stress,Remark\n0,0,ok\n1,100,\n", 0.5 / 1.458e6),
        ("--history f.csv --repeating", "t;s1\n0;0\n1;100\n", 1 / 1.458e6),
        ("--history f.csv --column B", "a,b\n0,0\n1,100\n", 0.5 / 1.458e6),
        ("--history f.csv", "stress [ksi]\n0\n20\n0\n", (20 * KSI / 90) ** 3 / 2e6),
        ("--history f.csv --units in", "stress\nMPa\n0\n100\n0\n", 1 / 1.458e6),
        ("--history f.csv --scale 0.2", "strain (µε)\n0\n500\n0\n", 1 / 1.458e6),
        ("--history f.csv", "stress\n3\n3\n", 0),
        ("--spectrum f.csv", "Stress range,Count\n90,1000\n180,10\n", 1080 / 2e6),
    ],
)
def test_damage(run, options, file, damage):
    answer = run(f"life --curve iiw:90 {options} --json", file)
    assert answer["damage"] == pytest.approx(damage, rel=1e-6, abs=0)


def test_weibull_on_one_line(run):
    answer = run("life --curve dnv:D:corrosion --range 200 --weibull 1 --cycles 1e8 --json")
    assert answer["damage"] == pytest.approx(1e8 * (200 / math.log(1e8)) ** 3 * 6 / 10**11.687)


@pytest.mark.parametrize(
    ("options", "file", "message"),
    [
        ("", "", "give one of"),
        ("--range -5", "", "--range is -5"),
        ("--range nan", "", "--range is nan"),
        ("--range 90 --ratio 1", "", "not 1"),
        ("--range 90 --column a", "", "goes with --history"),
        ("--range 90 --set miner=1", "", "miner_sum"),
        ("--range 90 --set miner_sum=2", "", "miner_sum = 2"),
        ("--range 90 --set misalignment.offset=1", "", "thickness"),
        ("--history f.csv", "a,b\n1,2.5\n", "--column"),
        ("--history f.csv", "stress\n1\nNaN\n2\n", "line 3"),
        ("--history f.csv", "force (kN)\n1\n2\n", "not a unit of stress"),
        ("--spectrum f.csv", "range,cycles\n90,-1\n", "line 2"),
        ("--spectrum f.csv", "size,cycles\n90,1\n", "stress_range"),
    ],
)
def test_bad_input(run, options, file, message):
    assert message in run(f"life --curve iiw:90 {options}", file, status=2)


def test_life_needs_no_mesher_or_solver():
    code = (
        "import sys, weldstress.workflows.life, weldstress.cli.application;"
        "print(*{'gmsh', 'skfem', 'pandas', 'scipy.stats'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []


def test_curves(run):
    names = {each["name"] for each in run("curves --json")["curves"]}
    assert {"iiw:90", "ec3:90", "dnv:D", "aashto:C", "bs7608:F", "asme:mean"} <= names
    assert "unchecked" in run("curves")
    assert "aashto:E'" in run("curves aashto")
    assert "36.42" in run("curves ec3:90")


def test_fit(run, tmp_path):
    file = "stress_range,cycles,leg\n100,1e6,5\n100,4e6,8\n200,1.25e5,6\n200,5e5,7\n"
    answer = run("fit f.csv --json --out results", file)
    assert (answer["slope"], answer["mean_strength"]) == pytest.approx((3, 100))
    assert json.loads((tmp_path / "results/fit.json").read_text()) == answer
    assert len((tmp_path / "results/tests.csv").read_text().splitlines()) == 5
    assert "R² 0.800" in run("fit f.csv --slope 3 --term leg", file)
    lone = run("fit f.csv --slope 3 --category leg --json", file + "150,4e5,5\n")["warnings"]
    assert "only one test has leg = 8; is it misspelt?" in lone


def test_the_case_files_history(tmp_path):
    loads = {"membrane": "stress", "bending": "stress"}

    def read(text, **keys):
        (tmp_path / "h.csv").write_text(text)
        table = HistoryTable(file=str(tmp_path / "h.csv"), **keys)
        return signals.history(table, loads, UNITS["in"], 210e3)[0].samples.ravel().tolist()

    assert read("time,Bending (MPa),membrane\n0,5,1\n") == pytest.approx([KSI, 5])
    assert read("a,b\n1,2.0\n", columns={"bending": "b"}) == pytest.approx([0, 2 * KSI])
    with pytest.raises(InputError, match="name them after the loads"):
        read("membrane,bendnig\n1,2.5\n")
    with pytest.raises(InputError, match="this joint's loads"):
        read("a\n1\n", columns={"force": "a"})


def test_the_case_files_spectrum(tmp_path):
    (tmp_path / "s.csv").write_text("scale (%);cycles;R\n100;10;0\n50;90;-1\n")
    inline = SpectrumTable(scale=[1, 0.5], cycles=[10, 90], ratio=[0, -1])
    for table in (inline, SpectrumTable(file=str(tmp_path / "s.csv"))):
        blocks = signals.spectrum(table, 0.5, UNITS["mm"], 210e3)
        cycles = Spectrum((1,), blocks.sizes, blocks.counts, blocks.ratios).cycles([120])
        assert [part.tolist() for part in cycles] == [[120, 60], [60, 0], [10, 90]]

"""No command replaces a user's file or drops an option, and large input has limits."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import weldstress as ws
from geometries.joints.shared.profile import profile_warnings

RUN = "run microstrain_case.toml"
TOE = "--toe=13,6,0 --away=1,0,0 --inward=0,-1,0 --thickness 12"
RELEASED = Path(__file__).parents[1] / "released/format_1"


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.mark.parametrize(
    ("line", "name"),
    [
        *(
            (RUN + " --out o", n)
            for n in ("results.csv", "results.json", "report.html", "model.vtu")
        ),
        ("fit times_ten.csv --out o", "tests.csv"),
        ("life --curve ec3:71 --history day1.csv --out o", "life_cycles.csv"),
        ("study label.toml --out o", "report.html"),
        ("export cruciform.toml o/m.inp", "m.inp"),
        ("export cruciform.toml o/m.msh", "m.msh"),
        ("draw cruciform.toml --out o/j.png", "j.png"),
    ],
)
def test_a_users_file_stays(answer, line, name):
    Path("o").mkdir()
    Path("o", name).write_text("my,own\n1,2\n")
    assert name in answer(line, refused=True)
    assert contents("o") == {name: b"my,own\n1,2\n"}


def test_an_input_stays(answer):
    answer("fit times_ten.csv --out o")
    before = contents("o")
    assert "is an input" in answer("fit o/tests.csv --where runout=false --out o", refused=True)
    assert contents("o") == before
    shutil.copy("times_ten.csv", "o/tests.csv")
    assert "tests.csv" in answer("fit thousands.csv --out o", refused=True)


@pytest.mark.parametrize(
    "line",
    [
        RUN + " --out o",
        "fit times_ten.csv --out o",
        "flaw flaw_depth.csv --out o",
        "maddox --thickness 25 --leg 15 --out o",
        "life --curve ec3:71 --history day1.csv --out o",
        *(f"export cruciform.toml m.{kind}" for kind in ("inp", "msh", "vtu")),
        *(f"draw cruciform.toml --out j.{kind}" for kind in ("png", "svg", "pdf")),
    ],
)
def test_a_command_can_be_repeated(answer, line):
    first, files = answer(line), sorted(Path().rglob("*"))
    assert answer(line) == first
    assert sorted(Path().rglob("*")) == files


def test_a_folder_holds_one_run(answer, command):
    Path("o").mkdir()
    shutil.copy(RELEASED / "results.json", "o")
    ws.load_result("o").save("o")
    answer(RUN + " --out o")
    shutil.copy("o/model.vtu", "field.vtu")
    answer(f"extract o/model.vtu {TOE} --out o")
    assert Path("o/model.vtu").exists()  # it was read
    answer(f"extract field.vtu {TOE} --out o")
    assert contents("o").keys() == {"results.json", "results.csv", "report.html"}
    result = ws.run("microstrain_case.toml")
    result.save("o")
    assert contents("o").keys() == {"results.json", "results.csv", "model.vtu"}
    assert "also holds results.json" in command("maddox", "--thickness=9", "--leg=6", "--out=o").err


def test_a_table_may_have_other_columns_than_the_last(answer):
    ws.load_result(RELEASED / "converged.json").save("o")
    assert ws.run("microstrain_case.toml").save("o") == ()
    for site in ("root", "toe"):
        assert ws.grow_crack("cruciform.toml", site).save("crack") == ()


def test_a_report_made_before_saving_stays(tmp_path):
    ws.life("iiw:90", 50).save(tmp_path)
    result = ws.life("iiw:90", 100)
    result.report(tmp_path / "report.html")
    result.save(tmp_path)
    assert (tmp_path / "report.html").exists()


def test_a_table_with_a_users_column_is_kept(tmp_path):
    result, table = ws.life("iiw:90", 100), tmp_path / "life.csv"
    result.save(tmp_path)
    table.write_text(edited := "checked by," + table.read_text())
    assert "life.edited-1.csv" in result.save(tmp_path)[0]
    assert (tmp_path / "life.edited-1.csv").read_text() == edited


def test_results_are_saved_though_nobody_reads_the_output(answer):
    read, write = os.pipe()
    os.close(read)
    words = [sys.executable, "-m", "weldstress", *RUN.split(), "--out", "o"]
    subprocess.run(words, stdout=write, stderr=write)
    os.close(write)
    assert contents("o").keys() == {"results.json", "results.csv", "model.vtu", "report.html"}


@pytest.mark.parametrize(
    "line",
    [
        "life --curve ec3:71 --range 100 --range=20",
        "life --curve ec3:71 --curve iiw:90 --range 100",
        "fit status.csv --runout status=0 --runout status=1",
        RUN + " --set joint.leg=6 --set joint.leg=8",
    ],
)
def test_a_repeated_option_is_refused(answer, line):
    assert "twice" in answer(line, refused=True)


@pytest.mark.parametrize(
    "text",
    [
        "a = " + "[" * 5000 + "]" * 5000,
        "a = " + "{a=" * 99 + "1" + "}" * 99,
        "a." * 50_000 + "a = 1",
    ],
    ids=["lists", "tables", "keys"],
)
def test_nesting_has_a_limit(answer, text):
    assert "more than 20 deep" in answer("run f.csv", text=text, refused=True)
    assert "more than 20 deep" in answer(RUN, "--set", text, refused=True)


def scan(count, noise=0.0):
    """A fillet of 7.071 mm legs that bulges as a parabola, by 0.7 mm in x and in y."""
    along = np.linspace(0, 1, count)
    bulge = 2.8 * along * (1 - along)
    points = np.column_stack([7.071 * (1 - along) + bulge, 7.071 * along + bulge])
    return points + np.random.default_rng(0).normal(0, noise, points.shape)


@pytest.mark.parametrize(("count", "noise"), [(2000, 0), (100_000, 0), (100_000, 0.02)])
def test_a_scan_gives_the_stress_of_its_shape(example, count, noise):
    def notch(case):
        return ws.run(case).row("toe", "notch").stress_range

    case = example("cruciform", profile=scan(count, noise))
    assert f"{count:,} points" in profile_warnings(case.joint.profile)[0]
    plain = example("cruciform", profile=scan(60))
    assert len(plain.joint.profile) == 60 and not profile_warnings(plain.joint.profile)
    # The thinned face may be 0.02 mm off, which turns the flank by about a degree.
    assert notch(case) == approx(notch(plain), rel=0.01)


def test_a_scan_has_limits(example):
    with pytest.raises(ws.InputError, match="at most 200,000"):
        example("cruciform", profile=scan(200_001))
    with pytest.raises(ws.InputError, match="in order from the toe"):
        example("cruciform", profile=np.random.default_rng(0).permutation(scan(5000)))

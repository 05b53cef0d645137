"""The study as a process of its own: the command, scripts, and being killed."""

import json
import os
import runpy
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from weldbase import InputError
from weldstress.results.study import load_study
from weldstress.study.runner import run_study

CASES = Path(__file__).parents[2] / "cases"
COMMAND = [sys.executable, "-m", "weldstress", "study"]
TEXT = {"text": True, "encoding": "utf-8", "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_failed_cases_are_counted_and_bad_input_is_not_a_case(case_file, tmp_path):
    def study(*options):
        command = [*COMMAND, case_file("joint.leg = [8, -1]"), "--out", tmp_path / "out", *options]
        return subprocess.run(command, **TEXT)

    done = study("--json")
    document = json.loads(done.stdout)
    assert done.returncode == 0
    assert (document["format"], document["ok"], document["failed"]) == (1, 1, 1)
    assert "1 ok, 1 failed" in done.stderr
    assert "case 2: joint.leg = -1" in done.stderr
    assert study("--set", "sweep.joint.leg=[-1]").returncode == 1
    refused = study("--set", "sweep.joint.lge=[8]")
    assert refused.returncode == 2
    assert "did you mean joint.leg?" in refused.stderr


# No guard for __main__, and a joint that exists only here. It waits at its third case.
SCRIPT = """
import os, sys, time
from pathlib import Path
import weldstress as ws
from geometries.joints.cruciform import Cruciform
from weldstress import run_study

STUDY = os.getpid()

class Own(Cruciform):
    def plane_strain_warning(self):
        if os.getpid() != STUDY:
            with open("solves", "a") as file:
                file.write(f"{self.leg:g} ")
            while self.leg == 8 and not Path("go").exists():
                time.sleep(0.05)

tables = ws.load_case("case.toml").to_dict()
case = ws.Case(**tables | {"joint": Own(**tables["joint"])})
run_study(case, sys.argv[1], jobs=1, progress=lambda state: print(state.done, flush=True))
"""


def test_after_a_kill_the_workers_end_and_nothing_is_lost_or_repeated(case_file, tmp_path, until):
    case = case_file("joint.leg = [6, 7, 8, 9]")
    (tmp_path / "script.py").write_text(SCRIPT)
    command = [sys.executable, "script.py", "out"]
    with subprocess.Popen(command, cwd=tmp_path, **TEXT) as study:
        try:
            assert [study.stdout.readline() for _ in range(3)] == ["0\n", "1\n", "2\n"]
            until(lambda: (tmp_path / "solves").read_text() == "6 7 8 ")
            workers = psutil.Process(study.pid).children(recursive=True)
            with pytest.raises(InputError, match="another study is running"):
                run_study(case, tmp_path / "out")
        finally:
            study.kill()
    assert workers
    until(lambda: all(map(ended, workers)))
    assert not (tmp_path / "out/results.csv").exists()
    (tmp_path / "go").touch()
    subprocess.run(command, cwd=tmp_path, check=True, **TEXT)
    assert (tmp_path / "solves").read_text() == "6 7 8 8 9 "
    result = load_study(tmp_path / "out")
    assert (result.ok, result.reused) == (4, 2)


@pytest.mark.skipif(os.name != "posix", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_stops_without_a_traceback_and_keeps_what_is_done(case_file, tmp_path, until):
    case = case_file("joint.leg = { from = 6, to = 16, step = 0.01 }")
    with subprocess.Popen(
        [*COMMAND, case, "--out", tmp_path / "out", "--jobs", "1"],
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **TEXT,
    ) as study:
        try:
            assert any("left" in line for line in study.stderr)
            workers = psutil.Process(study.pid).children()
            os.killpg(study.pid, signal.SIGINT)
            said = study.stderr.read()
            assert study.wait() == 1
        finally:
            study.kill()
    assert "resumes" in said
    assert "Traceback" not in said
    until(lambda: all(map(ended, workers)))
    assert run_study(case, tmp_path / "out", values={"sweep.joint.leg": [6]}).reused == 1


def test_the_shipped_study_finds_where_the_root_stops_governing(tmp_path):
    legs = [14, 15, 24]
    values = {"sweep.joint.penetration": [0], "sweep.paired.joint.leg": legs}
    values["sweep.paired.joint.leg_attachment"] = legs
    table = run_study(CASES / "root_or_toe.toml", tmp_path, values=values, jobs=1).table()
    critical = runpy.run_path(str(CASES / "root_or_toe.py"))["critical_legs"](table)
    # IIW's classes, 63 at the toe and 36 on the throat, balance at a throat of 63/36 · t/2.
    assert critical["nominal"][0] == pytest.approx(63 / 36 * 6 * 2**0.5, abs=0.01)

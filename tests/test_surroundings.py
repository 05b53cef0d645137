"""The product among a user's own files, libraries, settings and limits."""

import importlib.metadata
import os
import subprocess
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from packaging.requirements import Requirement

import weldstress as ws
from fea.memory import memory_available
from fea.threads import threads
from weldstress.study import worker

ROOT = Path(__file__).parents[1]
CASE = str(ROOT / "cases/cruciform.toml")


def python(folder, *words):
    return subprocess.run([sys.executable, *words], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("name", ["postproc.py", "fea.py", "geometries/__init__.py"])
def test_a_users_file_in_the_way_is_named_and_not_run(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("raise SystemExit('it was run')")
    said = f"{tmp_path.resolve() / name.removesuffix('/__init__.py')} is in the way"
    script = python(tmp_path, "-c", f"import weldstress as ws; ws.run({CASE!r})").stderr
    assert said in script and "Rename it" in script and "it was run" not in script
    shell = python(tmp_path, "-m", "weldstress", "run", CASE)
    assert shell.returncode and said in shell.stderr and "Traceback" not in shell.stderr


def test_a_users_file_that_is_not_in_the_way_stays_theirs(tmp_path):
    (tmp_path / "fea.py").write_text("mine = 1")
    (tmp_path / "geometries").mkdir()  # a folder of drawings, which is no package
    code = "import fea, weldstress as ws; ws.curve('iiw:90'); import fea; print(fea.mine)"
    assert python(tmp_path, "-c", code).stdout == "1\n"
    assert "fea.py is in the way" in python(tmp_path, "-c", code + "; ws.run").stderr


def test_gmsh_is_asked_for_only_where_it_has_a_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    [marker] = (r.marker for r in map(Requirement, listed) if r.name == "gmsh")
    machines = [("linux", "x86_64"), ("darwin", "arm64"), ("win32", "AMD64"), ("linux", "aarch64")]
    asked = [marker.evaluate({"sys_platform": s, "platform_machine": m}) for s, m in machines]
    assert asked == [True, True, True, False]


def test_without_gmsh_all_that_needs_no_mesh_works(command, monkeypatch):
    def version(name, real=importlib.metadata.version):
        if name == "gmsh":
            raise importlib.metadata.PackageNotFoundError(name)
        return real(name)

    monkeypatch.setitem(sys.modules, "gmsh", None)
    monkeypatch.setattr(importlib.metadata, "version", version)
    for line in (
        "life --curve iiw:90 --range 100 --out out",
        "flaw --length 3 --range 100 --thickness 25 --out out",
        "maddox --thickness 25 --leg 15 --out out",
        "initiation cruciform.toml --set initiation.source=formulas --out out",
    ):
        assert command(*line.split()).status == 0
        assert "numpy" in Path("out/report.html").read_text(encoding="utf-8")
    assert command("draw", "cruciform.toml", "--out", "joint.png").status == 0
    refused = command("run", "cruciform.toml")
    assert refused.status == 1 and "needs gmsh" in refused.err and "Error" not in refused.err


@pytest.mark.parametrize("side", [1, 0.003, 777.7])
def test_a_callers_gmsh_model_meshes_as_before(side):
    import gmsh

    def nodes():
        gmsh.model.mesh.clear()
        gmsh.model.mesh.generate(2)
        return len(gmsh.model.mesh.getNodes()[0])

    if not gmsh.isInitialized():
        gmsh.initialize(interruptible=False)
    gmsh.model.add("the caller's")
    try:
        gmsh.model.occ.addRectangle(0, 0, 0, side, side)
        gmsh.model.occ.synchronize()
        gmsh.model.geo.addPoint(50 * side, 0, 0)  # which the caller has not synchronised yet
        before = nodes()
        ws.run(CASE)
        assert gmsh.model.getCurrent() == "the caller's"
        assert nodes() == before > 50
    finally:
        gmsh.model.remove()


@pytest.mark.parametrize(("own", "share", "expected"), [("1", 4, 1), ("3", 2, 2), (None, 4, 4)])
def test_a_worker_keeps_the_users_thread_limit(monkeypatch, own, share, expected):
    class StartedError(Exception):
        pass

    def start(*_, env, **__):
        raise StartedError(env)

    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    if own:
        monkeypatch.setenv("OMP_NUM_THREADS", own)
    monkeypatch.setattr(worker.subprocess, "Popen", start)
    monkeypatch.setattr(worker.tempfile, "TemporaryFile", lambda: None)
    with pytest.raises(StartedError) as started:
        worker._Process(share)
    environment = started.value.args[0]
    assert environment["OMP_NUM_THREADS"] == (own or str(share))
    monkeypatch.setattr(os, "environ", environment)
    monkeypatch.setattr("fea.threads.cores", lambda: 16)
    assert threads() == expected


@pytest.mark.parametrize(
    ("membership", "mount", "limit", "used"),
    [
        ("0::/slurm/job_7/step_0/task_0", "", "memory.max", "anon"),
        (
            "5:cpu:/\n4:memory:/slurm/job_7/step_0/task_0",
            "memory",
            "memory.limit_in_bytes",
            "total_rss",
        ),
    ],
)
def test_the_limit_of_a_control_group_in_between_counts(
    tmp_path, monkeypatch, membership, mount, limit, used
):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=500e9))
    assert memory_available(tmp_path) == 500e9
    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/cgroup").write_text(membership + "\n")
    job = tmp_path / "sys/fs/cgroup" / mount / "slurm/job_7"
    (job / "step_0/task_0").mkdir(parents=True)
    (job / "step_0/task_0" / limit).write_text("max\n")
    (job / limit).write_text("64000000000\n")
    (job / "memory.stat").write_text(f"file 9000000000\n{used} 40000000000\n")
    assert memory_available(tmp_path) == 24e9

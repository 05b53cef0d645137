"""The rules of docs/architecture.md that import-linter cannot hold."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from postproc.stress.methods import METHODS
from weldstress.siblings import PACKAGES

ROOT = Path(__file__).parents[1]
SOURCE = {
    path: ast.parse(path.read_text(encoding="utf-8"))
    for package in PACKAGES
    for path in (ROOT / package).rglob("*.py")
}


def test_a_class_name_means_one_thing():
    nodes = (node for tree in SOURCE.values() for node in tree.body)
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_a_methods_name_stands_in_its_own_file_alone():
    """Those that are also a kind of stress or a dimension are left out."""
    for name in METHODS.keys() - {"nominal", "notch", "throat"}:
        homes = [
            path
            for path, tree in SOURCE.items()
            if any(isinstance(n, ast.Constant) and n.value == name for n in ast.walk(tree))
        ]
        assert [home.parent.name for home in homes] == ["methods"], name


def test_the_front_door_has_few_loose_modules():
    assert len(list((ROOT / "weldstress").glob("*.py"))) <= 6


def test_each_kind_of_addition_is_the_one_file_that_the_page_shows(tmp_path):
    page = (ROOT / "docs/extending.md").read_text(encoding="utf-8")
    files = re.findall(r"```\w+\n# (\S+)\n(.*?)```", page, re.DOTALL)
    assert len(files) == 4
    for package in PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / package)
    for name, text in files:
        (tmp_path / name).write_text(text, encoding="utf-8")

    def command(*words):
        done = subprocess.run(
            [sys.executable, "-m", "weldstress", *words, "--json"],
            cwd=tmp_path,
            capture_output=True,
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    (tmp_path / "c.toml").write_text(command("new", "taper")["toml"])
    rows = command("run", "c.toml", "--set", "fatigue.curve=yard:A", "--out", "out")["results"]
    [row] = (row for row in rows if row["method"] == "one_point")
    assert row["stress_range"] == pytest.approx(row["read_outs"][0]["stress_range"] * 1.1)
    assert row["cycles"] == pytest.approx(2e6 * (85 / row["design_range"]) ** 3)

    import meshio
    import numpy as np

    mesh = meshio.read(tmp_path / "out/model.vtu")
    arrays = {"points": mesh.points, "quad8": mesh.cells_dict["quad8"], **mesh.point_data}
    np.savez(tmp_path / "model.npz", **arrays)
    toe = "--toe=16,12,0", "--away=1,0,0", "--inward=0,-1,0", "--thickness=12"
    [read] = command("extract", "model.npz", *toe, "--method=one_point")["results"]
    assert read["stress"] == pytest.approx(row["stress_range"])


def test_type_checkers_see_the_public_api(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "program.py").write_text(
        "import weldstress as ws\n"
        "life: float = ws.run('c.toml').row('toe', 'notch').cycles\n"
        "years: float | None = ws.life('iiw:90', 100).years\n"
        "ws.Case(joint={'type': 'butt'})\n"
        "ws.rnu('c.toml')\n"
        "ws.curve(90)\n"
    )
    words = [sys.executable, "-m", "mypy", "--no-site-packages", "--ignore-missing-imports"]
    words += ["--follow-imports=silent", "--config-file=", "program.py"]
    environment = os.environ | {"MYPYPATH": str(ROOT)}
    said = subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert re.findall(r"program.py:(\d): error", said.stdout) == ["5", "6"], said.stdout

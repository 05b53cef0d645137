"""Example cases, solved once, and ways to run a command and to read a picture."""

import subprocess
import sys
import tomllib
from functools import cache

import matplotlib
import pytest

import weldstress as ws
from weldstress.case.template import new_case

matplotlib.use("agg")


def _example(joint, values=None):
    return ws.Case(**tomllib.loads(new_case(joint))).with_values(values or {})


@pytest.fixture(scope="session")
def example():
    return _example


@pytest.fixture(scope="session")
def solved():
    """The cruciform in mm with bending, or the rib-to-deck specimen in inches."""
    loads = {"cruciform": {"load.bending_range": 30}}
    return cache(lambda joint: ws.run(_example(joint, loads.get(joint))))


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    from matplotlib import pyplot

    pyplot.close("all")


@pytest.fixture
def line():
    """The points of the line with this id, or with a label that starts so."""

    def find(ax, name):
        lines = (x for x in ax.lines if x.get_gid() == name or x.get_label().startswith(name))
        return next(lines).get_xydata()

    return find


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the command line in `tmp_path`, after the Python statement `before`."""
    monkeypatch.setenv("MPLBACKEND", "agg")

    def run(*arguments, before="pass"):
        code = f"import sys; {before}; from weldstress.cli import main; main()"
        words = [sys.executable, "-c", code, *map(str, arguments)]
        return subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, timeout=300)

    return run

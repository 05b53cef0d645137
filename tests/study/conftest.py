"""A quick case, and a user's joint that can misbehave in a worker."""

import ctypes
import os
import time
from pathlib import Path

import psutil
import pytest

from geometries.joints.cruciform import Cruciform
from weldstress.case.case import Case
from weldstress.case.template import case_text

JOINT = {
    "thickness": 12,
    "attachment_thickness": 12,
    "leg": 8,
    "leg_attachment": 8,
    "load_carrying": True,
}
TABLES = {
    "joint": {"type": "cruciform", **JOINT},
    "model": {"notch_radius": 0, "methods": ["dong", "nominal", "throat"]},
    "load": {"membrane_range": 100},
}


class Faulty(Cruciform):
    """Leaves a note of each solve in `notes`, and misbehaves until a file `mended` is there."""

    fault: str = ""
    notes: str
    study: int

    def plane_strain_warning(self):  # called once for each solve
        if os.getpid() == self.study:
            return None
        folder = Path(self.notes)
        mended = (folder / "mended").exists()
        with (folder / f"{os.getpid()}.solves").open("a") as file:
            file.write(f"{self.leg:g}/{os.environ['OMP_NUM_THREADS']}\n")
        fault = "" if mended else self.fault
        if fault == "exit":
            os.write(1, b"out of luck\n")
            os._exit(3)
        if fault == "crash":
            os.abort()
        if fault == "kill":
            psutil.Process().kill()
        if fault == "hang":
            (folder / f"{os.getpid()}.hangs").touch()
            if psutil.LINUX:
                ctypes.PyDLL(None).sleep(3600)  # holds the interpreter's lock
            time.sleep(3600)
        if fault == "raise":
            raise KeyError("lost")
        return "Mind the width." if fault == "warn" else None


@pytest.fixture
def quick():
    return lambda sweep, **tables: Case(**TABLES | tables, sweep=sweep)


@pytest.fixture
def notes(tmp_path):
    (tmp_path / "notes").mkdir()
    return tmp_path / "notes"


@pytest.fixture
def faulty(quick, notes):
    return lambda sweep: quick(sweep, joint=Faulty(**JOINT, notes=str(notes), study=os.getpid()))


@pytest.fixture
def solves(notes):
    return lambda: sorted(s for path in notes.glob("*.solves") for s in path.read_text().split())


@pytest.fixture
def case_file(tmp_path):
    def write(sweep):
        path = tmp_path / "case.toml"
        path.write_text(f"{case_text(TABLES)}[sweep]\n{sweep}\n", encoding="utf-8")
        return path

    return write


@pytest.fixture
def until():
    def wait(condition):
        deadline = time.monotonic() + 120
        while not (found := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.02)
        return found

    return wait

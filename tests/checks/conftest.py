from pathlib import Path

import pytest

import weldstress as ws
from weldstress.case.loads import read_loads
from weldstress.workflows.analysis import analyse, mesh_case
from weldstress.workflows.run import case_result


@pytest.fixture(scope="session")
def quick():
    """`ws.run`, which solves each model once."""
    solved = {}

    def run(case):
        loads = read_loads(case)
        if case.solve_key() not in solved:
            solved[case.solve_key()] = analyse(case, mesh_case(case))
        return case_result(case, solved[case.solve_key()], loads)

    return run


@pytest.fixture
def case():
    """One of the files in cases/. A keyword changes a joint key, or with __ any key."""

    def load(name, **changes):
        values = {
            k.replace("__", ".") if "__" in k else f"joint.{k}": v for k, v in changes.items()
        }
        return ws.load_case(Path(__file__).with_name("cases") / f"{name}.toml", values)

    return load


@pytest.fixture
def run(quick, case):
    return lambda name, **changes: quick(case(name, **changes))

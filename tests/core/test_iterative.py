"""The matrix-free bricks against the assembled ones, and iteration against a factorisation."""

import numpy as np
import pytest
from scipy import sparse
from threadpoolctl import threadpool_info

import weldstress as ws
from fea.assembly import stiffness
from fea.extruded import iterative
from fea.extruded.preconditioner import Preconditioner
from fea.extruded.swept import Swept
from fea.solve import SolveError
from fea.threads import each, one_blas_thread
from weldstress.workflows.analysis import mesh_case

SOLID = {"model__dimension": 3, "model__refinement": 0.4}


@pytest.fixture
def sweeps(monkeypatch):
    """Has even small models iterated, and lists the preconditioner's calls."""
    calls, original = [], Preconditioner.__call__

    def counted(*arguments, **keywords):
        calls.append(1)
        return original(*arguments, **keywords)

    monkeypatch.setattr(Preconditioner, "__call__", counted)
    monkeypatch.setattr(iterative, "FEWEST_LAYERS", 1)
    return calls


def test_the_product_is_the_assembled_matrixs(example):
    case = example("cruciform", width=30, **SOLID)  # curved elements, and layers of unequal height
    model = mesh_case(case).model
    upper = stiffness(model.mesh, model.material)
    u = np.random.default_rng(0).normal(size=model.mesh.dofs)
    expected = upper @ u + sparse.triu(upper, 1).T @ u
    found = Swept(model.mesh, model.material).times(u)
    assert np.abs(found - expected).max() < 1e-11 * np.abs(expected).max()


@pytest.mark.parametrize(
    ("joint", "changes", "solves"),
    [
        ("rib_to_deck", {}, 1),  # a rigid bearing
        ("cruciform", {"width": 60, "load__bending_range": 50}, 2),  # two halves
        ("t_joint", {"width": 400, "material__poisson": 0.45, "model__notch_radius": 0}, 1),  # pins
    ],
)
def test_iterating_gives_the_factorised_stresses(
    example, monkeypatch, sweeps, joint, changes, solves
):
    case = example(joint, **changes, **SOLID)
    iterated = ws.run(case)
    assert iterated.model["solver"] == "conjugate gradients with rslab"
    assert 5 < len(sweeps) < 60 * solves
    sweeps.clear()
    monkeypatch.setenv("WELDSTRESS_SOLVER", "direct")
    expected = [row.stress_range for row in ws.run(case).rows]
    assert not sweeps
    found = [row.stress_range for row in iterated.rows]
    assert found == pytest.approx(expected, abs=1e-5 * max(expected))


def test_it_iterates_with_the_fallback_solver_too(example, monkeypatch, sweeps):
    case = example("butt", width=30, model__notch_radius=0, **SOLID)
    expected = [row.stress_range for row in ws.run(case).rows]
    monkeypatch.setenv("WELDSTRESS_SOLVER", "scipy")
    assert [row.stress_range for row in ws.run(case).rows] == pytest.approx(expected, rel=1e-5)


def test_an_iteration_that_stops_short_is_refused(example, monkeypatch, sweeps):
    monkeypatch.setattr(iterative, "_MOST_ITERATIONS", 2)
    with pytest.raises(SolveError, match=r"not to be trusted.*SOLVER=direct"):
        ws.run(example("butt", width=30, **SOLID))


def test_threads_keep_the_order_and_pass_errors_on():
    assert each(pow, range(50), [2] * 50) == [n * n for n in range(50)]
    with pytest.raises(ZeroDivisionError):
        each(divmod, [1] * 50, range(-25, 25))


def test_blas_gets_its_threads_back_when_the_last_run_ends():
    def counts():
        return {pool["num_threads"] for pool in threadpool_info() if "numpy" in pool["filepath"]}

    before = counts()
    with one_blas_thread:
        with one_blas_thread:
            pass
        assert counts() <= {1}
    assert counts() == before


def test_a_small_force_with_a_long_arm_is_caught(example):
    """Between supports 1,000 thicknesses apart, rounding error can change a bending stress by
    0.4 % while the forces balance to under 1e-5. How much it does depends on the machine.
    """
    bent = {"load__membrane_range": 0, "load__bending_range": 100}

    def stress(length):
        return ws.run(example("butt", length=length, **bent)).row("toe", "dong").stress_range

    assert stress(1000) == pytest.approx(100, rel=1e-4)
    try:
        found = stress(6000)
    except SolveError as error:
        assert "its moment by" in str(error)
    else:
        assert found == pytest.approx(100, rel=1e-3)

"""The fast paths against scikit-fem's own mesh, mapping and assembly."""

import pytest

import weldstress as ws
from weldstress.study.plan import Plan

COARSE = {"model__refinement": 0.4}
SOLID = {"model__dimension": 3, "model__notch_radius": 0, "model__methods": ["lse_0410"], **COARSE}


@pytest.mark.parametrize(
    ("joint", "changes"),
    [
        ("cruciform", {"load__bending_range": 30}),  # curved elements, and solved on one half
        ("lap", {"model__element": "T6", **COARSE}),
        ("butt", {"model__element": "Q4", **COARSE}),
        ("rib_to_deck", COARSE),  # a rigid bearing
        ("butt", {"width": 12, **SOLID}),
        ("t_joint", {"width": 12, "model__element": "H8", **SOLID}),
    ],
)
def test_the_plain_assembly_gives_the_same_stresses(example, monkeypatch, joint, changes):
    case = example(joint, **changes)
    fast = [row.stress_range for row in ws.run(case).rows]
    monkeypatch.setenv("WELDSTRESS_SOLVER", "skfem")
    plain = ws.run(case)
    assert plain.model["solver"] == "scikit-fem"
    assert [row.stress_range for row in plain.rows] == pytest.approx(fast, abs=1e-6 * max(fast))


def test_an_unknown_solver_is_refused_rather_than_taken_for_the_default(example, monkeypatch):
    monkeypatch.setenv("WELDSTRESS_SOLVER", "skfme")
    with pytest.raises(ws.InputError, match="choose direct, scipy or skfem"):
        ws.run(example("butt"))


def test_a_study_does_not_reuse_results_for_a_cross_check(example, monkeypatch):
    default = Plan(example("butt"), {}).identities
    monkeypatch.setenv("WELDSTRESS_SOLVER", "skfem")
    assert Plan(example("butt"), {}).identities != default

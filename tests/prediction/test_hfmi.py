"""Design lives of toes treated by HFMI, against sums done by hand from the IIW's table."""

import numpy as np
import pytest

import weldstress as ws


def life(stress=200, curve="iiw:80", method="nominal", ratio=0.1, thickness=12, **fatigue):
    fatigue = {"improvement": "hfmi", "yield_strength": 420} | fatigue
    return ws.life(curve, stress, method=method, ratio=ratio, thickness=thickness, fatigue=fatigue)


@pytest.mark.parametrize(
    ("strength", "ratio", "grade"),
    [
        (300, 0.1, 125),
        (420, 0.1, 140),
        (690, 0.1, 160),
        (900, 0.1, 180),
        (960, 0.1, 200),
        (690, 0.2, 140),
        (690, 0.3, 125),
        (690, 0.5, 112),
    ],
)
def test_classes_are_gained_with_strength_and_lost_with_the_ratio(strength, ratio, grade):
    found = life(170, ratio=ratio, yield_strength=strength)
    assert found.cycles == pytest.approx(2e6 * (grade / 170) ** 5)
    assert any("unchecked" in text for text in found.warnings)


def test_the_slopes_past_the_knee_and_the_size_effect():
    knee = 140 * 0.2**0.2
    assert life(90).cycles == pytest.approx(1e7 * (knee / 90) ** 22)
    assert life(200, thickness=40).cycles == pytest.approx(2e6 * (140 / 200) ** 5 * 25 / 40)
    fatigue = {"improvement": "hfmi", "yield_strength": 420}
    blocks = ws.life("iiw:80", spectrum=[(200, 10), (80, 1e4)], method="nominal", fatigue=fatigue)
    assert blocks.damage == pytest.approx(10 / 2e6 * (200 / 140) ** 5 + 1e-3 * (80 / knee) ** 9)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"stress": 100, "ratio": 0.6}, "stress ratio is above 0.52"),
        ({"stress": 310}, "tension exceeds 80 %"),
        ({"stress": 280, "ratio": -3}, "compression exceeds 45 %"),
        ({"thickness": 4}, "plates of 5 to 50 mm"),
        ({"curve": "ec3:80"}, "no gain from HFMI"),
        ({"curve": "iiw:80:seawater"}, "no gain from HFMI"),
        ({"curve": "iiw:28:aluminium"}, "no gain from HFMI"),
    ],
)
def test_outside_its_limits_the_life_is_as_welded_and_it_says_why(changes, reason):
    found = life(**changes)
    assert found.cycles == life(**changes, improvement="none").cycles
    assert any(reason in text for text in found.warnings)


@pytest.mark.parametrize(("curve", "method"), [("iiw:80", "nominal"), ("iiw:100", "lse_0410")])
def test_life_falls_with_stress_and_is_never_below_as_welded(curve, method):
    stresses = np.geomspace(40, 700, 25)
    for strength in (240, 420, 960):
        treated, welded = (
            [
                life(s, curve, method, yield_strength=strength, improvement=i).cycles
                for s in stresses
            ]
            for i in ("hfmi", "none")
        )
        assert np.all(np.diff(treated) < 0) and np.all(np.greater_equal(treated, welded))


def test_a_joints_toes_gain_and_its_root_does_not(example):
    case = example("cruciform", fatigue__yield_strength=420, fatigue__misalignment={"factor": 1})
    welded, treated = ws.run(case), ws.run(case.with_values({"fatigue.improvement": "hfmi"}))
    for method in ("notch", "throat"):
        assert treated.row("root", method).cycles == welded.row("root", method).cycles
    curves = [treated.row("toe", method).curve for method in ("lse_0410", "notch")]
    assert curves == ["iiw:160:hfmi", "iiw:360:hfmi"]

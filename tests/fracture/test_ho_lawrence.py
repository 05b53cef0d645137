"""The worked example and tests of Ho and Lawrence (1983), in their ksi and inches."""

import math
import runpy
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from postproc.fracture import notches
from postproc.fracture.initiation import (
    block_initiation,
    hysteresis_loops,
    initiation,
    neuber,
)
from postproc.fracture.materials import cyclic_material, estimated_material
from postproc.fracture.total_life import history_life, spectrum_life, total_life
from postproc.life.rainflow import rainflow
from weldbase import InputError
from weldbase.units import INCH, KSI

HAZ, WELD = cyclic_material("ms4361-haz"), cyclic_material("e70t-1")
JOINT = [size * INCH for size in (0.5, 0.4, 0.4, 0.2)]
TOE = notches.cruciform_toe(HAZ, *JOINT)
AXIAL, BENDING, RESIDUAL = (25 * KSI, 0), (10 * KSI, 2 * KSI), 34 * KSI


def test_worked_example():
    life = total_life(TOE, AXIAL, BENDING, residual_stress=RESIDUAL)
    start, growth = life.initiation, life.propagation
    assert TOE.factors == approx((2.7294, 1.7604), abs=5e-5)
    assert (start.loop.peak / KSI, start.loop.valley / KSI) == approx((60.69, -12.46), abs=5e-3)
    assert start.relaxation == approx(-0.043774, abs=5e-7)
    assert (growth.end, growth.sizes[-1] / INCH) == ("toughness", approx(0.2836, abs=5e-5))
    found = 2 * start.cycles, growth.cycles, life.cycles
    assert found == approx((415_700, 157_900, 365_800), abs=50)  # converged
    assert found == approx((0.419e6, 0.158e6, 0.367e6), rel=0.02)  # printed


def test_worked_example_with_the_full_mean_and_with_none():
    full = total_life(TOE, AXIAL, BENDING, residual_stress=RESIDUAL, relax=False).initiation
    assert 2 * full.cycles == approx(127_300, abs=50)
    amplitude = np.dot(TOE.factors, (25, 8)) / 2 * KSI
    assert 2 * initiation(HAZ, amplitude, -amplitude).cycles == approx(1_962_600, abs=50)


def test_notch_factors():
    joint = [size * INCH for size in (0.5, 0.42, 0.42, 0.2)]
    toe, root = notches.cruciform_toe(HAZ, *joint), notches.cruciform_root(WELD, *joint)
    found = *toe.factors, *root.factors
    assert found == approx((2.696, 1.760, 4.597, 0.600), abs=5e-4)

    steel = replace(HAZ, tensile_strength=300 * KSI / 10 ** (1 / 1.8))  # a_p = 0.01 in
    butt, lap = notches.butt_toe(steel, INCH, 45), notches.lap_toe(steel, INCH, INCH, 45)
    assert (*butt.factors, *lap.factors) == approx((2.35, 1.825, 4, 2.2))
    root = notches.cruciform_root(steel, INCH, INCH, INCH, INCH / 2)
    assert root.factors[0] == approx(5.07, abs=5e-3)


def test_the_critical_radius_is_where_petersons_factor_peaks():
    def concentration(radius):
        return 1 + 0.3 * math.sqrt(12 / radius)

    critical = HAZ.critical_radius
    radii = [critical * 1.1**n for n in range(-20, 21)]
    worst = max(1 + (concentration(r) - 1) / (1 + critical / r) for r in radii)
    assert notches.worst_notch_factor(concentration(critical)) == approx(worst)
    assert [notches.worst_notch_factor(k) for k in (-3, 0.2, 0)] == [-2, 0.2, 0]


def test_the_order_of_the_two_states_does_not_matter():
    life = total_life(TOE, AXIAL[::-1], BENDING[::-1], residual_stress=RESIDUAL)
    assert life.cycles == approx(365_800, abs=50)


@pytest.mark.parametrize(
    ("axial", "k_range", "k_end"),
    [((200, 100), 100 / 0.7, 140), ((200, 40), 200, 140), ((200, -200), 200 / 0.7, 200)],
)
def test_effective_stresses_with_k_from_outside(axial, k_range, k_end):
    plain = replace(TOE, intensity=lambda a: (math.sqrt(math.pi * a), 0), size=1, section=1e3)
    final = (70 * KSI * math.sqrt(INCH) / k_end) ** 2 / math.pi
    rate = 1e-10 * INCH * (k_range * math.sqrt(math.pi) / (KSI * math.sqrt(INCH))) ** 3.3
    growth = total_life(plain, axial, (0, 0), residual_stress=0).propagation
    assert growth.cycles == approx((1 - final**-0.65) / 0.65 / rate, rel=1e-5)


def test_toe_predictions_against_theirs(published):
    ratios = {"0": [], "-1": []}
    for row in published("ho1983_cruciform"):
        if row["bending_min_ksi"] and row["bending_max_ksi"]:
            factors = float(row["toe_kf_axial"]), float(row["toe_kf_bending"])
            peak = float(row["axial_max_ksi"]) * KSI
            life = total_life(
                notches.toe_notch(HAZ, 0.5 * INCH, *factors),
                (peak, peak * float(row["load_ratio"])),
                (float(row["bending_max_ksi"]) * KSI, float(row["bending_min_ksi"]) * KSI),
                residual_stress=RESIDUAL,
            )
            ratios[row["load_ratio"]].append(life.cycles / float(row["toe_pred_total_cycles"]))
    spans = [x for found in ratios.values() for x in (len(found), min(found), max(found))]
    assert spans == approx([4, 0.98, 1.10, 6, 0.80, 1.40], abs=5e-3)


def test_the_manual_shows_the_comparison_as_it_comes_out(cases, capsys):
    runpy.run_path(str(cases / "compare_flaws.py"), run_name="__main__")
    lines = capsys.readouterr().out.splitlines()
    manual = (cases.parent / "docs" / "flaws.md").read_text(encoding="utf-8")
    assert [line for line in lines if line not in manual] == []
    assert len(lines) == 18


def test_toe_against_root():
    sites = TOE, notches.cruciform_root(WELD, *JOINT)
    pulled = [total_life(site, AXIAL, (0, 0), residual_stress=RESIDUAL) for site in sites]
    bent = [total_life(site, (0, 0), (40 * KSI, 0), residual_stress=RESIDUAL) for site in sites]
    assert pulled[1].cycles < pulled[0].cycles and bent[0].cycles < bent[1].cycles
    assert [notches.ROOT_WARNING in life.warnings for life in pulled] == [False, True]


def test_equal_cycles_as_a_spectrum_or_history_give_the_worked_example_with_the_full_mean():
    states = np.transpose([AXIAL, BENDING])
    for life in (
        spectrum_life(TOE, states[[0, 1]], states[[1, 0]], [3, 4], RESIDUAL),
        history_life(TOE, np.tile(states, (7, 1)), RESIDUAL),
    ):
        found = 2 * life.initiation.cycles, life.propagation.cycles
        assert (life.cycles_per_repeat, found) == (7, approx((127_300, 157_900), abs=50))


def test_a_spectrum_is_the_history_whose_small_cycles_rise_from_the_lowest_load():
    history = np.array([[0, 120, 60, 120, 60, 200], [0] * 6]).T
    blocks = spectrum_life(TOE, history[[5, 1]], history[[0, 2]], [1, 2], RESIDUAL)
    timed = history_life(TOE, history, RESIDUAL)
    assert blocks.initiation.cycles == approx(timed.initiation.cycles)
    alone = total_life(TOE, (200, 0), (0, 0), residual_stress=0).propagation.cycles
    expected = 3 * alone / (1 + 2 * (60 / 0.7 / 200) ** 3.3)  # 60 to 120 is above 0.3: the range
    assert [life.propagation.cycles for life in (blocks, timed)] == approx([expected] * 2, rel=1e-4)


def test_residual_tension_lets_a_crack_grow_under_compression():
    reversed_, *pressed = (
        total_life(TOE, (peak, peak - 200), (0, 0), residual_stress=RESIDUAL)
        for peak in (100, 1, -50)
    )
    for life in pressed:
        assert life.propagation.cycles == approx(reversed_.propagation.cycles)
    assert "presses the crack shut" in pressed[-1].warnings[-1]


def test_compression_alone_does_not_grow_a_crack_and_says_so():
    life = total_life(TOE, (0, -25 * KSI), (0, 0), residual_stress=0)
    assert (life.cycles, life.propagation.end) == (math.inf, "not growing")
    assert "under compression too" in life.warnings[-1]


def test_no_range_no_damage():
    assert total_life(TOE, (100, 100), (0, 0), residual_stress=RESIDUAL).cycles == math.inf
    assert block_initiation(HAZ, [5, 5, 5]).blocks == math.inf


def test_neubers_rule():
    stress = 50 * KSI
    strain = 50 / 28700 + (50 / 148) ** (1 / 0.175)
    assert neuber(HAZ, -math.sqrt(stress * strain * 28700 * KSI)) == approx(-stress)


def test_memory():
    # After the small loop closes, the branch from the peak goes on as if never interrupted.
    small, large = hysteresis_loops(HAZ, [300, 300, -500, 200, 900, 400, -100])[-2:]
    peak = neuber(HAZ, 900)
    assert (large.peak, large.valley) == approx((peak, peak - 2 * neuber(HAZ, 700)))
    valley = peak - 2 * neuber(HAZ, 500)
    assert (small.valley, small.peak) == approx((valley, valley + 2 * neuber(HAZ, 200)))


def test_loops_are_the_rainflow_cycles_of_astm_e1049():
    # Its example as a repeating history; so small that the notch stays elastic.
    loops = hysteresis_loops(HAZ, [-2, 1, -3, 5, -1, 3, -4, 4, -2])
    assert sorted(loop.stress_range for loop in loops) == approx([3, 4, 7, 9])


def test_loops_agree_with_the_rainflow_counter():
    history = np.random.default_rng(1).integers(-9, 10, 300)
    counted = rainflow(history, repeating=True)
    found = sorted(loop.stress_range for loop in hysteresis_loops(HAZ, history, 3))
    assert found == approx(sorted(np.repeat(counted.ranges, counted.counts.astype(int))))


def test_a_block_of_equal_cycles_is_constant_amplitude_with_the_full_mean():
    states = list(np.dot(TOE.factors, (AXIAL, BENDING)))
    assert 2 * 5 * block_initiation(HAZ, states * 5, RESIDUAL).blocks == approx(127_300, abs=50)


@pytest.mark.parametrize(("measured", "transition"), [(HAZ, 0.0036), (WELD, 0.005)])
def test_estimates_lie_near_their_measured_steels(measured, transition):
    estimate = estimated_material(measured.tensile_strength, measured.modulus)
    for key in ("cyclic_strength", "cyclic_yield_strength", "fatigue_strength"):
        assert getattr(estimate, key) == approx(getattr(measured, key), rel=0.2)
    assert estimate.transition_strain == approx(transition, rel=0.2)
    assert "estimated" in initiation(estimate, 500, 0).warnings[0]


def test_the_table_is_the_published_one(published):
    for material, row in zip((HAZ, WELD), published("ho1983_materials"), strict=False):
        assert material.modulus / KSI == approx(float(row["youngs_modulus_ksi"]))
        assert material.cyclic_exponent == float(row["cyclic_hardening_exponent"])
        assert material.fatigue_exponent == float(row["fatigue_strength_exponent"])
        for key in ("cyclic_strength", "fatigue_strength"):
            assert getattr(material, key) / KSI == approx(float(row[f"{key}_coefficient_ksi"]))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: notches.cruciform_root(WELD, 10, 5, 5, 6), "unfused_half_width = 6"),
        (lambda: notches.butt_toe(HAZ, 10, 90), "angle = 90"),
        (lambda: estimated_material(90), "tensile_strength = 90 MPa"),
        (lambda: cyclic_material("s355"), "ms4361-haz"),
        (lambda: replace(HAZ, fatigue_exponent=0.08), "fatigue_exponent = 0.08"),
        (lambda: block_initiation(HAZ, [1, math.nan]), "finite"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()

"""The printed values of Hirt (1971) and Kober (1993). Printed figures are met to their digits."""

import math
from statistics import mean, stdev

import pytest
from pytest import approx
from scipy.integrate import quad

from postproc.fracture import embedded
from postproc.fracture.crack import LoadBlock
from postproc.fracture.flaws import quality_category
from postproc.fracture.growth import largest_size
from postproc.fracture.laws import growth_law, law_from_sn_line
from weldbase.units import INCH, KSI

KOBER, HIRT = growth_law("kober:hsla"), growth_law("hirt:beams")
KSI_ROOT_INCH = KSI * math.sqrt(INCH)


def life(model, minor, major, final, stress, law=KOBER):
    return embedded.grow_embedded(
        model, minor, major, final, law, LoadBlock.constant(stress)
    ).cycles


@pytest.mark.parametrize(
    ("model", "allowance", "cells"),
    [
        # He approximates Φ, which moves the equivalent radius by up to 0.3 %.
        ("circumscribed", 0.002, 79),
        ("inscribed", 0.002, 83),
        ("equivalent", 0.003, 83),
        ("elliptical", 0.02, 79),
        ("combination", 0.002, 17),
    ],
)
def test_kobers_predictions(published, model, allowance, cells):
    ours, his = [], []
    for row in published("kober1993_flaws"):
        minor, major = float(row["calc_minor_mm"]) / 2, float(row["calc_major_mm"]) / 2
        # His combination column has an error in the stage before the crack is round.
        if model in row["suspect_models"] or (model == "combination" and minor < major):
            continue
        final, stress = float(row["final_crack_mm"]), float(row["calc_stress_range_mpa"])
        ours.append(100 * life(model, minor, major, final, stress) / float(row["calc_life_cycles"]))
        # A circle stays one, so there his closed form replaces his coarse elliptical steps.
        column = "equivalent" if model == "elliptical" and minor == major else model
        his.append(float(row[f"{column}_pct"]))
    assert len(ours) == cells
    assert ours == approx(his, rel=allowance)


def test_fillet_crack_9_by_the_methods_as_stated():
    found = [100 * life(model, 5, 6, 74.5, 207) / 559_200 for model in embedded.MODELS]
    assert found == approx([28.83, 32.68, 29.10, 30.65, 32.21], rel=1.5e-3)


def test_combination_adds_the_stage_at_fixed_length():
    def rate(a):
        phi = quad(lambda t: math.sqrt(1 - (1 - (a / 8) ** 2) * math.sin(t) ** 2), 0, math.pi / 2)
        return 9e-12 * (200 * math.sqrt(math.pi * a / 1000) / phi[0]) ** 3 * 1000

    extra = life("combination", 2, 8, 30, 200) - life("circumscribed", 2, 8, 30, 200)
    assert extra == approx(quad(lambda a: 1 / rate(a), 2, 8)[0], rel=1e-4)


def test_kobers_quality_table(published):
    recomputed = (0.307, 1.159, 3.438, 5.422, 12.81, 23.97, 39.59)
    for row, expected in zip(published("kober1993_quality"), recomputed, strict=True):
        stress = float(row["stress_range_at_1e5_cycles_mpa"])
        size = largest_size(lambda a, s=stress: life("inscribed", a, a, 57, s), 1e5, 0.01, 57)
        assert size == approx(expected, rel=2e-3)
        assert size == approx(float(row["initial_radius_mm"]), rel=0.01)
        # His stresses are rounded to whole MPa.
        assert quality_category(stress + 1.5, 1e5) == row["category"]
        assert quality_category(stress - 1.5, 1e5) != row["category"]


@pytest.mark.parametrize(("limit", "bound"), [(0.06, 12.43), (0.095, 12.51), (1, 12.44)])
def test_kobers_lower_bounds_for_fillet_welds(published, limit, bound):
    logs = [
        math.log10(float(row["quality_table_life_cycles"]) * float(row["stress_range_mpa"]) ** 3)
        for row in published("kober1993_flaws")
        if (row["weld"], row["size_basis"]) == ("longitudinal_fillet", "halo")
        and float(row["calc_major_mm"]) / 2 / float(row["final_crack_mm"]) < limit
    ]
    assert mean(logs) - 2 * stdev(logs) == approx(bound, abs=0.005)


@pytest.mark.parametrize(("size", "coefficient"), [(0.04, 2.05e-10), (0.03, 2.516e-10)])
def test_hirts_constant_from_his_mean_line(size, coefficient):
    law = law_from_sn_line(10.350 + 2.98 * math.log10(KSI), 2.98, size * INCH, 0.375 * INCH)
    assert law.rate(KSI_ROOT_INCH) / INCH == approx(coefficient, rel=1.2e-3)  # B₁ has 3 decimals


def test_hirts_beam():
    def growth(size, flange):
        radius, loading = size * INCH, LoadBlock.constant(36 * KSI)
        return embedded.grow_embedded("equivalent", radius, radius, flange * INCH, HIRT, loading)

    base = growth(0.04, 0.375)
    assert base.cycles == approx(515_700, abs=50)
    assert base.k_range / KSI_ROOT_INCH == approx(8.12, abs=0.005)
    assert growth(0.375, 1).k_range / KSI_ROOT_INCH == approx(24.88, abs=0.005)
    ratios = [growth(0.04, flange).cycles / base.cycles for flange in (0.75, 1.5, 1e9)]
    assert ratios == approx([1.144, 1.247, 1.501], abs=5e-4)


def test_equivalent_radius():
    assert embedded.threshold_size(0.25, 1) == approx(0.0491, abs=5e-5)  # ΔK/Δσ = 0.25
    assert embedded.equivalent_radius(2, 2) == approx(2)
    assert embedded.equivalent_radius(1, 2) == approx((math.pi / 2 / 1.211056) ** 2)
    assert embedded.equivalent_radius(1, 1e6) == approx(math.pi**2 / 4)


@pytest.mark.parametrize(("strength", "half_x"), [(36, 0.0345), (50, 0.0179), (100, 0.00447)])
def test_hirts_plastic_zone(strength, half_x):
    factor = embedded.plastic_zone_factor(42, strength)
    assert (1 - factor**-2) / 2 == approx(half_x, rel=2e-3)
    loading = LoadBlock.constant(42)
    grown = embedded.grow_embedded("inscribed", 1, 1, 9, KOBER, loading, strength)
    assert grown.cycles / life("inscribed", 1, 1, 9, 42) == approx((1 - 2 * half_x) ** 1.5, 2e-4)


@pytest.mark.parametrize(
    ("threshold", "stress", "factor", "size"),
    [
        (4.6, 18, embedded.PENNY, 0.0513),
        (3.3, 18, embedded.PENNY, 0.0264),
        (5.2, 23.04, embedded.PENNY, 0.04),
        (4.6, 20.38, embedded.PENNY, 0.04),
        (3.3, 30, 1, 0.0039),
        (4.6, 34, 1, 0.0058),
        (3.3, 30, embedded.PENNY, 0.0095),
        (4.6, 34, embedded.PENNY, 0.0144),
    ],
)
def test_hirts_threshold_sizes(threshold, stress, factor, size):
    assert embedded.threshold_size(threshold, stress, factor) == approx(size, abs=5e-5)

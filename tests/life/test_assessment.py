"""Lives and corrections against the codes' formulas, worked by hand."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

from postproc.life.assessment import assess
from postproc.life.curves import curve
from postproc.life.loading import Constant, History, Spectrum, Weibull
from postproc.life.pairing import curve_name
from postproc.life.records import Place, Stress
from postproc.stress.methods import METHODS
from weldbase import InputError
from weldbase.units import UNITS
from weldstress.case.fatigue import FatigueTable
from weldstress.results.rows import life_fields


def spot(method=None, **keys):
    return Place(method and METHODS[method], **keys)


TOE = spot("lse_0410", thickness=20)
NOTCH = spot("notch", thickness=20)
DONG = spot("dong", thickness=20)
ONCE = Constant()


def life(detail, stress, loading=ONCE, units="mm", **keys):
    stress = stress if isinstance(stress, Stress) else Stress(stress)
    result = assess(detail, stress, loading, FatigueTable(**keys).settings(UNITS[units]))
    on_stress = math.prod(c.factor for c in result.corrections if c.acts_on == "stress")
    assert result.equivalent_range * on_stress == pytest.approx(result.design_range)
    return result


def factors(result):
    return {correction.name: correction.factor for correction in result.corrections}


def warned(result, text):
    return any(text in warning for warning in result.warnings)


def history(*columns, **keys):
    return History(np.array(columns, dtype=float).T, **keys)


@pytest.mark.parametrize(
    ("detail", "name"),
    [
        (TOE, "iiw:100"),
        (spot("ttwt", hot_spot_fat=90), "iiw:90"),
        (spot("one_mm", hot_spot_fat=90), "iiw:100"),
        (NOTCH, "iiw:225"),
        (spot("notch", notch_radius=0.05), "iiw:630"),
        (spot("notch", material="aluminium"), "iiw:71:aluminium"),
        (spot("ttwt", hot_spot_fat=90, material="aluminium"), "iiw:36:aluminium"),
        (DONG, "asme:-2sd"),
        (spot("dnv_b"), "dnv:D"),
        (spot("nominal", nominal_fat=63), "iiw:63"),
        (spot("throat", root=True), "iiw:36"),
    ],
)
def test_each_method_gets_a_curve_made_for_it(detail, name):
    result = life(detail, 30)
    assert result.curve == name
    assert not warned(result, "made for")


def test_curves_by_method():
    table = FatigueTable(curve={"hot_spot": "dnv:D", "ttwt": "ec3:90"}).settings(UNITS["mm"])
    names = [curve_name(detail, table) for detail in (TOE, spot("ttwt"), NOTCH, spot("nominal"))]
    assert names == ["dnv:D", "ec3:90", "iiw:225", None]


def test_the_plain_case_has_nothing_to_say():
    result = life(TOE, -125)
    assert result.cycles == pytest.approx(2e6 * 0.8**3)
    assert (result.corrections, result.warnings, result.damage) == ((), (), None)
    assert life(TOE, 0).cycles == math.inf


@pytest.mark.parametrize(
    ("detail", "keys", "text"),
    [
        (TOE, {"curve": "iiw:225"}, "made for notch stress"),
        (NOTCH, {"curve": "iiw:90"}, "gives notch stress"),
        (TOE, {"curve": "iiw:40:aluminium"}, "for aluminium"),
        (spot("notch", notch_radius=2), {}, "radius of 1 mm"),
        (spot("ttwt", root=True), {}, "weld root"),
        (TOE, {"load_factor": 7}, "10,000 cycles"),
        (TOE, {"yield_strength": 45}, "exceeds 2 times"),
        (TOE, {"curve": "ec3:90", "residual_stress": "medium"}, "no rule"),
        (NOTCH, {"improvement": "ground"}, "no gain"),
    ],
)
def test_warnings(detail, keys, text):
    assert warned(life(detail, 100, **keys), text)


@pytest.mark.parametrize(
    ("method", "keys", "expected"),
    [
        ("lse_0410", {}, 2**0.3),
        ("lse_edge", {}, 2**0.1),
        ("lse_0410", {"improvement": "ground"}, 2**0.2),
        ("lse_0410", {"curve": "dnv:D"}, 2**0.2),
        ("lse_0410", {"curve": "bs7608:D"}, (50 / 16) ** 0.25),
        ("lse_0410", {"effective_thickness": 30, "thickness_exponent": 0.25}, 1.2**0.25),
        ("lse_0410", {"thickness_correction": False}, None),
        ("lse_0410", {"curve": "aashto:C"}, None),
        ("notch", {}, None),
        ("one_mm", {}, None),
        ("dong", {}, None),
        ("throat", {}, None),
    ],
)
def test_thickness(method, keys, expected):
    result = life(spot(method, thickness=50), 100, **keys)
    assert factors(result).get("thickness") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "residual", "stress", "ratio", "design"),
    [
        ("iiw:100", "high", 120, -1, 120),
        ("iiw:100", "low", 120, 0, 120 / 1.2),
        ("iiw:100", "low", 120, 0.7, 120),
        ("iiw:100", "low", 120, -3, 120 / 1.6),
        ("iiw:100", "low", 120, 5, 120 / 1.6),  # both loads compressive
        ("iiw:100", "low", -120, 0.7, 120 / 1.6),  # a tensile load, the compressed face
        ("iiw:100", "low", -120, -2, 120 / 1.4),  # there R is −0.5
        ("iiw:100", "medium", 120, -0.5, 120 / 1.1),
        ("iiw:100", "medium", 120, 0, 120),
        ("ec3:100", "low", 120, -2, 40 + 0.6 * 80),
        ("dnv:D", "low", 120, -1, 60 + 0.8 * 60),
    ],
)
def test_mean_stress(name, residual, stress, ratio, design):
    result = life(TOE, stress, Constant(ratio=ratio), curve=name, residual_stress=residual)
    assert result.design_range == pytest.approx(design)
    assert warned(result, "unchecked") == (residual == "medium" and design != 120)


def test_mean_stress_cycle_by_cycle():
    result = life(TOE, 1, history([-200, 200, 100, 200, -200]), residual_stress="low")
    assert result.damage == pytest.approx(((400 / 1.6 / 100) ** 3 + 1) / 2e6)


def test_misalignment_acts_on_the_membrane_part_in_the_worse_direction():
    offset = {"offset": 2.0}  # k_m = 1 + 3·2/20
    result = life(TOE, Stress(100, 60), misalignment=offset)
    assert result.design_range == pytest.approx(40 + 60 * 1.3 / 1.05)
    assert warned(result, "unchecked")
    assert life(TOE, Stress(100, -60), misalignment={"factor": 1.5}).design_range == pytest.approx(
        130
    )
    kinked = offset | {"angle": math.degrees(0.01), "span": 400}  # adds 6·0.01·200²/(20·400)
    assert life(TOE, 100, curve="dnv:D", misalignment=kinked).design_range == pytest.approx(160)
    nominal = spot("nominal", thickness=20, family="cruciform", nominal_fat=63)
    assert life(nominal, 100, misalignment=offset).design_range == 100
    root = spot("throat", root=True, thickness=20, family="cruciform", leg=12)
    assert life(root, 64, misalignment=offset).design_range == pytest.approx(68)


@pytest.mark.parametrize(
    ("fat", "keys", "ratio", "strength"),
    [
        (71, {"improvement": "tig"}, 0.5, 71 * 1.3),
        (90, {"improvement": "ground"}, 0, 112),
        (80, {"improvement": "peened", "yield_strength": 355}, 0, 120),
        (80, {"improvement": "peened"}, -1, 104),
        (80, {"improvement": "peened", "yield_strength": 355}, 0.2, 96),
        (80, {"improvement": "peened", "yield_strength": 355}, 0.5, 80),
        (100, {"improvement": "ground"}, 0, 100),
    ],
)
def test_improvement(fat, keys, ratio, strength):
    result = life(spot("nominal", nominal_fat=fat), 150, Constant(ratio=ratio), **keys)
    assert result.cycles == pytest.approx(2e6 * (strength / 150) ** 3)


def test_notch_floor_and_parent_metal():
    mild = Stress(150, hot_spot=Stress(120))
    assert life(NOTCH, mild).cycles == pytest.approx(2e6 * (225 / 192) ** 3)
    assert life(NOTCH, mild, notch_floor=0).cycles == pytest.approx(2e6 * 1.5**3)
    assert life(spot("notch", root=True), mild).cycles == pytest.approx(2e6 * 1.5**3)
    high = Stress(510, hot_spot=Stress(300))
    weld, parent = 2e6 * (225 / 510) ** 3, 2e6 * (160 / 300) ** 5
    assert life(NOTCH, high).cycles == pytest.approx(parent)
    assert factors(life(NOTCH, high)) == {"parent_metal": pytest.approx(parent / weld)}
    assert life(NOTCH, high, parent_metal=False).cycles == pytest.approx(weld)


def test_the_parent_metal_caps_a_weld_curve_cycle_by_cycle():
    blocks = Spectrum((1.0,), [400, 100], [1, 100])
    assert life(TOE, 1, blocks).damage == pytest.approx((2.5**5 + 100) / 2e6)
    assert life(TOE, 400, improvement="ground").cycles == pytest.approx(2e6 / 2.5**5)
    typed = life(spot(), 400, curve="iiw:100")
    assert typed.cycles == pytest.approx(2e6 / 64)
    assert warned(typed, "parent metal")


def test_master_curve_example():
    """Δσm = 100, Δσb = 50, t = 20 on ASME's design curve: ΔS = 260.5 and N = 1.436e5."""
    result = life(DONG, Stress(150, 100), curve="asme:-3sd")
    assert result.design_range == pytest.approx(260.5, abs=0.05)
    assert result.cycles == pytest.approx(1.436e5, abs=50)
    loads = history([0, 100, 0], [0, 50, 0])
    counted = life(DONG, Stress([1, 1], [1, 0]), loads, curve="asme:-3sd")
    assert counted.repeats == pytest.approx(result.cycles)
    raised = life(DONG, Stress(150, 100), Constant(ratio=0.5), yield_strength=355)
    assert factors(raised)["mean_stress"] == pytest.approx(2 ** (1 / 3.6))
    assert warned(life(DONG, 150, Constant(ratio=0.5)), "yield_strength")
    thin, at_limit = (life(spot("dong", thickness=t), 150).cycles for t in (8, 16))
    assert thin == at_limit


def test_partial_factors_miner_sum_and_required_life():
    blocks = Spectrum((100.0,), [1, 0.8], [1000, 5000], repeats_per_year=4)
    keys = {"load_factor": 1.1, "strength_factor": 1.35, "miner_sum": 0.5, "required_years": 25}
    result = life(TOE, 1, blocks, **keys)
    damage = (1000 + 5000 * 0.512) * (1.1 * 1.35) ** 3 / 2e6
    assert result.damage == pytest.approx(damage)
    assert result.repeats == pytest.approx(0.5 / damage)
    assert result.cycles == pytest.approx(6000 * 0.5 / damage)
    assert result.utilisation == pytest.approx(100 * damage / 0.5)
    assert result.equivalent_range == pytest.approx(100 * (3560 / 6000) ** (1 / 3))
    constant = life(TOE, 100, miner_sum=0.5, cycles_per_year=1e5, required_cycles=1e6)
    assert (constant.years, constant.utilisation) == pytest.approx((10, 1))
    with pytest.raises(InputError, match="required_years"):
        life(TOE, 100, required_years=25)


def test_aashto_threshold_holds_for_the_whole_spectrum_or_not_at_all():
    ksi = UNITS["in"].stress
    assert life(TOE, ksi, Spectrum((1.0,), [9.9, 5, 30], [1, 9, 0]), curve="aashto:C").damage == 0
    over = life(TOE, ksi, Spectrum((1.0,), [11, 5], [1, 9]), curve="aashto:C")
    assert over.damage == pytest.approx((11**3 + 9 * 5**3) / 44e8)


@pytest.mark.parametrize("name", ["dnv:D:cp", "ec3:90", "iiw:90", "asme:mean"])
@pytest.mark.parametrize(("shape", "largest"), [(0.7, 300), (1, 40), (2, 150)])
def test_weibull_against_quadrature(name, shape, largest):
    loading = Weibull((largest,), shape=shape, total=5e7, reference=1e8)
    density = stats.weibull_min(shape, scale=largest / math.log(1e8) ** (1 / shape))
    edges = sorted({0, 5 * largest, *(line.lowest for line in curve(name).variable)})
    damage = 0.0
    for low, high in pairwise(edges):
        damage += integrate.fixed_quad(
            lambda s: density.pdf(s) / curve(name).cycles(s, True), low, high, n=400
        )[0]
    result = life(spot(), 1, loading, curve=name)
    assert result.damage == pytest.approx(5e7 * damage, rel=1e-6)
    if name != "asme:mean":
        assert result.equivalent_range == pytest.approx(density.moment(3) ** (1 / 3))


def test_loads_are_superposed_before_counting_and_the_worst_point_is_found():
    loads = history([0, 100, 0, 0, 0], [0, 0, 0, 100, 0], repeating=True)
    result = life(spot("notch", root=True), Stress([[2, 2], [1.5, -1.5], [2.4, 0]]), loads)
    assert result.point == 1  # one cycle of 300 does more than two of 200 or one of 240
    assert result.damage == pytest.approx((300 / 225) ** 3 / 2e6)


@pytest.mark.parametrize("detail", [TOE, DONG, NOTCH])
def test_a_constant_history_does_no_damage(detail):
    keys = {"improvement": "peened", "misalignment": {"factor": 1.2}, "required_repeats": 9}
    stress = Stress(1, hot_spot=Stress(1))
    result = assess(detail, stress, history([5, 5, 5]), FatigueTable(**keys).settings(UNITS["mm"]))
    assert (result.damage, result.cycles, result.utilisation) == (0, math.inf, 0)


def test_inches_give_the_same_life():
    inch = UNITS["in"]

    def keys(length, stress):
        bent = {"offset": 2 / length, "angle": 1, "span": 500 / length}
        sizes = {"effective_thickness": 40 / length, "yield_strength": 400 / stress}
        return {"misalignment": bent, "improvement": "peened", **sizes}

    metric, customary = (
        life(TOE, 90, **keys(1, 1)),
        life(TOE, 90, units="in", **keys(25.4, inch.stress)),
    )
    assert customary.cycles == pytest.approx(metric.cycles)
    assert life_fields(customary, inch)["design_range"] == pytest.approx(
        metric.design_range / 6.894757
    )

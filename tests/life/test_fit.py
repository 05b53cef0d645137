"""Fits against Yuan (2011), chapter 5, and against SciPy."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats

from postproc.life.curves import curve
from postproc.life.fit import STRESS_TERM, Tests
from postproc.life.regression import regress
from weldbase import InputError
from weldbase.units import UNITS
from weldstress.case.tests import read_tests
from weldstress.tables import read_table
from weldstress.workflows.fit import fit_curve, fit_in_units, fit_terms

TABLE = read_table(Path(__file__).parents[2] / "cases/data/yuan2011_tests.csv")
D1, PENETRATION, THROAT, H, AREA = (
    "d1_in",
    "penetration_ratio",
    "throat_in",
    "h_in",
    "weld_area_in2",
)
MODE, RATIO, HOT_SPOT = "failure_mode", "load_ratio", "hot_spot_range_0515_ksi"
_mode, _ratio = np.array(TABLE.texts(MODE)), TABLE.numbers(RATIO)
ALL = np.ones(95, bool)
# His deck-toe group at R = 0 holds one rib-toe failure too.
PULSED = (_ratio == 0) & ((_mode == "toe_deck") | (np.array(TABLE.texts("specimen")) == "UB-13"))
REVERSED = (_ratio == -1) & (_mode == "toe_deck")


def yuan(rows, terms=(), categories=(), stress="regression_stress_range_ksi", slope=None):
    """As he did it: in ksi, with run-outs counted as failures."""
    tests = read_tests(
        TABLE, UNITS["in"], stress=stress, runout="none", terms=terms, categories=categories
    )
    further = {name: values[rows] for name, values in tests.terms.items()}
    ranges = tests.stress_ranges[rows] / UNITS["in"].stress
    return fit_terms(Tests(ranges, tests.cycles[rows], tests.runouts[rows], further), slope=slope)


@pytest.mark.parametrize(
    ("rows", "terms", "categories", "statistic", "printed"),
    [
        (
            ALL,
            [D1, PENETRATION, THROAT, H, AREA],
            ["series", MODE, "root_gap", RATIO],
            "r_squared",
            0.648499,
        ),
        (ALL, [], ["series", MODE, "root_gap", RATIO], "r_squared", 0.62622),
        (ALL, [D1, THROAT, H], [MODE, RATIO], "r_squared", 0.630118),
        (ALL, [D1, THROAT, H], [MODE, RATIO], "deviation", 0.26011),
        (PULSED, [H, AREA], [], "adjusted_r_squared", 0.9192),
        (PULSED, [D1, PENETRATION, H], [], "adjusted_r_squared", 0.9147),
        (REVERSED, [AREA], [], "adjusted_r_squared", 0.4289),
        (REVERSED, [D1, PENETRATION], [], "adjusted_r_squared", 0.4531),
    ],
)
def test_yuans_statistics(rows, terms, categories, statistic, printed):
    """Within 0.001, since he prints the weld dimensions rounded."""
    assert getattr(yuan(rows, terms, categories), statistic) == pytest.approx(printed, abs=0.001)


def test_yuans_table_5_13():
    """The rounded dimensions move a coefficient by under 2 % of its standard error."""
    model = yuan(ALL, [D1, THROAT, H], [MODE, RATIO])
    errors = {each.name: each.standard_error for each in model.coefficients}
    printed = {"intercept": 8.531, D1: 1.909, THROAT: 4.430, H: -1.476, STRESS_TERM: -2.599}
    printed |= {f"{MODE}[runout]": 0.657, f"{MODE}[root]": -0.616, f"{MODE}[toe_deck]": -0.082}
    for name, value in (printed | {f"{RATIO}[0]": -0.201}).items():
        assert model[name] == pytest.approx(value, abs=0.0005 + 0.02 * errors[name]), name


def test_yuans_fixed_slope_results():
    toes = (_ratio == -1) & np.char.startswith(_mode, "toe")
    assert yuan(PULSED, stress=HOT_SPOT, slope=3)["intercept"] == pytest.approx(10.2678, abs=0.001)
    mean = yuan(toes, stress=HOT_SPOT, slope=3)["intercept"]
    assert mean == pytest.approx(np.log10(1_172_373 * 36.67**3), abs=0.001)
    model = yuan(PULSED, [D1, THROAT, H], stress=HOT_SPOT, slope=3)
    # His Table 5.11: the leg at which mean − 2 s.d. just reaches AASHTO category C.
    rest = model["intercept"] + model[THROAT] * 0.249 + model[H] * 0.22 - 2 * model.deviation
    assert (np.log10(44e8) - rest) / model[D1] == pytest.approx(0.2276, abs=0.002)


def made_up(size=60, stop=np.inf):
    random = np.random.default_rng(3)
    ranges, leg, idle = random.uniform(60, 250, size), *random.uniform(5, 9, (2, size))
    steel = random.choice(["a", "b", "c"], size)
    cycles = 10 ** (11.6 + 0.1 * leg + random.normal(0, 0.15, size)) / ranges**3
    terms = {"leg": leg, "idle": idle, "steel": steel}
    return Tests(ranges, np.minimum(cycles, stop), cycles > stop, terms)


def test_least_squares_against_scipy():
    tests = made_up()
    x, y = np.log10(tests.stress_ranges), np.log10(tests.cycles)
    line, fit = stats.linregress(x, y), fit_curve(tests)
    assert (fit.slope, fit.log_a, fit.slope_error) == pytest.approx(
        (-line.slope, line.intercept, line.stderr)
    )
    design = 10 ** (line.intercept - 2 * np.std(y - line.slope * x, ddof=2)) * 100**line.slope
    assert curve(fit.design_curve).cycles(100) == pytest.approx(design, rel=1e-4)  # five figures
    for name, expected in (
        ("leg", stats.linregress(tests.terms["leg"], y)),
        ("steel", stats.f_oneway(*(y[tests.terms["steel"] == level] for level in "abc"))),
    ):
        assert regress(y, {name: tests.terms[name]}).terms[0].p_value == pytest.approx(
            expected.pvalue
        )


def test_runouts_with_a_fixed_slope_against_scipy():
    tests = made_up(stop=2e6)
    constants = np.log10(tests.cycles * tests.stress_ranges**3)
    mean, scatter = stats.norm.fit(stats.CensoredData.right_censored(constants, tests.runouts))
    fit = fit_curve(tests, slope=3)
    assert fit.runouts > 5
    unbiased = scatter * np.sqrt(fit.failures / (fit.failures - 1))
    assert (fit.log_a, fit.deviation) == pytest.approx((mean, unbiased), abs=1e-4)  # SciPy's xtol


def test_runouts_with_a_free_slope_against_a_plain_search():
    tests = made_up(stop=1e6)
    x, y = np.log10(tests.stress_ranges) - 2, np.log10(tests.cycles)

    def search(leg):
        def cost(p):
            normal = stats.norm(p[0] - p[1] * x + p[3] * leg, np.exp(p[2]))
            return -np.where(tests.runouts, normal.logsf(y), normal.logpdf(y)).sum()

        return optimize.minimize(cost, [6, 3, -1.5, 0], jac="3-point")

    plain, further = search(0), search(tests.terms["leg"] - 7)
    fit = fit_curve(tests)
    assert (fit.log_a - 2 * fit.slope, fit.slope) == pytest.approx(plain.x[:2], abs=1e-5)
    model = fit_terms(replace(tests, terms={"leg": tests.terms["leg"]}))
    assert model.terms[1].statistic == pytest.approx(2 * (plain.fun - further.fun))


def test_standard_errors_do_not_jump_when_a_runout_says_nothing():
    tests = replace(made_up(), terms={})
    early = Tests(
        *map(np.append, (tests.stress_ranges, tests.cycles, tests.runouts), (100, 10, True))
    )
    without, along = fit_curve(tests), fit_curve(early)
    assert (along.slope_error, along.deviation) == pytest.approx(
        (without.slope_error, without.deviation)
    )


def test_tolerance_factor():
    """One-sided tolerance tables give 2.911 for ten tests, 95 % survival and 95 % confidence."""
    fit = fit_curve(made_up(10), slope=3, survival=0.95, confidence=0.95)
    assert fit.deviations == pytest.approx(2.911, abs=0.0005)


@pytest.mark.parametrize("stop", [np.inf, 2e6])
def test_stepwise_finds_the_term_that_made_the_data(stop):
    model = fit_terms(made_up(stop=stop), level=0.01)
    assert [term.name for term in model.terms] == [STRESS_TERM, "leg"]


def test_constants_follow_the_units():
    tests = read_tests(
        TABLE,
        UNITS["mm"],
        stress=HOT_SPOT,
        where=[f"{RATIO}=-1", f"{MODE}=toe_deck", f"{MODE}=TOE_RIB"],
    )
    document = fit_in_units(fit_curve(tests, slope=3), UNITS["in"], "tests").to_dict()
    assert (document["failures"], document["log_a"]) == (49, pytest.approx(10.7619, abs=0.001))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Run-out", ["", "x", "no"]),
        ("failed", ["1", "0", "1"]),
        ("result", ["toe", "Run out", "root"]),
    ],
)
def test_runouts_are_found(tmp_path, header, cells):
    path = tmp_path / "tests.csv"
    path.write_text(f"range,cycles,{header}\n" + "".join(f"90,1e6,{cell}\n" for cell in cells))
    assert read_tests(read_table(path), UNITS["mm"]).runouts.tolist() == [False, True, False]


def test_what_cannot_be_fitted():
    with pytest.raises(InputError, match="fix the slope"):
        fit_curve(replace(made_up(), stress_ranges=np.full(60, 100.0)))
    with pytest.raises(InputError, match="0 failures"):
        fit_curve(made_up(stop=1))
    with pytest.raises(InputError, match="failure_mode is constant, lacks a level"):
        fit_terms(read_tests(TABLE, UNITS["in"], stress=HOT_SPOT, categories=[MODE]))

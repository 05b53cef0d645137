"""Seeded random cases: a worse weld never gains life, and no key is dropped unsaid."""

import random

import pytest
from random_solids import EXTRUDED

import weldstress as ws

CODES = ("iiw", "en1993", "dnv", "aashto", "bs7608", "asme")
SEEDS = range(2 * len(EXTRUDED))
# Each with a value that is not its default
OPTIONS = {
    "fatigue.thickness_correction": False,
    "fatigue.thickness_exponent": 0.15,
    "fatigue.effective_thickness": "40 mm",
    "fatigue.residual_stress": "low",
    "fatigue.improvement": "ground",
    "fatigue.yield_strength": "355 MPa",
    "fatigue.load_factor": 1.2,
    "fatigue.strength_factor": 1.1,
    "fatigue.miner_sum": 0.4,
    "fatigue.notch_floor": 2.5,
    "fatigue.parent_metal": False,
    "fatigue.required_repeats": 3,
    "fatigue.misalignment.offset": "1 mm",
    "fatigue.misalignment.restraint": 3,
    "fatigue.misalignment.span": "300 mm",
    "fatigue.curve": {"one_mm": "iiw:90"},
    "load.ratio": -1,
    "load.reverse_bending": True,
    "material.youngs_modulus": "200 GPa",
    "model.root_rounding": "centred",
    "joint.root_inspected": True,
    "joint.crossbeams": "fixed",
    "joint.root": "closed",
    "joint.gap": "0.3 mm",
    "crack.aspect": 0.5,
}


def random_case(example, seed):
    rng, name = random.Random(seed), EXTRUDED[seed % len(EXTRUDED)]
    case = example(name, model__dimension=2, fatigue__required_cycles=2e6)
    values = {
        f"joint.{k}": v * 1.6
        for k, v in case.to_dict()["joint"].items()
        if k in case.joint.lengths and seed % 3 == 0 and not case.load.force_range
    }
    values["joint.penetration"] = rng.choice([0.2, 0.5, 0.8, 1])
    if case.load.membrane_range:
        values |= {
            "load.membrane_range": rng.uniform(30, 90),
            "load.bending_range": rng.choice([0, 40]),
        }
    if seed % 2:
        values["check.code"] = rng.choice(CODES)
    if rng.random() < 0.5 and not case.load.traffic:
        values["load.spectrum"] = {"scale": [1, 0.3], "cycles": [10, 1000]}
    return case.with_values(values), rng


def lives(result, keep=lambda row: True):
    """As the share of the required life that each row uses."""
    return {(row.site, row.method): row.utilisation for row in result.rows if keep(row)}


def assert_no_gain(worse, plain):
    shared = worse.keys() & plain.keys()
    assert [key for key in shared if worse[key] < plain[key] * (1 - 1e-6) - 1e-12] == []


@pytest.mark.parametrize("seed", SEEDS)
def test_a_worse_weld_never_gains_life(quick, example, seed):
    case, rng = random_case(example, seed)
    plain = quick(case)
    assert plain.rows

    def after(values, keep=lambda row: True):
        return lives(quick(case.with_values(values)), keep)

    assert_no_gain(after({"joint.undercut": f"{rng.uniform(0.1, 1.2)} mm"}), lives(plain))
    for key, values in (
        ("fatigue.load_factor", (1, 1.2)),
        ("fatigue.strength_factor", (1.15, 1.35)),
        ("fatigue.miner_sum", (0.5, 0.3)),
    ):
        assert_no_gain(after({key: values[1]}), after({key: values[0]}))
    code = {"check.code": rng.choice(["iiw", "dnv", "bs7608", "asme"])}
    for worse in (
        {"environment": "seawater_cp"},
        {"environment": "free_corrosion"},
        {"design_fatigue_factor": 2},
    ):
        assert_no_gain(after(code | {f"check.{k}": v for k, v in worse.items()}), after(code))
    if case.load.membrane_range:
        for key, values in (("factor", (1, 1.2, 1.6)), ("offset", (0.5, 1.5, 4))):
            found = [after({f"fatigue.misalignment.{key}": value}) for value in values]
            assert_no_gain(found[1], found[0])
            assert_no_gain(found[2], found[1])
        assert_no_gain(lives(plain), after({"fatigue.misalignment.factor": 1}))
    if case.joint.type in ("cruciform", "lap") and case.joint.penetration < 1:
        smaller = {f"joint.{leg}": 0.8 * getattr(case.joint, leg) for leg in case.joint.legs}
        for values in (smaller, {"joint.convexity": -0.8}, {"joint.gap": 1}):
            assert_no_gain(after(values, lambda row: row.method == "throat"), lives(plain))


@pytest.mark.parametrize("seed", SEEDS)
def test_every_key_changes_the_result_or_is_named(quick, example, seed):
    case, rng = random_case(example, seed)
    case = case.with_values(dict(rng.sample([*list(OPTIONS.items())[:3], ("load.ratio", 0.3)], 1)))
    plain = quick(case)

    def numbers(result):
        return [
            (r.position[1] > 0, r.curve, f"{r.design_range:.7g}", f"{r.utilisation:.7g}")
            for r in result.rows
        ]

    for key, value in OPTIONS.items():
        try:
            changed = case.with_values({key: value})
            result = quick(changed)
        except ws.InputError as error:
            assert key.split(".")[1] in str(error), key
            continue
        named = any(key in text or f"[{key.split('.')[0]}]" in text for text in result.warnings)
        named = named or any(key.rpartition(".")[0] + " has no" in text for text in result.warnings)
        assert changed == case or named or numbers(result) != numbers(plain), key

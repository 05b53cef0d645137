"""The prediction against published tests. docs/predict.md holds the figures.

    python benchmarks/predictions.py TESTS.csv [PICTURE.png]

The `steel` set is cross-validated: its papers are dealt into ten parts, and each part is predicted
by a calibration that was fitted to the other nine. The other tests are never fitted to.

The error is log10(median / observed life), over the failures. A failure is held if it lies within
the bounds, and a run-out if it was stopped before the upper one.
"""

import runpy
import sys
import time
import timeit
import tomllib
from functools import partial
from pathlib import Path

import numpy as np
import pandas
from calibrate import fit, read

import weldstress as ws
from postproc.fracture.prediction.calibration import calibration
from postproc.fracture.prediction.forecast import Forecast, Specimen, belief
from postproc.fracture.prediction.outlook import Fabrication, outlook
from weldstress.case.template import new_case
from weldstress.results.prediction import lives_of

CASES = Path(__file__).parents[1] / "cases"
PARTS, DRAWS = 10, 3


def outlooks(test, model):
    settings = test.case.settings
    made = Fabrication(settings.improvement, settings.yield_strength)
    return [outlook(origin, origin.cycles, made, model) for origin in test.origins]


def predicted(tests, model, own=None):
    """With the columns of a prediction, given the `own` tests of the same series."""
    given = () if own is None else own.itertuples()
    known = belief(
        model, [Specimen(outlooks(t, model), np.log10(t.cycles), t.runout) for t in given]
    )
    found = [Forecast(known, outlooks(test, model)) for test in tests.itertuples()]
    rows = [lives_of(each) | {"site": each.likely.origin.site} for each in found]
    return tests.join(pandas.DataFrame(rows, index=tests.index))


def held_out(steel, start):
    """Each part of the papers, with the calibration that has not seen it."""
    papers = sorted(steel["doi"].unique())
    for part in range(PARTS):
        out = steel["doi"].isin(papers[part::PARTS])
        yield steel[out], fit(steel[~out], start)


def cross_validated(parts):
    return pandas.concat(predicted(*part) for part in parts)


def updated(parts, count, choose):
    """The other tests of each series that has at least three more."""
    found = []
    for tests, model in parts:
        for _, series in tests.groupby("series"):
            for own in choose(series, count) if len(series) >= count + 3 else ():
                found.append(predicted(series.drop(own.index), model, own))
    return pandas.concat(found, ignore_index=True)


def at_random(series, count):
    return [series.sample(count, random_state=seed) for seed in range(DRAWS)]


def highest(series, count):
    return [series.nlargest(count, "stress_range")]


def show(title, rows):
    print(f"\n| {title} | Tests | Papers | Mean error | RMS error | Held | Below | Above |")
    print("|---" + "|--:" * 7 + "|")
    for name, own in rows:
        failed = own["runout"] == 0
        error = np.log10(own["median_cycles"] / own["cycles"])[failed]
        below = 100 * (failed & (own["cycles"] < own["lower_cycles"])).mean()
        above = 100 * (own["cycles"] > own["upper_cycles"]).mean()
        print(
            f"| {name} | {len(own):,} | {own['doi'].nunique()} | {error.mean():+.2f} "
            f"| {np.sqrt((error**2).mean()):.3f} | {100 - below - above:.1f} % | {below:.1f} % "
            f"| {above:.1f} % |",
            flush=True,
        )


def groups(scored):
    yield "All", scored
    yield "Failures alone", scored[scored["runout"] == 0]
    yield from scored.groupby("kind")
    yield from scored.groupby("loading")
    for label, key, edges in (
        ("t", "joint.thickness", [0, 6, 12, 25, 100]),
        ("R", "load.ratio", [-2, -0.01, 0.15, 0.5]),
        ("median", "median_cycles", [0, 1e5, 1e6, 3e6, np.inf]),
    ):
        parts = scored.groupby(pandas.cut(scored[key], edges), observed=True)
        yield from ((f"{label} in {span}", part) for span, part in parts)
    yield from scored.groupby("treatment")


def measured():
    """Yuan's and Ho and Lawrence's specimens: the case, the life, and the site that cracked."""
    yuan, ho = (runpy.run_path(CASES / f"compare_{name}.py") for name in ("yuan", "initiation"))
    for _, test in pandas.read_csv(CASES / "data/yuan2011_tests.csv").iterrows():
        case, site = yuan["specimen"](test, 3), yuan["SITES"][test.failure_mode]
        yield f"Yuan, R = {test.load_ratio}", case, test.cycles, site
    for site in ("toe", "root"):
        for _, test in ho["legible"](site).iterrows():
            yield "Ho and Lawrence, cruciform", ho["specimen"](test), test.observed_cycles, site
    laps = pandas.read_csv(CASES / "data/ho1983_lap.csv")
    for test in laps.dropna(subset="axial_max_ksi").itertuples():
        joint = {
            "type": "lap",
            "thickness": test.thickness_in,
            "strap_thickness": test.strap_thickness_in,
            "strap_length": 10 * test.thickness_in,  # assumed
            "leg": test.leg_l1_in,
            "leg_strap": test.leg_l2_in,
        }
        ratio = max(test.load_ratio, -1e9)  # zero to compression is minus infinity
        swing = test.axial_max_ksi * (1 - ratio) or -test.axial_min_ksi
        load = {"membrane_range": swing, "ratio": ratio}
        case = ws.Case(units="in", joint=joint, load=load)
        yield "Ho and Lawrence, lap", case, test.observed_cycles, test.observed_site


def show_measured():
    rows = []
    for name, case, cycles, cracked in measured():
        own = {"doi": name, "cycles": cycles, "runout": cracked == "runout", "cracked": cracked}
        rows.append(own | ws.predict(case).to_dict())
    scored = pandas.DataFrame(rows)
    show("Measured welds", scored.groupby("doi"))
    print(scored.groupby(["doi", "cracked", "site"]).size().to_string())


def show_times():
    for name in ("butt", "t_joint", "cruciform", "lap", "cover_plate", "rib_to_deck"):
        case = ws.Case(**tomllib.loads(new_case(name))).with_values({"model.dimension": 2})
        times = timeit.repeat(partial(ws.predict, case), timer=time.process_time, number=1)
        print(f"{name}: {np.median(times):.2f} s")


def picture(scored, path):
    from matplotlib.figure import Figure

    axes = (figure := Figure(figsize=(6.4, 6), layout="constrained")).subplots()
    treated, out = scored["fatigue.improvement"] != "none", scored["runout"] == 1
    for rows, marker, colour, label in (
        (~treated & ~out, ".", "#0072B2", "untreated"),
        (treated & ~out, ".", "#D55E00", "treated toe"),
        (out, ">", "0.45", "run-out"),
    ):
        lives = scored["cycles"][rows].clip(upper=9e7), scored["median_cycles"][rows]
        axes.loglog(*lives, marker, color=colour, ms=4, mew=0, alpha=0.6, label=label)
    span, bins = (3e3, 1e8), (6 * np.log10(scored["median_cycles"])).round()
    inside = scored.groupby(bins)[["median_cycles", "lower_cycles", "upper_cycles"]].median()
    axes.plot(span, span, "k", lw=0.8)
    for key, label in (("lower_cycles", "typical bounds for 95 %"), ("upper_cycles", None)):
        axes.plot(inside[key], inside["median_cycles"], "k--", lw=0.8, label=label)
    axes.set(xlim=span, ylim=span, aspect="equal", xlabel="observed cycles")
    axes.set_ylabel("median predicted without the test's own paper")
    axes.legend(loc="upper left", frameon=False, markerscale=2)
    figure.savefig(path, dpi=100)


def main(path, target=None):
    tests = read(path)
    steel, others = (tests[tests["set"] == name] for name in ("steel", "steel_sized"))
    parts = list(held_out(steel, calibration()))
    show("Cross-validated", groups(scored := cross_validated(parts)))
    if target:
        picture(scored, target)
    rows = [(f"{n} at random", updated(parts, n, at_random)) for n in (1, 3, 6)]
    show("Own tests", [*rows, ("3 at the highest ranges", updated(parts, 3, highest))])
    show("Not fitted to", predicted(others, calibration()).groupby(["kind", "site"]))
    show_times()
    show_measured()


if __name__ == "__main__":
    main(*sys.argv[1:])

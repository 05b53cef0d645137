"""Every method's design life against published fatigue tests.

    python benchmarks/lives.py TESTS.csv [gussets]

The file has one row a test: `set`, `treatment`, `kind`, `loading`, `doi`, `cycles`, `runout`, and
the case's keys as columns with a dot. docs/safety.md names its source, and holds the figures.

The error is log10(design life / observed life), over the failures. A test is unsafe if it failed
before its design life; a run-out never is. A method's life is that of its worst site.
"""

import sys

import numpy as np
import pandas

import weldstress as ws
from weldstress.case.keys import changed
from weldstress.case.loads import read_loads
from weldstress.workflows.analysis import analyse, mesh_case
from weldstress.workflows.run import case_result

WHOLE = ("joint.sides", "joint.fillets")
CODES = ("iiw", "en1993", "dnv", "aashto", "bs7608", "asme")


def case_of(test, more):
    keys = {k: v for k, v in test.items() if "." in k and v == v}
    keys |= {key: int(keys[key]) for key in WHOLE if key in keys}
    return ws.Case(**changed({}, keys | more))


def lives(tests, **settings):
    """A table of the tests, with a column of design lives for each method, and for any check."""
    rows = []
    for test in tests.to_dict("records"):
        case = case_of(test, settings)
        if case.solve_key() not in SOLVED:
            SOLVED[case.solve_key()] = analyse(case, mesh_case(case))
        result = case_result(case, SOLVED[case.solve_key()], read_loads(case))
        own = {}
        for row in result.rows:
            own[row.method] = min(row.cycles, own.get(row.method, np.inf))
        if result.check and not result.check.reasons:
            own["check"] = min(row["cycles"] for row in result.check.rows)
        rows.append(test | own)
    return pandas.DataFrame(rows)


SOLVED = {}


def score(table, column):
    known = table[table[column].notna()]
    failed = known[known["runout"] == 0]
    error = np.log10(failed[column].clip(upper=1e12) / failed["cycles"])
    unsafe = (error > 0).sum() / max(len(known), 1)
    return (
        f"| {len(known):,} | {known['doi'].nunique()} | {error.mean():+.2f} | {error.std():.2f} "
        f"| {100 * unsafe:.1f} % |"
    )


def show(title, rows):
    print(f"\n| {title} | Tests | Papers | Mean error | Deviation | Unsafe |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, table, column in rows:
        if column in table and table[column].notna().any():
            print(f"| {name} {score(table, column)}")


def lesser_allowances(steel):
    """Where the IIW offers two defaults for k_m: the one that is used, and the lesser."""
    butts = steel[steel["joint.type"] == "butt"]
    both = steel[(steel["joint.type"] == "cruciform") & (steel["joint.load_carrying"] == 0)]
    lesser = {"butt": 1.1, "both faces": np.minimum(1.1, 1 + 2.5 / both["joint.thickness"])}
    for name, tests in (("butt", butts), ("both faces", both)):
        yield f"{name}, as used", lives(tests), "lse_0410"
        given = tests.assign(**{"fatigue.misalignment.factor": lesser[name]})
        yield f"{name}, 1.10", lives(given), "lse_0410"


def gussets(tests):
    """As-welded steel. The sizes are assumed; the second set shows how much they matter."""
    tests = tests[(tests["kind"] == "longitudinal") & (tests["treatment"] == "as_welded")]
    tests = tests[tests["material.name"] == "steel"]
    t = tests["joint.thickness"]
    for name, length, sides in (("150 mm, both faces", 150, 2), ("100 mm, one face", 100, 1)):
        sizes = {
            "type": "longitudinal_attachment",
            "width": np.maximum(80, 5 * t),
            "attachment_length": length,
            "attachment_height": 50,
            "attachment_thickness": t.clip(upper=20),
            "leg": (0.7 * t).clip(4, 14),
            "sides": sides,
        }
        table = lives(tests.assign(**{f"joint.{key}": size for key, size in sizes.items()}))
        methods = [m for m in table.columns if m not in tests.columns and "." not in m]
        show(f"Gussets of {name}", [(f"`{method}`", table, method) for method in methods])
        SOLVED.clear()


def main(path, only=None):
    tests = pandas.read_csv(path)
    gussets(tests)
    if only == "gussets":
        return
    tests = tests[tests["set"] != "unmodelled"]
    every = lives(tests[tests["treatment"].isin(["as_welded", "stress_relieved"])])
    welded = every[every["treatment"] == "as_welded"]
    steel = welded[welded["set"] == "steel"]
    methods = [name for name in every.columns if name not in tests.columns]
    show("As-welded steel", [(f"`{name}`", steel, name) for name in methods])
    aligned = lives(steel[tests.columns], **{"fatigue.misalignment.factor": 1})
    show("The same, aligned", [(f"`{name}`", aligned, name) for name in methods])
    show("`lse_0410`", lesser_allowances(steel[tests.columns]))
    plain = {f"fatigue.{key}": 1 for key in ("load_factor", "strength_factor", "required_cycles")}
    checks = {code: lives(steel[tests.columns], **plain, **{"check.code": code}) for code in CODES}
    show("Complete checks, with no partial factors", [(c, t, "check") for c, t in checks.items()])
    local = ("lse_0410", "notch", "one_mm")
    parts = {
        **{f"steel, {kind}": part for kind, part in steel.groupby("kind")},
        "steel in bending": steel[steel["loading"] == "bending"],
        "steel under 5 mm": steel[steel["joint.thickness"] < 5],
        "steel from 5 mm": steel[steel["joint.thickness"] >= 5],
        "stress relieved": every[(every["treatment"] != "as_welded") & (every["set"] == "steel")],
        "aluminium": welded[welded["set"] == "aluminium"],
        **dict(iter(welded[welded["set"] == "steel_sized"].groupby("kind"))),
    }
    shown = ("nominal", "throat", *local, "dong", "poutiainen")
    show("Part", [(f"{name}, `{m}`", part, m) for name, part in parts.items() for m in shown])


if __name__ == "__main__":
    main(*sys.argv[1:])

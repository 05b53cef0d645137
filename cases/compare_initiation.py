"""Predicted over observed life in the cruciform tests of Ho and Lawrence (1983).

Run: python cases/compare_initiation.py. A ratio above 1 is unsafe.
"""

from pathlib import Path
from statistics import median

import pandas

import weldstress as ws
from weldstress.workflows.initiation import initiation_life

HERE = Path(__file__).parent
USUAL_HALF_LENGTH = 0.16  # in: lost for one toe failure; its twin with the same K_f has this


def legible(site: str) -> pandas.DataFrame:
    """The tests that failed at `site`. Too few root failures keep their bending to use it."""
    tests = pandas.read_csv(HERE / "data" / "ho1983_cruciform.csv")
    needed = ["axial_max_ksi", "load_ratio", "observed_cycles", "leg_l1_or_l2_in"]
    if site == "toe":
        tests = tests[tests.observed_site == "toe"].fillna(
            {"lop_half_length_in": USUAL_HALF_LENGTH}
        )
        return tests.dropna(subset=[*needed, "bending_max_ksi", "bending_min_ksi"])
    tests = tests[tests.observed_site == "lop"].assign(bending_max_ksi=0, bending_min_ksi=0)
    return tests.dropna(subset=[*needed, "lop_half_length_in"])


def specimen(test: pandas.Series) -> ws.Case:
    bending = test.bending_max_ksi - test.bending_min_ksi
    values = {
        "joint.leg": test.leg_l1_or_l2_in,
        "joint.leg_attachment": test.leg_l1_or_l2_in,
        "joint.penetration": 1 - 2 * test.lop_half_length_in / test.thickness_in,
        "load.membrane_range": test.axial_max_ksi * (1 - test.load_ratio),
        "load.bending_range": bending,
        "load.ratio": test.load_ratio,
        "initiation.static_bending": test.bending_max_ksi - bending / (1 - test.load_ratio),
    }
    return ws.load_case(HERE / "initiation.toml", values)


def ratio(test: pandas.Series, site: str, source: str) -> float:
    result = initiation_life(specimen(test).with_values({"initiation.source": source}))
    return next(row.cycles for row in result.rows if row.site == site) / test.observed_cycles


def line(site: str, source: str) -> str:
    ratios = sorted(ratio(test, site, source) for _, test in legible(site).iterrows())
    spread = f"{ratios[0]:.2f} | {median(ratios):.2f} | {ratios[-1]:.2f}"
    return f"| {site} | {source} | {len(ratios)} | {spread} | {sum(r > 1 for r in ratios)} |"


if __name__ == "__main__":
    print("| Failed at | Source | Tests | Least | Median | Most | Unsafe |\n" + "|---" * 7 + "|")
    for failed_at in ("toe", "root"):
        for route in ("formulas", "model"):
            print(line(failed_at, route))

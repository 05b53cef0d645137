"""Design lives with and without contact, against the tests of Ho and Lawrence and of Yuan.

Run: python cases/compare_contact.py. A ratio above 1 is unsafe.
"""

from pathlib import Path

import numpy as np
import pandas
from compare_yuan import OPEN_GAP, SITES, specimen

import weldstress as ws

HERE = Path(__file__).parent
STRAP_LENGTH = 6  # in: it is not in the table
NOTCH = {"model.methods": ["notch"]}


def lap(test: pandas.Series) -> ws.Case:
    ratio = test.load_ratio if test.axial_max_ksi else 1e9  # from zero to compression
    joint = {
        "type": "lap",
        "thickness": test.thickness_in,
        "strap_thickness": test.strap_thickness_in,
        "strap_length": STRAP_LENGTH,
        "leg": test.leg_l1_in,
        "leg_strap": test.leg_l2_in,
    }
    span = test.axial_max_ksi * (1 - ratio) or -test.axial_min_ksi
    return ws.Case(units="in", joint=joint, load={"membrane_range": span, "ratio": ratio})


def scored(case: ws.Case, cracked: list[str], cycles: float) -> tuple[float, bool]:
    """The notch life where it cracked over the observed one, and whether it is the shortest."""
    rows = ws.run(case.with_values(NOTCH)).rows
    there = min(row.cycles for row in rows if row.site in cracked)
    return there / cycles, there == min(row.cycles for row in rows)


def cells(scores: list[tuple[float, bool]]) -> str:
    ratios, right = np.array(scores).T
    spread = f"{np.median(ratios):.2f} ({ratios.min():.2f} to {ratios.max():.2f})"
    scatter = np.log10(ratios).std(ddof=1)
    return f"{spread} | {scatter:.2f} | {right.sum():.0f} of {len(right)} |"


def heading(first: str) -> None:
    print(
        f"\n| {first} | Contact | Life over observed | Scatter | Site found |\n" + "|---" * 5 + "|"
    )


def laps() -> None:
    tests = pandas.read_csv(HERE / "data" / "ho1983_lap.csv").dropna(subset="axial_max_ksi")
    heading("Load ratio, and site")
    groups = tests.groupby(["load_ratio", "observed_site"], sort=False)
    for contact in (False, True):
        every = []
        for (ratio, site), own in groups:
            scores = [
                scored(
                    lap(test).with_values({"model.contact": contact}),
                    site.split("_and_"),
                    test.observed_cycles,
                )
                for _, test in own.iterrows()
            ]
            every += scores
            print(f"| {ratio:g}, {site} | {contact} | {cells(scores)}")
        print(f"| All | {contact} | {cells(every)}")


def ribs() -> None:
    tests = pandas.read_csv(HERE / "data" / "yuan2011_tests.csv")
    at_root = tests[(tests.failure_mode == "root") & (tests.root_gap == "open")]
    tight = tests[(tests.failure_mode != "runout") & (tests.root_gap == "closed")]
    heading("Specimens, and gap")
    for name, own, gap in (("Root", at_root, OPEN_GAP), ("Root", at_root, 0), ("Closed", tight, 0)):
        for contact in (False, True):
            values = {"joint.root": "open", "joint.gap": gap, "model.contact": contact}
            scores = [
                scored(specimen(t, 2).with_values(values), [SITES[t.failure_mode]], t.cycles)
                for _, t in own.iterrows()
            ]
            print(f"| {name}, {gap:g} in | {contact} | {cells(scores)}")


if __name__ == "__main__":
    laps()
    ribs()

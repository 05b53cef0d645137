"""The default mesh's error, and the honesty of `converge`, on seeded random joints.

    python benchmarks/accuracy.py [--joints 100] [--first 6000] [--solid] [--converge]

In 2D the truth is a mesh three times as fine as the default; with --converge, twice as fine as the
last one that `converge` used. Stresses under 1 % of a joint's largest are left out of the count of
honest estimates. In 3D the truth is a mesh twice as fine as the default, and the joints are 1.6 to
32 thicknesses wide.

Each error is relative to the stress itself, or to a fifth of the joint's largest by that method or
`lse_0410`.
"""

import argparse
from collections import defaultdict

import numpy as np
from random_joints import random_case

import weldstress as ws

EXTRAPOLATED = ["lse_0410", "lse_0515", "lse_quadratic"]
METHODS = [*EXTRAPOLATED, "ttwt", "dong", "one_mm", "notch"]


def joint(seed, solid):
    tables = random_case(seed)
    if solid:
        thickness = tables["joint"].get("thickness") or tables["joint"]["deck_thickness"]
        tables["joint"]["width"] = thickness * 10 ** np.random.default_rng(seed).uniform(0.2, 1.5)
        tables["model"]["dimension"] = 3
    return ws.Case(**tables).with_values({"model.methods": METHODS})


def error(row, truth):
    true = truth.row(row.site, row.method).stress_range
    peers = max(r.stress_range for r in truth.rows if r.method in (row.method, "lse_0410"))
    return abs(row.stress_range - true) / max(true, peers / 5)


def honest(converged, truth):
    largest = max(row.stress_range for row in truth.rows)
    for row in converged.rows:
        if (true := truth.row(row.site, row.method).stress_range) > 0.01 * largest:
            yield abs(row.stress_range / true - 1) <= max(2 * row.error_estimate, 0.001)


def main(joints, first, solid, converge):
    errors, verdicts, converged = defaultdict(list), defaultdict(list), defaultdict(list)
    for seed in range(first, first + joints):
        try:
            case = joint(seed, solid)
            meshes = {"": case, " alone": case.with_values({"model.methods": EXTRAPOLATED})}
            refined = {name: ws.converge(own) for name, own in meshes.items() if converge}
            finest = refined[""].meshes[-1]["refinement"] if refined else 1 if solid else 1.5
            truth = ws.run(case.with_values({"model.refinement": 2 * finest}))
        except ws.InputError as problem:
            print(f"joint {seed}: {problem}")
            continue
        for name, own in meshes.items():
            for row in ws.run(own).rows:
                errors[f"`{row.method}`{name}"].append(100 * error(row, truth))
        for name, result in refined.items():
            converged[name].append(result.converged)
            verdicts[name] += honest(result, truth)
    print("| Method | Rows | Median | 95 % within | Worst |\n|---|--:|--:|--:|--:|")
    for name, own in errors.items():
        cells = (f"{e:.2f} %" for e in np.percentile(own, [50, 95, 100]))
        print(f"| {name} | {len(own)} | {' | '.join(cells)} |")
    for name, own in verdicts.items():
        print(
            f"\n{'Extrapolation alone' if name else 'Every method'}: {sum(converged[name])} of "
            f"{len(converged[name])} joints converged, honestly in {sum(own)} of {len(own)} rows."
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--joints", type=int, default=100)
    parser.add_argument("--first", type=int, default=6000, help="the first seed")
    parser.add_argument("--converge", action="store_true")
    parser.add_argument("--solid", action="store_true")
    main(**vars(parser.parse_args()))

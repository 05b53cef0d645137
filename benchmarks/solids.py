"""The solid joints: their speed beside NGSolve, their growth, and seeded random ones.

    python benchmarks/solids.py speed growth
    python benchmarks/solids.py random [--joints 200] [--types tubular ...] [--full 25] [--first
    1000] python benchmarks/solids.py error [--joints 10] [--types ...]

`random` meshes each joint as by default and checks it for folds. It solves every `--full`th on that
mesh, and the others under one load, on the smaller mesh that hot-spot stress at a sharp toe needs.
`error` compares the default mesh with one 1.5 times finer, relative to the stress or to a fifth of
the joint's largest.
"""

import argparse
import math
from collections import Counter, defaultdict

import numpy as np
from random_solids import TYPES, random_solid
from run import agree, best, by_site, our_process

import weldstress as ws
from weldstress.workflows.analysis import mesh_case

HOT_SPOT = {"methods": ["lse_0410", "lse_0414", "lse_edge"], "notch_radius": 0}
THREE_LOADS = "load.in_plane_range=10", "load.out_of_plane_range=10"


def speed(options):
    import ngsolve_solids as peer

    joint = {"type": "longitudinal_attachment"} | peer.GUSSET
    for method, radius, size, expected in (("lse_0410", 0, 2, 132.5), ("notch", 1, 0.8, 375.9)):
        model = {"notch_radius": radius, "methods": [method]}
        case = ws.Case(joint=joint, model=model, load={"membrane_range": 100})
        answers, (theirs, ours) = best(
            lambda r=radius, h=size: {"toe": peer.attachment(peer.GUSSET, r, h)},
            lambda case=case, method=method: by_site(case, method),
            repeats=3,
        )
        for answer in answers:
            agree(answer, {"toe": expected}, 0.015)
        print(f"Gusset, {method}: {ours:.2f} s, NGSolve {theirs:.2f} s, ratio {ours / theirs:.2f}")
    sharp = "model.notch_radius=0", 'model.methods=["lse_0414"]'
    for name, settings in (
        ("T, hot-spot stress", sharp),
        ("Y, hot-spot stress", (*sharp, "joint.angle=45")),
        ("T, every method", ()),
        ("Y, every method", ("joint.angle=45",)),
    ):
        *_, seconds, peak = our_process("tubular.toml", *THREE_LOADS, *settings)
        print(f"Tubular {name}, three loads: {seconds:.1f} s and {peak:.2f} GB")


def growth(options):
    for refinement in (1, 1.5, 2.5):
        _, dofs, seconds, peak = our_process("gusset.toml", f"model.refinement={refinement}")
        print(
            f"Gusset at refinement {refinement}: {dofs:,} unknowns, {seconds:.1f} s, {peak:.2f} GB"
        )


def random(options):
    for kind in options.types:
        outcomes = Counter()
        for seed in range(options.first, options.first + options.joints):
            try:
                tables = random_solid(kind, seed)
                if seed % options.full:
                    mesh_case(ws.Case(**tables))
                    tables |= {"model": HOT_SPOT, "load": dict([tables["load"].popitem()])}
                rows = ws.run(ws.Case(**tables)).rows
                sound = rows and all(math.isfinite(r.stress_range) and r.cycles > 0 for r in rows)
                outcome = "solved" if sound else "NOT FINITE"
            except ws.InputError as error:
                outcome = f"refused: {error}"
            except Exception as error:
                outcome = f"FAILED: {error!r}"
            outcomes[outcome.partition(":")[0]] += 1
            if outcome != "solved":
                print(kind, seed, outcome, flush=True)
        print(kind, dict(outcomes), flush=True)


def error(options):
    for kind in options.types:
        errors = defaultdict(list)
        for seed in range(options.first, options.first + options.joints):
            try:
                case = ws.Case(**random_solid(kind, seed))
                ours, finer = ws.run(case), ws.run(case.with_values({"model.refinement": 1.5}))
            except ws.InputError:
                continue
            for row in ours.rows:
                true = finer.row(row.site, row.method).stress_range
                largest = max(r.stress_range for r in finer.rows if r.method == row.method)
                errors[row.method].append(
                    abs(row.stress_range - true) / max(true, largest / 5, 1e-9)
                )
        print(
            kind,
            *(f"{m} {np.median(e):.2%} and {max(e):.2%};" for m, e in errors.items()),
            flush=True,
        )


if __name__ == "__main__":
    works = {work.__name__: work for work in (speed, growth, random, error)}
    parser = argparse.ArgumentParser()
    parser.add_argument("works", nargs="+", choices=works)
    parser.add_argument("--joints", type=int, default=200)
    parser.add_argument("--types", nargs="+", choices=TYPES, default=TYPES)
    parser.add_argument("--full", type=int, default=25)
    parser.add_argument("--first", type=int, default=1000, help="The first seed.")
    given = parser.parse_args()
    for name in given.works:
        works[name](given)

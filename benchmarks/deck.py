"""A deck under traffic. docs/performance.md and docs/deck.md hold the figures.

    python benchmarks/deck.py [OTHER_CHECKOUT]

It measures the whole process on one thread, for this checkout and for any other one, and compares
their stresses. Then it measures what an axle's other wheel adds, on a deck wide enough to hold it.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import weldstress as ws

ROOT = Path(__file__).parents[1]


def measured(checkout, case):
    """The stress ranges, the processor's seconds and the peak GB."""
    environment = os.environ | {"OMP_NUM_THREADS": "1", "PYTHONPATH": str(checkout)}
    words = sys.executable, "-m", "weldstress", "run", ROOT / "cases" / case, "--json"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    child = subprocess.Popen(words, cwd=checkout, env=environment, **pipes)
    document = json.loads(child.stdout.read())
    usage = os.wait4(child.pid, 0)[2]
    seconds = usage.ru_utime + usage.ru_stime
    peak = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    print(f"{case}, {document['model']['dofs']:,} unknowns: {seconds:.0f} s and {peak:.2f} GB")
    return {(r["site"], r["method"]): r["stress_range"] for r in document["results"]}, seconds, peak


def other_wheel():
    coarse = {"model.notch_radius": 0, "model.methods": ["lse_0410"], "model.refinement": 0.5}
    case = ws.load_case(ROOT / "cases/deck.toml", coarse | {"joint.ribs": 9})
    alone, *both = (ws.run(case.with_values({"load.traffic.track": t})) for t in (0, 2000, -2000))
    for result in both:
        for row, first in zip(result.rows, alone.rows, strict=True):
            print(
                f"Wheels at {row.influence['wheels']}, {row.site}: range "
                f"{row.stress_range / first.stress_range - 1:+.1%}, "
                f"life {row.years / first.years - 1:+.1%}"
            )


def main(other=None):
    ours, seconds, peak = measured(ROOT, "deck.toml")
    if other:
        theirs, their_seconds, their_peak = measured(other, "deck.toml")
        worst = max(abs(ours[key] / value - 1) for key, value in theirs.items())
        print(f"Ratios {seconds / their_seconds:.2f}, {peak / their_peak:.2f}; within {worst:.2%}")
    measured(ROOT, "deck_check.toml")
    other_wheel()


if __name__ == "__main__":
    main(*sys.argv[1:])

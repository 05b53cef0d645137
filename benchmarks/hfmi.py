"""The design lives of HFMI-treated toes against published tests. docs/safety.md holds the figures.

    python benchmarks/hfmi.py TESTS.csv

The file and the scores are those of lives.py.
"""

import sys

import pandas
from lives import lives, show

METHODS = ("nominal", "lse_0410", "lse_0515", "one_mm", "notch")


def main(path):
    tests = pandas.read_csv(path).query("set == 'steel' and treatment == 'hfmi'")
    for improvement in ("peened", "hfmi"):
        found = lives(tests, **{"fatigue.improvement": improvement})
        show(f"As `{improvement}`", [(f"`{name}`", found, name) for name in METHODS])
    welded = lives(tests, **{"fatigue.improvement": "none"})
    gained = [(f"`{name}`", found[found[name] > welded[name]], name) for name in METHODS]
    show("Those that gain", gained)


if __name__ == "__main__":
    main(*sys.argv[1:])

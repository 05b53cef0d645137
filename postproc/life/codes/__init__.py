"""The design codes. Each TOML file here is one, and its name starts the names of its curves.

Lengths are in mm and stresses in MPa. A file has a `label`, a `rank` that orders the codes, its
rules, and one `[[family]]` for each set of curves with one source.

A curve is called code:class, followed by its family's `options`. Its first line comes from
`strength` (the range at 2e6 cycles), `log_a` (log N = log_a − slope·log S), `a` (N = a/S^slope in
ksi) or `c` and `h` (N = (c/S)^(1/h)). Past `knee` cycles it has `constant_slope` or
`variable_slope`, by the kind of loading; inf is a fatigue limit. A class may override any key of
its family.

The rules are `thickness`, `mean_stress`, `misalignment`, `improvement`, `miner` and `master`; a
code without one allows no such relief, and takes the default code's size effect. The default code
also holds what the methods' own curves need. postproc/life/corrections.py has the formulas.

`checked` names the secondary sources that a block agrees with; no standard was itself opened. A
block with a `source` but without it is unchecked, and says so in every result that it changes.
"""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

DEFAULT = "iiw"


@cache
def codes() -> dict[str, dict[str, Any]]:
    found = {
        file.name.removesuffix(".toml"): tomllib.loads(file.read_text("utf-8"))
        for file in files(__name__).iterdir()
        if file.name.endswith(".toml")
    }
    return dict(sorted(found.items(), key=lambda item: item[1]["rank"]))


def rules(code: str = DEFAULT) -> dict[str, Any]:
    """A code's file. A user's own curve has one rule, the default code's for mean stress."""
    return codes().get(code) or {"mean_stress": codes()[DEFAULT]["mean_stress"]}

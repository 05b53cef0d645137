"""What a release offered keeps working: names, signatures, keys, flags, files and JSON fields.

interface.json is the record. Run this file as a script to record a new release; an entry that
would be lost by that is a break, and fails these tests first.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import shlex
import sys
import tempfile
import typing
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
import typer

import weldstress as ws
from geometries.joints import JOINTS
from weldstress import cli

RECORD = Path(__file__).with_name("interface.json")
CASES = Path(__file__).parents[2] / "cases"
TOE = "--toe=13.071,6,0 --away=1,0,0 --inward=0,-1,0 --thickness 12"
SOLID = "--set model.dimension=3 --set joint.width=20 --set model.refinement=0.4"
PACKAGES = ("weldstress", "postproc", "geometries", "weldbase")
FILES = {
    "history.csv": "membrane\n0\n100\n20\n80\n0\n",
    "tests.csv": "stress_range,cycles,leg\n100,1e6,5\n100,4e6,8\n200,1.25e5,6\n200,5e5,7\n",
}
# In this order, since some read what earlier ones wrote
COMMANDS = [
    "new cruciform",
    "draw c.toml",
    "run c.toml --out run --set fatigue.cycles_per_year=1e5 --set fatigue.required_years=5",
    "run c.toml --set load.history.file=history.csv --set load.history.repeats_per_year=9",
    f"run c.toml {SOLID} --set 'model.methods=[\"lse_0410\"]' --out solid",
    "run deck.toml --set model.dimension=2",
    "converge c.toml --tolerance 0.05 --out converge",
    "study c.toml --out study --set sweep.joint.leg=[7,8] --jobs 1",
    "life --curve iiw:90 --range 100 --thickness 40 --set cycles_per_year=1e5",
    "life --curve ec3:71 --history history.csv --set required_repeats=10",
    "curves iiw",
    "fit tests.csv --slope 3 --term leg --out fit",
    "crack c.toml --site toe --set crack.required_cycles=1e4 --out crack",
    "crack c.toml --site root",
    "initiation c.toml --set initiation.source=formulas --out initiation",
    "flaw --length 6 --height 3 --thickness 25 --range 80 --required-cycles 1e6 --out flaw",
    "maddox --thickness 25 --leg 15 --range 80 --out maddox",
    f"extract run/model.vtu {TOE} --set cycles_per_year=1e5 --set required_years=5",
    f"extract solid/model.vtu {TOE} --toe=13.071,6,9",
    "export c.toml model.inp",
]


def parameters(function):
    """Each as its name, its kind and its default, if that is a plain value."""

    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        return repr(value) if isinstance(value, str | int | float | None | tuple) else "optional"

    found = inspect.signature(function).parameters.values()
    return [f"{p.name} {p.kind.name.lower()} {default(p.default)}" for p in found]


def members(thing):
    """The attributes of a class or an object, with the parameters of its methods."""
    kind = thing if isinstance(thing, type) else type(thing)
    ours = [base for base in kind.__mro__ if base.__module__.split(".")[0] in PACKAGES]
    names = {name for base in ours for name in vars(base)} | set(getattr(kind, "model_fields", ()))
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    found = {name: inspect.getattr_static(kind, name, None) for name in sorted(names)}
    return {
        name: parameters(member) if inspect.isfunction(member) else None
        for name, member in found.items()
        if not name.startswith(("_", "model_"))
    }


def returned():
    """An example of each thing that a public function gives back. Needs the commands' files."""
    case = ws.load_case("c.toml", {"initiation.source": "formulas"})
    tests = ws.Tests(np.array([100.0, 99, 200]), np.array([1e6, 4e6, 2e5]), np.zeros(3, bool))
    extraction = ws.extract("run/model.vtu", (13.071, 6, 0), (1, 0, 0), (0, -1, 0), 12)
    flaw = ws.assess_flaw(ws.Flaw(length=3, stress_range=100, thickness=25))
    exported, regression = ws.export(case, "model.inp"), ws.fit_terms(tests)
    return {
        "extract()": extraction,
        "extract().rows": extraction.rows[0],
        "export()": exported,
        "export().toes": exported.toes[0],
        "initiation_life().rows": ws.initiation_life(case).rows[0],
        "curve()": ws.curve("iiw:90"),
        "rainflow()": ws.rainflow(np.array([0, 2, 1])),
        "fit_curve()": ws.fit_curve(tests),
        "fit_terms()": regression,
        "fit_terms().coefficients": regression.coefficients[0],
        "assess_flaw()": flaw,
        "assess_flaw().growth": flaw.growth,
        "assess_fillet()": ws.assess_fillet(25, 15),
        "law_from_sn_line()": ws.law_from_sn_line(12.85, 3, 1, 9.5),
    }


def case_keys(table, prefix=""):
    """Every key of a case file, with its default."""
    for name, field in table.model_fields.items():
        default = "required" if field.is_required() else field.default_factory or field.default
        yield f"{prefix}{name} = {'table' if callable(default) else default}"
        for kind in (field.annotation, *typing.get_args(field.annotation)):
            if hasattr(kind, "model_fields"):
                yield from case_keys(kind, f"{prefix}{name}.")


def options(command):
    """Each argument by its place, and each option by its flag."""
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    return {
        flag: "required" if p.required else repr(p.default)
        for p in command.params
        for flag in ([f"argument {arguments.index(p) + 1}"] if p in arguments else p.opts)
    }


def fields(value, path=""):
    """Every path to a value in a JSON document, with that value's type."""
    if isinstance(value, dict):
        return {found for key, item in value.items() for found in fields(item, f"{path}.{key}")}
    if isinstance(value, list):
        return {path + "[]"} | {found for item in value for found in fields(item, path + "[]")}
    kind = {bool: "boolean", str: "text", type(None): None}.get(type(value), "number")
    return {f"{path}: {kind}" if kind else path}


def outputs(line):
    """The fields of a command's JSON, the files in its folder, and its tables' columns."""
    words, printed = shlex.split(line), io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["weldstress", *words, "--json"]),
        contextlib.redirect_stdout(printed),
        contextlib.suppress(SystemExit),
    ):
        cli.main()
    found = fields(json.loads(printed.getvalue()))
    for file in Path(words[words.index("--out") + 1]).iterdir() if "--out" in words else ():
        found.add(file.name)
        if file.suffix == ".csv":
            heading = file.read_text(encoding="utf-8").splitlines()[0]
            found |= {f"{file.name}: {column}" for column in heading.split(",")}
    return sorted(found)


def interface():
    """Of the installed product. It works in the current folder."""
    for name, text in FILES.items():
        Path(name).write_text(text)
    Path("c.toml").write_bytes((CASES / "cruciform.toml").read_bytes())
    Path("deck.toml").write_bytes((CASES / "deck.toml").read_bytes())
    documents = {line: outputs(line) for line in COMMANDS}
    public = {name: getattr(ws, name) for name in ws.__all__}
    classes = {name: thing for name, thing in public.items() if isinstance(thing, type)}
    made = [name for name, thing in public.items() if inspect.isfunction(thing)]
    made += [name for name, kind in classes.items() if dataclasses.is_dataclass(kind)]
    tables = [(ws.Case, ""), *((joint, f"{name}: joint.") for name, joint in JOINTS.items())]
    commands = typer.main.get_command(cli.app).commands
    return {
        "names": sorted(public),
        "keys": [key for table, prefix in tables for key in case_keys(table, prefix)],
        "calls": {name: parameters(public[name]) for name in made},
        "members": {name: members(thing) for name, thing in (classes | returned()).items()},
        "commands": {name: options(command) for name, command in commands.items()},
        "outputs": documents,
    }


RELEASED = json.loads(RECORD.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    with contextlib.chdir(tmp_path_factory.mktemp("interface")):
        return interface()


def broken(released, now):
    """The parameters by which a call that used to work would fail, or mean something else."""
    positional = [entry for entry in released if " positional" in entry]
    moved = [old for old, new in zip(positional, now, strict=False) if old != new]
    new = [entry for entry in now if entry not in released]
    needed = [entry for entry in new if entry.endswith(" required") and " var_" not in entry]
    return [*moved, *(entry for entry in released if entry not in now), *needed]


def test_nothing_that_was_released_is_lost(today):
    """One test, as gathering today's interface takes a while."""
    lost = [entry for part in ("names", "keys") for entry in {*RELEASED[part]} - {*today[part]}]
    # Every released case gives a key that was required, so that key may gain a default.
    given = {f"{entry.partition(' = ')[0]} = required" for entry in today["keys"]}
    lost = [entry for entry in lost if entry not in given]
    for name, released in RELEASED["calls"].items():
        lost += [f"{name}({entry})" for entry in broken(released, today["calls"][name])]
    for owner, released in RELEASED["members"].items():
        now = today["members"][owner]
        lost += [f"{owner}.{name}" for name in released if name not in now]
        for name in (name for name in now if released.get(name)):
            lost += [f"{owner}.{name}({entry})" for entry in broken(released[name], now[name])]
    for name, released in RELEASED["commands"].items():
        now = today["commands"][name]
        lost += [f"{name} {flag}" for flag, default in released.items() if now.get(flag) != default]
        lost += [f"{name} {flag}" for flag in now.keys() - released if now[flag] == "required"]
    for line, released in RELEASED["outputs"].items():
        lost += [f"{line}: {field}" for field in released if field not in today["outputs"][line]]
    assert lost == []


def test_a_break_is_noticed():
    def released(case, site=None, *, jobs=1): ...
    def longer(case, site=None, more=0, *, jobs=1, fast=False): ...
    def swapped(site, case=None, *, jobs=1): ...
    def stricter(case, site=None, *, jobs=1, fast): ...
    def other_default(case, site=None, *, jobs=2): ...

    verdicts = [
        bool(broken(parameters(released), parameters(now)))
        for now in (longer, swapped, stricter, other_default)
    ]
    assert verdicts == [False, True, True, True]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        recorded = interface()
    text = json.dumps(recorded).replace('], "', '],\n "').replace('}, "', '},\n"')
    RECORD.write_text(text + "\n", encoding="utf-8")

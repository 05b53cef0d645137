"""The tables of constants, with their credit."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any


@cache
def constants(name: str) -> dict[str, Any]:
    """The contents of data/<name>.toml."""
    path = files("postproc.fracture") / "data" / f"{name}.toml"
    return tomllib.loads(path.read_text(encoding="utf-8"))


def credit(entry: dict[str, Any]) -> str:
    """Where an entry's numbers come from, and what they were checked against."""
    return f"{entry['source']} (checked: {entry['checked']})"


def solution_credit(*names: str) -> str:
    return "; ".join(credit(constants("solutions")[name]) for name in names)

"""A case's tables as plain dictionaries, and their dotted keys."""

import copy
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from weldbase import InputError


def native(value: Any) -> Any:
    """NumPy's numbers and arrays, and tuples, as the types that TOML would give."""
    if isinstance(value, Mapping):
        return {key: native(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [native(item) for item in value]
    return (
        str(value)
        if isinstance(value, Path)
        else value.tolist()
        if hasattr(value, "tolist")
        else value
    )


def changed(tables: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of a case's tables with dotted keys set; None removes a key."""
    result = copy.deepcopy(dict(tables))
    for key, value in values.items():
        *path, name = key.split(".", 1 if key.startswith("sweep.") else -1)
        table = result
        for step in path:
            table = table.setdefault(step, {})
            if not isinstance(table, dict):
                raise InputError(f"cannot set {key}: {step} is a value, not a table")
        table[name] = value
        if value is None:
            del table[name]
    return result


def parse_settings(settings: Iterable[str] | None) -> dict[str, Any]:
    """From ["joint.leg=8"] to {"joint.leg": 8}. A value that is not TOML is text."""
    values = {}
    for setting in settings or ():
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not (key and equals):
            raise InputError(f"--set {setting}: write KEY=VALUE, as --set joint.leg=8")
        try:
            values[key] = tomllib.loads(f"v = {text}")["v"]
        except tomllib.TOMLDecodeError:
            values[key] = {"true": True, "false": False}.get(text.lower(), text)
    return values

"""Which keys a case has, so that a misspelt one is refused before any work."""

import difflib
from collections.abc import Iterable, Iterator
from typing import get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from geometries.joints.shared.base import Joint
from weldbase import InputError
from weldstress.case.case import Case

Keys = dict[str, FieldInfo]


def case_keys(joints: Iterable[type[Joint]]) -> Keys:
    """Every dotted key that can be swept in a case of one of these joints."""
    keys = dict(_fields(Case, ""))
    for joint in joints:
        keys.update(_fields(joint, "joint."))
    return {key: field for key, field in keys.items() if key not in ("format", "sweep", "joint")}


def _fields(table: type[BaseModel], prefix: str) -> Iterator[tuple[str, FieldInfo]]:
    for name, field in table.model_fields.items():
        yield prefix + name, field
        for option in (field.annotation, *get_args(field.annotation)):
            if (
                not get_origin(option)
                and isinstance(option, type)
                and issubclass(option, BaseModel)
            ):
                yield from _fields(option, f"{prefix}{name}.")


def check_key(key: str, keys: Keys, where: str, remedy: str = "") -> None:
    parent = keys.get(key.rpartition(".")[0])
    # A free table, such as fatigue.curve, checks its own entries.
    free = parent and any(get_origin(option) is dict for option in get_args(parent.annotation))
    if key in keys or free:
        return
    close = [known for known in keys if known.endswith(f".{key}")]
    close = close or difflib.get_close_matches(key, keys, 1)
    hint = f"did you mean {close[0]}?" if close else "a key is written as joint.leg."
    raise InputError(f"{where}: {key!r} is not a key that can be swept; {hint} {remedy}".strip())

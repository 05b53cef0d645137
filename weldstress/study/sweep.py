"""The [sweep] table: from lists, ranges, pairs, samples and sheets to the values of each case."""

import itertools
import math
import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from pydantic import Field

from weldbase import InputError
from weldbase.schema import Schema
from weldbase.units import Units
from weldstress.study.keys import Keys, check_key
from weldstress.study.sheet import LABEL, CaseTable, sheet_rows

MOST_CASES = 1_000_000
_RANGE = {"from", "to", "step", "count"}
_FORMS = "a list, as [6, 8, 10], or a range, as { from = 6, to = 10, step = 2 }"

Axis = list[dict[str, Any]]  # the values of keys that vary together


class Sampling(Schema):
    """The settings in [sweep.latin_hypercube]."""

    samples: int = Field(ge=1, le=MOST_CASES, description="The number of cases.")
    seed: int = Field(0, description="The same seed gives the same cases.")


@dataclass(frozen=True)
class Sweep:
    """Every combination of one entry from each axis. The last axis varies fastest."""

    axes: tuple[Axis, ...]
    warnings: tuple[str, ...] = ()  # about its table

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple(key for axis in self.axes for key in axis[0])

    def __len__(self) -> int:
        return math.prod(map(len, self.axes))

    def __getitem__(self, index: int) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for axis in reversed(self.axes):
            index, place = divmod(index, len(axis))
            values = axis[place] | values
        return values


def flattened(table: Any, prefix: str = "") -> dict[str, Any]:
    """With dotted keys, so that `"joint.leg"` and `joint.leg` are the same entry."""
    if not isinstance(table, Mapping):
        raise InputError(
            f"sweep holds {table!r} where it needs a table of keys, each with {_FORMS}"
        )
    entries: dict[str, Any] = {}
    for name, value in table.items():
        nested = isinstance(value, Mapping) and value and not _RANGE & set(value)
        found = flattened(value, f"{prefix}{name}.") if nested else {f"{prefix}{name}": value}
        if twice := found.keys() & entries.keys():
            raise InputError(f"sweep gives {min(twice)} twice; keep one")
        entries |= found
    return entries


def read_sweep(entries: Mapping[str, Any], keys: Keys, units: Units | None) -> Sweep:
    """From the flattened [sweep] table."""
    parts: dict[str, Any] = {}
    for key, value in entries.items():
        head, _, rest = key.partition(".")
        if head not in ("paired", "latin_hypercube", "table"):
            parts[key] = value
        elif rest and head not in entries:
            parts.setdefault(head, {})[rest] = value
        elif key == "paired" and isinstance(value, list) and value:
            parts[key] = value
        else:
            raise InputError(f"sweep.{key} = {value!r}: write a table of keys, as [sweep.{head}]")
    axes: list[Axis] = []
    warnings: list[str] = []
    for key, value in parts.items():
        if key == "paired":
            groups = value if isinstance(value, list) else [value]
            axes += [_paired(flattened(group), keys, "sweep.paired") for group in groups]
        elif key == "latin_hypercube":
            axes.append(_latin_hypercube(value, keys))
        elif key == "table":
            rows, warnings = sheet_rows(CaseTable.checked(value, "sweep", key), keys, units)
            axes.append(rows)
        else:
            axes.append(_paired({key: value}, keys, "sweep"))
    sweep = Sweep(tuple(axes), tuple(warnings))
    for one, other in itertools.permutations(sweep.keys, 2):
        if f"{other}.".startswith(f"{one}.") and not one.startswith(LABEL):
            raise InputError(f"sweep gives {other} twice; keep one")
    if (count := math.prod(map(len, axes))) > MOST_CASES:
        raise InputError(f"the sweep has {count:,} cases; split it into {MOST_CASES:,} or fewer")
    return sweep


def _paired(entries: Mapping[str, Any], keys: Keys, where: str) -> Axis:
    columns = {}
    for key, given in entries.items():
        check_key(key, keys, where, "" if isinstance(given, list) else f"It takes {_FORMS}.")
        if isinstance(given, Mapping):
            given = list(_range(given, f"{where}: {key}"))
        if not isinstance(given, list) or not given:
            raise InputError(f"{where}: {key} = {given!r}; it must be {_FORMS}")
        columns[key] = given
    if len(set(map(len, columns.values()))) != 1:
        counts = ", ".join(f"{key} has {len(values)}" for key, values in columns.items())
        raise InputError(f"{where} needs keys with equally many values; {counts or 'it has none'}")
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _exact(given: Mapping[str, Any], name: str, where: str) -> Fraction:
    """The decimal as it was written, so that three steps of 0.1 are 0.3."""
    value = given[name]
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise InputError(f"{where} has {name} = {value!r}; it must be a number")
    return Fraction(str(value))


def _range(given: Mapping[str, Any], where: str) -> Iterator[float]:
    if set(given) not in (_RANGE - {"step"}, _RANGE - {"count"}):
        raise InputError(
            f"{where} has {', '.join(given) or 'nothing'}; a range has from, to, and either step "
            "or count, as { from = 6, to = 10, step = 2 }"
        )
    first, last = _exact(given, "from", where), _exact(given, "to", where)
    if "count" in given:
        count = given["count"]
        if not isinstance(count, int) or count < 2:
            raise InputError(f"{where} has count = {count!r}; it must be a whole number from 2")
        step = (last - first) / (count - 1)
    else:
        step = _exact(given, "step", where)
        if not step or (last - first) / step < 0:
            raise InputError(
                f"{where} has step = {given['step']}, which does not lead from {given['from']} "
                f"to {given['to']}; give a {'negative' if last < first else 'positive'} step"
            )
        count = (last - first) // step + 1
    if count > MOST_CASES:
        raise InputError(f"{where} has {count:,} values; the most is {MOST_CASES:,}")
    for index in range(count):
        value = first + index * step
        yield int(value) if value.denominator == 1 else float(value)


def _latin_hypercube(entries: Mapping[str, Any], keys: Keys) -> Axis:
    """Each key's interval is cut into `samples` equal strata, and each stratum is drawn once."""
    where = "sweep.latin_hypercube"
    settings = {key: value for key, value in entries.items() if "." not in key}
    sampling = Sampling.checked(settings, "sweep", "latin_hypercube")
    rows: Axis = [{} for _ in range(sampling.samples)]
    for key, given in entries.items():
        if key in settings:
            continue
        check_key(key, keys, where)
        if not isinstance(given, Mapping) or set(given) != {"from", "to"}:
            raise InputError(f"{where}: {key} = {given!r}; write {{ from = 6, to = 10 }}")
        low, high = (float(_exact(given, end, f"{where}: {key}")) for end in ("from", "to"))
        # Python promises the same stream from random() in every version, and from nothing else.
        draw = random.Random(f"{sampling.seed} {key}").random
        strata = sorted(range(len(rows)), key=lambda _: draw())
        for row, stratum in zip(rows, strata, strict=True):
            row[key] = low + (high - low) * (stratum + draw()) / len(rows)
    if not rows[0]:
        raise InputError(f'{where} varies nothing; add, say, "joint.leg" = {{ from = 6, to = 10 }}')
    return rows

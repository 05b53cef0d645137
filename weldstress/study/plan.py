"""The cases of a study: what each is, which are the same, and which share a solve."""

import copy
import json
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import weldstress
from fea.linear import chosen_solver
from geometries.joints import JOINTS
from geometries.joints.shared.base import Joint
from weldbase import InputError
from weldbase.units import UNITS
from weldstress.case.case import NEEDS_JOINT, Case, joint_case
from weldstress.case.keys import changed
from weldstress.case.quantities import in_units
from weldstress.case.reading import read_tables
from weldstress.files import file_digest
from weldstress.study import identity
from weldstress.study.keys import case_keys
from weldstress.study.sheet import LABEL
from weldstress.study.sweep import flattened, read_sweep
from weldstress.study.task import NamedFile, Task, reason


class Plan:
    """Checks every case, and keeps only a few short strings for each.

    `identities` has one entry for each case, and `refusals` the reason why a case is impossible.
    `groups` holds the index of each distinct case, with those that share a solve together.
    """

    def __init__(
        self, source: Case | str | Path, values: Mapping[str, Any], predict: bool = False
    ) -> None:
        self.predict, self._joints = predict, dict(JOINTS)
        self._folder = Path.cwd()
        if isinstance(source, Case):
            tables = joint_case(source).to_dict()
            self._joints[source.joint.type] = type(source.joint)
        else:
            tables = read_tables(source)
            self._folder = Path(source).resolve().parent
        if "source" in tables:
            raise InputError(NEEDS_JOINT)
        self._read(tables, values)
        self.product = identity.product_digest()
        self._digests: dict[str, str] = {}
        self._pickles: dict[type[Joint], bytes] = {}
        self.identities: list[str] = []
        self.refusals: dict[int, str] = {}
        groups: dict[str, dict[str, int]] = {}
        for index in range(len(self.sweep)):
            try:
                own, shared = self._identify(self._tables(self.sweep[index]))
                groups.setdefault(shared, {}).setdefault(own, index)
            except Exception as error:  # a user's own joint may raise anything
                own, self.refusals[index] = "", reason(error)
            self.identities.append(own)
        self.groups = [list(group.values()) for group in groups.values()]
        if not groups:
            try:
                self._identify(self._tables({}))
            except Exception:  # the fault is not in the swept values
                raise InputError(self.refusals[0]) from None

    def _read(self, tables: dict[str, Any], values: Mapping[str, Any]) -> None:
        entries = flattened(tables.pop("sweep", {}))
        fixed = {}
        for key, value in values.items():
            if key == "sweep":
                entries = flattened(value or {})
            elif key.startswith("sweep."):
                entries |= flattened({key.removeprefix("sweep.").replace('"', ""): value})
            else:
                fixed[key] = value
        self.entries = {key: value for key, value in entries.items() if value is not None}
        self.base = changed(tables, fixed)
        units = None if "units" in entries else UNITS.get(str(self.base.get("units", "mm")))
        self.sweep = read_sweep(self.entries, case_keys(self._joints.values()), units)
        if "joint.type" not in self.sweep.keys and (joint := self._joint(self.base)):
            self.sweep = read_sweep(self.entries, case_keys([joint]), units)
        if both := [key for key in self.sweep.keys if key in fixed]:
            raise InputError(
                f"{both[0]} is both set and swept; to change its values, set sweep.{both[0]}"
            )

    def _joint(self, tables: Mapping[str, Any]) -> type[Joint] | None:
        table = tables.get("joint")
        return self._joints.get(str(table.get("type"))) if isinstance(table, dict) else None

    def _tables(self, values: Mapping[str, Any]) -> dict[str, Any]:
        given = {k: v for k, v in values.items() if v is not None and not k.startswith(LABEL)}
        tables = changed(self.base, copy.deepcopy(given))
        identity.rename_files(tables, lambda path: str(self._folder / path))
        return tables

    def _identify(self, tables: dict[str, Any]) -> tuple[str, str]:
        """The digests of everything that decides the case's rows, and of what decides its solve."""
        joint, drawn = self._joint(tables), ""
        case = Case(
            **tables | ({"joint": joint(**in_units(tables, joint)["joint"])} if joint else {})
        )
        if joint and identity.is_users(joint):
            drawn = identity.drawing(case.joint, case.unit_system.length)
        # Defaults are written out, so that a key that joins the sweep repeats no case.
        whole = json.loads(case.model_dump_json(exclude={"title"}), parse_int=float)
        identity.rename_files(whole, lambda path: self._file(path).digest)
        own = identity.digest(
            weldstress.__version__,
            self.product,
            json.dumps(whole),
            drawn,
            chosen_solver(),
            *["predict"] * self.predict,
        )
        return own, identity.digest(case.solve_key(), drawn)

    def _file(self, path: str) -> NamedFile:
        if path not in self._digests:
            self._digests[path] = file_digest(path)
        return NamedFile(path, self._digests[path])

    def values(self, index: int) -> dict[str, Any]:
        """The swept values of a case, with the base case's where a sheet's cell is blank."""
        values = self.sweep[index]
        for key in [key for key, value in values.items() if value is None]:
            found: Any = self.base
            for name in key.split("."):
                found = found.get(name) if isinstance(found, dict) else None
            values[key] = found
        return values

    def task(self, indices: Iterable[int], timeout: float) -> Task:
        cases = [(self.identities[i], self._tables(self.sweep[i])) for i in indices]
        paths = {path for _, tables in cases for path in identity.named_files(tables)}
        joint = self._joint(cases[0][1])
        if joint and identity.is_users(joint) and joint not in self._pickles:
            self._pickles[joint] = _pickled(joint)
        pickled = self._pickles.get(joint) if joint else None
        return Task(
            cases, pickled, {p: self._file(p) for p in paths}, self.product, timeout, self.predict
        )


def _pickled(joint: type[Joint]) -> bytes:
    """With its code, since a worker can import neither a script nor a notebook."""
    import cloudpickle

    bases = (base for base in joint.__mro__ if issubclass(base, Joint))
    names = {base.__module__ for base in bases if identity.is_users(base)}
    names -= cloudpickle.list_registry_pickle_by_value()
    modules = [sys.modules[name] for name in names if name in sys.modules]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(joint))
    except Exception as error:  # pickling fails in many ways
        raise InputError(
            f"the joint {joint.__name__} cannot be sent to a worker: {error}. Its methods must "
            "not use open files, locks or connections"
        ) from None
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)

"""The work on a task, inside a worker process."""

import copy
import functools
import json
import math
import pickle
import re
from collections.abc import Callable, Iterator
from typing import Any

from weldbase import InputError
from weldstress.analysis import Analysis, analyse
from weldstress.case import Case
from weldstress.limits import TooLargeError, memory_needed
from weldstress.pipeline import assess, read_loads
from weldstress.result import Result, columns_of
from weldstress.rows import Loads
from weldstress.study.identity import file_digest, file_tables
from weldstress.study.memory import SMALL
from weldstress.study.task import Outcome, Task, failure, reason

Reserve = Callable[[float], None]  # returns once so many bytes are free

_joint = functools.lru_cache(maxsize=4)(pickle.loads)


def compute(task: Task, reserve: Reserve, solving: Callable[[bool], None]) -> Iterator[Outcome]:
    """One outcome for each case, in order. `solving` is told when the solve starts and ends."""
    solved: Analysis | Exception | None = None
    for identity, tables in task.cases:
        try:
            case, loads = _read(task, tables)
            if solved is None:
                solving(True)
                solved = _solve(case, reserve, _idle(task))
                solving(False)
            if isinstance(solved, Exception):
                raise solved.with_traceback(None)
            yield _outcome(identity, assess(case, solved, loads))
        except Exception as error:  # whatever went wrong, the other cases go on
            message = reason(error)
            for path, file in task.files.items():
                message = message.replace(file.path, path)
            lasting = isinstance(error, InputError) and not isinstance(error, TooLargeError)
            # A refusal may be of a file that could not be read just then, and names its path.
            yield failure(identity, message, not lasting or any(p in message for p in task.files))


def _read(task: Task, tables: dict[str, Any]) -> tuple[Case, Loads]:
    tables, paths = copy.deepcopy(tables), []
    for table in file_tables(tables):
        paths.append(table["file"])
        table["file"] = task.files[table["file"]].path
    if task.joint:
        tables["joint"] = _joint(task.joint)(**tables["joint"])
    case = Case(**tables)
    loads = read_loads(case)
    for path in paths:
        if file_digest(task.files[path].path) != task.files[path].digest:
            raise InputError(f"{path} changed while the study ran; run the study again")
    return case, loads


def _idle(task: Task) -> list[str]:
    """The loads that none of the task's cases has."""
    loads = [tables.get("load", {}) for _, tables in task.cases]
    if not all(isinstance(load, dict) and not load.get("history") for load in loads):
        return []
    return [n for n in ("membrane", "bending") if not any(load.get(f"{n}_range") for load in loads)]


def _solve(case: Case, reserve: Reserve, idle: list[str]) -> Analysis | Exception:
    def before(stage: str) -> None:
        if size := re.search(r"([\d,]+) unknowns", stage):
            needed = memory_needed(int(size[1].replace(",", "")), case)
            if needed > SMALL:
                reserve(needed)

    try:
        try:
            return analyse(case, before, idle=idle)
        except (TooLargeError, MemoryError):
            pass  # perhaps only beside the other workers' models
        reserve(math.inf)
        return analyse(case, idle=idle)
    except Exception as error:
        return error


def _outcome(identity: str, result: Result) -> Outcome:
    if not result.rows:
        raise InputError(" ".join(result.warnings))
    of_rows = tuple({f"): {warning}" for row in result.rows for warning in row.warnings})
    general = [warning for warning in result.warnings if not warning.endswith(of_rows)]
    governing = {id(row) for row in result.governing.values() if row.stress_range}
    rows = [
        {
            "status": "ok",
            "units": result.units,
            "approach": row.approach,
            "governing": id(row) in governing,
            "dofs": result.model["dofs"],
            **row.flat(),
            "warnings": " | ".join([*general, *row.warnings]),
        }
        for row in result.rows
    ]
    if any(math.isnan(row.stress_range) or math.isnan(row.cycles) for row in result.rows):
        raise ArithmeticError("a stress or life is not a number")
    texts = {name for row in rows for name, cell in row.items() if isinstance(cell, str)}
    columns = [(name, name in texts) for name in columns_of(rows)]
    return Outcome(identity, json.dumps(columns), json.dumps(rows))

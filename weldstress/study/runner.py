"""A study from start to finish."""

import time
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from weldbase import InputError
from weldstress.case.case import Case
from weldstress.case.keys import native
from weldstress.files import output_folder, plain
from weldstress.results.study import StudyResult
from weldstress.study.cluster import connected, run_on_cluster
from weldstress.study.local import run_locally
from weldstress.study.output import check_folder, clear, write_study
from weldstress.study.plan import Plan
from weldstress.study.store import open_store


@dataclass(frozen=True)
class StudyProgress:
    """`done` counts the failed and the reused cases too. `seconds_left` is None at first."""

    done: int
    cases: int
    failed: int
    seconds_left: float | None


def run_study(
    case: Case | str | Path,
    out: str | Path,
    *,
    values: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    timeout: float = 3600,
    client: Any = None,
    progress: Callable[[StudyProgress], None] | None = None,
    predict: bool = False,
) -> StudyResult:
    """Run every case of a case's [sweep], and write results.csv.

    - `case`: a `Case`, or the path of a case file.
    - `out`: the study's folder. Cases that it already holds are not computed again.
    - `values`: keys to change first, as {"joint.thickness": 20, "sweep.joint.leg": [6, 8]}.
    - `jobs`: the number of workers, by default one for each core.
    - `timeout`: the seconds that a case's meshing and solving may take, and likewise its
      assessment.
    - `client`: a Dask client or a scheduler's address, in place of local workers.
    - `progress`: a function that is given the counts at the start, and after each case is stored.
    - `predict`: whether each row also gets the case's likely life and its bounds.

    Returns a `StudyResult`. A case that fails becomes a failed row, and does not stop the study.
    Raises InputError, before any work, for a bad sweep or argument, or a folder that is in use or
    holds other files under the study's names.
    """
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"jobs = {jobs!r}; it must be a whole number from 1")
    if not isinstance(timeout, int | float) or not timeout > 0:
        raise InputError(f"timeout = {timeout!r}; it must be a positive number of seconds")
    if jobs and client is not None:
        raise InputError("give jobs or a scheduler, not both: a cluster has its own workers")
    plan = Plan(case, plain(native(values or {})), bool(predict))
    check_folder(Path(out))
    with connected(client) as cluster, open_store(folder := output_folder(out).absolute()) as store:
        notes = [*clear(folder), *plan.sweep.warnings]
        copies = Counter(filter(None, plan.identities))
        kept = {own: state for own in copies if (state := store.settled(own)) is not None}
        groups = [[i for i in group if plan.identities[i] not in kept] for group in plan.groups]
        groups = [group for group in groups if group]
        reused = sum(copies[own] for own in kept)
        failed = len(plan.refusals) + sum(copies[own] for own in kept if kept[own])
        done = before = reused + len(plan.refusals)
        tell, total = progress or (lambda state: None), len(plan.sweep)
        tell(StudyProgress(done, total, failed, None))
        if groups:
            tasks = (plan.task(group, timeout) for group in groups)
            start = time.monotonic()
            with closing(
                run_locally(tasks, len(groups), jobs)
                if cluster is None
                else run_on_cluster(tasks, cluster)
            ) as outcomes:
                for outcome in outcomes:
                    store.add(outcome)
                    done += copies[outcome.identity]
                    failed += copies[outcome.identity] * outcome.failed
                    left = (time.monotonic() - start) / (done - before) * (total - done)
                    tell(StudyProgress(done, total, failed, left))
        return write_study(folder, plan, store, reused, notes)

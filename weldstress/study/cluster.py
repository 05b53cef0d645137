"""Running tasks on Dask distributed. Files travel with the tasks, so no disk is shared.

Each Dask thread has a worker process of its own, so that a hang can be ended, and a crash takes
no other case with it.
"""

import itertools
import threading
import warnings
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from fea.memory import memory_available
from weldbase import InputError
from weldstress.files import replacing
from weldstress.study.identity import digest
from weldstress.study.memory import Budget
from weldstress.study.task import NamedFile, Outcome, Task, failure
from weldstress.study.worker import Worker
from weldstress.tables.text import read_bytes

_AHEAD = 256  # tasks with the scheduler at once, at least
_thread = threading.local()
_lock = threading.Lock()
_budgets: dict[str, Budget] = {}


@contextmanager
def connected(client: Any) -> Iterator[Any]:
    """A client as it is, or one of our own for a scheduler's address."""
    if not isinstance(client, str):
        yield client
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a scheduler needs Dask: pip install "weldstress[cluster]"') from None
    try:
        own = Client(client, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot reach the scheduler {client!r}: {error}. Give the address that "
            "`dask scheduler` prints, as tcp://HOST:8786"
        ) from None
    try:
        yield own
    finally:
        own.close()


def run_on_cluster(tasks: Iterator[Task], client: Any) -> Generator[Outcome, None, None]:
    """Yield the outcomes as they arrive. Dask moves a lost worker's tasks to the others."""
    from distributed import KilledWorker, as_completed

    contents: dict[str, Any] = {}
    running: dict[Any, list[str]] = {}
    arrivals = as_completed(loop=client.loop)

    def submit(count: int) -> None:
        for task in itertools.islice(tasks, count):
            for path in task.files.keys() - contents.keys():
                # A task, unlike scattered data, survives the loss of the worker that holds it.
                with warnings.catch_warnings(action="ignore", category=UserWarning):
                    contents[path] = client.submit(bytes, read_bytes(path), pure=False)
            future = client.submit(_run, task, *(contents[p] for p in task.files), pure=False)
            running[future] = [identity for identity, _ in task.cases]
            arrivals.add(future)

    try:
        submit(max(_AHEAD, 4 * sum(client.nthreads().values())))
        for future in arrivals:
            identities = running.pop(future)
            if future.cancelled():
                raise RuntimeError("the scheduler was lost or cancelled the study; run it again")
            try:
                yield from future.result()
            except KilledWorker:
                message = "every Dask worker that took this case was killed or crashed"
                yield from (failure(identity, message, retry=True) for identity in identities)
            future.release()
            submit(1)
    finally:
        for future in [*running, *contents.values()]:
            future.release()


def _run(task: Task, *contents: bytes) -> list[Outcome]:
    from distributed import get_worker

    host, files = get_worker(), {}
    with _lock:
        for (name, file), content in zip(task.files.items(), contents, strict=True):
            # One copy for each path, so that a message names the right one of two equal files.
            path = Path(host.local_directory, f"weldstress-{digest(name, file.digest)[:32]}")
            if not path.exists():
                with replacing(path) as scratch:
                    scratch.write_bytes(content)
            files[name] = NamedFile(str(path), file.digest)
        if host.id not in _budgets:
            share = host.memory_manager.memory_limit or float("inf")
            _budgets[host.id] = Budget(min(memory_available(), share))
    if not hasattr(_thread, "worker"):
        _thread.worker = Worker(1, _budgets[host.id])
    return list(_thread.worker.run(replace(task, files=files)))

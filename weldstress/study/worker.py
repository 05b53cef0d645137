"""A worker process seen from outside, where its crash or hang becomes a failed case.

It is a fresh interpreter that runs child.py. Unlike multiprocessing's, it never imports the
user's script, and can be started from a notebook or by a Dask worker.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from fea.threads import SHARE
from weldstress.study.memory import Budget
from weldstress.study.task import Outcome, Task, failure

_STARTS = 3  # tries to have a task accepted
_START_LIMIT = 600  # seconds
_LEAVE_AFTER = 1e9  # bytes: a process keeps much of the memory that it once used


class _Process:
    def __init__(self, threads: int) -> None:
        # BLAS sums in an order that depends on its threads, and the sparse solver does not.
        blas = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
        environment = {
            # These two are the user's, if they are set.
            **dict.fromkeys(("OMP_NUM_THREADS", "RAYON_NUM_THREADS"), str(threads)),
            **os.environ,
            **dict.fromkeys(blas, "1"),
            SHARE: str(threads),
            "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path),
        }
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._popen = subprocess.Popen(
            [sys.executable, "-P", "-m", "weldstress.study.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=environment,
            # Ctrl-C is for the study alone, or it would pass for a crash.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self._popen.stdout
        assert self._popen.stdin
        with self._log, self._popen.stdout as pipe:
            with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
                while True:
                    self._inbox.put(pickle.load(pipe))
            status = self._popen.wait()
            self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - 300))
            last = self._log.read().decode(errors="replace").strip().rpartition("\n")[2]
        with contextlib.suppress(OSError):
            self._popen.stdin.close()
        self._inbox.put(("lost", _ending(status) + (last and f"; its last output was: {last}")))

    def send(self, message: Any) -> None:
        assert self._popen.stdin
        with contextlib.suppress(OSError, ValueError):  # `receive` tells that it has ended
            self._popen.stdin.write(pickle.dumps(message))
            self._popen.stdin.flush()

    def receive(self, limit: float) -> tuple[str, Any]:
        try:
            return self._inbox.get(timeout=min(limit, threading.TIMEOUT_MAX))
        except queue.Empty:
            return "lost", f"it passed the time limit of {limit:g} s; a longer timeout may help"

    def end(self) -> None:
        self._popen.kill()
        self._popen.wait()


def _ending(status: int) -> str:
    if status >= 0:
        return f"the worker crashed with exit status {status}"
    if status == -9:
        return "the worker was killed (SIGKILL), perhaps for lack of memory"
    return f"the worker crashed or was killed (signal {-status}: {signal.strsignal(-status)})"


class Worker:
    """Starts its process when it is needed, and again after a loss.

    Use it from one thread that outlives its work: on Linux the process ends with that thread.
    """

    def __init__(self, threads: int, budget: Budget) -> None:
        self._threads, self._budget = threads, budget
        self._process: _Process | None = None
        self._closed = False
        self._lock = threading.Lock()

    def run(self, task: Task) -> Iterator[Outcome]:
        """One outcome for each case, whatever happens to the process."""
        done = 0
        while done < len(task.cases):
            try:
                for outcome in self._attempt(replace(task, cases=task.cases[done:])):
                    done += 1
                    yield outcome
            finally:
                self._budget.release(self)

    def _attempt(self, task: Task) -> Iterator[Outcome]:
        process, solving, reserved, done = self._hand_over(task), False, 0.0, 0
        while done < len(task.cases):
            kind, value = process.receive(task.timeout)
            if kind == "outcome":
                done += 1
                yield value
            elif kind == "solving":
                solving = value
            elif kind == "reserve":
                self._budget.reserve(self, reserved := value)
                process.send(True)
            else:
                self._drop()
                # A solve that is lost is lost to all the cases that share it.
                for identity, _ in task.cases[done : None if solving else done + 1]:
                    yield failure(identity, value, retry=True)
                return
        if reserved > _LEAVE_AFTER:
            self._drop()

    def _hand_over(self, task: Task) -> _Process:
        for _ in range(_STARTS):
            with self._lock:
                if self._closed:
                    raise RuntimeError("the study has been stopped")
                process = self._process = self._process or _Process(self._threads)
            process.send(task)
            kind, value = process.receive(_START_LIMIT)
            if (kind, value) == ("accepted", task.product):
                return process
            self._drop()
            if kind == "accepted":
                value = "its weldstress or gmsh is not the one that the study started with"
        raise RuntimeError(f"a worker cannot start: {value}")

    def _drop(self) -> None:
        with self._lock:
            if self._process:
                self._process.end()
            self._process = None

    def close(self) -> None:
        """End the process for good. Any thread may call this."""
        self._closed = True
        self._drop()

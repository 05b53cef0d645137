"""Sharing the cores between the solver's threads and BLAS's."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ContextDecorator
from functools import cache, cached_property
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

T = TypeVar("T")
SHARE = "WELDSTRESS_THREADS"  # the variable through which a study shares out the cores
_LIMITS = ("OMP_NUM_THREADS", SHARE)


def cores() -> int:
    """Those that this process may use."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return count or 1


def threads() -> int:
    """For the solver. OMP_NUM_THREADS limits them, and so does a study worker's share."""
    given, share = (os.environ.get(name, "").split(",")[0].strip() for name in _LIMITS)
    most = int(given) if given.isdigit() else 8
    return max(1, min(cores(), most, int(share) if share.isdigit() else most))


def each(function: Callable[..., T], *arguments: Iterable[Any]) -> list[T]:
    """`map`, on all the cores. The caller's thread works too, as waking another takes time."""
    tasks = deque(enumerate(zip(*arguments, strict=True)))
    results: dict[int, T] = {}

    def work() -> None:
        while True:
            try:
                index, task = tasks.popleft()
            except IndexError:
                return
            results[index] = function(*task)

    helpers = [_pool(os.getpid()).submit(work) for _ in range(min(threads(), len(tasks)) - 1)]
    try:
        work()
    finally:
        tasks.clear()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    return [results[index] for index in range(len(results))]


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each `process`, as a forked one has lost its parent's threads."""
    return ThreadPoolExecutor()


class _OneBlasThread(ContextDecorator):
    """Between small products, BLAS's idle threads spin on the cores that the solver needs.

    The limit is the whole process's, so the last of the threads inside lifts it.
    """

    def __init__(self) -> None:
        self._lock, self._inside = threading.Lock(), 0

    @cached_property
    def _libraries(self) -> ThreadpoolController:
        return ThreadpoolController().select(user_api="blas")

    def __enter__(self) -> None:
        with self._lock:
            if not self._inside:
                self._limit = self._libraries.limit(limits=1)
            self._inside += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._inside -= 1
            if not self._inside:
                self._limit.restore_original_limits()


one_blas_thread = _OneBlasThread()

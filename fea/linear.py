"""The seam to the sparse direct solver: rslab, or SciPy's SuperLU where rslab is missing."""

import os
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from importlib.util import find_spec
from typing import Any, TypeVar

import numpy as np
from scipy import sparse

from weldbase import Array

T = TypeVar("T")
Solver = Callable[[Array], Array]
_SMALL = 500_000  # matrix entries below which threads cost more than they save
_LARGE = 25_000_000  # and below which nested dissection does, against minimum fill


def solver_name() -> str:
    """The environment variable WELDSTRESS_SOLVER=scipy chooses the fallback."""
    return (
        "rslab"
        if os.environ.get("WELDSTRESS_SOLVER") != "scipy" and find_spec("rslab")
        else "scipy"
    )


def may_iterate() -> bool:
    """WELDSTRESS_SOLVER=direct has every model factorised."""
    return os.environ.get("WELDSTRESS_SOLVER") != "direct"


def threads() -> int:
    """The cores this process may use; OMP_NUM_THREADS limits them."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores or 1, int(limit) if limit.isdigit() else 8))


def factorise(upper: sparse.csr_array) -> Solver:
    """Factorise a positive definite matrix given by its upper triangle.

    The solver that comes back takes one column per right-hand side.
    """
    if solver_name() == "scipy":
        from scipy.sparse.linalg import splu

        full = (upper + sparse.triu(upper, 1).T).tocsc()
        options = {"SymmetricMode": True}
        return splu(full, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options).solve
    import rslab

    workers = 1 if upper.nnz < _SMALL else threads()
    ordering = "amd" if upper.nnz < _SMALL else "amf" if upper.nnz < _LARGE else "metis"
    factor = rslab.ldlt(upper.T, threads=workers, ordering=ordering, nemin=32, schur_tile=512)
    return lambda loads: factor.solve_many(np.ascontiguousarray(loads))


def factorise_alike(
    pattern: sparse.csr_array, entries: Callable[[int], Array], count: int
) -> list[Solver]:
    """Factorise `count` matrices, whose upper triangles have one pattern and these `entries`.

    Each solver takes one right-hand side, and uses one core.
    """
    if solver_name() == "scipy":
        places = pattern.indices, pattern.indptr
        return [factorise(sparse.csr_array((entries(k), *places))) for k in range(count)]
    import rslab

    alone = {"threads": 1, "solve_par_min_work": 2**62}
    symbolic = rslab.analyze(pattern.T.astype(float), "ldlt", ordering="amd", **alone)
    return each(lambda k: symbolic.factor(entries(k)).solve, range(count))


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


def one_blas_thread() -> AbstractContextManager[Any]:
    """Between small products, BLAS's own threads spin on the cores that `each` needs."""
    return _blas().limit(limits=1, user_api="blas")


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()

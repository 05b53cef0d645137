"""How large a model may be."""

from pathlib import Path

from weldbase import InputError
from weldstress.case import Case

MOST_UNKNOWNS = {2: 2_000_000, 3: 4_000_000}


class TooLargeError(InputError):
    """The mesh is beyond the limit, or would not fit in memory."""

    @property
    def reason(self) -> str:
        return str(self.args[0])

    def __str__(self) -> str:
        return (
            f"the mesh is too large for memory: it has {self.reason}. Raise or remove "
            "model.element_size, or lower model.refinement"
        )


def memory_needed(dofs: float, case: Case) -> float:
    """Peak bytes of a solve: a little above what benchmarks/ measures."""
    from fea.iterative import MOST_FACTORISED
    from fea.linear import may_iterate, solver_name

    def factorised(count: float) -> float:
        return 11_500 * count * max(count / 5e4, 1) ** 0.25

    if case.model.dimension == 2:
        size = 3000 * dofs
    elif case.load.wheel:  # a deck is mostly plates, which fill in less
        size = 0.7 * factorised(dofs)
    elif case.model.element_name == "Q20" and may_iterate():
        size = max(factorised(min(dofs, MOST_FACTORISED)), 3300 * dofs)
    else:
        size = factorised(dofs)
    return 2e8 + size * (1 if solver_name() == "rslab" else 3)


def memory_available() -> float:
    """Bytes, within a container's limit if there is one."""
    import psutil

    available = psutil.virtual_memory().available
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        try:
            limit = int(Path("/sys/fs/cgroup", name).read_text())
        except (OSError, ValueError):
            continue
        available = min(available, limit - psutil.Process().memory_info().rss)
    return float(available)


def check_size(dofs: float, case: Case, most: int | None = None) -> None:
    dimension = case.model.dimension
    limit = min(most or MOST_UNKNOWNS[dimension], MOST_UNKNOWNS[dimension])
    count = f"about {float(f'{dofs:.2g}'):,.0f} unknowns"
    if dofs > limit:
        raise TooLargeError(f"{count}, and the limit in {dimension}D is {limit:,}")
    if dofs > 30_000 and (need := memory_needed(dofs, case)) > (free := memory_available()):
        raise TooLargeError(
            f"{count}, which need {need / 1e9:.1f} GB of memory where {free / 1e9:.1f} GB is free"
        )

"""The memory that a solve needs, and the memory that there is."""

from collections.abc import Iterator
from pathlib import Path, PurePosixPath

# By the version of control groups: the folder, the limit's file, and the entry of memory.stat for
# what the group cannot give back
_GROUPS = {
    2: ("", "memory.max", "anon"),
    1: ("memory", "memory.limit_in_bytes", "total_rss"),
}


def memory_needed(dofs: float, dimension: int, quadratic: bool, deck: bool) -> float:
    """Peak bytes of a solve: a little above what benchmarks/ measures."""
    from fea.extruded.iterative import MOST_FACTORISED
    from fea.linear import chosen_solver, may_iterate, solver_name

    def factorised(count: float) -> float:
        return 11_500 * count * max(count / 5e4, 1) ** 0.25

    if dimension == 2:
        size = 3000 * dofs
    elif deck:  # which is mostly plates, and fills in less
        size = 0.7 * factorised(dofs)
    elif quadratic and may_iterate():
        size = max(factorised(min(dofs, MOST_FACTORISED)), 3300 * dofs)
    else:
        size = factorised(dofs)
    return 2e8 + size * (5 if chosen_solver() == "skfem" else 1 if solver_name() == "rslab" else 3)


def memory_available(root: Path = Path("/")) -> float:
    """Bytes, within the limit of every control group that holds this process.

    A container sets its limit at the top. Slurm and systemd set theirs on a group in between.
    """
    import psutil

    available, own = psutil.virtual_memory().available, psutil.Process().memory_info().rss
    for version, path in _memberships(root):
        mount, limit_file, entry = _GROUPS[version]
        for group in (path, *path.parents):
            folder = root / "sys/fs/cgroup" / mount / group
            if (limit := _text(folder / limit_file).strip()).isdigit():
                words = _text(folder / "memory.stat").split()
                used = int(words[words.index(entry) + 1]) if entry in words else 0
                available = min(available, int(limit) - max(used, own))
    return float(available)


def _memberships(root: Path) -> Iterator[tuple[int, PurePosixPath]]:
    yield from ((version, PurePosixPath()) for version in _GROUPS)
    for line in _text(root / "proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or "memory" in controllers.split(","):
            yield 1 if controllers else 2, PurePosixPath(path.lstrip("/"))


def _text(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""

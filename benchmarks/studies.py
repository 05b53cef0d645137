"""How a study's time and memory grow with its workers and its cases."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from weldstress.results.study import load_study

CASE = Path(__file__).parents[1] / "cases" / "cruciform.toml"


class Measured(NamedTuple):
    seconds: float  # of the whole command
    study_megabytes: float  # the peak of its own process
    worker_megabytes: float  # the peak of the largest worker
    table_sha256: str


def measure(cases: int, jobs: int) -> Measured:
    """Run the command on so many 2D joints, each with a solve of its own."""
    sweep = f"sweep.joint.leg={{ from = 6, to = 10, count = {cases} }}"
    command = [sys.executable, "-m", "weldstress", "study", str(CASE), "--set", sweep]
    peaks: dict[int, int] = {}
    with tempfile.TemporaryDirectory() as out:
        start = time.perf_counter()
        study = psutil.Popen(
            [*command, "--jobs", str(jobs), "--out", out],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        while study.poll() is None:
            with suppress(psutil.Error):
                for process in (study, *study.children()):
                    peaks[process.pid] = max(peaks.get(process.pid, 0), process.memory_info().rss)
            with suppress(psutil.TimeoutExpired):
                study.wait(0.25)
        seconds = time.perf_counter() - start
        result = load_study(out)
    if result.failed:
        raise AssertionError(f"{result.failed} cases failed: {result.failures[0]}")
    own = peaks.pop(study.pid)
    return Measured(seconds, own / 1e6, max(peaks.values()) / 1e6, result.table_sha256)


def compare(cases: int = 1000) -> dict[tuple[int, int], Measured]:
    """By cases and workers: `cases` on one worker and on two, and a tenth as many on two."""
    runs = {run: measure(*run) for run in ((cases // 10, 2), (cases, 2), (cases, 1))}
    if runs[cases, 1].table_sha256 != runs[cases, 2].table_sha256:
        raise AssertionError("one worker and two gave different tables")
    return runs


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 1000
    measured = compare(count)
    for (size, workers), run in measured.items():
        print(
            f"{size:,} cases on {workers}: {run.seconds:.1f} s, {run.study_megabytes:.0f} MB "
            f"for the study and {run.worker_megabytes:.0f} MB for a worker"
        )
    print(
        f"two workers: {measured[count, 1].seconds / measured[count, 2].seconds:.2f} times faster"
    )

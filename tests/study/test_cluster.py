"""A real Dask scheduler and two worker processes, on loopback."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from weldbase import InputError
from weldstress.study.runner import run_study

distributed = pytest.importorskip("distributed")

WORKER = """
import asyncio, sys
from distributed import Worker

async def main():
    async with Worker(sys.argv[1], host="127.0.0.1", nthreads=1, dashboard=False,
                      dashboard_address="127.0.0.1:0", local_directory=".") as worker:
        await worker.finished()

asyncio.run(main())
"""


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=0, scheduler_port=0, scheduler_kwargs={"dashboard": False}, **options
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as own,
    ):
        command = [sys.executable, "-c", WORKER, cluster.scheduler_address]
        workers = [subprocess.Popen(command, cwd=tmp_path_factory.mktemp("node")) for _ in range(2)]
        try:
            own.wait_for_workers(2, timeout=120)
            yield own
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_crash_or_hang_becomes_a_failed_row(client, faulty, tmp_path):
    address = client.scheduler.address
    crashed = run_study(faulty({"joint.fault": ["exit", ""]}), tmp_path / "a", client=address)
    assert crashed.ok == 1
    assert "exit status 3" in crashed.failures[0]
    hung = run_study(faulty({"joint.fault": ["hang"]}), tmp_path / "b", client=client, timeout=1)
    assert "time limit" in hung.failures[0]


def test_a_killed_worker_changes_nothing_and_no_disk_is_shared(
    client, faulty, notes, tmp_path, until
):
    history = tmp_path / "history.csv"
    history.write_text("membrane\n0\n80\n0\n")
    case = faulty({"joint.fault": ["hang", ""], "joint.leg": [7, 8]})
    case = case.with_values({"load": {"history": {"file": history}}})
    with ThreadPoolExecutor(1) as pool:
        study = pool.submit(run_study, case, tmp_path / "cluster", client=client, timeout=200)
        until(lambda: len(list(notes.glob("*.hangs"))) == 2)
        hidden = history.rename(tmp_path / "hidden.csv")
        (notes / "mended").touch()
        first, second = (psutil.Process(int(path.stem)) for path in notes.glob("*.hangs"))
        next(p for p in first.parents() if WORKER in p.cmdline()).kill()
        second.kill()
        result = study.result()
    # Dask moves the killed worker's case; the other lost only its process, and is a failed row.
    assert (result.ok, result.failed) == (3, 1)
    hidden.rename(history)
    result = run_study(case, tmp_path / "cluster", client=client)
    assert (result.ok, result.computed) == (4, 1)
    assert result.table_sha256 == run_study(case, tmp_path / "local", jobs=1).table_sha256
    nominal = result.table().query("method == 'nominal'")
    assert list(nominal.stress_range) == pytest.approx([80] * 4)


def test_jobs_and_a_scheduler_exclude_each_other(quick, tmp_path):
    with pytest.raises(InputError, match="not both"):
        run_study(quick({}), tmp_path, jobs=2, client=object())

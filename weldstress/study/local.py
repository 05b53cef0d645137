"""Running tasks on this machine's cores."""

import queue
import threading
from collections.abc import Generator, Iterator

from fea.memory import memory_available
from fea.threads import cores
from weldstress.study.memory import SMALL, Budget
from weldstress.study.task import Outcome, Task
from weldstress.study.worker import Worker


def run_locally(
    tasks: Iterator[Task], count: int, jobs: int | None
) -> Generator[Outcome, None, None]:
    """Yield the outcomes of `count` tasks as they finish.

    A thread feeds each worker, so that none waits while the caller stores a result.
    """
    free, allowed = memory_available(), min(jobs or cores(), cores())
    size = max(1, min(jobs or cores(), count, int(free // SMALL)))
    budget = Budget(free - (size - 1) * SMALL)
    workers = [Worker(max(1, allowed // size), budget) for _ in range(size)]
    finished: queue.SimpleQueue[Outcome | Exception | None] = queue.SimpleQueue()
    lock = threading.Lock()

    def take() -> Task | None:
        with lock:
            return next(tasks, None)

    def feed(worker: Worker) -> None:
        try:
            while task := take():
                for outcome in worker.run(task):
                    finished.put(outcome)
        except Exception as error:  # raised again in the caller's thread
            finished.put(error)
        finally:
            worker.close()
            finished.put(None)

    try:
        for worker in workers:
            threading.Thread(target=feed, args=(worker,), daemon=True).start()
        while size:
            try:
                item = finished.get(timeout=0.5)  # Windows sees Ctrl-C only between waits
            except queue.Empty:
                continue
            if isinstance(item, Exception):
                raise item
            if item is None:
                size -= 1
            else:
                yield item
    finally:
        for worker in workers:
            worker.close()

"""Doing a sweep's runs on this machine. The workers are child processes, and need no ports."""

import threading
from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing
from queue import SimpleQueue

from radioactors.sweeps.backlog import Backlog
from radioactors.sweeps.jobs import Job
from radioactors.sweeps.worker import Figures, Worker, do_runs, needs_arrays, pack_batch


def run_locally(
    jobs: Sequence[Job], timeout: float | None, count: int
) -> Generator[tuple[Job, Figures], None, None]:
    """Each job with its figures, as it finishes. A thread attends to each worker."""
    backlog, changed = Backlog(jobs), threading.Condition()
    finished: SimpleQueue[tuple[Job, Figures] | BaseException] = SimpleQueue()
    is_over = False

    def attend(worker: Worker) -> None:
        try:
            while True:
                with changed:
                    changed.wait_for(lambda: is_over or backlog)
                    if is_over:
                        return
                    batch, done = backlog.take(count), 0
                orders, parcels = pack_batch(batch)
                for figures in do_runs(worker, orders, timeout, *parcels):
                    finished.put((batch[done], figures))
                    done += 1
                with changed:
                    backlog.give_back(batch, done)
                    changed.notify_all()
        except BaseException as error:
            finished.put(error)

    with ExitStack() as stack:
        arrays = needs_arrays(jobs)
        workers = [stack.enter_context(closing(Worker(arrays))) for _ in range(count)]
        threads = [threading.Thread(target=attend, args=[each], daemon=True) for each in workers]
        try:
            for thread in threads:
                thread.start()
            for _ in jobs:
                if isinstance(news := finished.get(), BaseException):
                    raise news
                yield news
        finally:
            with changed:
                is_over = True
                changed.notify_all()
            for worker, thread in zip(workers, threads, strict=True):
                while thread.is_alive():
                    worker.kill()
                    thread.join(0.05)

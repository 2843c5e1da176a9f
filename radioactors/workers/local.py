"""The pool's workers on this machine. A Dask worker uses them too, on its own machine."""

import pickle
import threading
from collections.abc import Iterator
from contextlib import ExitStack
from queue import LifoQueue
from typing import Any

from radioactors.workers import processes
from radioactors.workers.batches import Batch
from radioactors.workers.payloads import Payload
from radioactors.workers.processes import CleanProcess, WorkerConfig, templates_kept
from radioactors.workers.user_code import copy_of

_MAX_PROCESSES = 64  # each keeps one user's code loaded


class LocalWorkers(ExitStack):
    """Workers that run batches in clean processes on this machine. They open no port."""

    def __init__(self, worker_config: WorkerConfig, count: int) -> None:
        super().__init__()
        self._worker_config = worker_config
        self._lock = threading.Lock()
        self._is_closed = False
        # Each worker is an LRU cache that maps pickled code to the process that has loaded it.
        self._all: list[dict[bytes, CleanProcess]] = [{} for _ in range(count)]
        self._idle: LifoQueue[dict[bytes, CleanProcess]] = LifoQueue()
        for worker in self._all:
            self._idle.put(worker)
        self.enter_context(templates_kept())
        self.callback(self._close_all)

    def __len__(self) -> int:
        return len(self._all)

    def outcomes(self, batch: Batch, seconds: float, cancelled: threading.Event) -> Iterator[Any]:
        job = batch.job(seconds, copy_of)
        code = pickle.dumps([Payload("", None, content=each.content) for each in batch.code])
        return self.run_job(code, job, batch.time_limit, batch.is_fresh, cancelled)

    def run_job(
        self, code: bytes, job: bytes, limit: float | None, fresh: bool, cancelled: threading.Event
    ) -> Iterator[Any]:
        """Do what `outcomes` does, for a batch that is pickled already."""
        worker = self._idle.get()
        try:
            with self._lock:
                if self._is_closed or cancelled.is_set():
                    return
                process = worker.pop(code, None)
                if process and (not process.is_usable or (fresh and not processes.CAN_FORK)):
                    process.close()
                    process = None
                if len(worker) >= max(1, _MAX_PROCESSES // len(self)):
                    worker.pop(next(iter(worker))).close()
                if process is None:
                    process = CleanProcess(code, self._worker_config)
                worker[code] = process
            yield from process.outcomes(job, limit, cancelled)
        finally:
            self._idle.put(worker)

    def _close_all(self) -> None:
        with self._lock:
            self._is_closed = True
            started = [process for worker in self._all for process in worker.values()]
        for process in started:
            process.kill()
        # No pipe may be closed while a thread could still write to it.
        for worker in [self._idle.get() for _ in self._all]:
            self._idle.put(worker)
        for process in started:
            process.close()

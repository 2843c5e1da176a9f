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

_MOST_PROCESSES = 64  # each keeps one user's code loaded


class LocalWorkers(ExitStack):
    """Clean processes on this machine. They open no port."""

    def __init__(self, worker_config: WorkerConfig, count: int) -> None:
        super().__init__()
        self._worker_config = worker_config
        self._lock = threading.Lock()
        self._is_closed = False
        # A worker is a process for each code that it has met, the last used last.
        self._all: list[dict[bytes, CleanProcess]] = [{} for _ in range(count)]
        self._idle: LifoQueue[dict[bytes, CleanProcess]] = LifoQueue()
        for worker in self._all:
            self._idle.put(worker)
        self.enter_context(templates_kept())
        self.callback(self._close_all)

    def __len__(self) -> int:
        return len(self._all)

    def outcomes(self, batch: Batch, seconds: float, is_unwanted: threading.Event) -> Iterator[Any]:
        job = batch.job(seconds, copy_of)
        code = pickle.dumps([Payload("", None, content=each.content) for each in batch.code])
        return self.do(code, job, batch.time_limit, batch.is_fresh, is_unwanted)

    def do(
        self, code: bytes, job: bytes, limit: float | None, fresh: bool, unwanted: threading.Event
    ) -> Iterator[Any]:
        """`outcomes`, for a batch that is packed already."""
        worker = self._idle.get()
        try:
            with self._lock:
                if self._is_closed or unwanted.is_set():
                    return
                process = worker.pop(code, None)
                if process and (not process.is_usable or (fresh and not processes.CAN_FORK)):
                    process = process.close()  # type: ignore[func-returns-value]
                if len(worker) >= max(1, _MOST_PROCESSES // len(self)):
                    worker.pop(next(iter(worker))).close()
                worker[code] = process = process or CleanProcess(code, self._worker_config)
            yield from process.outcomes(job, limit, unwanted)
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

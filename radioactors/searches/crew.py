"""Spreading a search's trials over workers, such that their number changes nothing but the time.

Trials are cut into batches by their size alone, and findings come back in the order of the trials.
"""

import pickle
import time
import uuid
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from itertools import takewhile
from queue import SimpleQueue
from typing import Any

from radioactors.searches.trials import UNUSABLE, Brief, Finding, Trial, do_trials
from radioactors.support.errors import InputError
from radioactors.sweeps.jobs import Job
from radioactors.isolation.parcels import sendable
from radioactors.sweeps.worker import Worker, needs_arrays, on_this_threads_worker, release

# A batch takes about a tenth of a second with a built-in algorithm, against 5 ms to start its fork.
_NODES_IN_A_BATCH = 3000
_BATCHES_AHEAD = 2  # for each worker; this bounds the memory when the trials come from a pipe


class Crew(ExitStack):
    """Workers on this machine or on a Dask cluster. Leaving the ``with`` ends them."""

    def __init__(
        self, job: Job, brief: Brief, time_limit: float, workers: int, cluster: Any
    ) -> None:
        super().__init__()
        self.time_limit = time_limit
        self._parcels, self._brief = job.parcels, sendable(brief)
        self._plain_brief = brief
        self._setup = needs_arrays([job]), [do_trials.__module__]
        self._client: Any = None
        if cluster is None:
            self._count = workers
            self._hire_here()
        else:
            self._hire_on(cluster)

    def findings(
        self, trials: Iterable[Trial], sought: str | None = None, nodes: int = _NODES_IN_A_BATCH
    ) -> Generator[tuple[Trial, Finding], None, None]:
        """In order, up to and including the first failure of the `sought` kind, or of any kind."""
        batches, pending = _batches(trials, nodes), deque[tuple[list[Trial], Any]]()
        try:
            while True:
                while len(pending) < _BATCHES_AHEAD * self._count and (
                    batch := next(batches, None)
                ):
                    pending.append((batch, self._submit(batch, sought)))
                if not pending:
                    return
                batch, future = pending.popleft()
                with self._explained():
                    found = future.result()
                for trial, finding in zip(batch, found, strict=False):
                    if finding.kind == UNUSABLE:
                        raise InputError(finding.reason)
                    yield trial, finding
                    if finding.is_failure and sought in (None, finding.kind):
                        return
        finally:
            for _, future in pending:
                future.cancel()

    @contextmanager
    def measuring(self, figure: str) -> Iterator[None]:
        """For a while, let each finding hold this figure of its run."""
        before, self._brief = self._brief, sendable(self._plain_brief._replace(worst=figure))
        try:
            yield
        finally:
            self._brief = before

    def _submit(self, batch: list[Trial], sought: str | None) -> Any:
        trials = sendable(batch) if any(each.graph for each in batch) else pickle.dumps(batch)
        arguments = (self._brief, trials, len(batch), sought, self.time_limit, *self._parcels)
        if self._client is None:
            return self._threads.submit(self._do_here, arguments)
        with self._explained():
            work = (self._name, self._setup, do_trials, *arguments)
            return self._client.submit(on_this_threads_worker, *work, pure=False)

    def _hire_here(self) -> None:
        self._workers = [Worker(*self._setup) for _ in range(self._count)]
        self._idle: SimpleQueue[Worker] = SimpleQueue()
        for worker in self._workers:
            self.callback(worker.close)
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(self._count)
        self._is_over = False
        self.callback(self._dismiss)
        # The first stages have one batch each, so the workers would otherwise start one by one.
        for _ in self._workers:
            self._threads.submit(self._warm_up_one)

    def _warm_up_one(self) -> None:
        worker = self._idle.get()
        try:
            worker.warm_up()
        finally:
            self._idle.put(worker)

    def _do_here(self, arguments: tuple[Any, ...]) -> list[Finding]:
        worker = self._idle.get()
        try:
            return list(takewhile(lambda _: not self._is_over, do_trials(worker, *arguments)))
        finally:
            self._idle.put(worker)

    def _dismiss(self) -> None:
        self._is_over = True
        self._threads.shutdown(wait=False, cancel_futures=True)
        while self._idle.qsize() < self._count:  # a thread may be just starting its process
            for worker in self._workers:
                worker.kill()
            time.sleep(0.005)
        self._threads.shutdown()

    def _hire_on(self, cluster: Any) -> None:
        from radioactors.isolation.cluster import connect

        self._client, self._name = self.enter_context(connect(cluster)), uuid.uuid4().hex
        self._count = max(1, sum(self._client.nthreads().values()))

        @self.callback
        def dismiss() -> None:
            with suppress(Exception):  # the cluster may be gone, and then so are its processes
                self._client.run(release, self._name, on_error="ignore")

    def _explained(self) -> AbstractContextManager[None]:
        if self._client is None:
            return nullcontext()
        from radioactors.isolation.cluster import explained

        return explained()


def _batches(trials: Iterable[Trial], most_nodes: int) -> Iterator[list[Trial]]:
    batch, nodes = [], 0
    for trial in trials:
        batch.append(trial)
        if (nodes := nodes + len(trial.neighbors)) >= most_nodes:
            yield batch
            batch, nodes = [], 0
    if batch:
        yield batch

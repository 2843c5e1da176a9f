"""Spreading a sweep's runs over the workers of a Dask cluster."""

import logging
import time
import uuid
import warnings
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from distributed import Client, KilledWorker, as_completed

from radioactors.support.errors import InputError
from radioactors.sweeps.backlog import Backlog
from radioactors.sweeps.jobs import Job
from radioactors.sweeps.worker import (
    Figures,
    do_runs,
    needs_arrays,
    on_this_threads_worker,
    pack_batch,
    release,
)

_BATCHES_PER_THREAD = 2
_LEAST_BATCHES = 8  # so that a cluster that grows with its load sees some
_RECOUNT_SECONDS = 5.0


def run_on_cluster(
    jobs: Sequence[Job], timeout: float | None, cluster: Any
) -> Generator[tuple[Job, Figures], None, None]:
    """Each job with its figures, as it finishes. Dask repeats the runs of a worker that dies."""
    with connect(cluster) as client:
        dispatcher = _Dispatcher(client, jobs, timeout)
        try:
            yield from dispatcher.results()
        finally:
            with suppress(Exception):  # the cluster may be gone, and then so are its processes
                if client.status == "running":
                    client.cancel(list(dispatcher.batches))
                    client.run(release, dispatcher.sweep, on_error="ignore")


class _Dispatcher:
    """Keeps a window of batches on the cluster, so that no sweep is too long for the scheduler."""

    def __init__(self, client: Client, jobs: Sequence[Job], timeout: float | None) -> None:
        self.sweep = uuid.uuid4().hex
        self.batches: dict[Any, list[Job]] = {}
        self._client, self._backlog = client, Backlog(jobs)
        self._timeout, self._worker_setup = timeout, (needs_arrays(jobs),)
        self._suspects: list[Job] = []  # of having killed a worker; each goes alone
        self._parcels: dict[bytes, Any] = {b"": b""}
        self._threads, self._counted = 0, 0.0

    def results(self) -> Iterator[tuple[Job, Figures]]:
        completed = as_completed(loop=self._client.loop)
        while self._backlog or self._suspects or self.batches:
            with explained():
                while (self._backlog or self._suspects) and len(self.batches) < self._room():
                    completed.add(self._submit())
                future = next(completed)
                batch = self.batches.pop(future)
                figures = self._figures(future, batch)
            yield from zip(batch, figures, strict=False)

    def _room(self) -> int:
        return max(_BATCHES_PER_THREAD * self._thread_count(), _LEAST_BATCHES)

    def _thread_count(self) -> int:
        if not self._threads or time.monotonic() > self._counted + _RECOUNT_SECONDS:
            self._threads = max(1, sum(self._client.nthreads().values()))
            self._counted = time.monotonic()
        return self._threads

    def _submit(self) -> Any:
        threads = self._thread_count()
        batch = [self._suspects.pop()] if self._suspects else self._backlog.take(threads)
        orders, contents = pack_batch(batch)
        # Parcels are tasks, not scattered data, so the scheduler can restore them after a death.
        for content in set(contents) - self._parcels.keys():
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._parcels[content] = self._client.submit(bytes, content, pure=False)
        parcels = [self._parcels[content] for content in contents]
        arguments = (
            self.sweep,
            self._worker_setup,
            do_runs,
            orders,
            self._timeout,
            *parcels,
        )
        future = self._client.submit(on_this_threads_worker, *arguments, pure=False)
        self.batches[future] = batch
        return future

    def _figures(self, future: Any, batch: list[Job]) -> list[Figures]:
        try:
            figures: list[Figures] = future.result()
        except KilledWorker:
            if len(batch) > 1:
                self._suspects += batch
                return []
            return [
                {"verdict": "error", "error": "several workers died while they were on this run"}
            ]
        self._backlog.give_back(batch, len(figures))
        return figures


@contextmanager
def connect(cluster: Any) -> Iterator[Client]:
    """The user's own client, or a client of their scheduler."""
    if isinstance(cluster, Client):
        yield cluster
        return
    with _silenced("distributed", "tornado", "asyncio"):  # they log pages when a scheduler is lost
        try:
            client = Client(cluster, set_as_default=False, timeout=15)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot reach the scheduler {cluster}: {error}") from None
        try:
            yield client
        finally:
            with suppress(Exception):
                client.close()


@contextmanager
def explained() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        cause = f"{type(error).__name__}: {error}".partition("\n")[0]
        raise InputError(
            f"the cluster failed ({cause}); check that it is up and has this release of "
            "radioactors, and start again; a sweep goes on from the rows that it saved"
        ) from None


@contextmanager
def _silenced(*packages: str) -> Iterator[None]:
    names = {*packages, *(n for n in logging.root.manager.loggerDict if n.startswith(packages))}
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)

"""The pool's workers on a Dask cluster. Each of Dask's threads keeps a local worker of its own."""

import logging
import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from distributed import Client, KilledWorker

from radioactors.support.errors import InputError
from radioactors.workers.batches import Batch
from radioactors.workers.local import LocalWorkers
from radioactors.workers.processes import WorkerConfig
from radioactors.workers.server import WorkerFailure
from radioactors.workers.user_code import portable_copy_of

_RECOUNT_SECONDS = 5.0


class ClusterWorkers(ExitStack):
    """Workers that run batches on a Dask cluster, given as a `Client` or an address."""

    def __init__(self, worker_config: WorkerConfig, cluster: Any) -> None:
        super().__init__()
        self._worker_config = worker_config
        self._name = uuid.uuid4().hex
        self._threads = 0
        self._counted_at = 0.0
        self._pickling_lock = threading.Lock()  # cloudpickle keeps what it copies in a global
        self.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "Sending large graph")
        self._client = cluster if isinstance(cluster, Client) else self._connect(cluster)
        self.callback(self._release)

    def __len__(self) -> int:
        if not self._threads or time.monotonic() > self._counted_at + _RECOUNT_SECONDS:
            with _as_input_error():
                self._threads = max(1, sum(self._client.nthreads().values()))
            self._counted_at = time.monotonic()
        return self._threads

    def outcomes(self, batch: Batch, seconds: float, cancelled: threading.Event) -> Iterator[Any]:
        with self._pickling_lock:
            job = batch.job(seconds, portable_copy_of)
        arguments = pickle.dumps(batch.code), job, batch.time_limit, batch.is_fresh
        with _as_input_error():
            future = self._client.submit(
                _run_on_dask_worker, self._name, self._worker_config, *arguments, pure=False
            )
            # `result` is given no timeout, since Dask raises an error of its own if one strikes
            # just as the answer is being fetched.
            is_done = threading.Event()
            future.add_done_callback(lambda _: is_done.set())
            while not cancelled.is_set():
                if not (is_done.wait(0.5) or future.done()):
                    continue
                try:
                    return iter(future.result())
                except KilledWorker:  # Dask has tried it on several. The pool will halve it.
                    if len(batch.items) > 1:
                        return iter([])
                    return iter([WorkerFailure("several workers died while they were on this run")])
            future.cancel()
        return iter([])

    def _connect(self, address: Any) -> Client:
        self.enter_context(_silenced("distributed", "tornado", "asyncio"))
        try:
            client = Client(address, set_as_default=False, timeout=15)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot reach the scheduler {address}: {error}") from None
        self.callback(_ignoring_errors(client.close))
        return client

    def _release(self) -> None:
        if self._client.status == "running":
            _ignoring_errors(self._client.run)(_close_on_dask_worker, self._name, on_error="ignore")


def _ignoring_errors(function: Any) -> Any:
    """Wrap a clean-up call so that it never raises. If the cluster is gone, so are its workers."""

    def attempt(*arguments: object, **keywords: object) -> None:
        with suppress(Exception):
            function(*arguments, **keywords)

    return attempt


@contextmanager
def _as_input_error() -> Iterator[None]:
    """Turn any error of the cluster into an `InputError` that says what to do."""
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
    """Turn off the loggers of these packages, which log pages when a scheduler is lost."""
    names = {*packages, *(n for n in logging.root.manager.loggerDict if n.startswith(packages))}
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


# The rest runs on the cluster.

_workers: dict[tuple[str, int], LocalWorkers] = {}  # for each pool and each of Dask's threads


def _run_on_dask_worker(
    pool: str,
    worker_config: WorkerConfig,
    code: bytes,
    job: bytes,
    limit: float | None,
    is_fresh: bool,
) -> list[Any]:
    owner = (pool, threading.get_ident())
    if owner not in _workers:
        _workers[owner] = LocalWorkers(worker_config, 1)
    return list(_workers[owner].run_job(code, job, limit, is_fresh, threading.Event()))


def _close_on_dask_worker(pool: str) -> None:
    for owner in [owner for owner in _workers if owner[0] == pool]:
        _workers.pop(owner).close()

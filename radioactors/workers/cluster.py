"""The pool's workers on a Dask cluster. Each of Dask's threads keeps a local worker of its own."""

import logging
import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TypeAlias

from distributed import Client, KilledWorker, get_worker

from radioactors.support.errors import InputError, MachineError
from radioactors.workers.batches import Batch
from radioactors.workers.local import LocalWorkers
from radioactors.workers.processes import WorkerConfig
from radioactors.workers.server import MachineFault
from radioactors.workers.user_code import portable_copy_of

_RECOUNT_SECONDS = 5.0
_POLL_SECONDS = 0.05  # how soon a task that nobody waits for any more is cancelled
# A client that is killed cannot say that it is done, so processes end when they are idle for this
# long. If the client does come back, they are started again.
_IDLE_SECONDS = 5.0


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
            with _as_machine_error():
                self._threads = max(1, sum(self._client.nthreads().values()))
            self._counted_at = time.monotonic()
        return self._threads

    def outcomes(self, batch: Batch, seconds: float, cancelled: threading.Event) -> Iterator[Any]:
        with self._pickling_lock:
            job = batch.job(seconds, portable_copy_of)
        arguments = pickle.dumps(batch.code), job, batch.time_limit, batch.is_fresh
        with _as_machine_error():
            key = f"radioactors-{uuid.uuid4().hex}"
            future = self._client.submit(
                _run_on_dask_worker, self._name, self._worker_config, *arguments, key=key
            )
            # `result` is given no timeout, since Dask raises an error of its own if one strikes
            # just as the answer is being fetched.
            is_done = threading.Event()
            future.add_done_callback(lambda _: is_done.set())
            while not cancelled.is_set():
                if not (is_done.wait(_POLL_SECONDS) or future.done()):
                    continue
                try:
                    return iter(future.result())
                except KilledWorker:  # Dask has tried it on several. The pool will halve it.
                    if len(batch.items) > 1:
                        return iter([])
                    return iter([MachineFault("the cluster lost its workers")])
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
def _as_machine_error() -> Iterator[None]:
    """Turn any error of the cluster into a `MachineError` that says what to do."""
    try:
        yield
    except Exception as error:
        cause = f"{type(error).__name__}: {error}".partition("\n")[0]
        raise MachineError(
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

_Owner: TypeAlias = tuple[str, int]  # a pool, and one of Dask's threads
_workers: dict[_Owner, LocalWorkers] = {}
_idle_timers: dict[_Owner, threading.Timer] = {}
_lock = threading.Lock()


class _TaskCancelled(threading.Event):
    """An event that is set once nobody waits for the current Dask task any more.

    Dask cannot stop a task that is running. It only marks it as cancelled, both when its future is
    cancelled and when its client is lost, so the task has to look for itself.
    """

    def __init__(self) -> None:
        super().__init__()
        worker = get_worker()
        self._task = worker.state.tasks[worker.get_current_task()]

    def is_set(self) -> bool:
        return bool(self._task.state == "cancelled")


def _run_on_dask_worker(
    pool: str,
    worker_config: WorkerConfig,
    code: bytes,
    job: bytes,
    limit: float | None,
    is_fresh: bool,
) -> list[Any]:
    owner = (pool, threading.get_ident())
    with _lock:
        if timer := _idle_timers.pop(owner, None):
            timer.cancel()
        if owner not in _workers:
            _workers[owner] = LocalWorkers(worker_config, 1)
        workers = _workers[owner]
    try:
        return list(workers.run_job(code, job, limit, is_fresh, _TaskCancelled()))
    finally:
        timer = threading.Timer(_IDLE_SECONDS, _close_if_still_idle, [owner])
        timer.daemon = True
        with _lock:
            _idle_timers[owner] = timer
        timer.start()


def _close_if_still_idle(owner: _Owner) -> None:
    with _lock:
        if _idle_timers.get(owner) is not threading.current_thread():  # a task has just begun
            return
        del _idle_timers[owner]
        workers = _workers.pop(owner, None)
    if workers is not None:
        workers.close()


def _close_on_dask_worker(pool: str) -> None:
    with _lock:
        owned = [_workers.pop(owner) for owner in list(_workers) if owner[0] == pool]
    for workers in owned:
        workers.close()

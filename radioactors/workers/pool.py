"""The one pool of workers, on which sweeps, searches, audits and marking all run.

These rules hold, on this machine and on a Dask cluster alike.

1. Every item gets exactly one outcome: what the work returned for it, or else a `WorkerFailure`.
2. A worker loads a batch's code once, before any clock starts.
3. An item that hangs or kills its process costs only its own outcome.
4. Where there is fork, no batch sees what another left behind. Elsewhere only a batch that
   `is_fresh` has that promise, since it costs a whole interpreter.
5. Work that nobody waits for any more is given up.
"""

import math
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from importlib.util import find_spec
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from radioactors.support.errors import InputError, require_integer
from radioactors.workers.batches import Batch, Workers
from radioactors.workers.local import LocalWorkers
from radioactors.workers.processes import WorkerConfig

__all__ = ["Batch", "OutOfTimeError", "Pool", "check_settings", "usable_cores"]

# A batch that takes longer is cut, and its rest is shared out, so that no worker stands idle.
_SLICE_SECONDS = 1.0
_MOST_BATCHES_AHEAD = 8  # for each worker; this bounds the memory behind one slow batch
_END = object()


class OutOfTimeError(Exception):
    """The pool's limit on the whole has passed."""


class Pool(ExitStack):
    """Leaving the ``with`` ends every process that the pool has started."""

    def __init__(
        self,
        worker_config: WorkerConfig,
        workers: int | None = None,
        cluster: Any = None,
        seconds: float | None = None,
    ) -> None:
        """`cluster` is a Dask `Client` or a scheduler's address. `seconds` limits the whole."""
        super().__init__()
        self.deadline = time.monotonic() + (seconds or math.inf)
        self._threads = self.enter_context(ThreadPoolExecutor(1024))  # each starts when needed
        self._workers: Workers
        self._room: Callable[[], int]  # how many batches may be under way at once
        if cluster is None:
            count = usable_cores() if workers is None else max(1, workers)
            self._workers = self.enter_context(LocalWorkers(worker_config, count))
            self._room = lambda: count
        else:
            from radioactors.workers.cluster import ClusterWorkers

            self._workers = self.enter_context(ClusterWorkers(worker_config, cluster))
            # A second batch waits at each thread, and a cluster that grows with its load sees some.
            self._room = lambda: max(2 * len(self._workers), 8)

    def __len__(self) -> int:
        return len(self._workers)

    def outcomes(self, batches: Iterable[Batch]) -> Generator[tuple[Any, Any], None, None]:
        """Each item with its outcome, in order. The batches are read only as they are needed."""
        return self._outcomes(iter(batches), in_order=True)

    def as_finished(self, batches: Iterable[Batch]) -> Generator[tuple[Any, Any], None, None]:
        """The same, but no outcome waits for those before it."""
        return self._outcomes(iter(batches), in_order=False)

    def _outcomes(
        self, batches: Iterator[Batch], in_order: bool
    ) -> Generator[tuple[Any, Any], None, None]:
        news: SimpleQueue[tuple[_Share, Any]] = SimpleQueue()
        is_unwanted = threading.Event()
        running = 0
        shares: list[_Share] = []  # those whose outcomes have not all been passed on, in order
        waiting: deque[_Share] = deque()
        try:
            while True:
                while running < self._room() and waiting:
                    self._threads.submit(self._attend, waiting.popleft(), news, is_unwanted)
                    running += 1
                # One batch is made ready ahead, so that a worker never waits for it to be made.
                has_room = not waiting and len(shares) < _MOST_BATCHES_AHEAD * self._room()
                if has_room and (batch := next(batches, None)):
                    shares.append(_Share(batch))
                    waiting.append(shares[-1])
                    continue
                if not shares:
                    return
                share, outcome = self._next(news)
                if outcome is _END:
                    running, place = running - 1, shares.index(share) + 1
                    shares[place:place] = rest = share.give_back_the_rest()
                    waiting.extendleft(reversed(rest))
                else:
                    share.add(outcome)
                for share in shares.copy():
                    while share.ready:
                        yield share.ready.popleft()
                    if share.is_over:
                        shares.remove(share)
                    elif in_order:
                        break
        finally:
            is_unwanted.set()

    def _next(self, news: "SimpleQueue[tuple[_Share, Any]]") -> "tuple[_Share, Any]":
        while (left := self.deadline - time.monotonic()) > 0:
            try:
                share, outcome = news.get(timeout=min(left, 1))
            except Empty:
                continue
            if isinstance(outcome, _Trouble):
                raise outcome.error
            return share, outcome
        raise OutOfTimeError

    def _attend(self, share: "_Share", news: SimpleQueue[Any], unwanted: threading.Event) -> None:
        seconds = math.inf if self._room() == 1 else _SLICE_SECONDS
        try:
            for outcome in self._workers.outcomes(share.batch, seconds, unwanted):
                news.put((share, outcome))
            news.put((share, _END))
        except BaseException as error:
            news.put((share, _Trouble(error)))


class _Trouble(NamedTuple):
    """An error of the pool's own, on its way from a thread to the caller."""

    error: BaseException


class _Share:
    """A batch that is given to one worker, and the outcomes that have come back from it."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self.is_over = False
        self.ready: deque[tuple[Any, Any]] = deque()
        self._done = 0

    def add(self, outcome: object) -> None:
        if self._done < len(self.batch.items):  # a process may still die after its last answer
            self.ready.append((self.batch.items[self._done], outcome))
            self._done += 1

    def give_back_the_rest(self) -> "list[_Share]":
        """What was not done, in two halves. Halving also finds an item that kills Dask workers."""
        self.is_over = True
        rest = self.batch.items[self._done :]
        halves = rest[: len(rest) // 2], rest[len(rest) // 2 :]
        return [_Share(self.batch._replace(items=half)) for half in halves if half]


def check_settings(workers: int | None, cluster: Any, **seconds: float | None) -> None:
    for name, value in seconds.items():
        if value is not None and not (isinstance(value, int | float) and 0 < value < 1e9):
            limit = "limit on the whole" if name == "seconds" else "time limit"
            raise InputError(f"the {limit} is a positive number of seconds, not {value}")
    if workers is not None:
        require_integer("workers", workers, minimum=0)
        if cluster is not None:
            raise InputError("`workers` is for this machine; a cluster has its own")
    if cluster is not None and not find_spec("distributed"):
        raise InputError("Dask is not installed; install radioactors with its extra `lab`")


def usable_cores() -> int:
    """The cores that this process may use. Under SLURM or taskset, that is not all of them."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1

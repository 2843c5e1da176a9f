"""The one pool of workers, on which sweeps, searches, audits and marking all run.

These rules hold, on this machine and on a Dask cluster alike.

1. Every item gets exactly one outcome: what the work returned for it, or else a `WorkerFailure`.
2. A worker loads a batch's code once, before any clock starts.
3. An item that hangs or ends its own process costs only its own outcome.
4. Where there is fork, no batch sees what another left behind. Elsewhere only a batch that
   `is_fresh` has that promise, since it costs a whole interpreter.
5. Work that nobody waits for any more is stopped at once.
6. A process that is killed from outside, or a Dask worker that is lost, is no outcome. The item is
   tried again. If that keeps happening, the item gets no outcome, and `MachineError` is raised.
"""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from importlib.util import find_spec
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from radioactors.support.errors import InputError, MachineError, require_integer
from radioactors.workers.batches import Batch, Workers
from radioactors.workers.cores import usable_cores
from radioactors.workers.local import LocalWorkers
from radioactors.workers.processes import WorkerConfig
from radioactors.workers.server import MachineFault

__all__ = ["Batch", "OutOfTimeError", "Pool", "check_settings", "usable_cores"]

# A batch that takes longer is stopped, and its other items are split up, so that no worker idles.
_SLICE_SECONDS = 1.0
_MAX_BATCHES_AHEAD = 8  # for each worker; this bounds the memory behind one slow batch
_MAX_ATTEMPTS = 4  # at an item that the machine keeps cutting short
_MAX_GIVEN_UP = 8  # after so many items the machine is taken to be broken for all the rest too
_END = object()


class OutOfTimeError(Exception):
    """The pool's overall time limit has passed."""


class Pool(ExitStack):
    """A pool of workers. Leaving the ``with`` block ends every process that it has started."""

    def __init__(
        self,
        worker_config: WorkerConfig,
        workers: int | None = None,
        cluster: Any = None,
        seconds: float | None = None,
    ) -> None:
        """`cluster` is a Dask `Client` or a scheduler's address. `seconds` is the total limit."""
        super().__init__()
        self.deadline = time.monotonic() + (seconds or math.inf)
        self._threads = self.enter_context(ThreadPoolExecutor(1024))  # each starts when needed
        self._workers: Workers
        self._capacity: Callable[[], int]  # how many batches may be under way at once
        if cluster is None:
            count = usable_cores() if workers is None else max(1, workers)
            self._workers = self.enter_context(LocalWorkers(worker_config, count))
            self._capacity = lambda: count
        else:
            from radioactors.workers.cluster import ClusterWorkers

            self._workers = self.enter_context(ClusterWorkers(worker_config, cluster))
            # Queue a second batch for each thread, and enough for an adaptive cluster to scale up.
            self._capacity = lambda: max(2 * len(self._workers), 8)

    def __len__(self) -> int:
        return len(self._workers)

    def outcomes(self, batches: Iterable[Batch]) -> Generator[tuple[Any, Any], None, None]:
        """Yield each item with its outcome, in order. The batches are read lazily."""
        return _without_faults(self._outcomes(iter(batches), in_order=True), most_faults=1)

    def as_finished(self, batches: Iterable[Batch]) -> Generator[tuple[Any, Any], None, None]:
        """Yield each item with its outcome as soon as that is known, in any order.

        A `MachineError` is raised last, so that one item which is always killed, as for the memory
        that it takes, does not keep the others from being done.
        """
        return _without_faults(self._outcomes(iter(batches), in_order=False), _MAX_GIVEN_UP)

    def _outcomes(
        self, batches: Iterator[Batch], in_order: bool
    ) -> Generator[tuple[Any, Any], None, None]:
        inbox: SimpleQueue[tuple[_Assignment, Any]] = SimpleQueue()
        cancelled = threading.Event()
        running = 0
        assignments: list[_Assignment] = []  # in order; each has outcomes still to be yielded
        waiting: deque[_Assignment] = deque()
        try:
            while True:
                while running < self._capacity() and waiting:
                    self._threads.submit(self._run_in_thread, waiting.popleft(), inbox, cancelled)
                    running += 1
                # One batch is made ready ahead, so that a worker never waits for it to be made.
                may_prefetch = (
                    not waiting and len(assignments) < _MAX_BATCHES_AHEAD * self._capacity()
                )
                batch = next(batches, None) if may_prefetch else None
                if batch is not None:
                    assignments.append(_Assignment(batch))
                    waiting.append(assignments[-1])
                    continue
                if not assignments:
                    return
                assignment, outcome = self._receive(inbox)
                if outcome is _END:
                    running -= 1
                    rest = assignment.finish()
                    position = assignments.index(assignment) + 1
                    assignments[position:position] = rest
                    waiting.extendleft(reversed(rest))
                else:
                    assignment.add(outcome)
                yield from _take_ready(assignments, in_order)
        finally:
            cancelled.set()

    def _receive(self, inbox: "SimpleQueue[tuple[_Assignment, Any]]") -> "tuple[_Assignment, Any]":
        """Wait for the next outcome from any thread, or until the pool's deadline."""
        while (left := self.deadline - time.monotonic()) > 0:
            try:
                assignment, outcome = inbox.get(timeout=min(left, 1))
            except Empty:
                continue
            if isinstance(outcome, _ThreadError):
                raise outcome.error
            return assignment, outcome
        raise OutOfTimeError

    def _run_in_thread(
        self, assignment: "_Assignment", inbox: SimpleQueue[Any], cancelled: threading.Event
    ) -> None:
        """Run one batch on a worker, and put its outcomes in `inbox`, followed by `_END`."""
        seconds = math.inf if self._capacity() == 1 else _SLICE_SECONDS
        try:
            for outcome in self._workers.outcomes(assignment.batch, seconds, cancelled):
                inbox.put((assignment, outcome))
            inbox.put((assignment, _END))
        except BaseException as error:
            inbox.put((assignment, _ThreadError(error)))


class _ThreadError(NamedTuple):
    """An exception from one of the pool's threads, to be raised again in the caller's."""

    error: BaseException


class _Assignment:
    """A batch that is given to one worker, and the outcomes that have come back from it."""

    def __init__(self, batch: Batch, faults: int = 0) -> None:
        self.batch = batch
        self._faults = faults  # how often the machine has cut the next item short
        self.is_finished = False
        self.ready: deque[tuple[Any, Any]] = deque()
        self._done = 0

    def add(self, outcome: object) -> None:
        """Take the next item's outcome. A `MachineFault` counts only on the last attempt."""
        if self._done == len(self.batch.items):  # a process may still die after its last answer
            return
        if isinstance(outcome, MachineFault):
            self._faults += 1
            if self._faults < _MAX_ATTEMPTS:
                return
        self.ready.append((self.batch.items[self._done], outcome))
        self._done += 1
        self._faults = 0

    def finish(self) -> "list[_Assignment]":
        """Mark this as finished, and return its remaining items as up to two new assignments.

        Repeated halving also isolates an item that kills Dask workers.
        """
        self.is_finished = True
        rest = self.batch.items[self._done :]
        middle = (len(rest) + 1) // 2
        first = _Assignment(self.batch._replace(items=rest[:middle]), self._faults)
        second = _Assignment(self.batch._replace(items=rest[middle:]))
        return [half for half in (first, second) if half.batch.items]


def _take_ready(assignments: list[_Assignment], in_order: bool) -> Iterator[tuple[Any, Any]]:
    """Yield the items and outcomes whose turn it is, and remove the assignments that are done."""
    for assignment in assignments.copy():
        while assignment.ready:
            yield assignment.ready.popleft()
        if assignment.is_finished:
            assignments.remove(assignment)
        elif in_order:
            break


def _without_faults(
    outcomes: Generator[tuple[Any, Any], None, None], most_faults: int
) -> Generator[tuple[Any, Any], None, None]:
    """Leave out the items that were given up. Raise at the end, or after `most_faults` of them."""
    faults: list[MachineFault] = []
    with closing(outcomes):
        for item, outcome in outcomes:
            if not isinstance(outcome, MachineFault):
                yield item, outcome
                continue
            faults.append(outcome)
            if len(faults) == most_faults:
                break
    if faults and faults[0].is_explained:
        raise MachineError(faults[0].reason)
    if faults:
        raise MachineError(
            f"there is no verdict: {faults[0].reason}, at each of {_MAX_ATTEMPTS} attempts at the "
            "same work; if the machine is short of memory, use fewer workers or a smaller network"
        )


def check_settings(workers: int | None, cluster: Any, **seconds: float | None) -> None:
    """Raise `InputError` unless the workers, the cluster and the time limits are valid."""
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

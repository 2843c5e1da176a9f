"""Doing a batch of a sweep's runs, in a process apart.

That is what lets a run be stopped at its time limit, or crash, at the cost of its own row alone.
Runs that involve a user's code get a process each, so that none sees another's leftovers. The
built-in algorithms leave none, and share one.
"""

import os
import pickle
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import cache
from importlib import import_module
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from radioactors.algorithms.lookup import get_algorithm
from radioactors.isolation.client import CleanProcess, JobError, JobTimeoutError
from radioactors.readers.options import ReadOptions
from radioactors.runs.options import RunOptions
from radioactors.runs.pipeline import perform, read_for
from radioactors.support.errors import EmulationError, InputError
from radioactors.support.files import temporary_folder
from radioactors.sweeps.jobs import Job
from radioactors.isolation.parcels import lay_out, sendable, unpack, without_folder

Figures = dict[str, Any]
"""What a run adds to its row: those of `Result.to_dict`, or a `verdict` and an `error`, or both."""
Handler = Callable[..., Iterator[bytes]]

_BATCH_SECONDS = 1.0  # no further run of a batch is begun after this


class Order(NamedTuple):
    """A job without its parcels, which many jobs share and which travel apart."""

    algorithm: str
    network: str
    options: RunOptions
    reading: ReadOptions
    runtime: str


Packed = tuple[bytes, tuple[int, ...]]
"""A pickled `Order`, and the places of its four parcels among those of its batch."""


def pack_batch(jobs: Sequence[Job]) -> tuple[list[Packed], list[bytes]]:
    """Pack jobs for a worker.

    Each order is pickled by itself, so that only the process that makes the run has to open it.
    """
    has_messages = any(job.options.message is not None or job.options.inputs for job in jobs)
    dumps: Callable[[object], bytes] = sendable if has_messages else pickle.dumps
    places: dict[bytes, int] = {b"": 0}
    orders = [
        (
            dumps(
                Order(
                    job.algorithm.name, job.site.parcel.name, job.options, job.reading, job.runtime
                )
            ),
            tuple(places.setdefault(content, len(places)) for content in job.parcels),
        )
        for job in jobs
    ]
    return orders, list(places)


def needs_arrays(jobs: Sequence[Job]) -> bool:
    """Whether it would save time to load NumPy and SciPy once, and not in each fork."""
    may_be_used_by_the_user = "numpy" in sys.modules  # this process has imported the user's code
    return any(
        job.site.family.startswith("geometric")
        or job.channel.name.startswith("sinr")
        or (
            may_be_used_by_the_user
            and (job.algorithm.content or job.channel.content or job.task.content)
        )
        for job in jobs
    )


class Worker:
    """A clean process that makes runs. One thread may use it at a time, but any may `kill` it."""

    def __init__(self, needs_arrays: bool, modules: Sequence[str] = ()) -> None:
        """`modules` are imported once, and not in every fork."""
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
        self._process = CleanProcess(f"{__name__}:_load", (needs_arrays, modules), environment)
        self._folder = temporary_folder()
        self._laid_out: dict[bytes, bytes] = {}
        self.kill, self.warm_up = self._process.kill, self._process.warm_up

    def answers(
        self, function: Handler, argument: object, parcels: Sequence[bytes], timeout: float | None
    ) -> Generator[bytes, None, None]:
        """Yield what ``function(argument, *parcels)`` yields in a new fork, each in `timeout`."""
        for content in parcels:
            if content not in self._laid_out:
                self._laid_out[content] = lay_out(content, Path(self._folder.name))
        job = pickle.dumps((function, argument, [self._laid_out[content] for content in parcels]))
        return self._process.answers(job, timeout)

    def close(self) -> None:
        self._process.close()
        self._folder.cleanup()


def do_runs(
    worker: Worker, orders: list[Packed], timeout: float | None, *parcels: bytes
) -> Iterator[Figures]:
    """The figures of the first orders: at least one, and as many as the time allows."""
    deadline = time.monotonic() + _BATCH_SECONDS
    for share in _shares(orders):
        unanswered = len(share)
        try:
            with closing(worker.answers(_run_all, share, parcels, timeout)) as answers:
                for answer in answers:
                    unanswered -= 1
                    yield pickle.loads(answer)
        except JobError as error:
            if unanswered:
                yield {
                    "verdict": "timeout" if isinstance(error, JobTimeoutError) else "error",
                    "error": str(error),
                }
            return
        if unanswered or time.monotonic() > deadline:
            return


def _shares(orders: list[Packed]) -> Iterator[list[Packed]]:
    """The runs for each fork: one with a user's code, or a series of built-in ones."""

    def has_own_code(order: Packed) -> bool:
        algorithm, _, channel, task = order[1]
        return bool(algorithm or channel or task)

    for is_own, group in groupby(orders, has_own_code):
        in_a_row = list(group)
        yield from ([order] for order in in_a_row) if is_own else [in_a_row]


# On a cluster.

_workers: dict[tuple[str, int], Worker] = {}  # one for each sweep and each of Dask's threads


def on_this_threads_worker(
    sweep: str, setup: tuple[Any, ...], work: Callable[..., Iterable[Any]], *arguments: Any
) -> list[Any]:
    """All that ``work(worker, *arguments)`` yields. If need be, the worker is made from `setup`."""
    owner = (sweep, threading.get_ident())
    if owner not in _workers:
        _workers[owner] = Worker(*setup)
    return list(work(_workers[owner], *arguments))


def release(sweep: str) -> None:
    """End the processes that this machine keeps for a sweep."""
    for owner in list(_workers):
        if owner[0] == sweep:
            _workers.pop(owner).close()


# In the process apart.


def _load(setup: tuple[bool, Sequence[str]]) -> Callable[[bytes], Iterator[bytes]]:
    needs_arrays, modules = setup
    for module in modules:
        import_module(module)
    # What a run imports on first use is imported once here, and not in every fork.
    spec = "geometric:9" if needs_arrays else "path:9"
    _run(Order("fast-sd", spec, RunOptions(), ReadOptions(), "lockstep"), b"", None, b"", b"")

    def handle(job: bytes) -> Iterator[bytes]:
        function, argument, parcels = pickle.loads(job)
        yield from function(argument, *parcels)

    return handle


def _run_all(orders: list[Packed], *parcels: bytes) -> Iterator[bytes]:
    deadline = time.monotonic() + _BATCH_SECONDS
    graph_at = cache(lambda place: unpack(parcels[place], None))
    for order, (algorithm, network, channel, task) in orders:
        own = parcels[channel], parcels[task]
        yield pickle.dumps(_run(pickle.loads(order), parcels[algorithm], graph_at(network), *own))
        if time.monotonic() > deadline:
            return


def with_own(options: RunOptions, channel: bytes, task: bytes) -> RunOptions:
    """The options with the user's own channel and task, which have travelled in parcels."""
    if not (channel or task):
        return options
    return replace(
        options, channel=unpack(channel, options.channel), task=unpack(task, options.task)
    )


def _run(order: Order, algorithm: bytes, graph: Any, channel: bytes, task: bytes) -> Figures:
    try:
        options = with_own(order.options, channel, task)
        chosen = get_algorithm(unpack(algorithm, order.algorithm))
        source, reading = (order.network, order.reading) if graph is None else (graph, None)
        network = read_for(chosen, source, options, reading).network
        result = perform(chosen, network, options, order.runtime)
        return result.to_dict() | {"used_seed": result._used_seed()}
    except EmulationError as error:
        figures: Figures = error.result.to_dict() | {"used_seed": error.result._used_seed()}
        return figures | {"verdict": "error", "error": str(error)}
    except InputError as error:
        # A row must be the same on every worker, so it does not say where the files were laid out.
        return {"verdict": "error", "error": without_folder(str(error), algorithm)}
    except (Exception, SystemExit) as error:
        return {"verdict": "error", "error": f"{type(error).__name__}: {error}"}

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
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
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
from radioactors.sweeps.parcels import lay_out, sendable, unpack

Figures = dict[str, Any]
"""What a run adds to its row: those of `Result.to_dict`, or a `verdict` and an `error`, or both."""

_BATCH_SECONDS = 1.0  # no further run of a batch is begun after this


class Order(NamedTuple):
    """A job without its parcels, which many jobs share and which travel apart."""

    algorithm: str
    network: str
    options: RunOptions
    reading: ReadOptions
    runtime: str


def orders_for(jobs: Sequence[Job]) -> list[bytes]:
    """Each is pickled by itself, so that only the process that does the run has to open it."""
    has_messages = jobs[0].options.message is not None or jobs[0].options.inputs
    dumps: Callable[[object], bytes] = sendable if has_messages else pickle.dumps
    return [
        dumps(
            Order(job.algorithm.name, job.site.parcel.name, job.options, job.reading, job.runtime)
        )
        for job in jobs
    ]


def needs_arrays(jobs: Sequence[Job]) -> bool:
    """Whether workers should load NumPy and SciPy once, and not in each fork. It only saves
    time."""
    may_be_used_by_the_user = "numpy" in sys.modules  # this process has imported the user's code
    return any(
        job.site.family.startswith("geometric")
        or job.channel.name.startswith("sinr")
        or (may_be_used_by_the_user and (job.algorithm.content or job.channel.content))
        for job in jobs
    )


class Worker:
    """For one thread at a time, apart from `kill`."""

    def __init__(self, timeout: float | None, needs_arrays: bool) -> None:
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
        self._process = CleanProcess(f"{__name__}:_load", needs_arrays, environment)
        self._timeout, self._folder = timeout, temporary_folder()
        self._laid_out: dict[bytes, bytes] = {b"": b""}
        self.kill = self._process.kill

    def do(self, orders: list[bytes], algorithm: bytes, *others: bytes) -> Iterator[Figures]:
        """The figures of the first orders: at least one, and as many as the time allows."""
        if algorithm not in self._laid_out:
            self._laid_out[algorithm] = lay_out(algorithm, Path(self._folder.name))
        parcels, (_, channel) = (self._laid_out[algorithm], *others), others
        deadline = time.monotonic() + _BATCH_SECONDS
        for share in [[order] for order in orders] if algorithm or channel else [orders]:
            unanswered = len(share)
            try:
                job = pickle.dumps((share, *parcels))
                with closing(self._process.answers(job, self._timeout)) as answers:
                    for answer in answers:
                        unanswered -= 1
                        yield pickle.loads(answer)
            except JobError as error:
                verdict = "timeout" if isinstance(error, JobTimeoutError) else "error"
                yield from [{"verdict": verdict, "error": str(error)}] if unanswered else []
                return
            if time.monotonic() > deadline:
                return

    def close(self) -> None:
        self._process.close()
        self._folder.cleanup()


# On a cluster.

_workers: dict[tuple[str, int], Worker] = {}  # one for each sweep and each of Dask's threads


def do_batch(
    sweep: str, timeout: float | None, needs_arrays: bool, orders: list[bytes], *parcels: bytes
) -> list[Figures]:
    owner = (sweep, threading.get_ident())
    if owner not in _workers:
        _workers[owner] = Worker(timeout, needs_arrays)
    return list(_workers[owner].do(orders, *parcels))


def release(sweep: str) -> None:
    """End the processes that this machine keeps for a sweep."""
    for owner in list(_workers):
        if owner[0] == sweep:
            _workers.pop(owner).close()


# In the process apart.


def _load(needs_arrays: bool) -> Callable[[bytes], Iterator[bytes]]:
    # What a run imports on first use is imported once here, and not in every fork.
    spec = "geometric:9" if needs_arrays else "path:9"
    _run(Order("fast-sd", spec, RunOptions(), ReadOptions(), "lockstep"), b"", None, b"")
    return _run_all


def _run_all(job: bytes) -> Iterator[bytes]:
    orders, algorithm, network, channel = pickle.loads(job)
    deadline, graph = time.monotonic() + _BATCH_SECONDS, unpack(network, None)
    for order in orders:
        yield pickle.dumps(_run(pickle.loads(order), algorithm, graph, channel))
        if time.monotonic() > deadline:
            return


def _run(order: Order, algorithm: bytes, graph: Any, channel: bytes) -> Figures:
    try:
        options = replace(order.options, channel=unpack(channel, order.options.channel))
        chosen = get_algorithm(unpack(algorithm, order.algorithm))
        source, reading = (order.network, order.reading) if graph is None else (graph, None)
        network = read_for(chosen, source, options, reading).network
        result = perform(chosen, network, options, order.runtime)
        return result.to_dict() | {"used_seed": result._used_seed()}
    except EmulationError as error:
        figures: Figures = error.result.to_dict() | {"used_seed": error.result._used_seed()}
        return figures | {"verdict": "error", "error": str(error)}
    except InputError as error:
        return {"verdict": "error", "error": str(error)}
    except (Exception, SystemExit) as error:
        return {"verdict": "error", "error": f"{type(error).__name__}: {error}"}

"""Doing one run of a sweep, in a process of its own.

That is what lets a run be stopped at its time limit, or crash, without harm to the worker. It also
keeps one run's leftovers from the next.
"""

import os
import pickle
import threading
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from radioactors.experiments.experiment import prepare
from radioactors.experiments.options import RunOptions
from radioactors.isolation.client import CleanProcess, JobError, JobTimeoutError
from radioactors.lab.jobs import Job
from radioactors.lab.parcels import unpack_algorithm
from radioactors.networks.limits import Limits
from radioactors.networks.specs import generate
from radioactors.runs.running import result_of
from radioactors.support.errors import EmulationError, InputError

Findings = dict[str, Any]

_processes: dict[tuple[str, int], CleanProcess] = {}  # one for each sweep and worker thread


class Order(NamedTuple):
    """A job without its bulky parts, which many jobs share and which travel apart."""

    sweep: str
    timeout: float | None
    algorithm: str
    network: str
    options: RunOptions
    limits: Limits
    runtime: str


def order_for(job: Job, sweep: str, timeout: float | None) -> bytes:
    names = job.algorithm.name, job.site.parcel.name
    return pickle.dumps(Order(sweep, timeout, *names, job.options, job.reading.limits, job.runtime))


def do_order(packed_order: bytes, algorithm: bytes, network: bytes) -> Findings:
    order: Order = pickle.loads(packed_order)
    owner = (order.sweep, threading.get_ident())
    if owner not in _processes:
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
        _processes[owner] = CleanProcess(f"{__name__}:_load", None, environment)
    try:
        with TemporaryDirectory() as folder:
            job = pickle.dumps((order, algorithm, network, folder))
            findings: Findings = pickle.loads(_processes[owner].call(job, order.timeout))
            return findings
    except JobError as error:
        verdict = "timeout" if isinstance(error, JobTimeoutError) else "error"
        return {"verdict": verdict, "error": str(error)}


def release(sweep: str) -> None:
    """End the processes that this worker keeps for a sweep."""
    for owner in list(_processes):
        if owner[0] == sweep:
            _processes.pop(owner).close()


def _load(_: None) -> Callable[[bytes], bytes]:
    import_module("radioactors.networks.geometry")  # once here, and not in every fork
    return lambda job: pickle.dumps(_run(*pickle.loads(job)))


def _run(order: Order, algorithm: bytes, network: bytes, folder: str) -> Findings:
    try:
        seed = order.options.seed
        graph = pickle.loads(network) if network else generate(order.network, seed, order.limits)
        chosen = unpack_algorithm(order.algorithm, algorithm, Path(folder))
        return result_of(prepare(chosen, graph, order.options), order.runtime).to_dict()
    except (InputError, EmulationError) as error:
        return {"verdict": "error", "error": str(error)}
    except (Exception, SystemExit) as error:
        return {"verdict": "error", "error": f"{type(error).__name__}: {error}"}

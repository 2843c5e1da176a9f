"""Spreading a sweep's runs over Dask workers."""

import logging
import warnings
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from distributed import Client, KilledWorker, LocalCluster, as_completed

from radioactors.lab.jobs import Job
from radioactors.lab.worker import Findings, do_order, order_for, release
from radioactors.support.errors import InputError

_LOOPBACK = "127.0.0.1"


@contextmanager
def connect(cluster: Any, workers: int) -> Iterator[Client]:
    """The user's own client, a client of their scheduler, or one of a new local cluster."""
    if isinstance(cluster, Client):
        yield cluster
    elif cluster is not None:
        try:
            client = Client(cluster, set_as_default=False, timeout=15)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot reach the scheduler {cluster}: {error}") from None
        with client:
            yield client
    else:
        # Each run has its own process, so these workers can be threads. That spares scripts the
        # `__main__` guard, and nothing outlives a client that is killed.
        with (
            _quiet("distributed.batched"),  # it logs each connection that closes
            LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                processes=False,
                memory_limit=None,
                protocol="tcp://",
                host=_LOOPBACK,
                dashboard_address=f"{_LOOPBACK}:0",
                scheduler_kwargs={"dashboard": False},
                silence_logs=logging.ERROR,
            ) as local,
            Client(local, set_as_default=False) as client,
        ):
            yield client


@contextmanager
def _quiet(name: str) -> Iterator[None]:
    logger = logging.getLogger(name)
    level = logger.level
    logger.setLevel(logging.WARNING)
    try:
        yield
    finally:
        logger.setLevel(level)


def run_on_cluster(
    jobs: Sequence[Job], sweep: str, timeout: float | None, cluster: Any, workers: int
) -> Generator[tuple[Job, Findings], None, None]:
    """Each job with its findings, as it finishes. Dask repeats the runs of a worker that dies."""
    with connect(cluster, workers) as client:
        futures = _submit(client, jobs, sweep, timeout)
        try:
            for future in as_completed(futures, loop=client.loop):
                yield futures[future], _findings(future)
                del futures[future]
        finally:
            with suppress(Exception):  # the cluster may be gone, and then so are its processes
                if client.status == "running":
                    client.cancel(list(futures))
                    client.run(release, sweep, on_error="ignore")


def _submit(
    client: Client, jobs: Sequence[Job], sweep: str, timeout: float | None
) -> dict[Any, Job]:
    # Parcels are tasks, not scattered data, so the scheduler can restore them after a worker dies.
    contents = {parcel.content for job in jobs for parcel in (job.algorithm, job.site.parcel)}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        shared = {data: data and client.submit(bytes, data, pure=False) for data in contents}
    return {
        client.submit(
            do_order,
            order_for(job, sweep, timeout),
            shared[job.algorithm.content],
            shared[job.site.parcel.content],
            key=f"run-{sweep}-{job.key}",
        ): job
        for job in jobs
    }


def _findings(future: Any) -> Findings:
    try:
        findings: Findings = future.result()
    except KilledWorker:
        return {"verdict": "error", "error": "several workers died while they were on this run"}
    except Exception as error:
        raise InputError(
            f"the cluster failed ({type(error).__name__}: {error}); check that it is up and has "
            "this release of radioactors, and run the sweep again to go on from the rows saved"
        ) from None
    return findings

"""`sweep`: many runs, each giving one row."""

import math
import os
import uuid
import warnings
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from importlib.util import find_spec
from typing import Any

import networkx as nx

from radioactors.experiments.options import RunOptions
from radioactors.lab.jobs import Job, plan_jobs
from radioactors.lab.rows import Row, make_row
from radioactors.lab.store import open_store
from radioactors.lab.worker import Findings, do_order, order_for, release
from radioactors.medium.emulation import check_runtime
from radioactors.networks.loading import NetworkSource
from radioactors.networks.options import ReadOptions
from radioactors.runs.progress import Progress
from radioactors.support.errors import InputError, require_integer
from radioactors.support.files import PathLike, check_outputs
from radioactors.tasks.algorithm import Algorithm


def sweep(
    algorithms: str | Algorithm | Iterable[str | Algorithm],
    networks: "NetworkSource | Iterable[NetworkSource]",
    *,
    sizes: Iterable[int] = (),
    seeds: Iterable[int] = (0,),
    losses: Iterable[float] | None = None,
    output: PathLike | None = None,
    runtime: str = "lockstep",
    time_limit: float | None = None,
    retry_failed: bool = False,
    workers: int | None = None,
    client: Any = None,
    reading: Mapping[str, Any] | None = None,
    progress: bool = True,
    **options: Any,
) -> list[Row]:
    """Run algorithms × networks × sizes × losses × seeds, and return a row for each, in that order.

    A run that raises or passes its time limit gives a row that says so, and the rest go on.

    Args:
        networks: Specs, files or graphs. A bare family, such as "grid", is built at each size.
        output: A JSON Lines file to which rows are added as they finish. Runs that it already
            holds are not done again.
        time_limit: In seconds, for each run. Runs that passed a lower limit are done again.
        retry_failed: Do again the runs whose verdict is "error" or "timeout".
        workers: The size of the local Dask cluster; by default one worker for each core. With 0,
            the runs are done one by one, without Dask.
        client: A Dask `Client`, or a scheduler's address, to use instead.
        reading: Options of `load_network`, for the files.
        options: Further options of `run`, the same for all runs.

    >>> rows = sweep("fast-sd", "path", sizes=[100, 1000], workers=0)
    >>> [(row["nodes"], row["verdict"], row["label_bits"]) for row in rows]
    [(100, 'correct', 13), (1000, 'correct', 13)]
    """
    _check_settings(runtime, time_limit, workers, client, options)
    seeds = _listed("seeds", seeds)
    losses = [options.pop("loss", 0.0)] if losses is None else _listed("losses", losses)
    if "loss" in options:
        raise InputError("give either one loss or a list of losses")
    variants = [RunOptions.of({**options, "loss": p, "seed": s}) for p in losses for s in seeds]
    sources = _listed("networks", networks)
    check_outputs(output, inputs=tuple(sources))
    jobs = plan_jobs(
        _listed("algorithms", algorithms),
        sources,
        _listed("sizes", sizes),
        variants,
        ReadOptions(**(reading or {})),
        runtime,
    )

    with ExitStack() as stack:
        store = stack.enter_context(open_store(output)) if output is not None else None
        rows = dict(store.rows) if store else {}
        missing = [job for job in jobs if _is_missing(rows.get(job.key), time_limit, retry_failed)]
        bar = Progress("runs")
        if progress:
            stack.enter_context(bar)
        done = len(jobs) - len(missing)
        bar.update("runs", done, len(jobs))
        for job, findings in stack.enter_context(
            closing(_run(missing, time_limit, workers, client))
        ):
            rows[job.key] = make_row(job, findings, time_limit)
            if store:
                store.add(rows[job.key])
            bar.update("runs", done := done + 1, len(jobs))
    return [rows[job.key] for job in jobs]


def _check_settings(
    runtime: str,
    time_limit: float | None,
    workers: int | None,
    client: Any,
    options: Mapping[str, Any],
) -> None:
    check_runtime(runtime)
    if time_limit is not None and not 0 < time_limit < 1e9:
        raise InputError(f"the time limit is a positive number of seconds, not {time_limit}")
    if workers is not None:
        require_integer("workers", workers, minimum=0)
        if client is not None:
            raise InputError("`workers` sizes a local cluster; an existing one has its own")
    if "seed" in options:
        raise InputError(f"a sweep takes a list of seeds; write seeds=[{options['seed']}]")


def _listed(name: str, given: Any) -> list[Any]:
    """One value, or several."""
    several = isinstance(given, Iterable) and not isinstance(given, str | nx.Graph)
    # NumPy's numbers, as from `logspace`, become Python's.
    values = [v.item() if hasattr(v, "item") else v for v in (given if several else [given])]
    if not values and name != "sizes":
        raise InputError(f"the list of {name} is empty")
    return values


def _is_missing(row: Row | None, time_limit: float | None, retry_failed: bool) -> bool:
    if row is None or (retry_failed and row["verdict"] in ("error", "timeout")):
        return True
    return row["verdict"] == "timeout" and (time_limit or math.inf) > (row.get("time_limit") or 0)


def _run(
    jobs: Sequence[Job], time_limit: float | None, workers: int | None, client: Any
) -> Generator[tuple[Job, Findings], None, None]:
    identity = uuid.uuid4().hex
    if workers != 0 and not find_spec("distributed"):
        advice = "Dask is not installed; install radioactors with its extra `lab`"
        if client is not None:
            raise InputError(advice)
        warnings.warn(f"{advice}. Doing the runs one by one", stacklevel=3)
        workers = 0
    try:
        if workers == 0:
            for job in jobs:
                order = order_for(job, identity, time_limit)
                yield job, do_order(order, job.algorithm.content, job.site.parcel.content)
        elif jobs:
            from radioactors.lab.cluster import run_on_cluster

            count = min(workers or os.cpu_count() or 1, len(jobs))
            yield from run_on_cluster(jobs, identity, time_limit, client, count)
    finally:
        release(identity)

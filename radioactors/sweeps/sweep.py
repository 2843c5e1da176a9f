"""`sweep`: many runs, each giving one row."""

import math
import sys
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from importlib.util import find_spec
from typing import Any, Unpack

from radioactors.isolation.client import usable_cores
from radioactors.medium.channels.channel import Channel
from radioactors.medium.emulation import check_runtime
from radioactors.readers.loading import NetworkSource
from radioactors.readers.options import ReadOptions
from radioactors.runs.keywords import SweepKeywords
from radioactors.runs.progress import Progress
from radioactors.support.errors import InputError, require_integer
from radioactors.support.files import PathLike, check_outputs
from radioactors.sweeps.jobs import Job
from radioactors.sweeps.local import run_locally
from radioactors.sweeps.planning import listed, plan_jobs
from radioactors.sweeps.rows import Row, make_row
from radioactors.sweeps.store import open_store
from radioactors.sweeps.worker import Figures
from radioactors.tasks.algorithm import Algorithm


class Rows(list[Row]):
    reused = 0
    """How many of them were in the file already."""


def sweep(
    algorithms: str | Algorithm | Iterable[str | Algorithm],
    networks: "NetworkSource | Iterable[NetworkSource]",
    *,
    sizes: Iterable[int] = (),
    seeds: Iterable[int] = (0,),
    losses: Iterable[float] | None = None,
    channels: Iterable[str | Channel] | None = None,
    cases: Iterable[Mapping[str, Any]] | None = None,
    output: PathLike | None = None,
    runtime: str = "lockstep",
    time_limit: float | None = None,
    retry_failed: bool = False,
    fresh: bool = False,
    workers: int | None = None,
    client: Any = None,
    reading: Mapping[str, Any] | None = None,
    progress: bool = True,
    **options: Unpack[SweepKeywords],
) -> Rows:
    """Run algorithms × networks × sizes × parameters × channels × losses × seeds.

    A run that raises or passes its time limit gives a row that says so, and the rest go on. The
    runs are made a seed at a time, so a sweep that is cut short still covers every point.

    Args:
        algorithms: Names, ``file.py:OBJECT``, or `Algorithm` objects.
        networks: Specs, files or graphs. A bare family, such as "grid", is built at each size.
        sizes: Numbers of nodes, for the bare families.
        seeds: Each run is done with each.
        losses: Probabilities of losing a reception.
        channels: Specs, or `Channel` objects.
        cases: One more axis, of values that go together. Each case is a dict of options and
            parameters, such as ``{"loss": 0.1, "repeat": 6}``.
        output: A JSON Lines file to which rows are added as they finish. Runs that it already
            holds are not done again.
        runtime: As in `run`.
        time_limit: In seconds, for each run. Runs that passed a lower limit are done again.
        retry_failed: Do again the runs whose verdict is "error" or "timeout".
        fresh: Do all the runs again, and replace their rows. Other rows of the file stay.
        workers: How many runs are done at once; by default one for each core that may be used.
        client: A Dask `Client`, or a scheduler's address, to do the runs instead.
        reading: Options of `load_network`, for the files.
        progress: Whether to tell standard error how far it is, and what it reuses.
        options: Further options of `run`. Each value in `params` may be a list, as may `repeat`,
            `jam`, `frequencies` and `dormant`. A parameter applies to those of the algorithms that
            have it.

    Returns:
        A list with a dict for each run, in the order of the product above. The manual's page on
        sweeps lists the keys. The list's ``.reused`` counts the rows that `output` already held.

    >>> rows = sweep("fast-sd", "path", sizes=[100, 1000])
    >>> [(row["nodes"], row["verdict"], row["label_bits"]) for row in rows]
    [(100, 'correct', 13), (1000, 'correct', 13)]
    """
    check_settings(runtime, time_limit, workers, client)
    sources, limits = listed("networks", networks), options.pop("limits", None)
    check_outputs(output, inputs=(*sources, options.get("labels")))
    jobs = plan_jobs(
        listed("algorithms", algorithms),
        sources,
        listed("sizes", sizes),
        _with_axes(dict(options), seed=seeds, loss=losses, channel=channels),
        ReadOptions.of({**(reading or {}), **({"limits": limits} if limits else {})}),
        runtime,
        _checked_cases(cases),
    )

    with ExitStack() as stack:
        store = stack.enter_context(open_store(output)) if output is not None else None
        rows = dict(store.rows) if store else {}
        kept = {} if fresh else rows
        missing = [
            job
            for job in jobs
            if _is_missing(kept.get(job.key_among(rows)), time_limit, retry_failed)
        ]
        done = reused = len(jobs) - len(missing)
        bar = stack.enter_context(Progress("runs", progress))
        if progress and reused:
            advice = "--fresh, or fresh=True, does them again"
            print(
                f"{reused:,} of {len(jobs):,} runs reused from {output}; {advice}", file=sys.stderr
            )
        bar.update("runs", done, len(jobs))
        finished = stack.enter_context(
            closing(_run(_seed_by_seed(missing, jobs), time_limit, workers, client))
        )
        try:
            for job, figures in finished:
                row = make_row(job, job.key_among(rows), figures, time_limit)
                rows[row["key"]] = row
                if store:
                    store.add(row)
                bar.update("runs", done := done + 1, len(jobs))
        except KeyboardInterrupt:
            saved = (
                f"are saved in {output}; run the sweep again to go on"
                if store
                else "were done, but no output was named"
            )
            raise KeyboardInterrupt(f"{done:,} of {len(jobs):,} rows {saved}") from None
    result = Rows(rows[job.key_among(rows)] for job in jobs)
    result.reused = reused
    return result


def check_settings(
    runtime: str, time_limit: float | None, workers: int | None, client: Any
) -> None:
    check_runtime(runtime)
    if time_limit is not None and not 0 < time_limit < 1e9:
        raise InputError(f"the time limit is a positive number of seconds, not {time_limit}")
    if workers is not None:
        require_integer("workers", workers, minimum=0)
        if client is not None:
            raise InputError("`workers` is for this machine; a cluster has its own")
    if client is not None and not find_spec("distributed"):
        raise InputError("Dask is not installed; install radioactors with its extra `lab`")


def _checked_cases(cases: Iterable[Mapping[str, Any]] | None) -> list[Mapping[str, Any]]:
    checked = [{}] if cases is None else listed("cases", cases)
    if not all(isinstance(case, Mapping) for case in checked):
        raise InputError('cases is a list of dicts, such as [{"loss": 0.1, "repeat": 6}]')
    return checked


def _seed_by_seed(jobs: list[Job], all_jobs: list[Job]) -> list[Job]:
    """Every point's first seed before any second one, so that a sweep cut short covers them all."""
    seeds = dict.fromkeys(job.options.seed for job in all_jobs)
    rank = {seed: place for place, seed in enumerate(seeds)}
    return sorted(jobs, key=lambda job: rank[job.options.seed])


def _with_axes(options: dict[str, Any], **axes: object) -> dict[str, Any]:
    if "seed" in options:
        raise InputError(f"a sweep takes a list of seeds; write seeds=[{options['seed']}]")
    given = {name: values for name, values in axes.items() if values is not None}
    for name in given.keys() & options.keys():
        raise InputError(f"give either one {name} or a list of them, not both")
    return options | given


def _is_missing(row: Row | None, time_limit: float | None, retry_failed: bool) -> bool:
    if row is None or (retry_failed and row["verdict"] in ("error", "timeout")):
        return True
    return row["verdict"] == "timeout" and (time_limit or math.inf) > (row.get("time_limit") or 0)


def _run(
    jobs: Sequence[Job], time_limit: float | None, workers: int | None, client: Any
) -> Generator[tuple[Job, Figures], None, None]:
    if jobs and client is not None:
        from radioactors.isolation.cluster import run_on_cluster

        yield from run_on_cluster(jobs, time_limit, client)
    elif jobs:
        count = usable_cores() if workers is None else max(1, workers)
        yield from run_locally(jobs, time_limit, min(count, len(jobs)))

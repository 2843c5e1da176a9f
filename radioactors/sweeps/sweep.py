"""`sweep`: many runs, each giving one row."""

import math
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, closing
from itertools import groupby, islice
from typing import Any, Unpack

from radioactors.medium.channels.channel import Channel
from radioactors.medium.emulation import check_runtime
from radioactors.readers.loading import NetworkSource
from radioactors.readers.options import ReadOptions
from radioactors.runs.options import SweepKeywords
from radioactors.runs.spec import RunSpec, worker_config_for
from radioactors.support.display import counted
from radioactors.support.errors import InputError
from radioactors.support.files import PathLike, check_outputs, warn_of_a_misleading_name
from radioactors.support.flags import listed
from radioactors.support.numpy_values import without_numpy
from radioactors.support.progress import Progress
from radioactors.sweeps.jobs import Job, timed_run
from radioactors.sweeps.leftovers import watch_for_leftovers
from radioactors.sweeps.planning import plan_jobs
from radioactors.sweeps.rows import Row, make_row
from radioactors.sweeps.store import open_store
from radioactors.sweeps.time_left import Point, TimeLeft
from radioactors.tasks.algorithm import Algorithm
from radioactors.workers.pool import Batch, Pool, check_settings
from radioactors.workers.server import WorkerFailure

_LARGEST_BATCH = 400
# Sharing a fork saves nothing beside a run on a large graph, and its batch would be heavy to send.
_LARGEST_GRAPH_IN_A_BATCH = 2**14


class Rows(list[Row]):
    """The list of rows that `sweep` returns."""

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
    check_runtime(runtime)
    workers = without_numpy(workers)
    time_limit = without_numpy(time_limit)
    options = without_numpy(options)
    check_settings(workers, client, time_limit=time_limit)
    sources = listed("networks", networks)
    limits = options.pop("limits", None)
    check_outputs(output, inputs=(*sources, options.get("labels")))
    if output is not None:
        warn_of_a_misleading_name(output, "JSON Lines", ".jsonl", ".ndjson", ".json")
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
        stored = dict(store.rows) if store else {}
        keys = [job.key_among(stored) for job in jobs]
        rows = [None if fresh else stored.get(key) for key in keys]
        missing = [k for k, row in enumerate(rows) if _is_missing(row, time_limit, retry_failed)]
        reused = len(jobs) - len(missing)
        done = reused
        bar = stack.enter_context(Progress("runs", progress, math.inf))
        if progress and reused:
            advice = "--fresh, or fresh=True, does them again"
            runs = counted(len(jobs), "run")
            print(f"{reused:,} of {runs} reused from {output}; {advice}", file=sys.stderr)
        bar.update("runs", done, len(jobs))
        worker_config = worker_config_for(
            (jobs[place].spec for place in missing),
            timed_run.__module__,
            watch_for_leftovers.__module__,
        )
        pool = stack.enter_context(Pool(worker_config, workers, client if missing else None))
        batches = _batches(jobs, missing, time_limit, len(pool))
        time_left = TimeLeft((_point(jobs[place]) for place in missing), len(pool))
        bar.estimate = time_left.seconds
        try:
            for (place, _), measures in stack.enter_context(closing(pool.as_finished(batches))):
                if isinstance(measures, InputError):
                    raise measures
                time_left.add(_point(jobs[place]), _seconds(measures, time_limit), time.monotonic())
                row = make_row(jobs[place], measures, time_limit)
                rows[place] = row
                if store:
                    store.add(row, in_place_of=keys[place])
                done += 1
                bar.update("runs", done, len(jobs))
        except KeyboardInterrupt:
            saved = (
                f"are saved in {output}; run the sweep again to go on"
                if store
                else "were done, but no output was named"
            )
            raise KeyboardInterrupt(f"{done:,} of {counted(len(jobs), 'row')} {saved}") from None
    result = Rows(filter(None, rows))
    result.reused = reused
    return result


def _point(job: Job) -> Point:
    return Point((job.spec.algorithm.digest, job.network.family), job.network.size or 1)


def _seconds(measures: dict[str, Any] | WorkerFailure, time_limit: float | None) -> float:
    """Take out of a run's measures how long it took."""
    if isinstance(measures, WorkerFailure):
        return (time_limit or 0) if measures.is_hang else 0
    return float(measures.pop("seconds"))


def _checked_cases(cases: Iterable[Mapping[str, Any]] | None) -> list[Mapping[str, Any]]:
    checked = [{}] if cases is None else listed("cases", cases)
    if not all(isinstance(case, Mapping) for case in checked):
        raise InputError('cases is a list of dicts, such as [{"loss": 0.1, "repeat": 6}]')
    return checked


def _batches(
    jobs: list[Job], places: list[int], time_limit: float | None, workers: int
) -> Iterator[Batch]:
    """The jobs at these places, with every point's first seed before any second one.

    Runs of a user's code share a process only until one of them leaves something behind. The
    built-in algorithms leave nothing, and need no watch.
    """
    seeds = [job.spec.options.get("seed") for job in jobs]
    rank = {seed: place for place, seed in enumerate(dict.fromkeys(seeds))}
    size = max(1, min(_LARGEST_BATCH, len(places) // (4 * workers)))
    ordered = sorted(places, key=lambda place: rank[seeds[place]])
    for _, group in groupby(ordered, lambda place: rank[seeds[place]] == 0):
        while window := list(islice(group, size)):
            yield from _batches_by_code([(place, jobs[place]) for place in window], time_limit)


def _batches_by_code(jobs: list[tuple[int, Job]], time_limit: float | None) -> Iterator[Batch]:
    """A batch for each code that a worker has to load for these jobs."""
    batches: dict[object, list[tuple[int, RunSpec]]] = {}
    for place, job in jobs:
        is_large = len(job.network.payload.content) > _LARGEST_GRAPH_IN_A_BATCH
        code = job.spec.code if job.spec.has_own_code else ()
        batches.setdefault(place if is_large else code, []).append((place, job.spec))
    for items in batches.values():
        spec = items[0][1]
        if spec.has_own_code:
            yield Batch(spec.code, timed_run, items, time_limit, True, watch_for_leftovers)
        else:
            yield Batch((), timed_run, items, time_limit)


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

"""`search`: try networks from the smallest up, and shrink the first failure."""

from collections.abc import Callable, Iterable
from typing import Any, Unpack

from radioactors.algorithms.lookup import get_algorithm
from radioactors.readers.loading import NetworkSource
from radioactors.readers.options import ReadOptions
from radioactors.runs.options import RunKeywords, RunOptions
from radioactors.runs.results import Result
from radioactors.runs.spec import spec_from
from radioactors.searches.config import SearchConfig
from radioactors.searches.engine import run_search
from radioactors.searches.report import SearchReport, build_report
from radioactors.searches.space import USUALLY_EXHAUSTED
from radioactors.searches.summary import summarize
from radioactors.support.errors import require_integer
from radioactors.support.flags import listed, takes
from radioactors.support.numpy_values import without_numpy
from radioactors.tasks.algorithm import Algorithm
from radioactors.workers.payloads import pack_object
from radioactors.workers.pool import check_settings


@takes(RunOptions)
def search(
    algorithm: str | Algorithm,
    networks: "NetworkSource | Iterable[NetworkSource] | None" = None,
    *,
    nodes: int | None = None,
    exhaust: int = USUALLY_EXHAUSTED,
    runs: int | None = None,
    trials: int | None = None,
    adversary: str | None = None,
    worst: str | Callable[[Result], float | None] | None = None,
    time_limit: float = 10,
    seconds: float | None = None,
    workers: int | None = None,
    client: Any = None,
    reading: dict[str, Any] | None = None,
    progress: bool = True,
    **options: Unpack[RunKeywords],
) -> SearchReport:
    """Find the smallest network on which an algorithm fails, or on which a measure is worst.

    The search tries every connected network of up to 7 nodes, and then varied larger ones. It
    draws the message or the inputs afresh for each run, and it confirms and shrinks the first
    failure. The same seed gives the same search on any number of workers.

    Args:
        algorithm: A name, ``file.py:OBJECT``, or an `Algorithm`.
        networks: Search only among these: families such as "geometric", collections such as
            "trees:9", specs, files or graphs.
        nodes: The most nodes that a network may have. By default, about 100.
        exhaust: Try every rooted network of up to so many nodes, at most 9.
        runs: How many random networks to try after the small ones. By default 3,000, or with
            `find_labels` none. Given that, it also tries the paper's hard families.
        trials: Count each network's failures over just so many seeds. By default a claim on
            a mean or a chance is given as many as it takes to decide.
        adversary: Faults for the search to choose, with their budgets: "crash:2", "jam:3",
            "wake:1", or several, as in "crash:f,jam:2". A budget may be a formula.
        worst: What to make greatest: a formula such as "rounds / ecc", "failure" for the rate
            at which runs fail, or a function of the `Result`.
        time_limit: The seconds after which a run counts as hanging.
        seconds: A limit on the whole search, after which it reports what it has covered.
        workers: How many runs are made at once. By default, one for each core.
        client: A Dask `Client`, or a scheduler's address, to make the runs instead.
        reading: Options of `load_network`, for the files.
        progress: Whether to tell standard error how far the search is.

    {options}

    Returns:
        A `SearchReport`. After Ctrl-C it holds the best that had been found.

    >>> report = search("executor", worst="rounds", nodes=4, runs=0)
    >>> report.ok, report.exhausted, report.worst.result.rounds
    (True, 4, 8)
    """
    nodes, runs, trials, workers = without_numpy((nodes, runs, trials, workers))
    time_limit, seconds = without_numpy((time_limit, seconds))
    exhaust = without_numpy(exhaust)
    require_integer("exhaust", exhaust, minimum=1)
    check_settings(workers, client, time_limit=time_limit, seconds=seconds)
    for name, value, least in (("nodes", nodes, 1), ("runs", runs, 0), ("trials", trials, 1)):
        if value is not None:
            require_integer(name, value, least)
    base = spec_from(algorithm, get_algorithm(algorithm), options, ReadOptions.of(reading or {}))
    config = SearchConfig(
        base=base,
        networks=None if networks is None else listed("networks", networks),
        nodes=nodes,
        exhaust=exhaust,
        runs=runs,
        trials=trials,
        budgets=adversary,
        worst=pack_object("worst", None, worst) if callable(worst) else worst,
        time_limit=time_limit,
        seconds=seconds,
        workers=workers,
        client=client,
        progress=progress,
    )
    ledger = run_search(config)
    return build_report(config, ledger, summarize(config, ledger))

"""One run of a search, and what can come of it. The runs are made in the sweeps' workers."""

import pickle
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import closing
from numbers import Real
from typing import Any, NamedTuple

from radioactors.algorithms.lookup import get_algorithm
from radioactors.isolation.client import JobError, JobTimeoutError
from radioactors.networks.generators import with_neighbors
from radioactors.networks.graph import Adjacency, Graph, GraphLike
from radioactors.runs.options import RunOptions
from radioactors.runs.pipeline import perform, read_for
from radioactors.runs.results import Result
from radioactors.support.errors import EmulationError, InputError, MistakeError, unknown
from radioactors.isolation.parcels import unpack
from radioactors.sweeps.worker import Worker, with_own
from radioactors.tasks.algorithm import Algorithm

PASSED, SKIPPED, UNUSABLE, HUNG, DIED = "passed", "skipped", "unusable", "hung", "died"


class Trial(NamedTuple):
    """A network, and the options of a run that the search has chosen."""

    neighbors: Adjacency
    root: Hashable = None
    seed: int = 0
    crashes: Mapping[Any, int] = {}
    wake: Mapping[Any, int] = {}
    graph: "Graph | None" = None
    """The network with its own names and attributes, if it is one that the user gave."""
    argument: str | None = None
    """What names that network on the command line."""

    @property
    def names(self) -> Sequence[Hashable]:
        return range(len(self.neighbors)) if self.graph is None else list(self.graph)

    def network(self) -> GraphLike:
        return with_neighbors(self.neighbors) if self.graph is None else self.graph

    def choices(self) -> dict[str, Any]:
        """What the search has chosen, as keyword arguments for `run`."""
        chosen: dict[str, Any] = {
            "root": self.root,
            "seed": self.seed,
            "crashes": self.crashes,
            "wake": self.wake,
        }
        return {name: value for name, value in chosen.items() if value is not None and value != {}}


class Finding(NamedTuple):
    kind: str
    """`PASSED`, `SKIPPED`, or the way in which the run failed. Shrinking keeps to that way."""
    reason: str = ""
    value: float | None = None
    """The figure whose worst case is sought."""

    @property
    def is_failure(self) -> bool:
        return self.kind not in (PASSED, SKIPPED)


class Brief(NamedTuple):
    """What all the trials of a search share."""

    algorithm: str
    options: RunOptions
    worst: str | Callable[[Result], float | None] | None


def attempt(
    algorithm: Algorithm, options: RunOptions, trial: Trial
) -> tuple[Finding, Result | None]:
    """Make the run. There is no result if it could not begin."""
    try:
        network = read_for(algorithm, trial.network(), options).network
        result = perform(algorithm, network, options.with_choices(trial.choices()), "lockstep")
    except EmulationError as error:
        result = error.result
    except MistakeError as error:
        return Finding(f"mistake {type(error.__cause__).__name__}", str(error)), None
    except InputError as error:
        return Finding(SKIPPED, str(error)), None
    return _finding(result), result


def _finding(result: Result) -> Finding:
    if not result.ok:
        for failure in result._outcome.failures.values():
            return Finding(f"raised {type(failure.error).__name__}", "a node raised an error")
        if result.verdict.stuck:
            return Finding("stuck", "a node never stopped")
        return Finding(
            "wrong", "an output is wrong" if result.verdict.wrong else "no node survived"
        )
    if result.bound is not None and result.rounds > result.bound:
        return Finding(
            "bound", f"it took {result.rounds:,} rounds, past its bound of {result.bound:g}"
        )
    return Finding(PASSED)


def value_of(result: Result, worst: str | Callable[[Result], float | None]) -> float | None:
    if isinstance(worst, str):
        name = worst.removeprefix("metrics.")
        figures = result.metrics if name != worst else result.metrics | result.to_dict()
        if name not in figures:
            raise unknown("column or metric", name, figures)
        value = figures[name]
    else:
        value = worst(result)
    if value is not None and not isinstance(value, Real):
        raise InputError(f"a worst case needs a number, but {worst} is {value!r}")
    return value  # type: ignore[return-value]


def do_trials(
    worker: Worker,
    brief: bytes,
    trials: bytes,
    count: int,
    sought: str | None,
    timeout: float,
    *parcels: bytes,
) -> Iterator[Finding]:
    """A finding for each trial, up to the first that fails in the `sought` way, or in any way.

    The trials share one fork, since a fork for each would take ten times as long as a tiny run.
    """
    done = 0
    while done < count:
        try:
            order = brief, trials, done, sought
            with closing(worker.answers(_attempt_all, order, parcels, timeout)) as answers:
                for done, answer in enumerate(answers, start=done + 1):  # noqa: B007, B020
                    yield _PLAIN_PASS if answer == _PLAIN_PASS_BYTES else pickle.loads(answer)
            return
        except JobError as error:
            kind = HUNG if isinstance(error, JobTimeoutError) else DIED
            yield Finding(kind, f"the run {error}" if kind == HUNG else str(error))
            done = count if sought in (None, kind) else done + 1


_PLAIN_PASS, _PLAIN_PASS_BYTES = Finding(PASSED), b"."


def _attempt_all(
    order: tuple[bytes, bytes, int, str | None], algorithm: bytes, _: bytes, *own: bytes
) -> Iterator[bytes]:
    """This runs in the worker's fork."""
    packed_brief, trials, first, sought = order
    try:
        name, options, worst = pickle.loads(packed_brief)
        chosen, options = get_algorithm(unpack(algorithm, name)), with_own(options, *own)
        for trial in pickle.loads(trials)[first:]:
            finding, result = attempt(chosen, options, trial)
            if worst is not None and result and not finding.is_failure:
                finding = finding._replace(value=value_of(result, worst))
            yield _PLAIN_PASS_BYTES if finding == _PLAIN_PASS else pickle.dumps(finding)
            if finding.is_failure and sought in (None, finding.kind):
                return
    except MemoryError:
        yield pickle.dumps(Finding(DIED, "the run ran out of memory"))
    except Exception as error:  # the fault of the search's arguments, and not of one network
        reason = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        yield pickle.dumps(Finding(UNUSABLE, str(reason)))

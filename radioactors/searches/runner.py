"""Making a search's runs on the pool, entering them in the ledger, and confirming failures."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any, TypeVar

from radioactors.runs.record import Status
from radioactors.runs.spec import RunSpec
from radioactors.searches.config import SearchConfig
from radioactors.searches.counting import CountRequest, Tally, count
from radioactors.searches.findings import CORRECT, Example, Finding, Judge
from radioactors.searches.ledger import Ledger
from radioactors.support.errors import InputError
from radioactors.support.global_rng import global_rng_remark
from radioactors.support.progress import Progress
from radioactors.workers.payloads import Payload
from radioactors.workers.pool import Batch, Pool
from radioactors.workers.server import WorkerFailure

# A batch takes about a tenth of a second with a built-in algorithm, against 5 ms to start its fork.
NODES_IN_A_BATCH = 3000
NODES_IN_A_SMALL_BATCH = 400  # for a few runs, or where the first failure makes the rest useless

_REPEATS_WITH_A_GLOBAL_RNG = 20  # If all of these fail, its draws are not what decides.
NO_COMMAND = "No command repeats this run, since"
DID_NOT_REPEAT = (
    f"{NO_COMMAND} it went otherwise in another process. So it depends on something besides its "
    "seed, such as an earlier run, a clock, or the order of a set. "
    "`radioactors audit` may find what."
)
_KEEPS_STATE = (
    f"{NO_COMMAND} it failed only after other runs in the same process. So the algorithm keeps "
    "something from run to run, and `radioactors audit` may find what."
)

Item = TypeVar("Item")


class Runner:
    """Makes the runs that a stage asks for.

    Their findings come back in the order of the runs, so the number of workers changes only the
    time that a search takes.
    """

    def __init__(
        self, config: SearchConfig, ledger: Ledger, pool: Pool, progress: Progress
    ) -> None:
        self.activity = "runs"
        """What the progress bar says that the search is doing."""
        self.expected_runs: int | None = None
        self._code = config.base.code
        self._time_limit = config.time_limit
        self._ledger = ledger
        self._pool = pool
        self._progress = progress
        self._earlier_in_the_batch: list[RunSpec] = []

    def run_each(
        self,
        specs: Iterable[RunSpec],
        measure: str | Payload | None = None,
        nodes: int = NODES_IN_A_BATCH,
    ) -> Generator[tuple[RunSpec, Finding], None, None]:
        """Yield each spec with the finding of its run. Close the generator to give up the rest."""
        batch_starts: set[int] = set()

        def batches() -> Iterator[list[RunSpec]]:
            for batch in in_batches(specs, nodes, lambda spec: spec):
                batch_starts.add(id(batch[0]))
                yield batch

        with closing(self.map(Judge(measure), batches())) as findings:
            for spec, finding in findings:
                if id(spec) in batch_starts:
                    batch_starts.remove(id(spec))
                    self._earlier_in_the_batch = []
                self._record(spec, finding)
                yield spec, finding
                self._earlier_in_the_batch.append(spec)

    def run_in_isolation(
        self,
        specs: Sequence[RunSpec],
        measure: str | Payload | None = None,
        time_limit: float | None = None,
    ) -> list[Finding]:
        """Make these runs one after another, in a process that has made no other."""
        batch = Batch(self._code, Judge(measure), specs, time_limit or self._time_limit, True)
        return [_as_finding(outcome) for _, outcome in self._pool.outcomes([batch])]

    def count_each(
        self, batches: Iterable[list[CountRequest]]
    ) -> Generator[tuple[CountRequest, Tally], None, None]:
        """Yield each request with its tally."""
        with closing(self.map(count, batches)) as outcomes:
            for request, outcome in outcomes:
                tally = Tally(finding=outcome) if isinstance(outcome, Finding) else outcome
                last = tally.finding or CORRECT
                summary = last._replace(global_rng=tally.global_rng, comparisons=tally.closest)
                self._record(request.spec, summary, tally.trials)
                yield request, tally

    def count_one(self, request: CountRequest) -> Tally:
        ((_, tally),) = self.count_each([[request]])
        return tally

    def map(
        self, work: Callable[[Any], Any], batches: Iterable[Sequence[Any]]
    ) -> Generator[tuple[Any, Any], None, None]:
        """Yield each item with what `work` returns for it, or a `Finding` if that hangs or dies."""
        sent = (Batch(self._code, work, items, self._time_limit) for items in batches)
        with closing(self._pool.outcomes(sent)) as outcomes:
            for item, outcome in outcomes:
                yield item, _as_finding(outcome)

    def confirm(self, spec: RunSpec, finding: Finding) -> Example | None:
        """Make a failed run again in a clean process. `None` means that the machine was slow."""
        repeats = _REPEATS_WITH_A_GLOBAL_RNG if finding.global_rng else 1
        again = self.run_in_isolation([spec] * repeats)
        if all(map(finding.is_like, again)):
            return Example(spec, finding)
        if finding.global_rng:
            remark = f"{global_rng_remark(finding.global_rng)} No command repeats it."
            return Example(spec, finding, remark)
        if again[0].is_failure:
            return Example(spec, finding, DID_NOT_REPEAT)
        if self._earlier_in_the_batch:
            as_before = self.run_in_isolation([*self._earlier_in_the_batch, spec])
            if any(each.is_failure for each in as_before):
                return Example(spec, finding, _KEEPS_STATE)
        return None if finding.status is Status.HUNG else Example(spec, finding, DID_NOT_REPEAT)

    def _record(self, spec: RunSpec, finding: Finding, runs: int = 1) -> None:
        self._ledger.record_runs(spec, finding, runs)
        done = self._ledger.runs
        is_known = self.expected_runs and done <= self.expected_runs
        self._progress.update(self.activity, done, self.expected_runs if is_known else None)


def _as_finding(outcome: Any) -> Any:
    if not isinstance(outcome, WorkerFailure):
        return outcome
    if outcome.is_error:  # A file that does not load, say, is no counterexample.
        raise InputError(outcome.reason)
    if outcome.is_hang:
        return Finding(Status.HUNG, f"the run {outcome.reason}")
    return Finding(Status.DIED, outcome.reason)


def in_batches(
    items: Iterable[Item], most_nodes: int, spec_of: Callable[[Item], RunSpec]
) -> Iterator[list[Item]]:
    """Group the items so that the networks of each group have about so many nodes together."""
    batch = []
    nodes = 0
    for item in items:
        batch.append(item)
        nodes += len(spec_of(item).neighbors)
        if nodes >= most_nodes:
            yield batch
            batch = []
            nodes = 0
    if batch:
        yield batch

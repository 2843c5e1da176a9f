"""Making a search's runs on the pool, entering them in the ledger, and confirming failures."""

import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import chain, takewhile
from typing import Any, TypeVar

from radioactors.runs.record import Status
from radioactors.runs.spec import RunSpec
from radioactors.searches.adversary import Branching
from radioactors.searches.config import SearchConfig
from radioactors.searches.counting import CountRequest, Tally, count
from radioactors.searches.findings import CORRECT, Example, Finding, Judge
from radioactors.searches.forecast import Forecast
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

_PAIRS_TO_SHOW_STATE = 10
_REPEATS_WITH_A_GLOBAL_RNG = 20  # If all of these fail, its draws are not what decides.
_SECONDS_TO_BE_SLOW = 1
NO_COMMAND = "No command repeats this run, since"
DID_NOT_REPEAT = (
    f"{NO_COMMAND} it went otherwise in another process. So it depends on something besides its "
    "seed, such as a generator of its own, an earlier run, a clock, or the order of a set. "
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
        self,
        config: SearchConfig,
        ledger: Ledger,
        pool: Pool,
        progress: Progress,
        forecast: Forecast,
    ) -> None:
        self.activity = "runs"
        """What the progress bar says that the search is doing."""
        self._code = config.base.code
        self._time_limit = config.time_limit
        self._measure = config.measure
        self._adversary = config.adversary
        self._ledger = ledger
        self._pool = pool
        self._progress = progress
        self._forecast = forecast
        self._under_way: Generator[Any, None, None] | None = None  # what the workers are busy with
        self._earlier_in_the_batch: Sequence[Any] = ()
        self._await((), 0)

    def run_each(
        self,
        specs: Iterable[RunSpec],
        measure: str | Payload | None = None,
        nodes: int = NODES_IN_A_BATCH,
        branching: Branching = Branching.NONE,
    ) -> Generator[tuple[RunSpec, Finding], None, None]:
        """Yield each spec with the finding of its run. Close the generator to give up the rest."""
        batches = in_batches(specs, nodes, lambda spec: spec)
        with closing(self.map(Judge(measure, self._adversary, branching), batches)) as findings:
            for spec, finding in findings:
                self._forecast.add(finding.seconds)
                self._record(spec, finding)
                yield spec, finding

    def run_in_isolation(
        self,
        specs: Sequence[RunSpec],
        measure: str | Payload | None = None,
        time_limit: float | None = None,
    ) -> list[Finding]:
        """Make these runs one after another, in a process that has made no other."""
        self._free_the_workers()
        self._await([specs], 0)
        batch = Batch(
            self._code, Judge(measure, self._adversary), specs, time_limit or self._time_limit, True
        )
        return [_as_finding(outcome) for _, outcome in self._pool.outcomes([batch])]

    def count_each(
        self, batches: Iterable[list[CountRequest]]
    ) -> Generator[tuple[CountRequest, Tally], None, None]:
        """Yield each request with its tally."""
        with closing(self.map(partial(count, self._adversary), batches)) as outcomes:
            for request, outcome in outcomes:
                tally = Tally(finding=outcome) if isinstance(outcome, Finding) else outcome
                last = tally.finding or CORRECT
                summary = last._replace(global_rng=tally.global_rng, comparisons=tally.closest)
                self._record(request.spec, summary, tally.trials, tally.failures)
                self._ledger.record_what_a_count_left_out(tally)
                yield request, tally

    def count_one(self, request: CountRequest) -> Tally:
        ((_, tally),) = self.count_each([[request]])
        return tally

    def map(
        self, work: Callable[[Any], Any], batches: Iterable[Sequence[Any]]
    ) -> Generator[tuple[Any, Any], None, None]:
        """Yield each item with what `work` returns for it, or a `Finding` if that hangs or dies.

        The caller may ask for other runs in between, as it does to confirm a failure. Those must
        not wait behind these, so the workers then drop what they have, and take it up again later.
        """
        unread = iter(batches)
        sent: deque[Sequence[Any]] = deque()  # the batches that still have outcomes to come

        def new_batches() -> Iterator[Sequence[Any]]:
            for items in unread:
                sent.append(items)
                yield items

        while True:
            self._free_the_workers()
            to_do = chain(sent.copy(), new_batches())
            outcomes = self._pool.outcomes(
                Batch(self._code, work, items, self._time_limit) for items in to_do
            )
            self._under_way = outcomes
            done = 0  # of the first batch in `sent`
            self._await(sent, done)
            with closing(outcomes):
                for item, outcome in outcomes:
                    self._earlier_in_the_batch = sent[0]
                    done += 1
                    if done == len(sent[0]):
                        sent.popleft()
                        done = 0
                    self._await(sent, done)
                    yield item, _as_finding(outcome)
            if self._under_way is outcomes:
                return
            if done:
                sent[0] = sent[0][done:]

    def slow_network(self) -> str:
        """The network whose outcome the search has been waiting for a while, if there is one."""
        if time.monotonic() < self._waiting_since + _SECONDS_TO_BE_SLOW:
            return ""
        try:
            item = self._awaited[0][self._done]
        except IndexError:  # The progress bar's thread asks at any moment, even between batches.
            return ""
        spec = item.spec if isinstance(item, CountRequest) else item
        root = f" from root {spec.options['root']}" if "root" in spec.options else ""
        return f"{spec.network_spec or 'a graph that was given'}{root}"

    def confirm(self, spec: RunSpec, finding: Finding) -> Example | Finding:
        """Make a failed run again in a clean process.

        If it hung only because the machine was slow, the answer is the finding of the second run.
        """
        earlier = list(takewhile(lambda item: item is not spec, self._earlier_in_the_batch))
        self._ledger.unconfirmed = Example(spec, finding)
        answer = self._confirm(spec, finding, [each for each in earlier if type(each) is RunSpec])
        self._ledger.unconfirmed = None
        return answer

    def _confirm(
        self, spec: RunSpec, finding: Finding, earlier: Sequence[RunSpec]
    ) -> Example | Finding:
        repeats = _REPEATS_WITH_A_GLOBAL_RNG if finding.global_rng else 1
        again = self.run_in_isolation([spec] * repeats, self._measure)
        if all(map(finding.is_like, again)):
            return Example(spec, finding)
        if finding.global_rng:
            remark = f"{global_rng_remark(finding.global_rng)} No command repeats it."
            return Example(spec, finding, remark)
        if finding.status is Status.HUNG and again[0].is_failure:
            return self._confirm(spec, again[0], earlier)
        if again[0].is_failure:
            return Example(spec, finding, DID_NOT_REPEAT)
        if earlier and self._fails_only_after(earlier, spec, finding):
            return Example(spec, finding, _KEEPS_STATE)
        if finding.status is not Status.HUNG:
            return Example(spec, finding, DID_NOT_REPEAT)
        self._ledger.remark("A run passed its time limit, but not when it was repeated.")
        return again[0]

    def _fails_only_after(
        self, earlier: Sequence[RunSpec], spec: RunSpec, finding: Finding
    ) -> bool:
        """Whether the run fails each time after those, and never alone.

        Chance can look like that in one pair of runs, with a probability of up to 1/4.
        """
        pairs = 1 if finding.status is Status.HUNG else _PAIRS_TO_SHOW_STATE
        return all(
            finding.is_like(self.run_in_isolation([*earlier, spec])[-1])
            and not self.run_in_isolation([spec])[0].is_failure
            for _ in range(pairs)
        )

    def _await(self, batches: Sequence[Sequence[Any]], done: int) -> None:
        self._awaited = batches
        self._done = done
        self._waiting_since = time.monotonic()

    def _free_the_workers(self) -> None:
        if self._under_way:
            self._under_way.close()
            self._under_way = None

    def _record(self, spec: RunSpec, finding: Finding, runs: int = 1, failures: int = 0) -> None:
        self._ledger.record_runs(spec, finding, runs, failures)
        self._progress.update(self.activity, self._ledger.runs)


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

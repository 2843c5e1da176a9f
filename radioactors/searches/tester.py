"""Making a search's runs on the pool, and keeping count of them."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any, TypeVar

from radioactors.runs.spec import RunSpec
from radioactors.searches.closeness import Closeness
from radioactors.searches.findings import Finding, Judge, Kind
from radioactors.searches.report import SearchReport
from radioactors.support.errors import InputError
from radioactors.support.global_rng import global_rng_remark
from radioactors.support.progress import Progress
from radioactors.workers.payloads import Payload
from radioactors.workers.pool import Batch, Pool
from radioactors.workers.server import WorkerFailure

# A batch takes about a tenth of a second with a built-in algorithm, against 5 ms to start its fork.
NODES_IN_A_BATCH = 3000
NODES_IN_A_SMALL_BATCH = 400  # for a few runs, or where the first failure makes the rest useless
_MOST_LABELS_SEEN = 32

Item = TypeVar("Item")


class Tester:
    """Findings come back in the order of the runs, so the workers' number changes only the time."""

    def __init__(
        self,
        pool: Pool,
        code: tuple[Payload, ...],
        time_limit: float,
        report: SearchReport,
        bar: Progress,
    ) -> None:
        self.time_limit, self.report = time_limit, report
        self.activity, self.closeness = "runs", Closeness()
        self.expected_runs: int | None = None
        self.labels_seen: dict[str, None] = {}
        """The first labels that the oracle used, in order."""
        self.earlier: list[RunSpec] = []
        """The runs that shared a batch with the last one, and came before it."""
        self._pool, self._code, self._bar = pool, code, bar

    def findings(
        self,
        orders: Iterable[RunSpec],
        figure: str | Payload | None = None,
        nodes: int = NODES_IN_A_BATCH,
    ) -> Generator[tuple[RunSpec, Finding], None, None]:
        """Make these runs, and count them. Close the generator to give up the rest."""
        firsts: set[int] = set()

        def batches() -> Iterator[list[RunSpec]]:
            for batch in in_batches(orders, nodes, lambda order: order):
                firsts.add(id(batch[0]))
                yield batch

        with closing(self.outcomes(Judge(figure), batches())) as findings:
            for order, finding in findings:
                if id(order) in firsts:
                    firsts.remove(id(order))
                    self.earlier = []
                self.count(order, finding)
                yield order, finding
                self.earlier.append(order)

    def alone(
        self,
        orders: Sequence[RunSpec],
        figure: str | Payload | None = None,
        time_limit: float | None = None,
    ) -> list[Finding]:
        """Make these runs one after another, in a process that has made no other."""
        batch = Batch(self._code, Judge(figure), orders, time_limit or self.time_limit, True)
        return [_as_finding(outcome) for _, outcome in self._pool.outcomes([batch])]

    def outcomes(
        self, work: Callable[[Any], Any], batches: Iterable[Sequence[Any]]
    ) -> Generator[tuple[Any, Any], None, None]:
        """What `work` returns for each item. If it hangs or dies, that is a `Finding`."""
        sent = (Batch(self._code, work, items, self.time_limit) for items in batches)
        with closing(self._pool.outcomes(sent)) as outcomes:
            for item, outcome in outcomes:
                yield item, _as_finding(outcome)

    def count(self, order: RunSpec, finding: Finding, runs: int = 1) -> None:
        """Note so many runs of this order, of which the last ended in this finding."""
        report = self.report
        report.runs += runs
        self.closeness.add(order, finding.comparisons)
        if finding.kind is Kind.SKIPPED:
            report.skipped += 1
            report._refusal = report._refusal or finding.reason
        if finding.kind is Kind.UNDECIDED:
            report._add_undecided(order.command() or order.spec, finding.reason)
        if finding.labels and len(self.labels_seen) < _MOST_LABELS_SEEN:
            self.labels_seen.update(dict.fromkeys(finding.labels))
        if finding.global_rng:
            report._notes[global_rng_remark(finding.global_rng)] = None
        is_known = self.expected_runs and report.runs <= self.expected_runs
        self._bar.update(self.activity, report.runs, self.expected_runs if is_known else None)


def _as_finding(outcome: Any) -> Any:
    if not isinstance(outcome, WorkerFailure):
        return outcome
    if outcome.is_error:  # a file that does not load, say, is no counterexample
        raise InputError(outcome.reason)
    if outcome.is_hang:
        return Finding(Kind.HUNG, f"the run {outcome.reason}")
    return Finding(Kind.DIED, outcome.reason)


def in_batches(
    items: Iterable[Item], most_nodes: int, spec_from: Callable[[Item], RunSpec]
) -> Iterator[list[Item]]:
    batch, nodes = [], 0
    for item in items:
        batch.append(item)
        if (nodes := nodes + len(spec_from(item).neighbors)) >= most_nodes:
            yield batch
            batch, nodes = [], 0
    if batch:
        yield batch

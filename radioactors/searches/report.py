"""`SearchReport` and `Case`: the public views of what a search found."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from radioactors.networks.graph import Graph
from radioactors.pictures.options import Opening
from radioactors.runs.results import Result
from radioactors.searches.cases import CaseRecord, graph_of
from radioactors.searches.config import SearchConfig
from radioactors.searches.ledger import ExitReason, Ledger
from radioactors.searches.summary import Summary
from radioactors.searches.verdict import Outcome
from radioactors.support.display import Summarised, shorten


@dataclass(frozen=True, repr=False)
class Case:
    """One run that a search singled out.

    ``ra.run(algorithm, case.graph, **case.options)`` repeats it.
    """

    graph: Graph
    """The network."""
    options: dict[str, Any]
    """The options of the run, such as its root and its seed."""
    command: str | None
    """The shell line that repeats it, or `None` if none can. The report then says why."""
    result: Result | None
    """The run itself, or `None` if its oracle raised, it hung or died, or it did not repeat."""
    spec: str
    """The network as the command line takes it."""
    reason: str = ""
    """How a counterexample fails."""
    value: float | None = None
    """The value of a worst case, or the estimate that breaks a claim on a mean or a chance."""
    failures: int | None = None
    """For a chance, or a worst rate: in how many of the `trials` it came about. `options` has
    one of their seeds, and `command` repeats the count."""
    trials: int | None = None
    """The number of seeds that were counted."""
    working_labels: dict[Any, str] | None = None
    """Labels with which the same nodes succeed on this counterexample, if any were found."""

    def __repr__(self) -> str:
        return f"<Case: {shorten(self.spec, 60)}, {self.options}>"


@dataclass(frozen=True, repr=False)
class SearchReport(Summarised):
    """The outcome of `search`. Print it for a summary. A notebook shows a picture too."""

    algorithm: str
    """The algorithm's name."""
    runs: int = 0
    """How many runs were made, including those that were skipped and those for shrinking."""
    skipped: int = 0
    """How many of them the oracle, or the channel, refused by raising an `InputError`."""
    exhausted: int = 0
    """Every connected network of up to this many nodes was tried, and none failed. It is never
    more than the largest size on which a run was judged."""
    counterexample: Case | None = None
    """The smallest failure that was found."""
    worst: Case | None = None
    """If a worst case was sought, the run with the greatest value."""
    worst_by_size: dict[int, float] = field(default_factory=dict)
    """For each number of nodes, the greatest value. It is exact up to `exhausted`."""
    interrupted: bool = False
    """Whether Ctrl-C ended the search early."""
    out_of_time: bool = False
    """Whether the limit on the whole search ended it early."""
    left_out: dict[str, int] = field(default_factory=dict)
    """How many of the given networks were not tried, for each reason."""
    undecided: int = 0
    """On how many networks the runs did not suffice to decide. They do not count as passed."""
    tested: int = 0
    """How many runs were judged."""
    _summary: Summary = field(kw_only=True)

    @property
    def ok(self) -> bool:
        """Whether the search ran to its end, judged some runs, and found no failure."""
        return self._summary.verdict.outcome is Outcome.PASSED

    def to_dict(self) -> dict[str, Any]:
        """What ``radioactors search --json`` prints: the attributes, with each case as a dict."""
        summary = self._summary
        plain = ["algorithm", "ok", "runs", "tested", "skipped", "left_out", "exhausted"]
        plain += ["interrupted", "out_of_time", "undecided", "worst_by_size"]
        return {name: getattr(self, name) for name in plain} | {
            "read": summary.read,
            "claims": summary.claims,
            "estimates": summary.estimates,
            "covered": [": ".join(row) for row in summary.covered],
            "remarks": list(summary.notes),
            "counterexample": _as_dict(self.counterexample, summary.counterexample),
            "worst": _as_dict(self.worst, summary.worst),
        }

    def __repr__(self) -> str:
        return f"<SearchReport: {self._plain_headline()}>"

    def _repr_html_(self) -> str:
        case = self.counterexample or self.worst
        picture = case.result.view()._repr_html_() if case and case.result else ""
        return super()._repr_html_() + picture

    def _headline(self) -> str:
        return self._summary.headline

    def _details(self) -> list[tuple[str, ...]]:
        return self._summary.rows

    def _remarks(self) -> list[str]:
        return self._summary.remarks


def build_report(config: SearchConfig, ledger: Ledger, summary: Summary) -> SearchReport:
    counterexample = None
    if found := summary.counterexample:
        counterexample = _case_of(
            found,
            lambda: found.opening(summary.headline, summary.remarks),
            ledger.blame.working_labels,
        )
    return SearchReport(
        algorithm=config.callbacks.algorithm.name,
        runs=ledger.runs,
        skipped=ledger.skipped_runs,
        tested=ledger.tested,
        exhausted=summary.exhausted,
        undecided=summary.undecided,
        counterexample=counterexample,
        worst=_case_of(summary.worst) if summary.worst else None,
        worst_by_size=ledger.ranking.by_size,
        interrupted=ledger.exit_reason is ExitReason.INTERRUPTED,
        out_of_time=ledger.exit_reason is ExitReason.OUT_OF_TIME,
        left_out=dict(config.user_networks.left_out) if config.user_networks else {},
        _summary=summary,
    )


def summary_of(report: SearchReport) -> Summary:
    """The summary behind a public report."""
    return report._summary  # noqa: SLF001


def _case_of(
    case: CaseRecord,
    opening: Callable[[], Opening] | None = None,
    working_labels: dict[Any, str] | None = None,
) -> Case:
    example = case.example
    return Case(
        graph=graph_of(example.spec),
        options=example.spec.keywords,
        command=case.command,
        result=Result(case.record, opening) if case.record else None,
        spec=case.network_spec,
        reason=example.finding.reason,
        value=example.evidence.mean if example.evidence else example.finding.value,
        failures=example.failures,
        trials=example.trials,
        working_labels=working_labels,
    )


def _as_dict(case: Case | None, record: CaseRecord | None) -> dict[str, Any] | None:
    if case is None or record is None:
        return None
    result = case.result
    return {
        "network": case.spec,
        "nodes": len(case.graph),
        "edges": case.graph.number_of_edges(),
        "reason": case.reason,
        "value": case.value,
        "failures": case.failures,
        "trials": case.trials,
        "interval": record.interval,
        "seed": case.options.get("seed", 0),
        "command": case.command,
        "labels": result and _by_text(result.labels),
        "working_labels": case.working_labels and _by_text(case.working_labels),
        "faults": result and _by_text(result.faults),
        "run": result and result.to_dict(),
    }


def _by_text(values: dict[Any, str]) -> dict[str, str]:
    return {str(node): value for node, value in values.items()}

"""What a search found, and the words that explain it."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

from radioactors.networks.graph import Graph
from radioactors.runs.results import Result
from radioactors.support.display import Summarised, cell, shorten
from radioactors.trace.describe import why_unheard

_FAULTS_SHOWN = 3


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
    """The shell line that repeats it, or `None` if something in it exists only in memory."""
    result: Result | None
    """The run itself, or `None` if its oracle raised, or it hung or killed its process."""
    spec: str
    """The network as the command line takes it."""
    reason: str = ""
    """How a counterexample fails."""
    value: float | None = None
    """The figure of a worst case."""

    def __repr__(self) -> str:
        return f"<Case: {shorten(self.spec, 60)}, {self.options}>"

    def _to_dict(self) -> dict[str, Any]:
        result = self.result
        return {
            "network": self.spec,
            "nodes": len(self.graph),
            "edges": self.graph.number_of_edges(),
            "reason": self.reason,
            "value": self.value,
            "command": self.command,
            "labels": result and {str(node): bits for node, bits in result.labels.items()},
            "faults": result and {str(node): why for node, why in result.faults.items()},
            "run": result and result.to_dict(),
        }

    @cached_property
    def _details(self) -> list[tuple[str, ...]]:
        rows: list[tuple[str, ...]] = [("network", self.spec)]
        rows += [(name, _words(self.options[name])) for name in _CHOICES if name in self.options]
        if self.result is None:
            return rows
        labels = self.result.labels
        rows.append(
            ("labels", shorten(_words(labels), 200) if any(labels.values()) else "all empty")
        )
        for node, fault in islice(self.result.faults.items(), _FAULTS_SHOWN):
            rows.append((f"node {node}", shorten(fault, 200)))
        return rows + self._silence(self.result)

    @staticmethod
    def _silence(result: Result) -> list[tuple[str, ...]]:
        """Why a failed node heard nothing, which is what most bugs in a radio network come to."""
        if not result.faults or result.verdict.raised:
            return []
        with result._recorded() as trace:
            answers = map(trace.why, islice(result.faults, _FAULTS_SHOWN))
            unheard = [answer for answer in answers if not answer["chain"]]
        # A node whose neighbours were silent is more often the victim than the cause.
        unheard.sort(key=lambda answer: not answer["missed"])
        return [("why", shorten(why_unheard(answer), 200)) for answer in unheard[:1]]


_CHOICES = ("root", "seed", "crashes", "wake")


def _words(value: object) -> str:
    if not isinstance(value, dict):
        return str(value)
    return ", ".join(f"{node}: {item or repr(item)}" for node, item in value.items())


@dataclass(repr=False)
class SearchReport(Summarised):
    """The outcome of `search`. Print it for a summary. A notebook shows a picture too."""

    algorithm: str
    """The algorithm's name."""
    runs: int = 0
    """How many runs were made, including those that were skipped and those for shrinking."""
    skipped: int = 0
    """How many of them were refused, as by an oracle that raised an `InputError`."""
    exhausted: int = 0
    """Every connected network of up to this many nodes was tried, and none failed."""
    counterexample: Case | None = None
    """The smallest failure that was found."""
    worst: Case | None = None
    """If a worst case was sought, the run with the greatest value."""
    worst_by_size: dict[int, float] = field(default_factory=dict)
    """For each number of nodes, the greatest value. It is exact up to `exhausted`."""
    interrupted: bool = False
    """Whether Ctrl-C ended the search early."""
    _covered: list[tuple[str, ...]] = field(default_factory=list)
    _notes: list[str] = field(default_factory=list)
    _figure: str = ""

    @property
    def ok(self) -> bool:
        """Whether the search ran to its end, made some runs, and found no failure."""
        return self.counterexample is None and not self.interrupted and self.runs > self.skipped

    def to_dict(self) -> dict[str, Any]:
        """What ``radioactors search --json`` prints: the attributes, with each case as a dict."""
        plain = ("algorithm", "ok", "runs", "skipped", "exhausted", "interrupted", "worst_by_size")
        return {name: getattr(self, name) for name in plain} | {
            "counterexample": self.counterexample and self.counterexample._to_dict(),
            "worst": self.worst and self.worst._to_dict(),
        }

    def __repr__(self) -> str:
        return f"<SearchReport: {self._plain_headline()}>"

    def _repr_html_(self) -> str:
        case = self.counterexample or self.worst
        picture = case.result.view()._repr_html_() if case and case.result else ""
        return super()._repr_html_() + picture

    def _headline(self) -> str:
        if case := self.counterexample:
            nodes = f"{len(case.graph):,} node{'s' if len(case.graph) > 1 else ''}"
            return f"{self.algorithm}: FAILED on a network of {nodes}: {case.reason}"
        if self.interrupted:
            return f"{self.algorithm}: interrupted, with no failure in {self.runs:,} runs"
        if not self.ok:
            return f"{self.algorithm}: nothing was tested, since no network was accepted"
        return f"{self.algorithm}: no failure in {self.runs:,} runs"

    def _details(self) -> list[tuple[str, ...]]:
        if self.counterexample:
            return self.counterexample._details
        rows = list(self._covered)
        if self.worst:
            exact = [
                f"{size}: {cell(v)}"
                for size, v in sorted(self.worst_by_size.items())
                if size <= self.exhausted
            ]
            rows += [("worst by size", ", ".join(exact))] if exact else []
            found = f"{cell(self.worst.value)}, on {len(self.worst.graph):,} nodes"
            rows += [(f"worst {self._figure}", found), *self.worst._details]
        return rows

    def _remarks(self) -> list[str]:
        remarks, case = list(self._notes), self.counterexample or self.worst
        if self.ok:
            remarks.append("This is no proof for any other network, order of nodes or seed.")
        if case and case.command:
            remarks += ["To repeat that run:", f"  {case.command}"]
        return remarks

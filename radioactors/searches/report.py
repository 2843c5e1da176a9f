"""What a search found, and the words that explain it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

from radioactors.claims.chances import interval
from radioactors.networks.graph import Graph
from radioactors.pictures.view import Opening
from radioactors.runs.results import Result
from radioactors.searches.focus import Focus, focus_of
from radioactors.support.display import Summarised, cell, counted, pairs, shorten

_FAULTS_SHOWN = 3
_TOLD = ("failures", "node ", "why")  # the rows of a report that its picture does not show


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
    """The figure of a worst case."""
    failures: int | None = None
    """For a claim on `failure`, or its worst case: how many of the `trials` failed. `options` has
    one of their seeds, and `command` repeats the count."""
    trials: int | None = None
    """The number of seeds that were counted."""
    working_labels: dict[Any, str] | None = None
    """Labels with which the same nodes succeed on this counterexample, if any were found."""
    _claim: str = ""  # the one that it breaks, if that is how it fails
    _one_run: str | None = None  # for a count, the command of the one run that `options` gives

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
            "failures": self.failures,
            "trials": self.trials,
            "interval": self._interval,
            "seed": self.options.get("seed", 0),
            "command": self.command,
            "labels": result and {str(node): bits for node, bits in result.labels.items()},
            "working_labels": self.working_labels
            and {str(node): bits for node, bits in self.working_labels.items()},
            "faults": result and {str(node): why for node, why in result.faults.items()},
            "run": result and result.to_dict(),
        }

    @property
    def _interval(self) -> tuple[float, float] | None:
        return interval(self.failures or 0, self.trials) if self.trials else None

    @cached_property
    def _details(self) -> list[tuple[str, ...]]:
        rows: list[tuple[str, ...]] = [("network", self.spec)]
        if ends := self._interval:
            within = "with 95% confidence the rate is {:.3g} to {:.3g}".format(*ends)
            rows.append(("failures", f"{self.failures:,} of {self.trials:,}; {within}"))
        rows += [
            (name, shorten(_words(self.options[name]), 200))
            for name in _CHOICES
            if name in self.options
        ]
        if self.result is None:
            return rows
        labels = self.result.labels
        rows.append(
            (
                "nearest labels" if self.result.labeling == "none" else "labels",
                shorten(_words(labels), 200) if any(labels.values()) else "all empty",
            )
        )
        for node, fault in islice(self.result.faults.items(), _FAULTS_SHOWN):
            rows.append((f"node {node}", shorten(fault, 200)))
        why = self._focus.why if self.result.faults else ""
        return [*rows, ("why", shorten(why, 200))] if why else rows

    @cached_property
    def _focus(self) -> Focus:
        return focus_of(self.result) if self.result else Focus(None, 0)

    def _opening(self, heading: str, remarks: Iterable[str]) -> Opening:
        """For the page of the run: where it went wrong, and the report's words on that."""
        node, round, _ = self._focus
        told = [f"{name}: {text}" for name, text in self._details if name.startswith(_TOLD)]
        name = (
            self.result._problem.network.texts[node] if self.result and node is not None else None
        )
        return Opening(round, name, [heading, *told, *remarks])


_CHOICES = ("root", "seed", "message", "inputs", "crashes", "wake")


def _words(value: object) -> str:
    return pairs(value) if isinstance(value, dict) else str(value)


@dataclass(repr=False)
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
    _claims: list[dict[str, Any]] = field(default_factory=list)  # how close each one came
    _lacking: str = ""  # what is missing for a verdict, although the search ran to its end
    _unjudged: int = 0  # the runs in which labels were neither found nor ruled out
    _success: str = "no failure in {runs}"
    _read: list[str] = field(default_factory=list)
    _covered: list[tuple[str, ...]] = field(default_factory=list)
    _notes: dict[str, None] = field(default_factory=dict)  # an ordered set
    _refusal: str = ""
    _figure: str = ""

    @property
    def tested(self) -> int:
        """How many runs were judged."""
        return self.runs - self.skipped - self._unjudged

    def _add_undecided(self, command: str | None, advice: str) -> None:
        """Note a network for which labels were neither found nor ruled out."""
        if not self._unjudged:
            self._notes[f"The first that is undecided: {command or 'a graph that was given'}"] = (
                None
            )
            self._notes[advice] = None
        self._unjudged += 1
        self.undecided += 1
        self._lacking = "on some networks, labels were neither found nor ruled out"

    @property
    def ok(self) -> bool:
        """Whether the search ran to its end, judged some runs, and found no failure."""
        return not (self.counterexample or self._no_verdict)

    @property
    def _no_verdict(self) -> str:
        """Why a search that found no failure is no pass either, or "" if it is one."""
        so_far = f"with {self._nothing_found}"
        if self.interrupted or self.out_of_time:
            return f"{'interrupted' if self.interrupted else 'out of time'}, {so_far}"
        if self.tested or self._unjudged:
            return self._lacking
        return "nothing was tested, since no network was accepted"

    @property
    def _nothing_found(self) -> str:
        return self._success.format(runs=counted(self.tested, "run"), count=f"{self.tested:,}")

    def to_dict(self) -> dict[str, Any]:
        """What ``radioactors search --json`` prints: the attributes, with each case as a dict."""
        plain = ["algorithm", "ok", "runs", "tested", "skipped", "left_out", "exhausted"]
        plain += ["interrupted", "out_of_time", "undecided", "worst_by_size"]
        return {name: getattr(self, name) for name in plain} | {
            "read": self._read,
            "claims": self._claims,
            "covered": [": ".join(row) for row in self._covered],
            "remarks": list(self._notes),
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
            nodes = counted(len(case.graph), "node")
            return f"{self.algorithm}: FAILED on a network of {nodes}: {case.reason}"
        verdict = self._no_verdict or self._nothing_found
        verdict += f"; {self.skipped:,} skipped" if self.skipped else ""
        verdict += f"; {counted(self.undecided, 'network')} undecided" if self.undecided else ""
        return f"{self.algorithm}: {verdict}"

    def _details(self) -> list[tuple[str, ...]]:
        rows: list[tuple[str, ...]] = [("read", line) for line in self._read]
        if self.counterexample:
            return rows + self.counterexample._details
        rows += [*self._covered, *(("claim", claim["text"]) for claim in self._claims)]
        if self.skipped:
            rows.append(
                ("skipped", f"{counted(self.skipped, 'run')}, the first because {self._refusal}")
            )
        for reason, count in self.left_out.items():
            rows.append(("left out", f"{counted(count, 'network')}, {reason}"))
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
        if case and case.failures and case._one_run:
            remarks += ["To see one run that fails:", f"  {case._one_run}"]
        if case and case.command:
            remarks += [
                f"To repeat that {'count' if case._one_run else 'run'}:",
                f"  {case.command}",
            ]
        return remarks

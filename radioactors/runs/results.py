"""What `emulate` and `run` return."""

import html
from collections.abc import Hashable
from functools import cached_property
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from radioactors.experiments.experiment import Experiment, Problem
from radioactors.experiments.scheme import Scheme
from radioactors.experiments.verdict import Judgement, Verdict
from radioactors.medium.setup import Outcome
from radioactors.runs.conduct import conduct
from radioactors.support.display import for_terminal, printable, shorten, table

if TYPE_CHECKING:
    from radioactors.pictures.page import Page


class Emulation:
    """A finished run of a node program."""

    def __init__(self, experiment: Experiment, outcome: Outcome) -> None:
        self._experiment, self._outcome = experiment, outcome
        self.rounds: int = outcome.rounds
        """The round in which the last node stopped."""
        self.skipped_rounds: int = outcome.rounds - outcome.busy_rounds
        """The rounds in which every node slept or waited, which took no time to emulate."""
        self.transmissions: int = outcome.transmissions
        self.message_bits: int = outcome.largest_message_bits
        """The size of the largest message."""

    @cached_property
    def outputs(self) -> dict[Hashable, Any]:
        """What each node returned. A node that crashed, raised or never stopped is missing."""
        names, outputs = self._experiment.network.names, self._outcome.outputs
        return {names[node]: outputs[node] for node in sorted(outputs)}

    @cached_property
    def labels(self) -> dict[Hashable, str]:
        return dict(zip(self._experiment.network.names, self._experiment.setup.labels, strict=True))

    @cached_property
    def label_bits(self) -> int:
        """The length of the longest label."""
        return max(map(len, self._experiment.setup.labels))

    @cached_property
    def energy(self) -> int:
        """The most rounds that any node spent awake."""
        return max(map(self._outcome.awake_rounds, range(len(self._experiment.network))))

    def view(self) -> "Page":
        """The page that plays this run. It shows in a notebook, and has ``.save(path)``.

        The run is played again to record it, with the same labels and coins.
        """
        from radioactors.runs.traces import read_trace

        with TemporaryDirectory() as folder:
            path = Path(folder, "trace.jsonl")
            conduct(self._experiment, "lockstep", trace=path)
            return read_trace(path).view()

    def _headline(self) -> str:
        return f"{len(self._outcome.outputs):,} of {len(self._experiment.network):,} nodes stopped"

    def _details(self) -> list[tuple[str, str]]:
        return [
            ("rounds", f"{self.rounds:,}"),
            ("label bits", f"{self.label_bits}"),
            ("transmissions", f"{self.transmissions:,}"),
            ("largest message", f"{self.message_bits:,} bits"),
            ("energy", f"{self.energy:,} rounds awake, at most"),
        ]

    def __str__(self) -> str:
        return for_terminal(f"{printable(self._headline())}\n{table(self._details(), '  ')}")

    def __repr__(self) -> str:
        headline = for_terminal(printable(self._headline()))
        return f"<{type(self).__name__}: {headline}; {self.rounds:,} rounds>"

    def _repr_html_(self) -> str:
        rows = "".join(
            f'<tr><th style="text-align:left">{html.escape(name)}</th>'
            f'<td style="text-align:left">{html.escape(value)}</td></tr>'
            for name, value in self._details()
        )
        return f"<p><strong>{html.escape(self._headline())}</strong></p><table>{rows}</table>"


class Result(Emulation):
    """A finished run of an algorithm, with the checker's verdict. Print it for a summary."""

    def __init__(
        self, experiment: Experiment, problem: Problem, outcome: Outcome, judgement: Judgement
    ) -> None:
        super().__init__(experiment, outcome)
        self._problem = problem
        oracle, names = problem.algorithm.label, experiment.network.names
        self._bound = oracle.bound if isinstance(oracle, Scheme) else None
        self.algorithm: str = problem.algorithm.name
        self.verdict: Verdict = judgement.verdict
        self.ok: bool = judgement.verdict.ok
        self.faults: dict[Hashable, str] = {names[n]: why for n, why in judgement.faults.items()}
        """What is the matter with each node that is wrong, stuck or raised."""
        self.bound: int | None = self._bound.rounds(problem.dimensions) if self._bound else None
        """The rounds that a built-in algorithm's theorem allows on this network."""

    def to_dict(self) -> dict[str, Any]:
        """The figures of the run, as ``radioactors run --json`` prints them."""
        dimensions = self._problem.dimensions
        return {
            "algorithm": self.algorithm,
            "task": self._problem.algorithm.task,
            "nodes": dimensions.n,
            "edges": self._experiment.network.edge_count,
            "max_degree": dimensions.max_degree,
            "depth": dimensions.ecc,
            "seed": self._experiment.seed,
            "rounds": self.rounds,
            "bound": self.bound,
            "skipped_rounds": self.skipped_rounds,
            "label_bits": self.label_bits,
            "distinct_labels": len(set(self._experiment.setup.labels)),
            "transmissions": self.transmissions,
            "message_bits": self.message_bits,
            "energy": self.energy,
            "ok": self.ok,
            **self.verdict._asdict(),
        }

    def _headline(self) -> str:
        if not self.ok:
            return f"{self.algorithm}: FAILED, {self.verdict}"
        if self.verdict.crashed:
            return f"{self.algorithm}: correct at the nodes that did not crash, {self.verdict}"
        goal = self._problem.task.goal.format(n=len(self._experiment.network))
        return f"{self.algorithm}: correct, {goal}"

    def _details(self) -> list[tuple[str, str]]:
        size, max_degree, depth = self._problem.dimensions
        edges = self._experiment.network.edge_count
        details = {
            "network": f"{size:,} nodes, {edges:,} edges, Δ = {max_degree:,}, ecc = {depth:,}"
        }
        details.update(super()._details())
        if self._bound and self.bound is not None:
            details["rounds"] += f" (bound {self._bound.formula} = {self.bound:,})"
        shown = [(f"node {name}", shorten(why)) for name, why in islice(self.faults.items(), 3)]
        return [*details.items(), *shown]

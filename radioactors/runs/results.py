"""What `emulate` and `run` return: the public views of a `RunRecord`."""

import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from radioactors.claims.claims import read_claim
from radioactors.medium.channels.channel import full_name
from radioactors.pictures.options import ViewKeywords, ViewOptions
from radioactors.readers.node_tables import write_table
from radioactors.runs import parameters
from radioactors.runs.labelings.forced import why_forced
from radioactors.runs.labelings.label_sets import Labeling
from radioactors.runs.prepared import play_and_judge
from radioactors.runs.record import RunRecord
from radioactors.runs.verdict import Verdict
from radioactors.support.display import Summarised, cell, counted, listed_rounds, pairs, shorten
from radioactors.support.files import PathLike, temporary_folder
from radioactors.support.flags import takes
from radioactors.support.global_rng import global_rng_remark

if TYPE_CHECKING:
    from radioactors.pictures.options import Opening
    from radioactors.pictures.page import Page

_REMARKS_SHOWN = 5  # a run may crash hundreds of nodes


class Emulation(Summarised):
    """A finished run of a node program. Print it for a summary."""

    def __init__(self, record: RunRecord, opening: "Callable[[], Opening] | None" = None) -> None:
        """`opening` says where the run's page opens. A search gives it for a counterexample."""
        self._record = record
        self._problem = record.problem
        self._opening = opening
        self.rounds: int = record.rounds
        """The round in which the last node stopped."""
        self.skipped_rounds: int = record.skipped_rounds
        """The rounds in which every node slept or waited, which took no time to emulate."""
        self.transmissions: int = record.transmissions
        """The number of transmissions, by all nodes together."""
        self.message_bits: int = record.message_bits
        """The size of the largest message."""
        self.params: dict[str, Any] = dict(record.problem.params)
        """The values of the parameters, defaults included."""

    @cached_property
    def outputs(self) -> dict[Hashable, Any]:
        """What each node returned. A node that crashed, raised or never stopped is missing."""
        return self._problem.by_name(self._record.outcome.outputs)

    @cached_property
    def labels(self) -> dict[Hashable, str]:
        """Each node's bit string."""
        return dict(zip(self._problem.network.names, self._record.setup.labels, strict=True))

    @cached_property
    def label_bits(self) -> int:
        """The length of the longest label."""
        return self._record.label_bits

    @cached_property
    def distinct_labels(self) -> int:
        """How many different labels there are. If lengths vary, it can exceed 2 ** `label_bits`."""
        return self._record.distinct_labels

    @cached_property
    def remarks(self) -> list[str]:
        """What a reader of the result should know, such as that a crash had no effect."""
        return _remarks_on(self._record)

    @cached_property
    def energy(self) -> int:
        """The most rounds that any node spent awake."""
        return self._record.energy

    def save_outputs(self, path: PathLike) -> None:
        """Write a row for each node that gave an output: CSV, or by the name TSV or JSON."""
        texts = self._problem.network.texts
        outputs = self._record.outcome.outputs
        write_table(path, "output", {texts[node]: outputs[node] for node in sorted(outputs)})

    def save_labels(self, path: PathLike) -> None:
        """Write the labels as a table, which ``labels=`` and ``--labels`` read."""
        texts = self._problem.network.texts
        labels = self._record.setup.labels
        write_table(path, "label", dict(zip(texts, labels, strict=True)))

    @takes(ViewOptions)
    def view(self, **options: Unpack[ViewKeywords]) -> "Page":
        """The run as a picture, which shows in a notebook and has ``.save`` and ``.draw``.

        The run is played again to record it, with the same labels and coins.

        {options}
        """
        from radioactors.runs.traces import page_of
        from radioactors.trace.reader import TraceFile

        with temporary_trace(self._record) as path:
            return page_of(TraceFile(path), ViewOptions.of(options), self._opening)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._plain_headline()}; {counted(self.rounds, 'round')}>"

    def _headline(self) -> str:
        nodes = counted(len(self._problem.network), "node")
        return f"{len(self._record.outcome.outputs):,} of {nodes} stopped"

    def _details(self) -> list[tuple[str, ...]]:
        return [
            *self._settings(),
            ("rounds", f"{self.rounds:,}{self._against_bound()}"),
            ("label bits", f"{self.label_bits}"),
            ("distinct labels", f"{self.distinct_labels:,}"),
            ("transmissions", f"{self.transmissions:,}"),
            ("largest message", f"{counted(self.message_bits, 'bit')}"),
            ("energy", f"{counted(self.energy, 'round')} awake, at most"),
        ]

    def _remarks(self) -> list[str]:
        more = len(self.remarks) - _REMARKS_SHOWN
        return self.remarks[:_REMARKS_SHOWN] + ([f"And {more:,} more."] if more > 0 else [])

    def _settings(self) -> list[tuple[str, ...]]:
        """What all nodes know in common, and what is unusual about the channel."""
        problem = self._problem
        conditions = problem.conditions
        repeat = problem.options.repeat
        late = sum(round > 1 for round in conditions.wake.values())
        is_inherited = conditions.sender_detection and not conditions.channel.sender_detection
        remarks = {
            full_name(conditions.channel): True,
            "collision detection": conditions.collision_detection,
            "sender-side detection": is_inherited,
            f"{conditions.frequencies} frequencies": conditions.frequencies > 1,
            f"loss {conditions.loss:g}": conditions.loss,
            f"jam {conditions.jam:g}": conditions.jam,
            f"{listed_rounds(conditions.jammed)} jammed": conditions.jammed,
            f"{late:,} late to wake": late,
            "nodes are dormant until a message wakes them": conditions.dormant,
            f"each round {repeat} times": repeat > 1,
        }
        channel = "; ".join(remark for remark, applies in remarks.items() if applies)
        settings = [("parameters", parameters.shown(self.params)), ("channel", channel)]
        return [setting for setting in settings if setting[1] not in ("", "radio")]

    def _against_bound(self) -> str:
        if (bound := self._record.stated_bound) is None:
            return ""
        value = f"{bound.rounds:,}" if isinstance(bound.rounds, int) else f"{bound.rounds:,.1f}"
        equation = f"{bound.formula} = {value}" if bound.formula else value
        text = f"bound {equation}, {bound.basis}"
        return f" ({text})" if self.rounds <= bound.rounds else f", which EXCEEDS the {text}"


class Result(Emulation):
    """A finished run of an algorithm, with the check's verdict. Print it for a summary."""

    def __init__(self, record: RunRecord, opening: "Callable[[], Opening] | None" = None) -> None:
        super().__init__(record, opening)
        problem = record.problem
        self.algorithm: str = problem.algorithm.name
        """The algorithm's name."""
        self.verdict: Verdict = record.verdict
        """The counts of the nodes that are right, wrong, stuck, raised and crashed."""
        self.faults: dict[Hashable, str] = problem.by_name(record.faults)
        """What is the matter with each node that is wrong, stuck or raised."""
        self.metrics: dict[str, Any] = dict(record.metrics)
        """The algorithm's own measures."""
        self.bound: Any = record.bound
        """The rounds that the algorithm's bound allows with these options, or `None`."""
        self.broken_claims: list[str] = [each.claim for each in record.broken_claims]
        """The texts of the claims that this run breaks."""
        self.ok: bool = record.ok
        """Whether every node that did not crash is right, and no claim is broken."""

    @property
    def labeling(self) -> Labeling | None:
        """With `find_labels`: "found", "none" or "undecided".

        Unless labels were found, the rest of the result is of the failed run that came nearest.
        """
        search = self._record.label_search
        return search.labeling if search else None

    def to_dict(self) -> dict[str, Any]:
        """The measures of the run, as ``radioactors run --json`` prints them.

        Returns:
            A dict that describes the run by ``algorithm``, ``task``, ``seed``, ``params`` and
            ``channel``, and the network by ``nodes``, ``edges``, ``max_degree`` and ``depth``. The
            costs are ``rounds``, ``bound``, ``bound_basis``, ``skipped_rounds``, ``label_bits``,
            ``distinct_labels``, ``transmissions``, ``message_bits``, ``energy`` and ``metrics``.
            The verdict is ``ok``, ``right``, ``wrong``, ``stuck``, ``raised``, ``crashed``,
            ``broken_claims`` and ``remarks``. ``claims`` has each claim's two sides, and
            ``labeling`` what came of `find_labels`.
        """
        problem = self._problem
        network = problem.network
        bound = self._record.stated_bound
        return {
            "algorithm": self.algorithm,
            "task": problem.task.name,
            "nodes": len(network),
            "edges": network.edge_count,
            "max_degree": network.max_degree,
            "depth": problem.depth,
            "seed": problem.options.seed,
            "params": parameters.as_json(self.params),
            "channel": str(problem.conditions.channel),
            "rounds": self.rounds,
            "bound": self.bound,
            "bound_basis": bound.basis if bound else None,
            "skipped_rounds": self.skipped_rounds,
            "label_bits": self.label_bits,
            "distinct_labels": self.distinct_labels,
            "transmissions": self.transmissions,
            "message_bits": self.message_bits,
            "energy": self.energy,
            "metrics": dict(self.metrics),
            "claims": [comparison.to_dict() for comparison in self._record.claims],
            "broken_claims": list(self.broken_claims),
            "labeling": self.labeling,
            "remarks": list(self.remarks),
            "ok": self.ok,
            **self.verdict._asdict(),
        }

    def _headline(self) -> str:
        if self.labeling in ("none", "undecided"):
            verdict = "FAILED" if self.labeling == "none" else "UNDECIDED"
            return f"{self.algorithm}: {verdict}, {self._record.label_search}"
        if not self.verdict.ok:
            return f"{self.algorithm}: FAILED, {self.verdict}"
        for broken in self._record.broken_claims:
            return f"{self.algorithm}: FAILED, {self.verdict}, but {broken}"
        if self.verdict.crashed:
            return f"{self.algorithm}: correct at the nodes that did not crash, {self.verdict}"
        task = self._problem.task
        size = len(self._problem.network)
        goal = task.goal.replace("all {n} messages", "the one message") if size == 1 else task.goal
        goal = goal.replace("{n}", str(size))
        return f"{self.algorithm}: correct, {goal or f'the outputs pass the check of {task.name}'}"

    def _details(self) -> list[tuple[str, ...]]:
        network = self._problem.network
        depth = self._problem.depth
        counts = f"{counted(len(network), 'node')}, {counted(network.edge_count, 'edge')}"
        return [
            ("network", f"{counts}, Δ = {network.max_degree:,}, ecc = {depth:,}"),
            *self._labels_looked_for(),
            *super()._details(),
            *(
                (name.replace("_", " "), shorten(cell(value)))
                for name, value in self.metrics.items()
                if value is not None
            ),
            *(("claim", str(comparison)) for comparison in self._record.claims),
            *(("theorem", text) for text in self._theorems_in_words()),
            *((f"node {name}", shorten(why)) for name, why in islice(self.faults.items(), 3)),
        ]

    def _remarks(self) -> list[str]:
        search = self._record.label_search
        advice = search.advice if search and search.labeling == "undecided" else ""
        return [*super()._remarks(), *filter(None, [advice or why_forced(self._record)])]

    def _labels_looked_for(self) -> list[tuple[str, ...]]:
        if self._record.label_search is None:
            return []
        labels = shorten(pairs(self.labels), 200)
        if self.labeling == "found":
            return [("labeling", str(self._record.label_search)), ("labels", labels)]
        obstacle = self._record.label_search.where_it_fails
        rows: list[tuple[str, ...]] = [("obstacle", obstacle)] if obstacle else []
        return [*rows, ("nearest labels", labels)]

    def _theorems_in_words(self) -> Iterator[str]:
        for theorem, comparison in zip(self._problem.theorems, self._record.theorems, strict=True):
            claim = read_claim(theorem)
            if comparison.holds is None:
                yield f"{theorem}, {theorem.basis}"
            elif claim.subject != "rounds" or self.bound is None:  # that one is shown already
                ending = "" if comparison.holds else ", is BROKEN"
                yield f"{theorem}, {theorem.basis}{ending}: {comparison.sides}"


def record_of(result: Emulation) -> RunRecord:
    """The record behind a public result."""
    return result._record  # noqa: SLF001


def result_or_error(record: RunRecord) -> Result:
    """The result of a run. One that was cut short raises an error that holds the result so far."""
    # A run that only shows why no labels were found is an answer, and not an error.
    if (error := record.outcome.error) and not record.label_search:
        error.result = Result(record) if record.problem.is_checked else Emulation(record)
        raise error
    return Result(record)


def save_trace(record: RunRecord, path: PathLike) -> None:
    """Play the run again, with the same labels and coins, to write its trace."""
    obstacle = record.label_search.obstacle if record.label_search else ()
    play_and_judge(record.problem, record.setup, trace=path, obstacle=obstacle)


@contextmanager
def temporary_trace(record: RunRecord) -> Iterator[Path]:
    """The run's trace, in a file that lasts for the ``with``."""
    with temporary_folder() as folder:
        path = Path(folder, "trace.jsonl")
        save_trace(record, path)
        yield path


def _remarks_on(record: RunRecord) -> list[str]:
    """What did not go as the user may think: crashes, jamming, late starts and coins."""
    problem = record.problem
    outcome = record.outcome
    names = problem.network.names
    conditions = problem.conditions
    remarks = [
        f"The late start of node {name!r} had no effect: every node starts in round 1."
        for name, round in (problem.options.wake or {}).items()
        if round == 1 and not conditions.dormant
    ]
    remarks += [
        f"The late start of node {names[node]!r} had no effect: a message woke it earlier."
        for node in conditions.wake
        if node in outcome.woken
    ]
    if too_late := [round for round in conditions.jammed if round > outcome.rounds]:
        remarks.append(
            f"Jamming {listed_rounds(too_late)} had no effect: the run had ended before then."
        )
    remarks += [global_rng_remark(record.global_rng)] if record.global_rng else []
    last_stop = max(map(outcome.last_rounds.__getitem__, outcome.outputs), default=math.inf)
    for node, round in conditions.crashes.items():
        crash = f"The crash of node {names[node]!r} in round {round:,}"
        if node not in outcome.crashed:
            ending = "was stuck" if node in outcome.stuck else "had stopped"
            remarks.append(f"{crash} had no effect: the node {ending} before then.")
        elif node in outcome.never_woken or (
            not conditions.dormant and round <= conditions.wake.get(node, 0)
        ):
            remarks.append(f"{crash} came before it woke, so the node never took part.")
        elif round - 1 > last_stop:
            remarks.append(
                f"{crash} came after all the others had stopped; it may have been stuck."
            )
    return remarks

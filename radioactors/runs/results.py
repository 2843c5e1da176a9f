"""What `emulate` and `run` return."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from radioactors.claims.claims import Claim, Comparison, read_claim
from radioactors.medium.setup import Outcome, Setup
from radioactors.pictures.options import ViewKeywords, ViewOptions
from radioactors.runs import parameters
from radioactors.runs.event_log import EventLog
from radioactors.runs.labelings.forced import why_forced
from radioactors.runs.labelings.label_sets import Labeling, LabelSearch
from radioactors.runs.measures import RunFigures
from radioactors.runs.node_tables import write_table
from radioactors.runs.problem import Problem
from radioactors.runs.verdict import Verdict, bound_of, facts_after, judge, metrics_of, remarks_on
from radioactors.support.display import Summarised, cell, pairs, shorten
from radioactors.support.files import PathLike, temporary_folder
from radioactors.support.flags import takes
from radioactors.tasks.algorithm import Bound

if TYPE_CHECKING:
    from radioactors.pictures.page import Page
    from radioactors.pictures.view import Opening
    from radioactors.runs.traces import Trace

_REMARKS_SHOWN = 5  # a run may crash hundreds of nodes


class Emulation(Summarised):
    """A finished run of a node program. Print it for a summary."""

    def __init__(self, problem: Problem, setup: Setup, outcome: Outcome) -> None:
        self._problem, self._setup, self._outcome = problem, setup, outcome
        self._bound: Bound | None = None
        self._opening: Callable[[], Opening] | None = None  # a search sets it, for a counterexample
        self.rounds: int = outcome.rounds
        """The round in which the last node stopped."""
        self.skipped_rounds: int = outcome.rounds - outcome.busy_rounds
        """The rounds in which every node slept or waited, which took no time to emulate."""
        self.transmissions: int = outcome.transmissions
        """The number of transmissions, by all nodes together."""
        self.message_bits: int = outcome.largest_message_bits
        """The size of the largest message."""
        self.params: dict[str, Any] = dict(problem.params)
        """The values of the parameters, defaults included."""

    @cached_property
    def outputs(self) -> dict[Hashable, Any]:
        """What each node returned. A node that crashed, raised or never stopped is missing."""
        return self._problem.by_name(self._outcome.outputs)

    @cached_property
    def labels(self) -> dict[Hashable, str]:
        """Each node's bit string."""
        return dict(zip(self._problem.network.names, self._setup.labels, strict=True))

    @cached_property
    def label_bits(self) -> int:
        """The length of the longest label."""
        return max(map(len, self._setup.labels))

    @cached_property
    def distinct_labels(self) -> int:
        """How many different labels there are. If lengths vary, it can exceed 2 ** `label_bits`."""
        return len(set(self._setup.labels))

    @cached_property
    def remarks(self) -> list[str]:
        """What a reader of the result should know, such as that a crash had no effect."""
        return remarks_on(self._problem, self._outcome)

    @cached_property
    def energy(self) -> int:
        """The most rounds that any node spent awake."""
        return max(map(self._outcome.awake_rounds, range(len(self._problem.network))))

    def save_outputs(self, path: PathLike) -> None:
        """Write a row for each node that gave an output: CSV, or by the name TSV or JSON."""
        texts, outputs = self._problem.network.texts, self._outcome.outputs
        write_table(path, "output", {texts[node]: outputs[node] for node in sorted(outputs)})

    def save_labels(self, path: PathLike) -> None:
        """Write the labels as a table, which ``labels=`` and ``--labels`` read."""
        texts, labels = self._problem.network.texts, self._setup.labels
        write_table(path, "label", dict(zip(texts, labels, strict=True)))

    @takes(ViewOptions)
    def view(self, **options: Unpack[ViewKeywords]) -> "Page":
        """The run as a picture, which shows in a notebook and has ``.save`` and ``.draw``.

        The run is played again to record it, with the same labels and coins.

        {options}
        """
        with self._recorded() as trace:
            page = trace.view(**options)
        page._opening = self._opening or page._opening
        return page

    @contextmanager
    def _recorded(self) -> Iterator["Trace"]:
        from radioactors.runs.traces import read_trace

        with temporary_folder() as folder:
            self._save_trace(path := Path(folder, "trace.jsonl"))
            yield read_trace(path)

    def _save_trace(self, path: PathLike) -> None:
        from radioactors.runs.prepared import play_out

        play_out(self._problem, self._setup, "lockstep", path)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._plain_headline()}; {self.rounds:,} rounds>"

    def _headline(self) -> str:
        return f"{len(self._outcome.outputs):,} of {len(self._problem.network):,} nodes stopped"

    def _details(self) -> list[tuple[str, ...]]:
        return [
            *self._settings(),
            ("rounds", f"{self.rounds:,}{self._against_bound()}"),
            ("label bits", f"{self.label_bits}"),
            ("distinct labels", f"{self.distinct_labels:,}"),
            ("transmissions", f"{self.transmissions:,}"),
            ("largest message", f"{self.message_bits:,} bits"),
            ("energy", f"{self.energy:,} rounds awake, at most"),
        ]

    def _remarks(self) -> list[str]:
        more = len(self.remarks) - _REMARKS_SHOWN
        return self.remarks[:_REMARKS_SHOWN] + ([f"And {more:,} more."] if more > 0 else [])

    def _settings(self) -> list[tuple[str, ...]]:
        """What all nodes know in common, and what is unusual about the channel."""
        problem = self._problem
        conditions, repeat = problem.conditions, problem.options.repeat
        late = sum(round > 1 for round in conditions.wake.values())
        is_inherited = conditions.sender_detection and not conditions.channel.sender_detection
        remarks = {
            conditions.channel._with_settings(): True,
            "collision detection": conditions.collision_detection,
            "sender-side detection": is_inherited,
            f"{conditions.frequencies} frequencies": conditions.frequencies > 1,
            f"loss {conditions.loss:g}": conditions.loss,
            f"jam {conditions.jam:g}": conditions.jam,
            f"{late:,} late to wake": late,
            "nodes are dormant until a message wakes them": conditions.dormant,
            f"each round {repeat} times": repeat > 1,
        }
        channel = "; ".join(remark for remark, applies in remarks.items() if applies)
        settings = [("parameters", parameters.shown(self.params)), ("channel", channel)]
        return [setting for setting in settings if setting[1] not in ("", "radio")]

    def _against_bound(self) -> str:
        if (bound := self._bound) is None:
            return ""
        value = f"{bound.rounds:,}" if isinstance(bound.rounds, int) else f"{bound.rounds:,.1f}"
        equation = f"{bound.formula} = {value}" if bound.formula else value
        text = f"bound {equation}, {bound.basis}"
        return f" ({text})" if self.rounds <= bound.rounds else f", which EXCEEDS the {text}"


class Result(Emulation):
    """A finished run of an algorithm, with the check's verdict. Print it for a summary."""

    def __init__(
        self, problem: Problem, setup: Setup, outcome: Outcome, event_log: EventLog | None = None
    ) -> None:
        super().__init__(problem, setup, outcome)
        facts = facts_after(problem, setup, outcome, event_log)
        verdict, self._faults = judge(problem, outcome, facts)
        self.algorithm: str = problem.algorithm.name
        """The algorithm's name."""
        self.verdict: Verdict = verdict
        """The counts of the nodes that are right, wrong, stuck, raised and crashed."""
        self.faults: dict[Hashable, str] = problem.by_name(self._faults)
        """What is the matter with each node that is wrong, stuck or raised."""
        self.metrics: dict[str, Any] = metrics_of(problem, outcome, facts)
        """The algorithm's own figures."""
        self._bound = bound_of(problem, facts)
        self.bound: Any = self._bound and self._bound.rounds
        """The rounds that the algorithm's bound allows with these options, or `None`."""
        self._claims = self._compared(problem.claims) if problem.claims else []
        self.broken_claims: list[str] = [c.claim for c in self._claims if c.holds is False]
        """The texts of the claims that this run breaks."""
        self.ok: bool = verdict.ok and not self.broken_claims
        """Whether every node that did not crash is right, and no claim is broken."""
        self._label_search: LabelSearch | None = None

    @property
    def labeling(self) -> Labeling | None:
        """With `find_labels`: "found", "none" or "undecided".

        Unless labels were found, the rest of the result is of the failed run that came nearest.
        """
        return self._label_search.labeling if self._label_search else None

    @cached_property
    def _forced(self) -> str:
        """Why no algorithm could have done better with these labels, if that can be shown."""
        had_a_choice = self._label_search and len(self._label_search.labels) > 1
        if self.verdict.ok or had_a_choice or self._used_seed():
            return ""
        return why_forced(self._problem, self._setup.labels, self._faults.keys())

    @property
    def _figures(self) -> RunFigures:
        # It is not kept, since it refers back to this, and a cycle would hold a large run's memory.
        return RunFigures(self)

    @cached_property
    def _theorems(self) -> list[Comparison]:
        """What a built-in algorithm states of this run. It is compared only if somebody looks."""
        return self._compared(map(read_claim, self._problem.theorems))

    def _compared(self, claims: Iterable[Claim]) -> list[Comparison]:
        figures, comparisons = self._figures, []
        for claim in claims:
            if claim.is_on_failure:
                why = "a chance is judged over many seeds, by `search`"
                comparisons.append(Comparison(claim.text, why=why))
            elif self._outcome.error or self._outcome.stuck:
                comparisons.append(Comparison(claim.text, why="the run did not come to its end"))
            else:
                figures.check(claim.left)
                figures.check(claim.right)
                comparisons.append(claim.compare(figures, is_right=self.verdict.ok))
        return comparisons

    def _used_seed(self) -> bool:
        """Whether another seed could have given another run on this network."""
        problem, conditions = self._problem, self._problem.conditions
        channel_draws = (
            conditions.loss or conditions.jam or conditions.channel._has_drawn(self._setup)
        )
        nodes_draw = self._outcome.used_coins or self._outcome.global_rng
        return bool(nodes_draw or channel_draws or problem.is_prepared_by_seed)

    def _as_emulation(self) -> Emulation:
        return Emulation(self._problem, self._setup, self._outcome)

    def to_dict(self) -> dict[str, Any]:
        """The figures of the run, as ``radioactors run --json`` prints them.

        Returns:
            A dict that describes the run by ``algorithm``, ``task``, ``seed``, ``params`` and
            ``channel``, and the network by ``nodes``, ``edges``, ``max_degree`` and ``depth``. The
            costs are ``rounds``, ``bound``, ``bound_basis``, ``skipped_rounds``, ``label_bits``,
            ``distinct_labels``, ``transmissions``, ``message_bits``, ``energy`` and ``metrics``.
            The verdict is ``ok``, ``right``, ``wrong``, ``stuck``, ``raised``, ``crashed``,
            ``broken_claims`` and ``remarks``. ``claims`` has each claim's two sides, and
            ``labeling`` what came of `find_labels`.
        """
        problem, network = self._problem, self._problem.network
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
            "bound_basis": self._bound and self._bound.basis,
            "skipped_rounds": self.skipped_rounds,
            "label_bits": self.label_bits,
            "distinct_labels": self.distinct_labels,
            "transmissions": self.transmissions,
            "message_bits": self.message_bits,
            "energy": self.energy,
            "metrics": dict(self.metrics),
            "claims": [comparison.to_dict() for comparison in self._claims],
            "broken_claims": list(self.broken_claims),
            "labeling": self.labeling,
            "remarks": list(self.remarks),
            "ok": self.ok,
            **self.verdict._asdict(),
        }

    def _headline(self) -> str:
        if self.labeling in ("none", "undecided"):
            verdict = "FAILED" if self.labeling == "none" else "UNDECIDED"
            return f"{self.algorithm}: {verdict}, {self._label_search}"
        if not self.verdict.ok:
            return f"{self.algorithm}: FAILED, {self.verdict}"
        for broken in (each for each in self._claims if each.holds is False):
            return f"{self.algorithm}: FAILED, {self.verdict}, but {broken}"
        if self.verdict.crashed:
            return f"{self.algorithm}: correct at the nodes that did not crash, {self.verdict}"
        task = self._problem.task
        goal = task.goal.replace("{n}", str(len(self._problem.network)))
        return f"{self.algorithm}: correct, {goal or f'the outputs pass the check of {task.name}'}"

    def _details(self) -> list[tuple[str, ...]]:
        network, depth = self._problem.network, self._problem.depth
        counts = f"{len(network):,} nodes, {network.edge_count:,} edges"
        return [
            ("network", f"{counts}, Δ = {network.max_degree:,}, ecc = {depth:,}"),
            *self._labels_looked_for(),
            *super()._details(),
            *(
                (name.replace("_", " "), shorten(cell(value)))
                for name, value in self.metrics.items()
            ),
            *(("claim", str(comparison)) for comparison in self._claims),
            *(("theorem", text) for text in self._theorems_in_words()),
            *((f"node {name}", shorten(why)) for name, why in islice(self.faults.items(), 3)),
        ]

    def _remarks(self) -> list[str]:
        search = self._label_search
        advice = search.advice if search and search.labeling == "undecided" else ""
        return [*super()._remarks(), *filter(None, [advice or self._forced])]

    def _labels_looked_for(self) -> list[tuple[str, ...]]:
        if self._label_search is None:
            return []
        labels = shorten(pairs(self.labels), 200)
        if self.labeling == "found":
            return [("labeling", str(self._label_search)), ("labels", labels)]
        return [("nearest labels", labels)]

    def _theorems_in_words(self) -> Iterator[str]:
        for theorem, comparison in zip(self._problem.theorems, self._theorems, strict=True):
            claim = read_claim(theorem)
            if comparison.holds is None:
                yield f"{theorem}, {theorem.basis}"
            elif claim.left.text != "rounds" or self._bound is None:  # that one is shown already
                ending = "" if comparison.holds else ", is BROKEN"
                yield f"{theorem}, {theorem.basis}{ending}: {comparison.sides}"

"""The record of a finished run, and the one place where a run is classified.

Searches, sweeps, audits and marking all work with records. `Result` is the public view of one.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from numbers import Real
from typing import Any

from radioactors.claims.claims import Claim, Comparison, read_claim
from radioactors.claims.formulas import Formula
from radioactors.medium.channels.channel import has_used_chance
from radioactors.medium.setup import Outcome, Setup
from radioactors.runs.labelings.label_sets import LabelSearch
from radioactors.runs.measures import (
    BUILT_IN_MEASURES,
    COSTS,
    FIXED_MEASURES,
    NODE_COUNTS,
    RUN_MEASURES,
)
from radioactors.runs.problem import Problem
from radioactors.runs.verdict import EventLog, Verdict, bound_of, facts_after, judge, metrics_of
from radioactors.support.introspection import copied
from radioactors.tasks.algorithm import Bound


class Status(Enum):
    """How a run ended. Where several apply, the one that is listed first counts."""

    NO_LABELS = auto()
    """Labels were looked for, and it is proved that none work."""
    UNDECIDED = auto()
    """The budget ran out before labels were found, or shown not to exist."""
    RAISED = auto()
    """A node raised an exception, or broke a rule of the model."""
    STUCK = auto()
    """A node waits for ever, or had not stopped at the round limit."""
    WRONG = auto()
    """The check rejects an output, or no node survived."""
    BROKE_CLAIM = auto()
    CORRECT = auto()

    # No record has any of the following. Only a search, which watches runs from outside, sees them.
    BROKE_BOUND = auto()
    """It broke a `bound` or a built-in's theorem. Unlike a claim, neither makes `run` fail."""
    REFUSED = auto()
    """The oracle or the channel refused the network on purpose."""
    USER_ERROR = auto()
    """The oracle, the check or another of the user's functions raised or returned nonsense."""
    HUNG = auto()
    """It passed the time limit."""
    DIED = auto()
    """Its process ended."""
    NOT_ALLOWED = auto()
    """The search's adversary may not choose its faults, so it does not count as a run."""


@dataclass(frozen=True, eq=False)
class RunRecord:
    """All that is known of one finished run. Nodes are numbers here, and not names."""

    problem: Problem
    setup: Setup
    outcome: Outcome
    verdict: Verdict
    faults: Mapping[int, str]
    """What is the matter with each node that is wrong, stuck or raised."""
    metrics: Mapping[str, Any]
    stated_bound: Bound | None
    status: Status
    claims: Sequence[Comparison] = ()
    """The two sides of each claim of the task, the algorithm and the run."""
    global_rng: str = ""
    """The global generator, such as "random", from which the oracle or a node drew."""
    label_search: LabelSearch | None = None

    @property
    def ok(self) -> bool:
        return self.status is Status.CORRECT

    @property
    def broken_claims(self) -> list[Comparison]:
        return [comparison for comparison in self.claims if comparison.holds is False]

    @cached_property
    def theorems(self) -> list[Comparison]:
        """What a built-in algorithm states of this run. It is compared only if somebody looks."""
        return self.compare(map(read_claim, self.problem.theorems))

    @property
    def used_seed(self) -> bool:
        """Whether another seed could have given another run on this network."""
        conditions = self.problem.conditions
        if self.outcome.used_coins or self.global_rng or conditions.loss or conditions.jam:
            return True
        return has_used_chance(conditions.channel, self.setup) or self.problem.is_prepared_by_seed

    @property
    def rounds(self) -> int:
        return self.outcome.rounds

    @property
    def skipped_rounds(self) -> int:
        return self.outcome.rounds - self.outcome.busy_rounds

    @property
    def bound(self) -> float | None:
        return self.stated_bound.rounds if self.stated_bound else None

    @property
    def label_bits(self) -> int:
        return max(map(len, self.setup.labels))

    @property
    def distinct_labels(self) -> int:
        return len(set(self.setup.labels))

    @property
    def transmissions(self) -> int:
        return self.outcome.transmissions

    @property
    def message_bits(self) -> int:
        return self.outcome.largest_message_bits

    @property
    def energy(self) -> int:
        return max(map(self.outcome.awake_rounds, range(len(self.setup.labels))))

    def measure(self, name: str) -> Any:
        """The value that a name in a formula has in this run, or `None` if it has none."""
        if name in COSTS:
            return getattr(self, name)
        if name in FIXED_MEASURES:
            return self.problem.measures.value(name)
        if name in NODE_COUNTS:
            return getattr(self.verdict, name)
        if name == "seed":
            return self.problem.options.seed
        if name == "used_coins":
            return len(self.outcome.used_coins)
        return self._own_measures.get(name)

    def validate_names(self, formula: Formula) -> None:
        """Refuse a name that this run shows to be misspelt, or not to be a number."""
        if formula.names.keys() <= BUILT_IN_MEASURES:
            return
        # The metrics of a run that went wrong may be incomplete, so they prove no name wrong.
        if self.verdict.ok or self.problem.callbacks.metrics is None:
            formula.require_among([*FIXED_MEASURES, *RUN_MEASURES, *self._own_measures])
        for name in formula.names:
            value = self.measure(name)
            if not isinstance(value, Real | None):
                raise formula.fault(name, f"{name} is a {type(value).__name__}, and not a number")

    def compare(self, claims: Iterable[Claim]) -> list[Comparison]:
        """The two sides of each of these claims in this run."""
        comparisons = []
        for claim in claims:
            if (self.outcome.error or self.outcome.stuck) and not claim.is_statistical:
                comparisons.append(Comparison(claim.text, why="the run did not come to its end"))
                continue
            for formula in claim.formulas:
                self.validate_names(formula)
            comparisons.append(claim.compare(self.measure, is_right=self.verdict.ok))
        return comparisons

    def observe(self, claim: Claim) -> float | None:
        """What this run adds to the mean that a statistical claim bounds, if anything.

        A run that is stuck or cut off enters a mean with what it had reached. But it never ends,
        so in a condition its `rounds` are more than any number.
        """

        def never_ending(name: str) -> Any:
            return math.inf if name == "rounds" else self.measure(name)

        is_endless = self.outcome.stuck and not claim.is_a_mean
        return claim.observe(never_ending if is_endless else self.measure, self.verdict.ok)

    def with_label_search(self, search: LabelSearch) -> "RunRecord":
        """This record as the answer of a search for labels. It may be of the nearest miss."""
        statuses = {"found": self.status, "none": Status.NO_LABELS, "undecided": Status.UNDECIDED}
        return copied(self, label_search=search, status=statuses[search.labeling])

    @cached_property
    def _own_measures(self) -> dict[str, Any]:
        in_full = {f"metrics.{name}": value for name, value in self.metrics.items()}
        return {**self.metrics, **in_full, **self.problem.measures.settings}


def build_record(
    problem: Problem, setup: Setup, outcome: Outcome, event_log: EventLog | None
) -> RunRecord:
    """Judge what the medium saw: by the task's check first, and then by the claims."""
    facts = facts_after(problem, setup, outcome, event_log)
    verdict, faults = judge(problem, outcome, facts)
    metrics = metrics_of(problem, outcome, facts)
    bound = bound_of(problem, facts)
    record = RunRecord(problem, setup, outcome, verdict, faults, metrics, bound, _status(verdict))
    if not problem.claims:
        return record
    claims = record.compare(problem.claims)
    if record.ok and any(comparison.holds is False for comparison in claims):
        return copied(record, claims=claims, status=Status.BROKE_CLAIM)
    return copied(record, claims=claims)


def _status(verdict: Verdict) -> Status:
    if verdict.raised:
        return Status.RAISED
    if verdict.stuck:
        return Status.STUCK
    return Status.CORRECT if verdict.ok else Status.WRONG

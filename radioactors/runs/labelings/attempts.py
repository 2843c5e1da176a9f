"""Trying one labeling after another on one network, in the real emulator."""

import math
from collections.abc import Sequence
from random import Random
from typing import Any, NamedTuple

from radioactors.claims.conditions import ROUNDING
from radioactors.medium.channels.channel import has_used_chance
from radioactors.medium.setup import Setup
from radioactors.runs.labelings import label_sets
from radioactors.runs.labelings.behaviour import Transcripts
from radioactors.runs.prepared import PreparedRun
from radioactors.runs.problem import Problem
from radioactors.runs.record import RunRecord
from radioactors.support.errors import UserCodeError
from radioactors.tasks.random_inputs import (
    MOST_WITH_ALL_INPUTS,
    InputOption,
    all_two_valued_inputs,
    needs_equal_inputs,
    random_inputs,
    random_two_valued_inputs,
)
from radioactors.workers.server import heartbeat

_OTHER_MESSAGES = 3
# With bad labels a node often listens for ever. The usual round limit would make each such run cost
# as much as a thousand others, so it is kept for the labelings that are left over at the end.
_SHORT_PATIENCE = 200
_SHORT_PATIENCE_PER_NODE = 20


class FailedAttempt(NamedTuple):
    """A run in which a labeling did not work."""

    labels: Sequence[str]
    setup: Setup
    record: RunRecord | None
    """`None` if the task's check could not cope with the outputs."""
    transcripts: Transcripts | None
    is_final: bool
    """If it is not, the run was only given up early, and might yet have come right."""


class Attempts:
    """Tries labelings. One works if the run is right with its own inputs, and with some others."""

    def __init__(self, prepared: PreparedRun, drawn_option: InputOption) -> None:
        problem = prepared.problem
        self.problem = problem
        network = problem.network
        self.runs = 0
        self.spent = 0.0
        """The runs, with a long one counted as several, and with the work of comparing labels."""
        self.winner: RunRecord | None = None
        """The last run with the problem's own inputs that was right."""
        self.user_error: UserCodeError | None = None
        """The first error that the check or a metric raised."""
        self.short_patience = _SHORT_PATIENCE + _SHORT_PATIENCE_PER_NODE * len(network)
        others = _other_inputs(problem, drawn_option)
        self._prepared = [prepared, *(prepared.with_options(**each) for each in others)]
        # A run that passes a claimed bound has failed, whatever it would do afterwards.
        claimed = max(0, problem.measures.upper_bound("rounds", problem.claims)) * (1 + ROUNDING)
        self._last_round = problem.options.max_rounds
        self.deadline = min(claimed, math.inf if self._last_round is None else self._last_round)
        """A node that still acts after this round has failed."""
        if claimed < (self.short_patience if self._last_round is None else self._last_round):
            self._last_round = math.floor(claimed)

    def try_labels(
        self, labels: Sequence[str], *, is_recorded: bool = False, is_patient: bool = False
    ) -> FailedAttempt | None:
        """The first run that fails with these labels, or `None` if they work."""
        for prepared in self._prepared:
            setup = prepared.setup(
                labels,
                max_rounds=self._last_round,
                patience=None if is_patient else self.short_patience,
                # A proof wants a run to end at its first fault, and a repair wants to see them all.
                tolerant=not (is_recorded and prepared.problem.conditions.are_perfect),
            )
            transcripts = Transcripts(len(labels)) if is_recorded else None
            record = self._play(prepared, setup, transcripts)
            if record is None or not record.ok:
                is_final = is_patient or record is None or not self._was_given_up(record)
                return FailedAttempt(labels, setup, record, transcripts, is_final)
            if prepared is self._prepared[0]:
                self.winner = record
        return None

    def _play(
        self, prepared: PreparedRun, setup: Setup, transcripts: Transcripts | None
    ) -> RunRecord | None:
        self.runs += 1
        self.spent += 1
        heartbeat()
        try:
            record = prepared.play(setup, observers=[transcripts] if transcripts else [])
        except UserCodeError as error:
            # A check need not expect the outputs that nonsense labels lead to.
            self.user_error = self.user_error or error
            return None
        self.spent += record.outcome.busy_rounds // self.short_patience
        if record.outcome.used_coins:
            raise label_sets.refusal("nodes that draw coins")
        if has_used_chance(setup.conditions.channel, setup):
            raise label_sets.refusal("a channel that draws coins or loses messages")
        return record

    def _was_given_up(self, record: RunRecord) -> bool:
        outcome = record.outcome
        return outcome.hit_round_limit and self._last_round is None and not outcome.failures


def _other_inputs(problem: Problem, option: InputOption) -> list[dict[str, Any]]:
    """The messages or inputs, as options of a run, on which labels are confirmed."""
    network = problem.network
    names = network.names
    seed = problem.options.seed
    rng = Random(f"inputs {seed} {len(network)} {network.edge_count} {problem.sources}")
    others = [random_inputs(option, names, rng) for _ in range(_OTHER_MESSAGES)]
    if option and needs_equal_inputs(problem.task):
        if len(names) <= MOST_WITH_ALL_INPUTS:
            two_valued = list(all_two_valued_inputs(names))
        else:
            draws = range(2**MOST_WITH_ALL_INPUTS)
            two_valued = [random_two_valued_inputs(names, rng) for _ in draws]
        others += [{"inputs": inputs} for inputs in two_valued]
    return [each for each in others if each]

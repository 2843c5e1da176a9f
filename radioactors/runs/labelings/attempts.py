"""Trying one labeling after another on one network, in the real emulator."""

import math
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from radioactors.claims.claims import ROUNDING
from radioactors.medium.endings import NOBODY_WILL_TRANSMIT
from radioactors.medium.setup import Setup
from radioactors.runs.labelings import label_sets
from radioactors.runs.labelings.behaviour import Scripts
from radioactors.runs.measures import ceiling_on
from radioactors.runs.prepared import play_out, set_up
from radioactors.runs.problem import Problem, build_problem
from radioactors.runs.results import Result
from radioactors.support.errors import UserCodeError
from radioactors.support.introspection import copied
from radioactors.tasks.random_inputs import InputOption, drawn
from radioactors.workers.server import heartbeat

_OTHER_MESSAGES = 3
# With bad labels a node often listens for ever. The usual patience would make each such run cost
# as much as a thousand others, so it is kept for the labelings that are left over at the end.
_SHORT_PATIENCE, _SHORT_PATIENCE_PER_NODE = 200, 20


class Miss(NamedTuple):
    """A run in which a labeling did not work."""

    labels: Sequence[str]
    setup: Setup
    result: Result | None
    """`None` if the task's check could not cope with the outputs."""
    scripts: Scripts | None
    is_final: bool
    """If it is not, the run was only given up early, and might yet have come right."""


class Attempts:
    """A labeling works if the run is `ok` with the run's own inputs, and with some others too."""

    def __init__(self, problem: Problem, drawn_option: InputOption) -> None:
        self.problem, network, options = problem, problem.network, problem.options
        self.runs = 0
        self.spent = 0.0
        """The runs, with a long one counted as several, and with the work of comparing labels."""
        self.mistake: UserCodeError | None = None
        """The first error that the check or a metric raised."""
        self.short_patience = _SHORT_PATIENCE + _SHORT_PATIENCE_PER_NODE * len(network)
        rng = Random(f"inputs {options.seed} {len(network)} {network.edge_count} {problem.sources}")
        draws = (drawn(drawn_option, network.names, rng) for _ in range(_OTHER_MESSAGES))
        others = (
            build_problem(problem.algorithm, network, options.with_choices(d)) for d in draws if d
        )
        self._cases = [(each, set_up(each, [])) for each in (problem, *others)]
        # A run that passes a claimed bound has failed, whatever it would do afterwards.
        claimed = max(0, ceiling_on("rounds", problem)) * (1 + ROUNDING)
        self._last_round = options.max_rounds
        if claimed < (self.short_patience if self._last_round is None else self._last_round):
            self._last_round = math.floor(claimed)

    def miss(
        self, labels: Sequence[str], *, is_recorded: bool = False, is_patient: bool = False
    ) -> Miss | None:
        """The first run that fails with these labels, or `None` if they work."""
        for problem, blank in self._cases:
            setup = copied(
                blank,
                labels=labels,
                max_rounds=self._last_round,
                patience=None if is_patient else self.short_patience,
                # A proof wants a run to end at its first fault, and a repair wants to see them all.
                tolerant=blank.tolerant or not is_recorded,
            )
            scripts = Scripts(len(labels)) if is_recorded else None
            result = self._play(problem, setup, scripts)
            if result is None or not result.ok:
                is_final = is_patient or result is None or not self._was_given_up(result)
                return Miss(labels, setup, result, scripts, is_final)
        return None

    def _play(self, problem: Problem, setup: Setup, scripts: Scripts | None) -> Result | None:
        self.runs, self.spent = self.runs + 1, self.spent + 1
        heartbeat()
        try:
            result = play_out(problem, setup, "lockstep", observers=[scripts] if scripts else [])
        except UserCodeError as error:
            # A check need not expect the outputs that nonsense labels lead to.
            self.mistake = self.mistake or error
            return None
        self.spent += result._outcome.busy_rounds // self.short_patience
        if result._outcome.used_coins:
            raise label_sets.refusal("nodes that draw coins")
        if setup.conditions.channel._has_drawn(setup):
            raise label_sets.refusal("a channel that draws coins or loses messages")
        return result

    def _was_given_up(self, result: Result) -> bool:
        outcome = result._outcome
        is_at_the_limit = (
            outcome.stuck_because and NOBODY_WILL_TRANSMIT not in outcome.stuck_because
        )
        return bool(is_at_the_limit) and self._last_round is None and not outcome.failures

"""Judging a finished run, node by node."""

from typing import NamedTuple

from radioactors.experiments.experiment import Experiment, Problem
from radioactors.medium.setup import Outcome
from radioactors.tasks.checkers import Answers


class Verdict(NamedTuple):
    """How many nodes ended in each way. The last three occur only on an imperfect channel."""

    right: int
    wrong: int
    stuck: int
    raised: int
    crashed: int

    @property
    def ok(self) -> bool:
        """Whether every node that did not crash is right, and there is at least one."""
        return self.right > 0 and not (self.wrong or self.stuck or self.raised)

    def __str__(self) -> str:
        counts = self._asdict().items()
        return ", ".join(f"{count:,} {fate}" for fate, count in counts if count or fate == "right")


class Judgement(NamedTuple):
    verdict: Verdict
    faults: dict[int, str]


def judge(experiment: Experiment, problem: Problem, outcome: Outcome) -> Judgement:
    answers = Answers(
        experiment.network,
        problem.choices.sources,
        problem.choices.message,
        experiment.setup.inputs,
        outcome.outputs,
        outcome.last_rounds,
    )
    wrong = dict(problem.task.check(answers))
    verdict = Verdict(
        right=len(outcome.outputs) - len(wrong),
        wrong=len(wrong),
        stuck=len(outcome.stuck),
        raised=len(outcome.failures),
        crashed=len(outcome.crashed),
    )
    faults = wrong | {node: failure.cause for node, failure in outcome.failures.items()}
    faults |= dict.fromkeys(outcome.stuck, "never stopped")
    return Judgement(verdict, dict(sorted(faults.items())))

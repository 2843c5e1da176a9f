"""Playing a prepared experiment: with a trace if one is wanted, and judged if it has a task."""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import NamedTuple

from radioactors.experiment import Experiment
from radioactors.files import PathLike
from radioactors.medium.emulation import play
from radioactors.medium.guards import rare_garbage_collection
from radioactors.medium.observer import Observer
from radioactors.medium.setup import Outcome
from radioactors.verdict import Judgement, judge


class Conducted(NamedTuple):
    outcome: Outcome
    judgement: Judgement | None


@rare_garbage_collection()
def conduct(
    experiment: Experiment,
    runtime: str,
    trace: PathLike | None = None,
    observers: Sequence[Observer] = (),
) -> Conducted:
    with ExitStack() as stack:
        recorder = None
        if trace is not None:
            from radioactors.trace.recorder import Recorder  # so that no trace costs nothing

            recorder = stack.enter_context(Recorder(experiment, trace))
            observers = [*observers, recorder]
        outcome = play(experiment.setup, runtime, observers)
        judgement = judge(experiment, experiment.problem, outcome) if experiment.problem else None
        if recorder:
            recorder.finish(outcome, judgement)
    return Conducted(outcome, judgement)

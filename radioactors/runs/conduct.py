"""Playing a prepared experiment: with a trace if one is wanted, and judged if it has a task."""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import NamedTuple

from radioactors.experiments.experiment import Experiment
from radioactors.experiments.verdict import Judgement, judge
from radioactors.medium.emulation import play
from radioactors.medium.observer import Observer
from radioactors.medium.renumbering import renumbered, restored
from radioactors.medium.setup import Outcome
from radioactors.support.files import PathLike
from radioactors.support.garbage import rare_garbage_collection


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
            from radioactors.trace.recorder import Recorder  # only a traced run pays for this

            recorder = stack.enter_context(Recorder(experiment, trace))
            observers = [*observers, recorder]
        order = experiment.wavefronts
        if order and not any(observer.tells_nodes_apart for observer in observers):
            outcome = restored(play(renumbered(experiment.setup, order), runtime, observers), order)
        else:
            outcome = play(experiment.setup, runtime, observers)
        judgement = judge(experiment, experiment.problem, outcome) if experiment.problem else None
        if recorder:
            recorder.finish(outcome, judgement)
    return Conducted(outcome, judgement)

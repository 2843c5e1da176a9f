"""One run, from end to end. `run`, `emulate`, audits, sweeps and the commands all come here.

network -> oracle -> labels -> node tasks <-> medium -> outputs -> task's check -> result
                                                \\-> trace
"""

from collections.abc import Sequence

from radioactors.medium.emulation import play
from radioactors.medium.observers import Observer
from radioactors.networks.graph import Network
from radioactors.readers.loading import NetworkSource, Reading, load
from radioactors.readers.options import ReadOptions
from radioactors.runs.experiment import set_up
from radioactors.runs.labels import labels_for
from radioactors.runs.options import RunOptions
from radioactors.runs.problem import channel_for, pose
from radioactors.runs.recording import recording
from radioactors.runs.results import Emulation, Result
from radioactors.runs.verdict import judge, require_answerable
from radioactors.support.files import PathLike
from radioactors.support.garbage import rare_garbage_collection
from radioactors.tasks.algorithm import Algorithm


@rare_garbage_collection()
def perform(
    algorithm: Algorithm,
    network: Network,
    options: RunOptions,
    runtime: str,
    trace: PathLike | None = None,
    observers: Sequence[Observer] = (),
    tolerant: bool = False,
) -> Result:
    """Raises an `EmulationError`, which holds the result, if the run is cut short."""
    problem = pose(algorithm, network, options)
    require_answerable(problem)
    labels = labels_for(problem)
    experiment = set_up(problem, labels, tolerant)
    with recording(experiment, trace) as recorder:
        outcome = play(experiment.setup, runtime, [*observers, recorder], experiment.wavefronts())
        judgement = judge(experiment, outcome)
        recorder.finish(outcome, judgement)
    result = Result(experiment, outcome, judgement)
    if error := outcome.error:
        error.result = result if problem.is_checked else Emulation(experiment, outcome, judgement)
        raise error
    return result


def read_for(
    algorithm: Algorithm,
    source: NetworkSource,
    options: RunOptions,
    reading: ReadOptions | None = None,
    tell_all: bool = False,
) -> Reading:
    """The network as the run's channel needs it: with its directions, or without."""
    reading = reading or ReadOptions(limits=options.limits or ReadOptions.limits)
    return load(source, reading, options.seed, channel_for(algorithm, options).directed, tell_all)

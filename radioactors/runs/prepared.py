"""One run, from end to end. `run`, `emulate`, audits, sweeps and the commands all come here.

network -> oracle -> labels -> node tasks <-> medium -> outputs -> task's check -> result
                                                \\-> trace
"""

from collections.abc import Sequence
from importlib import import_module
from itertools import chain

from radioactors.algorithms.catalog import ALGORITHMS
from radioactors.algorithms.nodes.repeating import configured
from radioactors.medium.emulation import play
from radioactors.medium.observers import Observer
from radioactors.medium.setup import Setup, draw_seeds
from radioactors.networks.graph import Network
from radioactors.readers.loading import NetworkSource, Reading, load
from radioactors.readers.options import ReadOptions
from radioactors.runs.event_log import EventLog
from radioactors.runs.labels import labels_for
from radioactors.runs.options import RunOptions
from radioactors.runs.problem import Problem, build_problem, channel_for
from radioactors.runs.results import Result
from radioactors.runs.verdict import require_answerable
from radioactors.support.files import PathLike
from radioactors.support.garbage import rare_garbage_collection
from radioactors.support.global_rng import GlobalRngWatch
from radioactors.tasks.algorithm import Algorithm

# Renumbering the nodes helps only a run that outgrows the processor's cache.
_NODES_THAT_FIT_THE_CACHE = 1000
_PLAIN_READING = ReadOptions()


def perform(
    algorithm: Algorithm,
    network: Network,
    options: RunOptions,
    runtime: str,
    trace: PathLike | None = None,
    observers: Sequence[Observer] = (),
    tolerant: bool = False,
) -> Result:
    """Make one run. If it is cut short, raise an `EmulationError` that holds the result so far."""
    if trace is not None:  # loading it draws from `random`, which must not be laid on the nodes
        import_module("radioactors.runs.recorder")
    rng = None if ALGORITHMS.get(algorithm.name) is algorithm else GlobalRngWatch()
    with rare_garbage_collection(len(network)):
        problem = build_problem(algorithm, network, options)
        require_answerable(problem)
        setup = set_up(problem, labels_for(problem), tolerant)
        result = play_out(problem, setup, runtime, trace, observers)
    result._outcome.global_rng = rng.used_generator() if rng else ""
    if error := result._outcome.error:
        error.result = result if problem.is_checked else result._as_emulation()
        raise error
    return result


def set_up(problem: Problem, labels: list[str], tolerant: bool = False) -> Setup:
    """Hand each node its program, label, input and coins."""
    network, options = problem.network, problem.options
    return Setup(
        names=network.names,
        neighbors=network.neighbors,
        graph=network.graph,
        graph_nodes=network.names,
        ranks=range(len(network)),
        program=configured(problem.algorithm.node, problem.node_params, problem.repetition),
        labels=labels,
        inputs=problem.inputs,
        seed=options.seed,
        coin_seeds=draw_seeds("coins", options.seed, len(network)),
        conditions=problem.conditions,
        max_rounds=options.max_rounds,
        tolerant=tolerant or not problem.conditions.are_perfect,
        repeat=options.repeat,
        receptions_kept=problem.callbacks.receptions_wanted,
    )


def play_out(
    problem: Problem,
    setup: Setup,
    runtime: str,
    trace: PathLike | None = None,
    observers: Sequence[Observer] = (),
) -> Result:
    """Emulate the nodes and judge their outputs. The same setup always gives the same result."""
    event_log = EventLog(problem.network.names) if problem.callbacks.wants_chronicle else None
    observers = [*observers, event_log] if event_log else observers
    if trace is None:
        outcome = play(setup, runtime, observers, _wavefronts(problem))
        return Result(problem, setup, outcome, event_log)
    # Only a run that is traced pays for loading the code that records.
    from radioactors.runs.recorder import Recorder

    with rare_garbage_collection(len(setup.names)), Recorder(problem, setup, trace) as recorder:
        result = Result(problem, setup, play(setup, runtime, [*observers, recorder]), event_log)
        recorder.finish(result)
    return result


def _wavefronts(problem: Problem) -> list[int] | None:
    """The nodes by distance from the root, which is roughly the order in which they act."""
    if not problem.is_checked or len(problem.network) < _NODES_THAT_FIT_THE_CACHE:
        return None
    return list(chain.from_iterable(problem.network.layers(problem.sources).members))


def read_for(
    algorithm: Algorithm,
    source: NetworkSource,
    options: RunOptions,
    reading: ReadOptions | None = None,
    tell_all: bool = False,
) -> Reading:
    """The network as the run's channel needs it: with its directions, or without."""
    if reading is None:
        reading = _PLAIN_READING if options.limits is None else ReadOptions(limits=options.limits)
    return load(source, reading, options.seed, channel_for(algorithm, options).directed, tell_all)

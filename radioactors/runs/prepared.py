"""One run, from end to end. `run`, audits, sweeps, searches and finding labels all come here.

network -> oracle -> labels -> node tasks <-> medium -> outputs -> task's check -> record
                                                \\-> trace
"""

from collections.abc import Hashable, Sequence
from functools import cached_property
from importlib import import_module
from itertools import chain
from typing import Any

from radioactors.algorithms.catalog import ALGORITHMS
from radioactors.algorithms.nodes.repeating import configured
from radioactors.medium.emulation import play
from radioactors.medium.observers import Observer
from radioactors.medium.setup import Setup, draw_seeds
from radioactors.networks.graph import Network
from radioactors.readers.loading import NetworkSource, Reading, load
from radioactors.readers.options import ReadOptions
from radioactors.runs.labels import labels_for
from radioactors.runs.options import RunOptions
from radioactors.runs.problem import Problem, build_problem, channel_for
from radioactors.runs.record import RunRecord, build_record
from radioactors.runs.verdict import EventLog, require_answerable
from radioactors.support.files import PathLike
from radioactors.support.garbage import rare_garbage_collection
from radioactors.support.global_rng import GlobalRngWatch
from radioactors.support.introspection import copied
from radioactors.tasks.algorithm import Algorithm

# Renumbering the nodes helps only a run that outgrows the processor's cache.
_NODES_THAT_FIT_THE_CACHE = 1000
_PLAIN_READING = ReadOptions()


class PreparedRun:
    """A run for which all that does not depend on the seed or the labels has been done.

    It can be played any number of times, and each time gives the record that `run` would.
    """

    def __init__(self, algorithm: Algorithm, network: Network, options: RunOptions) -> None:
        self.problem = build_problem(algorithm, network, options)
        require_answerable(self.problem)
        self._unlabelled = _setup_without_labels(self.problem)
        self._labels: Sequence[str] | None = None  # those that another seed has given already

    def setup(self, labels: Sequence[str] | None = None, **limits: Any) -> Setup:
        """What the medium needs, with these labels or else the oracle's.

        `limits` may replace the `max_rounds`, `patience` and `tolerant` of the `Setup`.
        """
        if labels is None:
            labels = self._labels or labels_for(self.problem)
        return copied(self._unlabelled, labels=labels, **limits)

    def play(
        self,
        setup: Setup | None = None,
        runtime: str = "lockstep",
        trace: PathLike | None = None,
        observers: Sequence[Observer] = (),
    ) -> RunRecord:
        """Make the run. One that a node cuts short gives its record too, and raises nothing."""
        return play_and_judge(self.problem, setup or self.setup(), runtime, trace, observers)

    def with_options(self, **options: Any) -> "PreparedRun":
        """The run with any other options, for which everything is prepared again."""
        problem = self.problem
        changed = problem.options.with_choices(options)
        return PreparedRun(problem.algorithm, problem.network, changed)

    def with_seed(self, seed: int) -> "PreparedRun":
        """The run with another seed.

        The labels are kept only if the library has made them without the seed. A user's oracle is
        asked again, since no number of equal answers shows that it has no generator of its own.
        """
        if (labels := self._labels_for_every_seed) is None:
            return self.with_options(seed=seed)
        problem = self.problem
        coin_seeds = draw_seeds("coins", seed, len(problem.network))
        return copied(
            self,
            problem=copied(problem, options=problem.options.with_choices({"seed": seed})),
            _unlabelled=copied(self._unlabelled, seed=seed, coin_seeds=coin_seeds),
            _labels=labels,
        )

    @cached_property
    def _labels_for_every_seed(self) -> Sequence[str] | None:
        if self.problem.is_prepared_by_seed or self.problem.is_prepared_by_users_code:
            return None
        return labels_for(self.problem)


def run_once(
    algorithm: Algorithm,
    network: Network,
    options: RunOptions,
    runtime: str = "lockstep",
    trace: PathLike | None = None,
    observers: Sequence[Observer] = (),
    tolerant: bool = False,
) -> RunRecord:
    """Prepare a run and play it, and note whether it drew from a global generator."""
    if trace is not None:  # Loading it draws from `random`, for which no node must be blamed.
        import_module("radioactors.runs.recorder")
    is_built_in = ALGORITHMS.get(algorithm.name) is algorithm
    watch = None if is_built_in else GlobalRngWatch()
    with rare_garbage_collection(len(network)):
        prepared = PreparedRun(algorithm, network, options)
        setup = prepared.setup(tolerant=True) if tolerant else prepared.setup()
        record = prepared.play(setup, runtime, trace, observers)
    if watch and (generator := watch.used_generator()):
        return copied(record, global_rng=generator)
    return record


def play_and_judge(
    problem: Problem,
    setup: Setup,
    runtime: str = "lockstep",
    trace: PathLike | None = None,
    observers: Sequence[Observer] = (),
    obstacle: Sequence[Hashable] = (),
) -> RunRecord:
    """Emulate the nodes and judge their outputs. The same setup always gives the same record."""
    event_log = None
    if problem.callbacks.wants_event_log:
        event_log = EventLog(problem.network.names)
        observers = [*observers, event_log]
    if trace is None:
        outcome = play(setup, runtime, observers, _order_of_action(problem))
        return build_record(problem, setup, outcome, event_log)
    # Only a run that is traced pays for loading the code that records.
    from radioactors.runs.recorder import Recorder

    recorder = Recorder(problem, setup, trace, obstacle)
    with rare_garbage_collection(len(setup.names)), recorder:
        outcome = play(setup, runtime, [*observers, recorder])
        record = build_record(problem, setup, outcome, event_log)
        recorder.finish(record)
    return record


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


def _setup_without_labels(problem: Problem) -> Setup:
    network = problem.network
    options = problem.options
    return Setup(
        names=network.names,
        neighbors=network.neighbors,
        graph=network.graph,
        graph_nodes=network.names,
        ranks=range(len(network)),
        program=configured(problem.algorithm.node, problem.node_params, problem.repetition),
        labels=(),
        inputs=problem.inputs,
        seed=options.seed,
        coin_seeds=draw_seeds("coins", options.seed, len(network)),
        conditions=problem.conditions,
        max_rounds=options.max_rounds,
        tolerant=not problem.conditions.are_perfect,
        repeat=options.repeat,
        receptions_kept=problem.callbacks.receptions_wanted,
    )


def _order_of_action(problem: Problem) -> list[int] | None:
    """The nodes by distance from the root, which is roughly the order in which they act."""
    if not problem.is_checked or len(problem.network) < _NODES_THAT_FIT_THE_CACHE:
        return None
    return list(chain.from_iterable(problem.network.layers(problem.sources).members))

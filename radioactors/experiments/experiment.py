"""Preparing a run: checking the options, calling the oracle, and handing out inputs and coins."""

import inspect
import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from radioactors.experiments.options import RunOptions
from radioactors.experiments.scheme import Dimensions, Scheme, connected_layers
from radioactors.medium.setup import Channel, Setup, draw_seeds
from radioactors.model.labels import is_bit_string
from radioactors.model.messages import Message
from radioactors.model.radio import NodeProgram
from radioactors.networks.graph import Graph, Network
from radioactors.oracles.choices import Choices
from radioactors.support.errors import InputError, without_own_frame
from radioactors.support.garbage import rare_garbage_collection
from radioactors.tasks.algorithm import Algorithm
from radioactors.tasks.task import TASKS, Task


@dataclass(frozen=True)
class Problem:
    """The part of an experiment that a bare emulation lacks."""

    algorithm: Algorithm
    choices: Choices
    dimensions: Dimensions

    @property
    def task(self) -> Task:
        return TASKS[self.algorithm.task]


@dataclass(frozen=True)
class Experiment:
    """A run that is ready to play, as often as is wanted."""

    graph: Graph
    network: Network
    seed: int
    setup: Setup
    problem: Problem | None = None
    wavefronts: Sequence[int] | None = None
    """The nodes by distance from the root, which is roughly the order in which they will act."""


@rare_garbage_collection()
def prepare(algorithm: Algorithm, graph: Graph, options: RunOptions) -> Experiment:
    """Label the simple graph `graph` for `algorithm`."""
    network, task, oracle = Network.of(graph), TASKS[algorithm.task], algorithm.label
    if isinstance(oracle, Scheme):
        choices = oracle.choices(network, options)
    elif options.oracle is not None:
        raise InputError(f"{algorithm.name} has its own oracle; there is none to choose")
    else:
        choices = options.choices(network, task)
    layers = connected_layers(graph, network, choices)
    channel = options.channel(network, algorithm.collision_detection)
    inputs = _inputs(task, network, choices, options)

    if isinstance(oracle, Scheme):
        labels = oracle.numbered(network, choices)
    else:
        labels = checked_labels(_ask_oracle(algorithm, graph, network, choices), network)
    setup = _setup(network, algorithm.node, labels, inputs, channel, options)
    problem = Problem(
        algorithm, choices, Dimensions(len(network), network.max_degree, layers.depth)
    )
    wavefronts = list(chain.from_iterable(layers.members))
    return Experiment(graph, network, options.seed, setup, problem, wavefronts)


def prepare_bare(
    graph: Graph, program: NodeProgram, labels: Mapping[Any, str], options: RunOptions
) -> Experiment:
    """An experiment with given labels and no task, on a graph that need not be connected."""
    network = Network.of(graph)
    inputs, channel = options.numbered_inputs(network), options.channel(network)
    setup = _setup(network, program, checked_labels(labels, network), inputs, channel, options)
    return Experiment(graph, network, options.seed, setup)


def _setup(
    network: Network,
    program: NodeProgram,
    labels: list[str],
    inputs: dict[int, Message],
    channel: Channel,
    options: RunOptions,
) -> Setup:
    return Setup(
        names=network.names,
        neighbors=network.neighbors,
        program=program,
        labels=labels,
        inputs=inputs,
        coin_seeds=draw_seeds("coins", options.seed, len(network)),
        loss_seeds=draw_seeds("loss", options.seed, len(network) if channel.loss else 0),
        channel=channel,
        max_rounds=options.max_rounds,
        tolerant=not channel.is_perfect,
        ranks=range(len(network)),
    )


def _inputs(
    task: Task, network: Network, choices: Choices, options: RunOptions
) -> dict[int, Message]:
    if task.inputs_at == "everybody":
        return {**dict(enumerate(network.texts)), **options.numbered_inputs(network)}
    if options.inputs:
        raise InputError("only the task `gather` takes inputs; a broadcast takes a message")
    return dict.fromkeys(choices.sources, choices.message) if task.inputs_at == "sources" else {}


def _ask_oracle(algorithm: Algorithm, graph: Graph, network: Network, choices: Choices) -> object:
    on_offer = {
        "root": network.names[choices.root],
        "sources": [network.names[source] for source in choices.sources],
        "message": choices.message,
        "seed": choices.seed,
    }
    try:
        wanted = list(inspect.signature(algorithm.label).parameters)[1:]
        keywords = {key: value for key, value in on_offer.items() if key in wanted}
        return algorithm.label(graph.copy(), **keywords)  # a copy, which it may change
    except Exception as error:
        cause = f"the oracle of {algorithm.name} raised {type(error).__name__}: {error}"
        raise InputError(cause) from without_own_frame(error)


def checked_labels(labels: object, network: Network) -> list[str]:
    if not isinstance(labels, Mapping):
        raise InputError(f"labels are a dict from nodes to bit strings, not {reprlib.repr(labels)}")
    listed = []
    for name in network.names:
        try:
            label = labels[name]
        except KeyError:
            raise InputError(f"node {name!r} has no label; every node needs one") from None
        if not is_bit_string(label):
            raise InputError(
                f"node {name!r} has the label {reprlib.repr(label)}, which is not a bit string "
                'such as "0101"; write a number k as f"{k:b}"'
            )
        listed.append(label)
    return listed

"""Posing a problem: the user's options, checked against the algorithm and put in node numbers."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from radioactors.medium.channels.channel import Channel
from radioactors.medium.channels.specs import channel_of, has_sender_detection
from radioactors.medium.setup import Conditions
from radioactors.model.messages import DEFAULT_MESSAGE, Message, MessageError, MessageMeter
from radioactors.networks.connectivity import require_connected
from radioactors.networks.graph import Network
from radioactors.nodes.repeating import Repetition
from radioactors.runs import parameters
from radioactors.runs.asking import Asker
from radioactors.runs.options import RunOptions
from radioactors.support.errors import InputError
from radioactors.tasks.algorithm import Algorithm
from radioactors.tasks.catalog import get_task
from radioactors.tasks.task import Task

UNCHECKED = Task("unchecked", lambda graph, outputs: True)
"""The task of a bare emulation, which takes any graph and any outputs."""


class Functions:
    """The functions of an algorithm and its task, each with what it asks for."""

    def __init__(self, algorithm: Algorithm) -> None:
        task, name = get_task(algorithm.task), algorithm.name

        def optional(function: Any, leading: int, role: str) -> Asker | None:
            return Asker(function, leading, role) if function else None

        self.oracle = Asker(algorithm.label, 1, f"the oracle of {name}")
        self.node = Asker(algorithm.node, 2, f"the node program of {name}")
        self.check = Asker(task.check, 2, f"the check of the task {task.name}")
        self.root = optional(task.root, 1, f"the root of the task {task.name}")
        self.inputs = optional(task.inputs, 1, f"the inputs of the task {task.name}")
        self.metrics = optional(algorithm.metrics, 2, f"the metrics of {name}")
        self.bound = optional(algorithm.bound, 1, f"the bound of {name}")
        self.parameters = parameters.declared(self.oracle, self.node)
        self.judges = [each for each in (self.check, self.metrics, self.bound) if each]

    def task_asks(self, name: str) -> bool:
        return name in self.check.asks or (self.inputs is not None and name in self.inputs.asks)


@dataclass(frozen=True)
class Problem:
    """All that is fixed before the oracle is asked."""

    algorithm: Algorithm
    functions: Functions
    network: Network
    options: RunOptions
    conditions: Conditions
    params: Mapping[str, Any]
    sources: tuple[int, ...]
    """The sources of a broadcast. Every other task has one, its root."""

    @property
    def task(self) -> Task:
        return get_task(self.algorithm.task)

    @property
    def is_checked(self) -> bool:
        return self.task is not UNCHECKED

    @property
    def message(self) -> Message:
        return DEFAULT_MESSAGE if self.options.message is None else self.options.message

    @cached_property
    def depth(self) -> int:
        """The greatest distance from the sources: ecc."""
        return self.network.layers(self.sources).depth

    @cached_property
    def inputs(self) -> dict[int, Message]:
        given = {}
        if function := self.functions.inputs:
            given = _checked_inputs(function.role, function(self.network, facts=self.facts()))
        find = self.network.find
        own = {find(name): value for name, value in (self.options.inputs or {}).items()}
        inputs = {find(name): value for name, value in given.items()} | own
        return {node: value for node, value in inputs.items() if value is not None}

    def facts(self) -> dict[str, Callable[[], object]]:
        """What the user's functions may ask for before the run."""
        names, options = self.network.names, self.options
        usual_channel = str(self.conditions.channel) == str(channel_of(self.algorithm.channel))
        known = {
            **self.params,
            "root": names[self.sources[0]],
            "root_is_chosen": options.root is not None or options.sources is not None,
            "message": self.message,
            "seed": options.seed,
            "oracle": options.oracle,
            "repeat": options.repeat,
            "undisturbed": self.conditions.are_perfect and usual_channel and options.labels is None,
        }
        return {name: _constant(value) for name, value in known.items()} | {
            "sources": lambda: [names[source] for source in self.sources],
            "params": lambda: dict(self.params),
        }

    @property
    def node_params(self) -> dict[str, Any]:
        """The parameters that the node program takes, and would not have by default."""
        return {
            name: self.params[name]
            for name, argument in self.functions.node.asks.items()
            if argument.kind is argument.KEYWORD_ONLY
            and name in self.params
            and self.params[name] is not argument.default
        }

    @cached_property
    def repetition(self) -> Repetition:
        conditions = self.conditions
        loss, jam = conditions.loss, conditions.jam
        return Repetition.against(self.options.repeat, loss, jam, conditions.channel.beeps)

    def by_name(self, values: Mapping[int, Any]) -> dict[Hashable, Any]:
        names = self.network.names
        nodes = range(len(names)) if len(values) == len(names) else sorted(values)
        return dict(zip(map(names.__getitem__, nodes), map(values.__getitem__, nodes), strict=True))


def pose(algorithm: Algorithm, network: Network, options: RunOptions) -> Problem:
    """Refuses options that make no sense together, and a disconnected network for a task."""
    functions, task = Functions(algorithm), get_task(algorithm.task)
    if options.oracle is not None and "oracle" not in functions.oracle.asks:
        raise InputError(f"{algorithm.name} has its own oracle; there is none to choose")
    if options.message is not None and not functions.task_asks("message"):
        raise InputError("this task has no message to choose")
    if options.inputs and not task.takes_inputs:
        advice = "; a broadcast takes a message" * functions.task_asks("message")
        raise InputError(f"the task {task.name} takes no inputs{advice}")
    params = parameters.settle(algorithm.name, functions.parameters, options.params or {})
    sources = _sources(functions, network, options)
    if task is not UNCHECKED:
        require_connected(network, sources)
    conditions = _conditions(algorithm, network, options)
    return Problem(algorithm, functions, network, options, conditions, params, sources)


def channel_for(algorithm: Algorithm, options: RunOptions) -> Channel:
    channel = channel_of(options.channel, default=algorithm.channel)
    if channel.beeps and (options.collision_detection or algorithm.collision_detection):
        who = "you asked for" if options.collision_detection else f"{algorithm.name} needs"
        raise InputError(
            f"{who} collision detection, which makes no sense on the channel {channel}: one beep "
            "sounds like many; for a node to notice others while it beeps, use beep:sender=true"
        )
    return channel


def _sources(functions: Functions, network: Network, options: RunOptions) -> tuple[int, ...]:
    names = options.sources or ([] if options.root is None else [options.root])
    if not names and functions.root:
        names = [functions.root(network, facts={})]
    sources = tuple(dict.fromkeys(map(network.find, names))) or (0,)
    if len(sources) > 1 and not functions.task_asks("sources"):
        raise InputError("only a broadcast can have several sources")
    return sources


def _conditions(algorithm: Algorithm, network: Network, options: RunOptions) -> Conditions:
    def numbered(rounds: Mapping[Any, int] | None) -> dict[int, int]:
        return dict(sorted((network.find(name), round) for name, round in (rounds or {}).items()))

    channel = channel_for(algorithm, options)
    return Conditions(
        channel,
        bool(options.collision_detection or algorithm.collision_detection),
        sender_detection=has_sender_detection(channel, asked_for=algorithm.channel),
        loss=float(options.loss),
        jam=float(options.jam),
        crashes=numbered(options.crashes),
        wake={node: round for node, round in numbered(options.wake).items() if round > 1},
    )


def _checked_inputs(role: str, inputs: object) -> dict[Any, Message]:
    if not isinstance(inputs, Mapping):
        raise InputError(
            f"{role} must be a dict from nodes to messages, not {type(inputs).__name__}"
        )
    meter = MessageMeter()
    try:
        return {
            name: value for name, value in inputs.items() if value is not None and meter.bits(value)
        }
    except MessageError as error:
        raise InputError(f"{role}: {error}") from None


def _constant(value: object) -> Callable[[], object]:
    return lambda: value

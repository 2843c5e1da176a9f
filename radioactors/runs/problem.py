"""The problem of a run: its options, checked against the algorithm and put in node numbers."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from radioactors.algorithms.nodes.repeating import Repetition
from radioactors.algorithms.schemes import Oracle
from radioactors.claims.claims import Claim, Theorem, read_claim
from radioactors.medium.channels.channel import Channel, settings_of
from radioactors.medium.channels.specs import channel_of, has_sender_detection
from radioactors.medium.setup import Conditions
from radioactors.model.messages import DEFAULT_MESSAGE, Message, MessageError, MessageMeter
from radioactors.networks.connectivity import require_connected
from radioactors.networks.graph import Network
from radioactors.runs import parameters
from radioactors.runs.callbacks import BEFORE_THE_RUN, Callbacks, Facts
from radioactors.runs.measures import INFORMED_ROUND, FixedMeasures, named_settings, validate_names
from radioactors.runs.options import RunOptions
from radioactors.support.errors import InputError
from radioactors.tasks.algorithm import Algorithm
from radioactors.tasks.broadcast import STORED_MESSAGE
from radioactors.tasks.catalog import get_task
from radioactors.tasks.gather import own_names
from radioactors.tasks.random_inputs import InputOption
from radioactors.tasks.task import Task

_NEVER_PARAMETERS = (*parameters.FOR_ORACLES, "repeat", "undisturbed", "params")
UNCHECKED = Task("unchecked", lambda graph, outputs: True)
"""The task of a bare emulation, which takes any graph and any outputs."""


@dataclass
class Problem:
    """All that is fixed before the oracle is asked."""

    algorithm: Algorithm
    callbacks: Callbacks
    network: Network
    options: RunOptions
    conditions: Conditions
    params: Mapping[str, Any]
    sources: tuple[int, ...]
    """The sources of a broadcast. Every other task has one, its root."""
    claims: Sequence[Claim]
    """Those of the task, the algorithm and the run. A built-in's `theorems` are not among them."""
    inputs: dict[int, Message] = field(default_factory=dict)

    @property
    def task(self) -> Task:
        return self.callbacks.task

    @property
    def is_checked(self) -> bool:
        return self.task is not UNCHECKED

    @property
    def message(self) -> Message:
        return DEFAULT_MESSAGE if self.options.message is None else self.options.message

    @property
    def depth(self) -> int:
        """The greatest distance from the sources: ecc."""
        return self.network.layers(self.sources).depth

    @property
    def is_undisturbed(self) -> bool:
        """Whether the algorithm runs as it was designed to, so that its bound should hold."""
        options = self.options
        own_channel = self.algorithm.channel
        is_usual = options.channel is None or str(self.conditions.channel) == str(
            channel_of(own_channel)
        )
        return self.conditions.are_perfect and is_usual and options.asks_the_oracle

    @property
    def is_prepared_by_seed(self) -> bool:
        """Whether the labels or the inputs may depend on the seed."""
        oracle = self.callbacks.oracle
        inputs = self.callbacks.inputs
        # The built-in oracles all take a seed, but only Decay draws from it.
        is_built_in = isinstance(oracle.function, Oracle)
        oracle_draws = self.options.oracle == "decay" if is_built_in else "seed" in oracle.asks
        inputs_draw = inputs is not None and "seed" in inputs.asks
        return inputs_draw or (oracle_draws and self.options.asks_the_oracle)

    @property
    def is_prepared_by_users_code(self) -> bool:
        """Whether a user's function makes the labels or the inputs. It may differ at each call."""
        oracle = self.algorithm.label if self.options.asks_the_oracle else None
        return not all(map(_is_built_in, filter(None, [oracle, self.task.inputs])))

    @property
    def runs_users_code(self) -> bool:
        """Whether any user's code has a say in how the run ends."""
        parts = self.algorithm.node, self.task.check, self.conditions.channel
        return self.is_prepared_by_users_code or not all(map(_is_built_in, parts))

    @property
    def theorems(self) -> list[Theorem]:
        """What a built-in algorithm states of this run. It states nothing of a disturbed one."""
        options = self.options
        theorems = self.callbacks.theorems
        is_own_task = options.task is None or self.task is get_task(self.algorithm.task)
        if not (theorems and is_own_task and options.repeat == 1 and self.is_undisturbed):
            return []
        # A mean is stated only for the default parameters: ALOHA is as slow as its p makes it.
        apply = (each for each in theorems if not (options.params and read_claim(each).is_a_mean))
        return [each for each in apply if each.covers(len(self.network), options.oracle)]

    @cached_property
    def statistical_claims(self) -> list[Claim]:
        """Those that were given or, if there are none, a built-in algorithm's own."""
        given = [claim for claim in self.claims if claim.is_statistical]
        if given or not self.callbacks.has_statistical_theorems:
            return given
        return [claim for claim in map(read_claim, self.theorems) if claim.is_statistical]

    @cached_property
    def measures(self) -> FixedMeasures:
        """The values in a formula that are known before the run."""
        settings = named_settings(self.params, settings_of(self.conditions.channel))
        return FixedMeasures(self.network, self.sources, self.options, settings)

    def fact(self, name: str) -> object:
        """One of the things that the user's functions may ask for before the run."""
        is_parameter = name in self.params and name not in _NEVER_PARAMETERS
        return self.params[name] if is_parameter else _FACTS[name](self)

    @property
    def node_params(self) -> dict[str, Any]:
        """The parameters that the node program takes, and would not have by default."""
        return {
            name: self.params[name]
            for name, argument in self.callbacks.node.asks.items()
            if argument.kind is argument.KEYWORD_ONLY
            and name in self.params
            and self.params[name] is not argument.default
        }

    @property
    def repetition(self) -> Repetition:
        conditions = self.conditions
        return Repetition.against(
            self.options.repeat,
            conditions.loss,
            conditions.jam,
            conditions.channel.beeps,
            has_jammer=bool(conditions.jammed),
        )

    def by_name(self, values: Mapping[int, Any]) -> dict[Hashable, Any]:
        names = self.network.names
        nodes = range(len(names)) if len(values) == len(names) else sorted(values)
        return dict(zip(map(names.__getitem__, nodes), map(values.__getitem__, nodes), strict=True))


_FACTS: dict[str, Callable[[Problem], object]] = {
    "root": lambda problem: problem.network.names[problem.sources[0]],
    "sources": lambda problem: [problem.network.names[source] for source in problem.sources],
    "root_is_chosen": lambda p: p.options.root is not None or p.options.sources is not None,
    "message": lambda problem: problem.message,
    "seed": lambda problem: problem.options.seed,
    "oracle": lambda problem: problem.options.oracle,
    "repeat": lambda problem: problem.options.repeat,
    "frequencies": lambda problem: problem.options.frequencies,
    "undisturbed": lambda problem: problem.is_undisturbed,
    "params": lambda problem: dict(problem.params),
}


def build_problem(algorithm: Algorithm, network: Network, options: RunOptions) -> Problem:
    """Check the options against the algorithm and the network, and fix the run's conditions."""
    callbacks, params = validate_options(algorithm, options)
    claims = claims_of(callbacks, options)
    sources = _sources(callbacks, network, options)
    if callbacks.task is not UNCHECKED:
        require_connected(network, sources)
    conditions = _conditions(
        algorithm, network, options, () if callbacks.task is UNCHECKED else sources
    )
    problem = Problem(
        callbacks.algorithm, callbacks, network, options, conditions, params, sources, claims
    )
    problem.inputs = _inputs(problem)
    return problem


def validate_options(algorithm: Algorithm, options: RunOptions) -> tuple[Callbacks, dict[str, Any]]:
    """Check the options against the algorithm alone, and return its functions and parameters."""
    callbacks = Callbacks.of(algorithm, options.task)
    if options.oracle is not None and "oracle" not in callbacks.oracle.asks:
        raise InputError(f"{algorithm.name} has its own oracle; there is none to choose")
    if options.message is not None and not callbacks.task_asks("message"):
        raise InputError("this task has no message to choose")
    if options.inputs and not callbacks.task.takes_inputs:
        advice = "; a broadcast takes a message" if callbacks.task_asks("message") else ""
        raise InputError(f"the task {callbacks.task.name} takes no inputs{advice}")
    params = parameters.settle(algorithm.name, callbacks.parameters, options.params or {})
    if callbacks.claims or options.claims:
        settings = named_settings(params, settings_of(channel_for(algorithm, options)))
        validate_claims(callbacks, options, settings)
    return callbacks, params


def validate_claims(callbacks: Callbacks, options: RunOptions, settings: Collection[str]) -> None:
    for claim in claims_of(callbacks, options):
        known = [INFORMED_ROUND, f"metrics.{INFORMED_ROUND}"] if callbacks.is_a_broadcast else []
        validate_names(claim, settings, None if callbacks.metrics else known)


def claims_of(callbacks: Callbacks, options: RunOptions) -> list[Claim]:
    """The claims that a run must keep to be `ok`, each once."""
    if not (callbacks.claims or options.claims):
        return []
    return list(map(read_claim, dict.fromkeys([*callbacks.claims, *(options.claims or ())])))


def oracle_sees_inputs(callbacks: Callbacks, options: RunOptions) -> bool:
    """Whether the oracle is told the message or the inputs, and so may write them into labels."""
    oracle = callbacks.oracle
    if not options.asks_the_oracle:
        return False
    if isinstance(oracle.function, Oracle):  # These all take a message, and most ignore it.
        return oracle.function.task == STORED_MESSAGE.name
    sees_the_message = "message" in oracle.asks and callbacks.task_asks("message")
    return sees_the_message or "inputs" in oracle.needs


def _is_built_in(part: object) -> bool:
    return str(getattr(part, "__module__", "")).startswith("radioactors.")


def option_to_draw(callbacks: Callbacks, options: RunOptions) -> InputOption:
    """The option that may be drawn afresh, if the task has one and the user has not given it."""
    if options.message is not None or options.inputs:
        return None
    if callbacks.task_asks("message"):
        # A message that no node gets as its input is in the labels, which are then made for it.
        is_in_given_labels = not options.asks_the_oracle and callbacks.inputs is None
        return None if is_in_given_labels else "message"
    return "inputs" if callbacks.task.inputs is own_names else None


def _inputs(problem: Problem) -> dict[int, Message]:
    """The task's inputs, overruled by the run's own."""
    network = problem.network
    given = {}
    if function := problem.callbacks.inputs:
        facts = Facts({*BEFORE_THE_RUN, *problem.params}, problem.fact)
        given = _checked_inputs(function.role, function(network, facts=facts))
    inputs: dict[int, Message | None] = {network.find(name): value for name, value in given.items()}
    for name, value in (problem.options.inputs or {}).items():
        inputs[network.find(name)] = value
    return {node: value for node, value in inputs.items() if value is not None}


def channel_for(algorithm: Algorithm, options: RunOptions) -> Channel:
    channel = channel_of(options.channel, default=algorithm.channel)
    if channel.beeps and (options.collision_detection or algorithm.collision_detection):
        who = "you asked for" if options.collision_detection else f"{algorithm.name} needs"
        raise InputError(
            f"{who} collision detection, which makes no sense on the channel {channel}: one beep "
            "sounds like many; for a node to notice others while it beeps, use beep:sender=true"
        )
    return channel


def _sources(callbacks: Callbacks, network: Network, options: RunOptions) -> tuple[int, ...]:
    names = options.sources or ([] if options.root is None else [options.root])
    if not names and callbacks.root:
        names = [callbacks.root(network, facts=Facts((), str))]
    sources = tuple(dict.fromkeys(map(network.find, names))) or (0,)
    if len(sources) > 1 and not callbacks.task_asks("sources"):
        raise InputError("only a broadcast can have several sources")
    return sources


def _conditions(
    algorithm: Algorithm, network: Network, options: RunOptions, sources: Sequence[int]
) -> Conditions:
    def numbered(rounds: Mapping[Any, int] | None) -> dict[int, int]:
        if not rounds:
            return {}
        return dict(sorted((network.find(name), round) for name, round in rounds.items()))

    channel = channel_for(algorithm, options)
    wake = numbered(options.wake)
    if options.dormant:
        wake = dict(sorted((dict.fromkeys(sources, 1) | wake).items()))
        if not wake:
            raise InputError(
                "with dormant=True nobody would start; say who does, as in wake={0: 1}"
            )
    elif wake:
        wake = {node: round for node, round in wake.items() if round > 1}
    return Conditions(
        channel,
        bool(options.collision_detection or algorithm.collision_detection),
        sender_detection=has_sender_detection(channel, asked_for=algorithm.channel),
        loss=float(options.loss),
        jam=float(options.jam),
        crashes=numbered(options.crashes),
        jammed=frozenset(options.jammed or ()),
        wake=wake,
        dormant=bool(options.dormant),
        frequencies=options.frequencies,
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

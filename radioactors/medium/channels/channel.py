"""`Channel`, and how the medium, which numbers the nodes, talks to one, which names them."""

import inspect
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from numbers import Real
from random import Random
from typing import Any, Final, Protocol, Self, TypeAlias

from radioactors.model.radio import COLLISION
from radioactors.support.errors import InputError, blamed_on

JAMMED: Final = -1
"""Stands in for the sender where there is a collision."""

Arrivals: TypeAlias = dict[int, int]
"""For each node that something reaches, the sender or `JAMMED`."""

Rule: TypeAlias = Callable[[int, Collection[int]], Arrivals]
"""From a round and its transmitters to what arrives."""


class RunLayout(Protocol):
    """What a channel is told of a run. It is the part of a `Setup` with no label and no input."""

    neighbors: Sequence[Sequence[int]]
    graph_nodes: Sequence[Hashable]
    ranks: Sequence[int]
    seed: int

    @property
    def graph(self) -> Callable[[], Any]: ...

    @property
    def is_clique(self) -> bool: ...


class Channel:
    """The rule of reception. Subclass it, write `hear`, and pass an instance as ``channel=``.

    A channel decides who hears whom. It never sees a label, or what a message says. Collision
    detection, loss, jamming, crashes and late starts are applied to its answer by the medium.

    >>> import radioactors as ra
    >>> class Capture(ra.Channel):
    ...     '''Of several transmitting neighbours, the first is heard.'''
    ...     def hear(self, round, transmitters):
    ...         return {v: u for u in reversed(transmitters) for v in self.graph[u]}
    >>> async def node(radio, label):
    ...     return await (radio.transmit(label) if label else radio.listen())
    >>> ra.emulate("path:3", node, {0: "0", 1: "", 2: "1"}, channel=Capture()).outputs[1]
    '0'
    """

    directed = False
    """Whether the network keeps its directions, and so comes as a ``networkx.DiGraph``."""
    beeps = False
    """Whether a listener hears only `True`, and never what was sent."""
    sender_detection = False
    """Whether a transmitter that something reaches is told so, by `COLLISION`."""
    perfect = False
    """Whether a node that raises or never stops is an error, and not just counted."""

    every_round = False
    """Whether `hear` is called in silent rounds too, with no transmitters. A channel with a state,
    such as a jammer with a budget, may need that. No rounds can then be skipped."""

    graph: Any
    """A copy of the network, as a NetworkX graph."""
    random: Random
    """The channel's own coins, from the run's seed."""
    current_frequency = 0
    """In a run with several frequencies, `hear` is called for each. This says for which."""

    _settings: Mapping[str, Any] = {}
    _is_memoryless = False

    def __new__(cls, *arguments: Any, **keywords: Any) -> Self:
        """Keep the constructor's plain arguments, which tell one channel of a kind from another."""
        channel = super().__new__(cls)
        if cls.__init__ is not object.__init__:
            with suppress(TypeError):  # wrong arguments are for `__init__` to refuse
                given = inspect.signature(cls.__init__).bind(channel, *arguments, **keywords)
                given.apply_defaults()
                values = islice(given.arguments.items(), 1, None)
                settings = {k: v for k, v in values if isinstance(v, Real | str)}
                vars(channel)["_settings"] = settings
        elif arguments or keywords:
            raise TypeError(f"{cls.__name__}() takes no arguments")
        return channel

    def __str__(self) -> str:
        """Its name in summaries, traces and sweeps."""
        return type(self).__name__

    def start(self) -> None:
        """Called before each run, once `graph` and `random` are set. Reset all state here.

        A run is played again to view or audit it, and must then go the same way. To refuse the
        network, raise an `InputError`.
        """

    def hear(self, round: int, transmitters: Sequence[Any]) -> Mapping[Any, Hashable]:
        """For each node that something reaches: the one transmitter it hears, or `COLLISION`.

        This is called for each round in which somebody transmits, unless `every_round` is set. The
        transmitters are in the network's order. Nodes that are not listening may be left in the
        answer.
        """
        raise NotImplementedError("a channel needs a method hear(self, round, transmitters)")

    def delivery(self, sender: Any, listener: Any) -> float:
        """The probability that what `hear` lets through is not lost. By default 1."""
        return 1.0

    def _connect(self, setup: RunLayout) -> Rule:
        """Start the channel for a run, and return `hear` in terms of the medium's node numbers."""
        self.graph = setup.graph()
        self.random = _rng(setup)
        names = _names(setup)
        with blamed_on(f"the channel {self}", may_refuse=True):
            self.start()
        numbers: dict[Hashable, int] = {name: node for node, name in enumerate(names)}

        def rule(round: int, transmitters: Collection[int]) -> Arrivals:
            senders: dict[Hashable, int] = {
                names[node]: node for node in sorted(transmitters, key=setup.ranks.__getitem__)
            }
            with blamed_on(f"the channel {self}"):
                heard = self.hear(round, list(senders))
            senders[COLLISION] = JAMMED
            try:
                return {numbers[v]: senders[u] for v, u in heard.items() if u is not None}
            except (AttributeError, KeyError, TypeError) as error:
                raise InputError(
                    f"in round {round} the channel {self} did not return a dict from nodes to "
                    f"transmitters of that round or ra.COLLISION ({error!r})"
                ) from None

        return rule


# The medium's view of a channel. These are functions so that `Channel` shows only what users write.


def connect(channel: Channel, setup: RunLayout) -> Rule:
    """Start the channel for a run, and return its rule in terms of the medium's node numbers."""
    return channel._connect(setup)  # noqa: SLF001


def is_memoryless(channel: Channel) -> bool:
    """Whether the channel need not be asked about a round whose answer nobody needs."""
    return channel._is_memoryless  # noqa: SLF001


def settings_of(channel: Channel) -> Mapping[str, Any]:
    """The numbers and texts with which the channel was made."""
    return channel._settings  # noqa: SLF001


def full_name(channel: Channel) -> str:
    """The name with the settings added, unless the class chose its own name with `__str__`."""
    has_own_name = type(channel).__str__ is not Channel.__str__
    return str(channel) if has_own_name else with_settings(str(channel), settings_of(channel))


def has_used_chance(channel: Channel, setup: RunLayout) -> bool:
    """Whether the channel left anything to chance in the run that has just ended."""
    if type(channel).delivery is not Channel.delivery:
        return True
    return hasattr(channel, "random") and channel.random.getstate() != _rng(setup).getstate()


def delivery_of(channel: Channel, setup: RunLayout) -> Callable[[int, int], float] | None:
    """The channel's `delivery` in terms of node numbers, or `None` if it loses nothing."""
    if type(channel).delivery is Channel.delivery:
        return None
    names = _names(setup)

    def delivery(sender: int, listener: int) -> float:
        with blamed_on(f"the channel {channel}"):
            return float(channel.delivery(names[sender], names[listener]))

    return delivery


def with_settings(name: str, settings: Mapping[str, Any]) -> str:
    words = ", ".join(f"{key}={value}" for key, value in settings.items())
    return f"{name}({words})" if words else name


def told_apart(channels: Iterable[tuple[str, Any, Mapping[str, Any]]]) -> dict[Any, str]:
    """Return a different name for each digest, given each channel's name, digest and settings.

    Channels that share a name get their settings added or, if those are the same too, a number.
    """
    namesakes: dict[str, dict[Any, str]] = {}
    for name, digest, settings in channels:
        namesakes.setdefault(name, {})[digest] = with_settings(name, settings)
    names = {}
    for name, described in namesakes.items():
        are_distinct = len(set(described.values())) == len(described)
        for number, (digest, text) in enumerate(described.items(), start=1):
            if len(described) == 1:
                names[digest] = name
            elif are_distinct:
                names[digest] = text
            else:
                names[digest] = f"{text} #{number}"
    return names


def _rng(setup: RunLayout) -> Random:
    return Random(f"channel {setup.seed}")


def _names(setup: RunLayout) -> list[Hashable]:
    """The nodes' names in the channel's graph, even if an audit has renamed them for the run."""
    return [setup.graph_nodes[rank] for rank in setup.ranks]

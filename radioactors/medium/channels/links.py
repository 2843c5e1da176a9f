"""The channels on which a transmission travels along the network's links."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from itertools import islice
from numbers import Real
from typing import Any, Self, TypeVar

from radioactors.medium.channels.channel import JAMMED, Arrivals, Channel, Rule, RunLayout
from radioactors.model.radio import COLLISION
from radioactors.support.errors import InputError

Node = TypeVar("Node")


def only_transmitter(
    neighbors: Any, transmitters: Iterable[Node], collision: Any
) -> dict[Node, Any]:
    """The paper's rule: each node hears its only transmitting neighbour."""
    heard: dict[Node, Any] = {}
    for sender in transmitters:
        for node in neighbors[sender]:
            heard[node] = collision if node in heard else sender
    return heard


def first_transmitter(neighbors: Any, transmitters: Sequence[Node]) -> dict[Node, Node]:
    """Beeps do not collide. The first neighbour that beeps stands for them all."""
    return {node: sender for sender in transmitters[::-1] for node in neighbors[sender]}


class _PlainChannel(Channel):
    """The base of the channels `radio` and `beep`, whose one setting is part of their name."""

    perfect = True
    _is_memoryless = True

    def __new__(cls, sender: bool = False) -> Self:
        return object.__new__(cls)  # which spares a tiny run the cost of inspecting a signature

    def __init__(self, sender: bool = False) -> None:
        self.sender_detection = sender


class RadioChannel(_PlainChannel):
    """The paper's channel, on which a listener hears its only transmitting neighbour."""

    def __str__(self) -> str:
        return "radio:sender=true" if self.sender_detection else "radio"

    def hear(self, round: int, transmitters: Sequence[Any]) -> Mapping[Any, Hashable]:
        return only_transmitter(self.graph.adj, transmitters, COLLISION)

    def _connect(self, setup: RunLayout) -> Rule:
        """The same rule on the medium's own numbers, which spares translating every name."""

        def rule(round: int, transmitters: Collection[int]) -> Arrivals:
            return only_transmitter(setup.neighbors, transmitters, JAMMED)

        def on_a_clique(round: int, transmitters: Collection[int]) -> Arrivals:
            """Any three transmitters already make a collision everywhere."""
            return rule(round, list(islice(transmitters, 3)))

        return on_a_clique if setup.is_clique else rule


class BeepChannel(_PlainChannel):
    """The channel on which a listener learns only whether some neighbour transmits."""

    beeps = True

    def __str__(self) -> str:
        return "beep:sender=true" if self.sender_detection else "beep"

    def hear(self, round: int, transmitters: Sequence[Any]) -> Mapping[Any, Hashable]:
        return first_transmitter(self.graph.adj, transmitters)

    def _connect(self, setup: RunLayout) -> Rule:
        # On a clique, every node hears one of the first two that beep.
        enough = 2 if setup.is_clique else None

        def rule(round: int, transmitters: Collection[int]) -> Arrivals:
            in_order = sorted(transmitters, key=setup.ranks.__getitem__)
            return first_transmitter(setup.neighbors, in_order[:enough])

        return rule


class DirectedChannel(Channel):
    """The radio channel on a network whose links go one way."""

    directed = True

    def __str__(self) -> str:
        return "directed"

    def start(self) -> None:
        self._links = dict(self.graph.adjacency())

    def hear(self, round: int, transmitters: Sequence[Any]) -> Mapping[Any, Hashable]:
        return only_transmitter(self._links, transmitters, COLLISION)


class MeasuredChannel(DirectedChannel):
    """A directed channel on which each link delivers with the probability in its ``prr``."""

    def __str__(self) -> str:
        return "measured"

    def start(self) -> None:
        super().start()
        for sender, listener, prr in self.graph.edges(data="prr"):
            if isinstance(prr, bool) or not isinstance(prr, Real) or not 0 <= float(prr) <= 1:
                has = "has none" if prr is None else f"has {prr!r}"
                raise InputError(
                    "the channel measured needs a delivery ratio from 0 to 1 on every link, as the "
                    f"attribute or column `prr`; the link {sender!r} -> {listener!r} {has}"
                )

    def delivery(self, sender: Any, listener: Any) -> float:
        return float(self._links[sender][listener]["prr"])

"""TopRec: every node learns the whole graph, and its own place in it.

An acknowledged broadcast gives each node an identifier. Then the nodes take turns, by colour, to
tell their neighbours who they are. The root gathers these neighbourhoods, and broadcasts them all.

Source: Section 5.2 of the paper.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, Self, TypeAlias

from radioactors.algorithms.nodes import identifiers
from radioactors.algorithms.nodes.bfs import (
    BFS,
    BfsLabel,
    acknowledged_broadcast,
    broadcast,
    gather,
)
from radioactors.algorithms.nodes.hearing import hear_all
from radioactors.algorithms.nodes.piles import contents
from radioactors.model.labels import LabelReader, flags, number
from radioactors.model.messages import Message
from radioactors.model.outputs import Neighborhood, Topology
from radioactors.model.radio import Radio

Teller: TypeAlias = Callable[[Neighborhood], Message | None]
"""What a node reports to the root, given its neighbourhood. Gossip reports its input instead."""


class TopRecLabel(NamedTuple):
    """A node's label in TopRec: its BFS label, and the colour that gives it a turn."""

    tree: BfsLabel
    color: int
    """Differs from that of every node within distance two. At most Δ², so it takes 2x bits."""
    last_color: int | None
    """The greatest colour in the network. Only the root has it."""

    def pack(self) -> str:
        width = 2 * self.tree.max_degree.bit_length()
        last_color = "" if self.last_color is None else number(self.last_color, width)
        root = flags(self.tree.root)  # first, since it decides how the length gives the widths
        return root + BFS.pack(self.tree) + number(self.color, width) + last_color

    @classmethod
    def read(cls, bits: str) -> Self:
        reader = LabelReader(bits)
        root = reader.flag()
        # The tree's label has three flags and three numbers of x bits, and a colour has 2x bits.
        width = (reader.remaining - 3) // (7 if root else 5)
        tree = BFS.read(reader.bits(3 + 3 * width))
        color = reader.number(2 * width)
        return cls(tree, color, reader.number(2 * width) if root else None)


class Greeting(NamedTuple):
    """The message in which a node tells its neighbours its identifier."""

    procedure: str
    identifier: str


async def meet_neighbors(
    radio: Radio, identifier: str, color: int, last_color: int
) -> Neighborhood:
    """Learn the neighbours' identifiers. The nodes of each colour send theirs in one round."""
    start = radio.round
    greetings = await hear_all(radio, Greeting, "neighbors", until=start + color)
    await radio.transmit(Greeting("neighbors", identifier))
    greetings += await hear_all(radio, Greeting, "neighbors", until=start + last_color + 1)
    return Neighborhood(identifier, tuple(greeting.identifier for greeting in greetings))


async def exchange(radio: Radio, label: TopRecLabel, tell: Teller) -> tuple[str, Any]:
    """Returns this node's identifier, and what every node had to `tell` of its neighbourhood."""
    extend = partial(identifiers.child_of, slot=label.tree.gather_slot)
    place = await acknowledged_broadcast(
        radio, label.tree, identifiers.ROOT, extend, label.last_color
    )
    neighborhood = await meet_neighbors(radio, place.value, label.color, last_color=place.remark)
    pile = await gather(radio, label.tree, place, tell(neighborhood))
    result = await broadcast(
        radio, label.tree, "result", contents(pile) if label.tree.root else None
    )
    return neighborhood.identifier, result.value


async def toprec(radio: Radio, bits: str) -> Topology:
    """Output the graph and this node's position, in O(ecc·Δ + min(n, Δ²)) rounds."""
    return Topology(*await exchange(radio, TopRecLabel.read(bits), lambda seen: seen))

"""BroadcastBFS, AckBrBFS and GatherBFS: one BFS layer at a time, in phases of Δ rounds.

Source: Section 5.1 of the paper.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, Self

from radioactors.model.labels import LabelReader, flags, number
from radioactors.model.messages import Message
from radioactors.model.outputs import Acknowledged
from radioactors.model.radio import Radio
from radioactors.nodes import identifiers
from radioactors.nodes.hearing import hear, hear_all
from radioactors.nodes.piles import Pile, contents, merge, pile_of


class BfsLabel(NamedTuple):
    root: bool
    leaf: bool
    """Has no children in the BFS tree."""
    on_path: bool
    """On the path from the root to one deepest leaf."""
    max_degree: int
    broadcast_slot: int
    """The paper's b: when in its layer's phase this node transmits to its children."""
    gather_slot: int
    """The paper's g: when in its layer's phase this node transmits to its parent."""

    def pack(self) -> str:
        width = self.max_degree.bit_length()
        numbers = (self.max_degree, self.broadcast_slot, self.gather_slot)
        return flags(self.root, self.leaf, self.on_path) + "".join(
            [number(value, width) for value in numbers]
        )

    @classmethod
    def read(cls, reader: LabelReader, width: int | None = None) -> Self:
        """Read the numbers at `width`, or by default as filling the rest of the label."""
        root, leaf, on_path = reader.flags(3)
        if width is None:
            width = reader.remaining // 3
        max_degree, broadcast_slot, gather_slot = (reader.number(width) for _ in range(3))
        return cls(root, leaf, on_path, max_degree, broadcast_slot, gather_slot)


class Wave(NamedTuple):
    procedure: str
    start: int
    value: Any


class Acknowledgement(NamedTuple):
    procedure: str
    depth: int


class Summary(NamedTuple):
    depth: int
    remark: Any


class Report(NamedTuple):
    procedure: str
    sender: str
    pile: Pile


class Reached(NamedTuple):
    value: Any
    start: int
    layer: int


class BfsPlace(NamedTuple):
    """What a node knows after an acknowledged broadcast."""

    value: Any
    layer: int
    depth: int
    remark: Any


async def broadcast(
    radio: Radio,
    label: BfsLabel,
    procedure: str,
    value: Message | None,
    adapt: Callable[[Any], Message] | None = None,
) -> Reached:
    """Spread the root's `value`. Each other node may `adapt` it before passing it on."""
    start, layer = radio.round, 0
    if not label.root:
        _, start, heard = await hear(radio, Wave, procedure)
        layer = (radio.round - 1 - start) // label.max_degree + 1
        value = adapt(heard) if adapt else heard
    if not label.leaf:
        await radio.sleep(start + layer * label.max_degree + label.broadcast_slot)
        await radio.transmit(Wave(procedure, start, value))
    return Reached(value, start, layer)


async def acknowledged_broadcast(
    radio: Radio,
    label: BfsLabel,
    value: Message | None,
    adapt: Callable[[Any], Message] | None = None,
    remark: Message | None = None,
) -> BfsPlace:
    """Broadcast `value`, then the tree's depth and the root's `remark`. All return together."""
    value, start, layer = await broadcast(radio, label, "broadcast", value, adapt)
    depth = layer
    if label.on_path:
        if label.leaf:
            await radio.sleep(start + depth * label.max_degree)
        else:
            depth = (await hear(radio, Acknowledgement, "acknowledge")).depth
        if not label.root:
            await radio.transmit(Acknowledgement("acknowledge", depth))
    second = await broadcast(radio, label, "depth", Summary(depth, remark))
    depth, remark = second.value
    await radio.sleep(second.start + depth * label.max_degree)
    return BfsPlace(value, layer, depth, remark)


async def assign_identifiers(
    radio: Radio, label: BfsLabel, remark: Message | None = None
) -> BfsPlace:
    """An acknowledged broadcast after which each node's value is its own identifier."""
    extend = partial(identifiers.child_of, slot=label.gather_slot)
    return await acknowledged_broadcast(radio, label, identifiers.ROOT, extend, remark)


async def gather(radio: Radio, label: BfsLabel, place: BfsPlace, item: Message | None) -> Pile:
    """Send up the items of this node's subtree, and return them. Follows `assign_identifiers`."""
    identifier = place.value
    own_phase = radio.round + (place.depth - place.layer) * label.max_degree
    piles = [pile_of(item)]
    if not label.leaf:
        await radio.sleep(own_phase - label.max_degree)
        for report in await hear_all(radio, Report, "gather", until=own_phase):
            if identifiers.parent_of(report.sender) == identifier:
                piles.append(report.pile)
    pile = merge(piles)
    if not label.root:
        await radio.sleep(own_phase + label.gather_slot)
        await radio.transmit(Report("gather", identifier, pile))
    return pile


async def broadcast_bfs(radio: Radio, bits: str) -> object:
    """Output the root's message, within ecc·Δ rounds."""
    label = BfsLabel.read(LabelReader(bits))
    return (await broadcast(radio, label, "broadcast", radio.input)).value


async def ack_bfs(radio: Radio, bits: str) -> Acknowledged:
    """Output the root's message and this node's layer, after exactly 2·ecc·Δ + ecc rounds."""
    label = BfsLabel.read(LabelReader(bits))
    place = await acknowledged_broadcast(radio, label, radio.input)
    parent_layer = None if label.root else place.layer - 1
    return Acknowledged(place.value, place.layer, parent_layer, place.depth)


async def gather_bfs(radio: Radio, bits: str) -> tuple[Message, ...] | None:
    """Output, at the root, every node's input, after 3·ecc·Δ + ecc rounds."""
    label = BfsLabel.read(LabelReader(bits))
    place = await assign_identifiers(radio, label)
    pile = await gather(radio, label, place, radio.input)
    return contents(pile) if label.root else None

"""BroadcastBFS, AckBrBFS and GatherBFS: one BFS layer at a time, in phases of Δ rounds.

Each layer has a phase of its own, and each node a slot within its layer's phase. The oracle picks
the slots so that no message between a parent and its child meets a collision.

Source: Section 5.1 of the paper.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from radioactors.algorithms.nodes.hearing import hear, hear_all
from radioactors.algorithms.nodes.piles import Pile, contents, merge, pile_of
from radioactors.model.layouts import Layout
from radioactors.model.messages import Message
from radioactors.model.outputs import Acknowledged
from radioactors.model.radio import Radio


class BfsLabel(NamedTuple):
    """A node's role in the BFS tree, and its slots for broadcasting and gathering."""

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


BFS = Layout(BfsLabel)


class Wave(NamedTuple):
    """A broadcast message, which moves away from the root one layer in each phase."""

    procedure: str
    start: int
    value: Any


class Acknowledgement(NamedTuple):
    """The message that carries the tree's depth back to the root."""

    procedure: str
    depth: int


class Summary(NamedTuple):
    """What the root broadcasts after the acknowledgement: the depth, and the caller's value."""

    depth: int
    remark: Any


class Report(NamedTuple):
    """A message that carries what a node has gathered to its parent."""

    procedure: str
    parent_slot: int
    pile: Pile


class Reached(NamedTuple):
    """What a node knows after a broadcast that began in round `start`."""

    value: Any
    start: int
    layer: int
    parent_slot: int


class BfsPlace(NamedTuple):
    """What a node knows after an acknowledged broadcast."""

    value: Any
    layer: int
    depth: int
    parent_slot: int
    remark: Any


async def broadcast(
    radio: Radio,
    label: BfsLabel,
    procedure: str,
    value: Message | None,
    adapt: Callable[[Any], Message] | None = None,
) -> Reached:
    """Spread the root's `value`. Each other node may `adapt` it before passing it on."""
    start = radio.round
    layer = 0
    parent_slot = 0
    if not label.root:
        _, start, heard = await hear(radio, Wave, procedure)
        # The round in which the message came tells which phase and slot the parent has.
        parent_layer, parent_slot = divmod(radio.round - 1 - start, label.max_degree)
        layer = parent_layer + 1
        value = adapt(heard) if adapt else heard
    if not label.leaf:
        await radio.sleep(start + layer * label.max_degree + label.broadcast_slot)
        await radio.transmit(Wave(procedure, start, value))
    return Reached(value, start, layer, parent_slot)


async def acknowledged_broadcast(
    radio: Radio,
    label: BfsLabel,
    value: Message | None,
    adapt: Callable[[Any], Message] | None = None,
    remark: Message | None = None,
) -> BfsPlace:
    """Broadcast `value`, then the tree's depth and the root's `remark`. All return together."""
    value, start, layer, parent_slot = await broadcast(radio, label, "broadcast", value, adapt)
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
    return BfsPlace(value, layer, depth, parent_slot, remark)


async def gather(radio: Radio, label: BfsLabel, place: BfsPlace, item: Message | None) -> Pile:
    """Send up the items of this node's subtree, and return them.

    A report is addressed by the parent's broadcast slot. No other neighbour in the parent's layer
    has that slot, or the two would have collided at this node during the broadcast.
    """
    own_phase = radio.round + (place.depth - place.layer) * label.max_degree
    piles = [pile_of(item)]
    if not label.leaf:
        await radio.sleep(own_phase - label.max_degree)
        for report in await hear_all(radio, Report, "gather", until=own_phase):
            if report.parent_slot == label.broadcast_slot:
                piles.append(report.pile)
    pile = merge(piles)
    if not label.root:
        await radio.sleep(own_phase + label.gather_slot)
        await radio.transmit(Report("gather", place.parent_slot, pile))
    return pile


async def broadcast_bfs(radio: Radio, bits: str) -> object:
    """Output the root's message, within ecc·Δ rounds."""
    label = BFS.read(bits)
    return (await broadcast(radio, label, "broadcast", radio.input)).value


async def ack_bfs(radio: Radio, bits: str) -> Acknowledged:
    """Output the root's message and this node's layer, after exactly 2·ecc·Δ + ecc rounds."""
    label = BFS.read(bits)
    place = await acknowledged_broadcast(radio, label, radio.input)
    parent_layer = None if label.root else place.layer - 1
    return Acknowledged(place.value, place.layer, parent_layer, place.depth)


async def gather_bfs(radio: Radio, bits: str) -> tuple[Message, ...] | None:
    """Output, at the root, every node's input, after 3·ecc·Δ + ecc rounds."""
    label = BFS.read(bits)
    place = await acknowledged_broadcast(radio, label, True)
    pile = await gather(radio, label, place, radio.input)
    return contents(pile) if label.root else None

"""AuxiliarySD: size discovery from three bits of n at each node of a subtree of degree x.

First the root learns x from some of its neighbours, its helpers, and broadcasts it. That builds a
tree, and tells every node how many slots a parent needs to hear its children. Then the bits of n
are collected at the root, which broadcasts n.

Source: Section 3.1 of the paper.
"""

from typing import NamedTuple, Self

from radioactors.algorithms.nodes.collect import collect
from radioactors.algorithms.nodes.exec_ack import (
    ACK,
    AckLabel,
    acknowledged_broadcast,
    wait_for_all,
)
from radioactors.algorithms.nodes.executor import broadcast
from radioactors.model.labels import LabelReader, flags, number
from radioactors.model.radio import Radio

SHARE_BITS = 3


class AuxiliaryLabel(NamedTuple):
    """A node's label in AuxiliarySD."""

    root: bool
    tree: AckLabel
    degree_bit: bool
    """At a helper, its bit of Δ."""
    share: str
    """Up to three bits of n. Empty outside the subtree."""
    degree_slot: int
    """At the root, x. At its i-th helper, i: the round in which to send a bit of Δ. Else 0."""
    child_index: int
    """This node's number among its parent's children in the subtree, from 1. Otherwise 0."""

    def pack(self) -> str:
        width = max(self.degree_slot, self.child_index).bit_length()
        return (
            flags(self.root)
            + ACK.pack(self.tree)
            + flags(self.degree_bit)
            + ("1" + self.share).zfill(SHARE_BITS + 1)  # the first 1 marks where the share begins
            + number(self.degree_slot, width)
            + number(self.child_index, width)
        )

    @classmethod
    def read(cls, bits: str) -> Self:
        reader = LabelReader(bits)
        root = reader.flag()
        tree = ACK.read(reader.bits(5))
        degree_bit = reader.flag()
        share = reader.bits(SHARE_BITS + 1).partition("1")[2]
        width = reader.remaining // 2
        return cls(root, tree, degree_bit, share, reader.number(width), reader.number(width))


class DegreeBit(NamedTuple):
    """A helper's message to the root, with its bit of Δ."""

    procedure: str
    bit: bool


async def learn_degree(radio: Radio, label: AuxiliaryLabel) -> int | None:
    """The root's helpers spell Δ, highest bit first. Only the root returns it.

    A root with fewer than x neighbours takes the missing low bits as 0: only the length matters.
    """
    if label.root:
        degree = 0
        for _ in range(label.degree_slot):
            heard = await radio.listen()
            degree = 2 * degree + (isinstance(heard, DegreeBit) and heard.bit)
        return degree
    if label.degree_slot:
        await radio.sleep(radio.round + label.degree_slot - 1)
        await radio.transmit(DegreeBit("degree", label.degree_bit))
    return None


async def discover_size(radio: Radio, label: AuxiliaryLabel, together: bool = False) -> int:
    """Find n. With `together`, all nodes return in the same round."""
    degree = await learn_degree(radio, label)
    place = await acknowledged_broadcast(radio, label.tree, degree)
    slots = place.informed.value.bit_length()
    bits = await collect(radio, place, label.share, label.child_index, slots) if label.share else ""
    size = int(bits, 2) if label.root else None
    result = await broadcast(radio, label.tree.broadcast, "result", size)
    if together:
        await wait_for_all(radio, result, place)
    return int(result.value)


async def auxiliary_sd(radio: Radio, bits: str) -> int:
    """Output n, in O(t·x) rounds."""
    return await discover_size(radio, AuxiliaryLabel.read(bits))

"""TimedGossip: the inputs go up a tree, and then come down it in a timed broadcast.

The leaves start at once. A report is addressed to the sender's parent by a small number, which no
other neighbour of the sender answers to. Where FastTopRec would be the faster, its waves carry the
inputs instead.
"""

from typing import Any, NamedTuple, Self

from radioactors.algorithms.nodes import fast_toprec
from radioactors.algorithms.nodes.fast_toprec import FastTopRecLabel
from radioactors.algorithms.nodes.hearing import hear
from radioactors.algorithms.nodes.piles import Pile, contents, merge, pile_of
from radioactors.algorithms.nodes.timed_broadcast import relay
from radioactors.model.labels import LabelReader, flags, gamma, nth, place_of
from radioactors.model.layouts import Layout
from radioactors.model.radio import Radio


class TreeLabel(NamedTuple):
    """A node's addresses and delays in TimedGossip's tree."""

    last: bool
    """Reports after all its siblings."""
    parent_address: int
    """The parent's `address`. The root has no parent, and has 0 here."""
    address: int
    """The number, from 1, that this node's children put on their reports. A leaf has 0."""
    relay_delay: int | None
    """Between hearing the final broadcast and passing it on. `None` at a leaf."""
    report_delay: int
    """Between hearing the last child, or at a leaf the start, and reporting."""

    def pack(self) -> str:
        relay_delay = "" if self.relay_delay is None else gamma(self.relay_delay)
        addresses = gamma(self.parent_address) + gamma(self.address)
        return flags(self.last) + addresses + relay_delay + nth(self.report_delay)

    @classmethod
    def read(cls, bits: str) -> Self:
        reader = LabelReader(bits)
        last = reader.flag()
        parent_address = reader.gamma()
        address = reader.gamma()
        relay_delay = reader.gamma() if address else None
        return cls(
            last, parent_address, address, relay_delay, place_of(reader.bits(reader.remaining))
        )


class GossipLabel(NamedTuple):
    """A node's label in TimedGossip: one for the tree, or else FastTopRec's."""

    variant: TreeLabel | FastTopRecLabel


GOSSIP = Layout(GossipLabel)


class Report(NamedTuple):
    """A message that carries the inputs of a node's subtree to its parent."""

    procedure: str
    address: int
    last: bool
    pile: Pile


async def gather(radio: Radio, label: TreeLabel) -> tuple[Any, ...] | None:
    """Wait for the children's reports, then report to the parent. The root returns all inputs."""
    piles = [pile_of(radio.input)]
    is_complete = not label.address
    while not is_complete:
        report = await hear(radio, Report, "gather")
        if report.address == label.address:
            piles.append(report.pile)
            is_complete = report.last
    if not label.parent_address:
        return contents(merge(piles))
    await radio.sleep(radio.round + label.report_delay)
    await radio.transmit(Report("gather", label.parent_address, label.last, merge(piles)))
    return None


async def timed_gossip(radio: Radio, bits: str) -> object:
    """Output every node's input, in no more rounds than FastTopRec."""
    label = GOSSIP.read(bits).variant
    if isinstance(label, FastTopRecLabel):
        _, inputs = await fast_toprec.exchange(radio, label, lambda _: radio.input)
        return inputs
    return await relay(radio, label.relay_delay, "result", await gather(radio, label))

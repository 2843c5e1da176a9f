"""FastTopRec: topology recognition in three waves, with no empty slots.

Identifiers spread from the root, reports come back, and the map spreads. Nothing is in phases: a
label gives each of its node's transmissions as a delay after the event that sets it off. So reports
come back from near branches while identifiers still spread in far ones. Of any two neighbours, the
one that reports later hears the other's report, which is how every edge becomes known.
"""

from itertools import count
from operator import le
from typing import Any, NamedTuple, Self

from radioactors.algorithms.nodes import identifiers, toprec
from radioactors.algorithms.nodes.hearing import hear, hear_all
from radioactors.algorithms.nodes.piles import Pile, contents, merge, pile_of
from radioactors.algorithms.nodes.timed_broadcast import relay
from radioactors.algorithms.nodes.toprec import Teller, TopRecLabel
from radioactors.model.labels import LabelReader, flags, nth, number, place_of
from radioactors.model.layouts import Layout
from radioactors.model.outputs import Neighborhood, Topology
from radioactors.model.radio import Radio


class DelayLabel(NamedTuple):
    """A node's part in the three waves.

    The root's label is "0", or empty if it is the only node. Any other label starts with the bit
    `last`. Then comes 1 at a leaf, 01 at an inner node of rank 0, and 00 at another inner node. The
    numbers share the remaining bits, as `_widths` deals them out.
    """

    root: bool
    last: bool
    """Reports after all its siblings."""
    rank: int
    """Tells apart siblings whose other fields are all equal. At a leaf it is always 0."""
    relay_delay: int | None
    """Between hearing the parent and transmitting, in both downward waves. `None` at a leaf."""
    report_delay: int
    """Between hearing the last child, or at a leaf the parent, and reporting."""

    @property
    def slot(self) -> int:
        """A number that no sibling has, since no sibling has the same label."""
        return 0 if self.last else place_of(self.pack())

    def pack(self) -> str:
        if self.root:
            return "" if self.relay_delay is None else "0"
        if self.relay_delay is None:
            return flags(self.last, True) + nth(self.report_delay)
        values = (self.report_delay, self.relay_delay, self.rank)[: 3 if self.rank else 2]
        candidates = (_widths(total, len(values)) for total in count())
        widths = next(w for w in candidates if all(map(le, map(int.bit_length, values), w)))
        return flags(self.last, False, not self.rank) + "".join(map(number, values, widths))

    @classmethod
    def read(cls, bits: str) -> Self:
        if len(bits) < 2:
            return cls(True, False, 0, 0 if bits else None, 0)
        reader = LabelReader(bits)
        last = reader.flag()
        if reader.flag():
            return cls(False, last, 0, None, place_of(bits[2:]))
        fields = 2 if reader.flag() else 3
        report_delay, relay_delay, *rank = map(reader.number, _widths(reader.remaining, fields))
        return cls(False, last, sum(rank), relay_delay, report_delay)


def _widths(total: int, fields: int) -> list[int]:
    """Share `total` bits among the numbers of a label.

    The bits are dealt out in turn like cards, and the first number gets two hands: a report's delay
    can be about Δ², and the others only about Δ. The node can repeat the deal from its label's
    length.
    """
    hands = [len(range(first, total, fields + 1)) for first in range(fields + 1)]
    return [hands[0] + hands[2], hands[1], *hands[3:]]


class FastTopRecLabel(NamedTuple):
    """A node's label in FastTopRec."""

    variant: DelayLabel | TopRecLabel
    """On a network where TopRec would be faster, every node has TopRec's label and runs that."""


FAST_TOPREC = Layout(FastTopRecLabel)


class Announcement(NamedTuple):
    """A message of the first wave, which carries its sender's identifier."""

    procedure: str
    identifier: str


class Report(NamedTuple):
    """A message of the second wave, which carries what its sender has gathered towards the root."""

    procedure: str
    sender: str
    last: bool
    pile: Pile


async def name_and_gather(radio: Radio, label: DelayLabel, tell: Teller) -> tuple[str, Pile]:
    """Run the first two waves.

    Returns this node's identifier, and what its subtree has to tell.
    """
    identifier = identifiers.ROOT
    reports = []
    if not label.root:
        while not isinstance(heard := await radio.receive(), Announcement):
            if isinstance(heard, Report):
                reports.append(heard)
        identifier = identifiers.child_of(heard.identifier, label.slot)

    piles: list[Pile] = []
    if label.relay_delay is not None:
        reports += await hear_all(radio, Report, "gather", until=radio.round + label.relay_delay)
        await radio.transmit(Announcement("names", identifier))
        while True:
            report = await hear(radio, Report, "gather")
            reports.append(report)
            if identifiers.parent_of(report.sender) == identifier:
                piles.append(report.pile)
                if report.last:
                    break
    reports += await hear_all(radio, Report, "gather", until=radio.round + label.report_delay)

    seen = Neighborhood(identifier, tuple(report.sender for report in reports))
    pile = merge([pile_of(tell(seen)), *piles])
    if not label.root:
        await radio.transmit(Report("gather", identifier, label.last, pile))
    return identifier, pile


async def exchange(radio: Radio, label: FastTopRecLabel, tell: Teller) -> tuple[str, Any]:
    """Returns this node's identifier, and what every node had to `tell` of its neighbourhood."""
    own = label.variant
    if isinstance(own, TopRecLabel):
        return await toprec.exchange(radio, own, tell)
    identifier, pile = await name_and_gather(radio, own, tell)
    result = contents(pile) if own.root else None
    return identifier, await relay(radio, own.relay_delay, "result", result)


async def fast_toprec(radio: Radio, bits: str) -> Topology:
    """Output the graph and this node's position, in no more rounds than TopRec."""
    return Topology(*await exchange(radio, FAST_TOPREC.read(bits), lambda seen: seen))

"""FastTopRec: topology recognition in three waves, with no empty slots.

Identifiers spread from the root, reports come back, and the map spreads. Nothing is in phases: a
label gives each of its node's transmissions as a delay after the event that sets it off. So reports
come back from near branches while identifiers still spread in far ones. Of any two neighbours, the
one that reports later hears the other's report, which is how every edge becomes known.
"""

from typing import NamedTuple, Self

from radioactors.model.labels import LabelReader, flags, number
from radioactors.model.layouts import Layout
from radioactors.model.outputs import Neighborhood, Topology
from radioactors.model.radio import Radio
from radioactors.nodes import identifiers
from radioactors.nodes.hearing import hear, hear_all
from radioactors.nodes.piles import Pile, contents, merge, pile_of
from radioactors.nodes.toprec import TopRecLabel, recognize_topology


class DelayLabel(NamedTuple):
    root: bool
    rank: int
    """Among the parent's children."""
    children: int
    relay_delay: int
    """Between hearing the parent and transmitting to the children, in both downward waves."""
    report_delay: int
    """Between hearing the last child, or at a leaf the parent, and reporting. Twice as wide."""

    def pack(self) -> str:
        narrow = (self.rank, self.children, self.relay_delay)
        width = max(max(narrow).bit_length(), (self.report_delay.bit_length() + 1) // 2)
        fields = [number(value, width) for value in narrow]
        return flags(self.root) + "".join(fields) + number(self.report_delay, 2 * width)

    @classmethod
    def read(cls, bits: str) -> Self:
        reader = LabelReader(bits)
        root, width = reader.flag(), reader.remaining // 5
        rank, children, relay_delay = (reader.number(width) for _ in range(3))
        return cls(root, rank, children, relay_delay, reader.number(2 * width))


class FastTopRecLabel(NamedTuple):
    variant: DelayLabel | TopRecLabel
    """TopRec's own label on a network where TopRec would be the faster."""


FAST_TOPREC = Layout(FastTopRecLabel)


class Announcement(NamedTuple):
    procedure: str
    identifier: str


class Report(NamedTuple):
    procedure: str
    sender: str
    pile: Pile


class Map(NamedTuple):
    procedure: str
    neighborhoods: tuple[Neighborhood, ...]


async def name_and_gather(radio: Radio, label: DelayLabel) -> tuple[str, Pile]:
    """The first two waves. Returns this node's identifier, and what its subtree has seen."""
    identifier, reports = identifiers.ROOT, []
    if not label.root:
        while not isinstance(heard := await radio.receive(), Announcement):
            if isinstance(heard, Report):
                reports.append(heard)
        identifier = identifiers.child_of(heard.identifier, label.rank)

    piles: list[Pile] = []
    if label.children:
        reports += await hear_all(radio, Report, "gather", until=radio.round + label.relay_delay)
        await radio.transmit(Announcement("names", identifier))
    while len(piles) < label.children:
        reports.append(report := await hear(radio, Report, "gather"))
        if identifiers.parent_of(report.sender) == identifier:
            piles.append(report.pile)
    reports += await hear_all(radio, Report, "gather", until=radio.round + label.report_delay)

    seen = Neighborhood(identifier, tuple(report.sender for report in reports))
    pile = merge([pile_of(seen), *piles])
    if not label.root:
        await radio.transmit(Report("gather", identifier, pile))
    return identifier, pile


async def fast_toprec(radio: Radio, bits: str) -> Topology:
    """Output the graph and this node's position, in no more rounds than TopRec."""
    label = FAST_TOPREC.read(bits).variant
    if isinstance(label, TopRecLabel):
        return await recognize_topology(radio, label)

    identifier, pile = await name_and_gather(radio, label)
    result = Map("result", contents(pile)) if label.root else await hear(radio, Map, "result")
    if label.children:
        await radio.sleep(radio.round + label.relay_delay)
        await radio.transmit(result)
    return Topology(identifier, result.neighborhoods)

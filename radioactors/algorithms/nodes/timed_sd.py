"""TimedSD: size discovery by small teams, and then a timed broadcast.

A team is a connected handful of nodes. Each holds one octal digit of n − 1, and has a round of its
own in which it transmits all the digits that it knows. The farthest go first, so the leader, who
comes last, has them all. Teams lie too far apart to disturb each other, and near enough that the
broadcast from their leaders is short. Where ShortSD would be the faster, the labels are ShortSD's.
"""

from itertools import product
from typing import NamedTuple, Self

from radioactors.algorithms.nodes import short_sd
from radioactors.algorithms.nodes.hearing import hear_all
from radioactors.algorithms.nodes.short_sd import ShortLabel
from radioactors.algorithms.nodes.timed_broadcast import DELAYS, relay
from radioactors.model.labels import nth, place_of
from radioactors.model.radio import Radio

DIGIT_BITS = 3
MOST_DIGITS = 8
MEMBERS_DELAYS = (None, 0, 1, 2)
"""Only a node with one of these delays may join a team, which keeps the list of labels short."""


class TeamLabel(NamedTuple):
    """A node's role in its team, if it has one, and its delay in the final broadcast."""

    delay: int | None
    """Between hearing the final broadcast and passing it on. `None` is never."""
    turn: int = 0
    """A member's round, from 1, which is also the place of its digit. Outside the teams, 0."""
    digit: int | None = None
    """`None` at a leader, and outside the teams."""


def _in_turn(turn: int, delays: tuple[int | None, ...]) -> list[TeamLabel]:
    return [TeamLabel(delay, turn, digit) for delay, digit in product(delays, range(2**DIGIT_BITS))]


# Every possible label. One is packed as the bit string with its place in this list, so those that
# are needed most often come first. The first 127 take at most six bits, and are usually enough for
# up to 8⁶ nodes.
_LABELS = (
    *map(TeamLabel, DELAYS),
    TeamLabel(None, turn=1),
    *(TeamLabel(0, turn) for turn in range(2, 8)),
    *(label for turn in range(1, 7) for label in _in_turn(turn, MEMBERS_DELAYS[:2])),
    *(TeamLabel(0, turn) for turn in (8, 9)),
    *(label for turn in (7, 8) for label in _in_turn(turn, MEMBERS_DELAYS[:2])),
    *(label for turn in range(1, 9) for label in _in_turn(turn, MEMBERS_DELAYS[2:])),
)


class TimedSizeLabel(NamedTuple):
    """A node's label in TimedSD: one for teams, or else ShortSD's."""

    variant: TeamLabel | ShortLabel

    def pack(self) -> str:
        if isinstance(self.variant, TeamLabel):
            return nth(_LABELS.index(self.variant))
        return nth(len(_LABELS) + place_of(self.variant.pack()))

    @classmethod
    def read(cls, bits: str) -> Self:
        place = place_of(bits)
        beyond = place - len(_LABELS)
        return cls(_LABELS[place] if beyond < 0 else ShortLabel.read(nth(beyond)))


class Digits(NamedTuple):
    """A message within a team, with the digits that its sender knows."""

    procedure: str
    number: int
    """With 0 for each digit that the sender does not know."""


async def spell(radio: Radio, label: TeamLabel) -> int | None:
    """Listen until this node's turn, then add its digit and pass all on. A leader returns n."""
    number = 0
    for heard in await hear_all(radio, Digits, "spell", until=radio.round + label.turn - 1):
        number |= heard.number
    if label.digit is None:
        return number + 1
    await radio.transmit(Digits("spell", number | label.digit << DIGIT_BITS * (label.turn - 1)))
    return None


async def timed_sd(radio: Radio, bits: str) -> int:
    """Output n, in no more rounds than ShortSD."""
    label = TimedSizeLabel.read(bits).variant
    if isinstance(label, ShortLabel):
        return await short_sd.discover_size(radio, label)
    size = await spell(radio, label) if label.turn else None
    return int(await relay(radio, label.delay, "result", size))

"""ShortSD: size discovery with labels of at most eight bits on any network of under 2²⁶ nodes.

A token runs along a path, the spine, and each node on it adds a bit of n. A spine node may first
call on some neighbours, its legs, for a bit each. The node at the end then knows n, and broadcasts
it. A deep network has many spines without legs, all ending in the same round; a shallow one has a
single spine. No node needs to know which is the case.
"""

from typing import NamedTuple, Self

from radioactors.algorithms.nodes.executor import BroadcastLabel, broadcast
from radioactors.algorithms.nodes.hearing import hear
from radioactors.model.labels import nth, place_of
from radioactors.model.radio import Radio


class Role(NamedTuple):
    """A node's part in spelling out n: on the spine, as a leg of a spine node, or neither."""

    on_spine: bool = False
    first: bool = False
    last: bool = False
    calls: bool = False
    leg: int = 0
    """The round after the call in which a leg answers, from 1. At other nodes, 0."""
    bit: bool = False


def _spine_roles(calls: bool) -> list[Role]:
    ends = ((True, False), (False, False), (False, True))
    return [Role(True, first, last, calls, 0, bit) for first, last in ends for bit in (False, True)]


# The earlier a role is in this list, the shorter are its labels. So the seven roles that a deep
# network needs come first. The legs' roles follow the end of the list.
_ONLY_NODE = Role(on_spine=True, first=True, last=True, bit=True)
_ROLES = (Role(), *_spine_roles(calls=False), *_spine_roles(calls=True), _ONLY_NODE)


class ShortLabel(NamedTuple):
    """A role, and Executor's three bits for the final broadcast.

    All possible labels are numbered, and the k-th is packed as the k-th bit string in the list 0,
    1, 00, 01, and so on. That way a label's length carries information too.
    """

    role: Role
    broadcast: BroadcastLabel

    def pack(self) -> str:
        role, (join, stay, go) = self
        place = len(_ROLES) + 2 * (role.leg - 1) + role.bit if role.leg else _ROLES.index(role)
        return nth(1 + 8 * place + 4 * join + 2 * stay + go)

    @classmethod
    def read(cls, bits: str) -> Self:
        place, flags = divmod(place_of(bits) - 1, 8)
        leg, bit = divmod(place - len(_ROLES), 2)
        role = _ROLES[place] if leg < 0 else Role(leg=leg + 1, bit=bool(bit))
        return cls(role, BroadcastLabel(bool(flags & 4), bool(flags & 2), bool(flags & 1)))


class Token(NamedTuple):
    """The message that runs along the spine, with the bits of n that are known so far."""

    procedure: str
    size: int


class Call(NamedTuple):
    """A spine node's request for the bits of its legs."""

    procedure: str


class Answer(NamedTuple):
    """A leg's reply to a call, with its bit of n."""

    procedure: str
    bit: bool


async def spell(radio: Radio, role: Role) -> int | None:
    """Add this spine node's bit and its legs' bits. Only the last node returns the result."""
    size = 0 if role.first else (await hear(radio, Token, "spell")).size
    size = 2 * size + role.bit
    if role.calls:
        await radio.transmit(Call("spell"))
        while isinstance(answer := await radio.listen(), Answer):
            size = 2 * size + answer.bit
    if role.last:
        return size
    await radio.transmit(Token("spell", size))
    return None


async def discover_size(radio: Radio, label: ShortLabel) -> int:
    role, broadcast_label = label
    if role.leg:
        await hear(radio, Call, "spell")  # the first call that a leg hears is meant for it
        await radio.sleep(radio.round + role.leg - 1)
        await radio.transmit(Answer("spell", role.bit))
    size = await spell(radio, role) if role.on_spine else None
    return int((await broadcast(radio, broadcast_label, "result", size)).value)


async def short_sd(radio: Radio, bits: str) -> int:
    """Output n, in O(lg²) rounds."""
    return await discover_size(radio, ShortLabel.read(bits))

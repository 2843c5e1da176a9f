"""Collecting at the root a bit string that is spread over a subtree of the broadcast tree.

There is one phase for each level, the highest first. A node listens only in the phases of the
levels at which it transmitted the broadcast. Whoever it hears then was informed by it alone, and so
is its child; in other phases it could overhear the children of other nodes. The bits lie in
post-order, with children in the order in which they are heard.

Source: procedure Size-learning in Section 3.1.3 of the paper, and step 2 of its Lemma 2.
"""

from typing import NamedTuple

from radioactors.algorithms.nodes.exec_ack import TreePlace
from radioactors.algorithms.nodes.hearing import hear_all
from radioactors.model.radio import Radio


class Part(NamedTuple):
    """A message that carries the bits of a node's subtree to its parent."""

    procedure: str
    bits: str


async def collect(radio: Radio, place: TreePlace, share: str, slot: int, slots: int) -> str:
    """Send the bits of this node's subtree to its parent, in `slot` (from 1) of `slots`.

    Returns those bits. At the root they are the whole string.
    """
    start = radio.round

    def phase_of(level: int) -> int:
        return start + (place.highest_level - level) * slots

    bits = ""
    for level in reversed(place.informed.child_levels):
        await radio.sleep(phase_of(level))
        parts = await hear_all(radio, Part, "collect", until=phase_of(level) + slots)
        bits += "".join(part.bits for part in parts)
    bits += share
    if place.informed.parent_level is not None:
        await radio.sleep(phase_of(place.informed.level) + slot - 1)
        await radio.transmit(Part("collect", bits))
    return bits

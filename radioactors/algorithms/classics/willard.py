"""Willard's leader election on a clique of unknown size, in O(log log n) expected slots.

All transmit with probability 2⁻ᵏ, and look for the k near log₂ n at which one does so alone. A
collision says that k is too small, and an idle slot that it is too large.
"""

import radioactors as ra
from radioactors.algorithms.classics.slots import ALONE, Slot, contend, on_a_clique, slots


async def try_exponent(radio: ra.Radio, exponent: int) -> tuple[Slot, bool]:
    """Return the slot's outcome, and whether this node transmitted in it."""
    sends = radio.random.getrandbits(exponent) == 0
    return await contend(radio, "me" if sends else None), sends


async def willard(radio: ra.Radio, label: str) -> bool:
    if label == ALONE:
        return True
    too_small = 0
    exponent = 1
    slot, sent = await try_exponent(radio, exponent)
    while slot.collided:  # double until it is too large
        too_small = exponent
        exponent = 2 * exponent
        slot, sent = await try_exponent(radio, exponent)

    too_large = exponent
    while slot.message is None and too_large - too_small > 1:  # bisect
        exponent = (too_small + too_large) // 2
        slot, sent = await try_exponent(radio, exponent)
        too_small, too_large = (exponent, too_large) if slot.collided else (too_small, exponent)

    while slot.message is None:  # walk, in case bad luck misled the search
        exponent = exponent + 1 if slot.collided else max(1, exponent - 1)
        slot, sent = await try_exponent(radio, exponent)
    return sent


WILLARD = ra.Algorithm(
    "willard",
    "leader",
    on_a_clique,
    willard,
    summary="classic: a leader on a clique",
    collision_detection=True,
    metrics=slots,
)

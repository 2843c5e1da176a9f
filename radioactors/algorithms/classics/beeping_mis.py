"""A maximal independent set by beeps, in O(log n) expected rounds (Scott, Jeavons and Xu).

A step takes two rounds. In the first a node beeps with its own probability, which it halves if a
neighbour beeps and otherwise doubles, up to a half. One that beeped alone joins the set, and says
so in the second. No node knows n or Δ.
"""

from collections.abc import Mapping
from typing import Any

import radioactors as ra


async def beeping_mis(radio: ra.Radio, label: str) -> bool:
    probability = 0.5
    while True:
        beeps = radio.random.random() < probability
        is_crowded = await (radio.transmit(True) if beeps else radio.listen()) is not None
        if beeps and not is_crowded:
            await radio.transmit(True)
            return True
        if await radio.listen() is not None:
            return False
        probability = probability / 2 if is_crowded else min(0.5, 2 * probability)


def members(graph: Any, outputs: Mapping[Any, bool]) -> dict[str, int]:
    return {"members": sum(outputs.values())}


BEEPING_MIS = ra.Algorithm(
    "beeping-mis",
    "mis",
    None,
    beeping_mis,
    summary="classic: an independent set by beeps",
    channel="beep:sender=true",
    metrics=members,
)

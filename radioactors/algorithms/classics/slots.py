"""Contention on a clique with collision detection, in slots whose outcome every node learns.

A transmitter hears nothing, so a slot takes two rounds. In the second, those who heard a message
say so, and any noise at all tells its sender that it got through.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import radioactors as ra

ALONE = "0"
"""The label of a network's only node, which has nobody to answer it."""


class Slot(NamedTuple):
    """Idle if there was neither a message nor a collision."""

    message: Any = None
    collided: bool = False


async def contend(radio: ra.Radio, message: ra.Message | None) -> Slot:
    """Take part in a slot: send `message`, or with `None` only listen."""
    if message is not None:
        await radio.transmit(message)
        return Slot(collided=True) if await radio.listen() is None else Slot(message)
    heard = await radio.listen()
    if heard is None or heard is ra.COLLISION:
        await radio.sleep(radio.round + 1)
        return Slot(collided=heard is ra.COLLISION)
    await radio.transmit("heard")
    return Slot(heard)


def on_a_clique(graph: Any) -> dict[Any, str]:
    """Give empty labels on a clique.

    Refuse any other network, where nodes may disagree on a slot.
    """
    size = len(graph)
    edges = graph.number_of_edges()
    if edges < size * (size - 1) // (1 if graph.is_directed() else 2):
        raise ra.InputError(f"this algorithm needs a clique, such as complete:{size}")
    return dict.fromkeys(graph, ALONE if size == 1 else "")


def slots(
    graph: Any, outputs: Mapping[Any, Any], stop_rounds: Mapping[Any, int], repeat: int
) -> dict[str, int]:
    return {"slots": max(stop_rounds.values()) // (2 * repeat)}

"""Exercise 1: broadcast with labels.

The source has a message in `radio.input`, and every node must return it. The flood below fails as
soon as two neighbours of a node transmit together. Mend it, with labels no longer than n is in
binary, and in at most n rounds. Could no two nodes ever transmit together?

Test it with:  radioactors search start_broadcast.py
"""

from typing import Any

from tasks import BROADCAST

import radioactors as ra


def oracle(graph: Any, root: Any) -> dict[Any, str]:
    """Sees the whole NetworkX graph and its source, and gives each node a string of 0s and 1s."""
    return dict.fromkeys(graph, "")


async def node(radio: ra.Radio, label: str) -> Any:
    message: Any = await radio.receive() if radio.input is None else radio.input
    await radio.transmit(message)
    return message


SOLUTION = ra.Algorithm("broadcast", BROADCAST, oracle, node)

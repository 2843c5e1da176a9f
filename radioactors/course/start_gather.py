"""Exercise 2: gathering.

Every node has an item in `radio.input`, and the root must return a list of them all. The program
below gives each node a round of its own, which works only if all are next to the root. Make it
work on every connected network, in at most n rounds. Which nodes should transmit first?

Test it with:  radioactors search start_gather.py
"""

from typing import Any

from tasks import GATHER

import radioactors as ra


def oracle(graph: Any, root: Any) -> dict[Any, str]:
    """A label is the node's turn, in binary. The root has the last."""
    in_order = [node for node in graph if node != root] + [root]
    return {node: f"{turn:b}" for turn, node in enumerate(in_order, start=1)}


async def node(radio: ra.Radio, label: str) -> list[Any]:
    items: list[Any] = [radio.input]
    while radio.round < int(label, 2):
        if (heard := await radio.listen()) is not None:
            items.append(heard)
    await radio.transmit(items[0])
    return items


SOLUTION = ra.Algorithm("gather", GATHER, oracle, node)

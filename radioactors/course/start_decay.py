"""Exercise 5: the chance of failure.

All nodes now get the same label, so only their coins can tell them apart. The broadcast may fail,
but on each network with probability at most 1/n. Below is one phase of Decay: transmit until a coin
says stop. A phase reaches a waiting neighbour with probability at least 1/2, which is not enough.
How many phases are, for all the n nodes together?

Test it with:  radioactors search start_decay.py
"""

from typing import Any

from tasks import DECAY

import radioactors as ra


def oracle(graph: Any) -> dict[Any, str]:
    return dict.fromkeys(graph, f"{len(graph):b}")


async def node(radio: ra.Radio, label: str) -> Any:
    phase_length = 2 * len(label)
    message: Any = await radio.receive() if radio.input is None else radio.input
    await radio.sleep(radio.round + (1 - radio.round) % phase_length)  # until a phase begins
    for _ in range(phase_length):
        await radio.transmit(message)
        if radio.random.random() < 0.5:
            break
    return message


SOLUTION = ra.Algorithm("decay", DECAY, oracle, node)

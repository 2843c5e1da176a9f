"""Exercise 2: size discovery.

Every node must return n, the number of nodes. Writing n into every label is right, but takes
log n bits. Find a way with fewer on a long path: give a few nodes one bit of n each, and let them
put the bits together. The blocks in `ra.blocks` may help to spread the answer.

Test it with:  radioactors search start_size.py --worst label_bits
"""

from typing import Any

import radioactors as ra


def oracle(graph: Any) -> dict[Any, str]:
    return {node: f"{len(graph):b}" for node in graph}


async def node(radio: ra.Radio, label: str) -> int:
    return int(label, 2)


SOLUTION = ra.Algorithm("size", "size", oracle, node)

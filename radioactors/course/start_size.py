"""Exercise 4: the size of a path.

The network is a path, and every node must return n, the number of nodes. Writing n into every label
is right, but takes log n bits. Do it with 2 bits, in at most 2n rounds. A message may be as long as
you like, so let the nodes count. Which of them must know that they are special?
The nodes may be numbered in any order, so the ends need not be 0 and n - 1.

Test it with:  radioactors search start_size.py path
"""

from typing import Any

from tasks import SIZE

import radioactors as ra


def oracle(graph: Any) -> dict[Any, str]:
    return {node: f"{len(graph):b}" for node in graph}


async def node(radio: ra.Radio, label: str) -> int:
    return int(label, 2)


SOLUTION = ra.Algorithm("size", SIZE, oracle, node)

"""Binary tree splitting (Capetanakis; Tsybakov and Mikhailov): every node gets its input through.

All contend in the first slot. Those in a collision toss a coin: heads go at once, and tails once
all of those are through. That takes about 2.885·n slots.
"""

import radioactors as ra
from radioactors.algorithms.classics.slots import ALONE, contend, on_a_clique, slots


async def tree_splitting(radio: ra.Radio, label: str) -> list[ra.Message]:
    if label == ALONE:
        return [] if radio.input is None else [radio.input]
    messages: list[ra.Message] = []
    groups = 1  # how many groups have yet to go
    ahead = 0  # how many of them go before this node's own; negative once it is through
    while groups:
        slot = await contend(radio, radio.input if ahead == 0 else None)
        if slot.collided:
            groups += 1
            if ahead >= 0:
                ahead += radio.random.getrandbits(1) if ahead == 0 else 1
        else:
            groups = groups - 1
            ahead = ahead - 1
            messages += [] if slot.message is None else [slot.message]
    return messages


TREE_SPLITTING = ra.Algorithm(
    "tree-splitting",
    "gossip",
    on_a_clique,
    tree_splitting,
    summary="classic: resolving a collision, on a clique",
    collision_detection=True,
    metrics=slots,
)

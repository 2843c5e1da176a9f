"""Wake-up on a clique of unknown size, with no common clock.

Some nodes wake by themselves, at different times. The others stay dormant until a message reaches
them, which takes one node transmitting alone. So the awake ones try ever longer sweeps of
probabilities 1, 1/2, 1/4, and so on. One of those is about right, however many they are.
"""

from itertools import count
from random import Random
from typing import Any

from presentation import save, settings

import radioactors as ra


async def wake_up(radio: ra.Radio, label: str) -> bool:
    """Returns whether this is the node that woke the others."""
    # A node that a message has woken may not transmit in its first round, so all begin by
    # listening.
    if await radio.listen():
        return False
    for length in count(1):
        for exponent in range(length):
            if radio.random.random() < 2**-exponent:
                if await radio.transmit("wake up") is None:  # which means that it was alone
                    return True
            elif await radio.listen():
                return False
    raise AssertionError


WAKE_UP = ra.Algorithm("wake-up", "leader", None, wake_up, channel="radio:sender=true")

chosen = settings(__doc__)
rows: list[dict[str, Any]] = []
for size in (4, 16, 64, 256, 1024) if chosen.full else (4, 16, 64):
    for seed in range(200 if chosen.full else 10):
        coins = Random(seed)
        for spread in (1, 4):
            wake = {node: coins.randint(1, spread) for node in range(size // 2)}
            run = ra.run(
                WAKE_UP, f"complete:{size}", dormant=True, wake=wake, seed=seed, runtime="lockstep"
            )
            assert run.ok
            rows.append(
                run.to_dict() | {"starts": "together" if spread == 1 else "over four rounds"}
            )
print("Half the nodes start by themselves.")
print(ra.table(rows, "nodes", "rounds", by="starts"))
save(ra.plot(rows, "nodes", "rounds", by="starts", logx=True), chosen.output / "wake_up.png")

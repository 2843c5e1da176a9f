"""Binary exponential backoff on a clique: throughput and delay against the rate of arrivals.

Packets arrive at random at each station, and wait in its queue. After its k-th collision, a packet
waits for a random number of rounds below 2ᵏ.
"""

from collections import deque
from typing import Any

from matplotlib.figure import Figure
from presentation import BOUND, save, settings

import radioactors as ra

STATIONS = 20
MOST_DOUBLINGS = 10


async def backoff(radio: ra.Radio, label: str, *, rate: float, rounds: int) -> list[int]:
    """Returns the delay of each packet that got through. `rate` is for all stations together."""
    arrivals = deque(r for r in range(1, rounds + 1) if radio.random.random() < rate / STATIONS)
    delays = []
    collisions = 0
    next_try = 1
    while arrivals and (next_try := max(next_try, arrivals[0])) <= rounds:
        await radio.sleep(next_try)
        if await radio.transmit("packet") is ra.COLLISION:
            collisions += 1
            next_try = radio.round + radio.random.randrange(2 ** min(collisions, MOST_DOUBLINGS))
        else:
            delays.append(radio.round - arrivals.popleft())
            collisions = 0
            next_try = radio.round
    return delays


def performance(graph: Any, outputs: dict[Any, list[int]], rounds: int) -> dict[str, float]:
    """The delay is that of the packets that were delivered, so under overload it is too low."""
    delays = [delay for own in outputs.values() for delay in own]
    return {"throughput": len(delays) / rounds, "delay": sum(delays) / max(1, len(delays))}


ANY_OUTPUTS = ra.Task("queueing", lambda graph, outputs: True)
BACKOFF = ra.Algorithm(
    "backoff", ANY_OUTPUTS, None, backoff, channel="radio:sender=true", metrics=performance
)

chosen = settings(__doc__)
rounds, seeds = (20_000, 20) if chosen.full else (1000, 3)
params = {"rate": [0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1.0], "rounds": rounds}
rows = ra.sweep(BACKOFF, f"complete:{STATIONS}", params=params, seeds=range(seeds))
figure = Figure((9, 3.6), layout="constrained")
for axes, column in zip(figure.subplots(1, 2), ("throughput", "delay"), strict=True):
    print(ra.table(rows, "rate", column), end="\n\n")
    ra.plot(rows, "rate", column, logy=column == "delay", axes=axes)
figure.axes[0].axline((0, 0), slope=1, **BOUND)
save(figure, chosen.output / "backoff.png", "every packet delivered")

"""Anonymous nodes on a clique name themselves 1 to n, in about 2.885·n rounds.

Nodes that collide toss a coin to split in two groups, which go one after the other. A node's name
is its place in the order in which they get through.
"""

from typing import Any

from presentation import BOUND, correct, save, settings

import radioactors as ra


async def take_a_name(radio: ra.Radio, label: str) -> int:
    named = 0
    groups_ahead = 0
    while True:
        if groups_ahead == 0:
            if await radio.transmit("me") is None:  # which means that it was alone
                return named + 1
            groups_ahead = radio.random.getrandbits(1)
        elif (heard := await radio.listen()) is ra.COLLISION:
            groups_ahead += 1
        else:
            named = named + (heard is not None)
            groups_ahead = groups_ahead - 1


def names_are_one_to_n(graph: Any, outputs: dict[Any, int]) -> bool:
    return sorted(outputs.values()) == list(range(1, len(graph) + 1))


NAMING = ra.Algorithm(
    "naming",
    ra.Task("naming", names_are_one_to_n),
    None,
    take_a_name,
    channel="radio:sender=true",
    collision_detection=True,
)

chosen = settings(__doc__)
sizes, seeds = ((4, 16, 64, 128, 256), 100) if chosen.full else ((4, 8, 16, 32), 10)
rows = correct(ra.sweep(NAMING, "complete", sizes=sizes, seeds=range(seeds)))
print(ra.table(rows, "nodes", "rounds / n"))
figure = ra.plot(rows, "nodes", "rounds", fit="n")
figure.axes[0].axline((0, 0), slope=2.885, **BOUND)
save(figure, chosen.output / "naming.png", "2.885·n")

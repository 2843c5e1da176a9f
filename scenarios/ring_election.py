"""Itai and Rodeh's synchronous leader election on a ring, against its exact mean number of phases.

In a phase, each node draws one of a few values, and all the values travel round the ring. The node
with the greatest value that no other drew is the leader. If there is none, they draw again.

The algorithm is for wires, and a radio cannot hear while it transmits. So a label gives each node
a turn in which to pass a value on. It plays no part in who is elected.
"""

from collections import Counter
from fractions import Fraction
from itertools import product
from typing import Any

import networkx as nx
from presentation import BOUND, correct, print_table, save, settings

import radioactors as ra

PHASES = "rounds / (n*(n - 1))"
# The nodes, the values that they draw from, and the mean number of phases.
CASES = [(3, 2, Fraction(4, 3)), (4, 3, Fraction("1.35")), (5, 2, Fraction("3.2"))]


def turns(graph: Any) -> dict[Any, str]:
    """A label holds the node's place on the ring and then n, in equally many bits."""
    width = len(graph).bit_length()
    ring = nx.dfs_preorder_nodes(graph)
    return {node: f"{place:0{width}b}{len(graph):b}" for place, node in enumerate(ring)}


async def elect(radio: ra.Radio, label: str, *, values: int = 2) -> bool:
    place = int(label[: len(label) // 2], 2)
    size = int(label[len(label) // 2 :], 2)
    while True:
        drawn: list[Any] = [radio.random.randrange(values)]
        for step in range(size - 1):
            for turn in range(size):
                if turn == place:
                    await radio.transmit(drawn[step])
                elif turn == (place - 1) % size:
                    drawn.append(await radio.listen())
                else:
                    await radio.sleep(radio.round + 1)
        if unique := [value for value, count in Counter(drawn).items() if count == 1]:
            return bool(drawn[0] == max(unique))


def exact_mean(nodes: int, values: int) -> Fraction:
    """Phases are independent, so the mean is 1 over the share of all draws that elect a leader."""
    draws = list(product(range(values), repeat=nodes))
    electing = sum(any(draw.count(value) == 1 for value in draw) for draw in draws)
    return Fraction(len(draws), electing)


ITAI_RODEH = ra.Algorithm("itai-rodeh", "leader", turns, elect)

chosen = settings(__doc__)
verdicts = []
rows = []
for nodes, values, mean in CASES:
    assert exact_mean(nodes, values) == mean
    ring = f"cycle:{nodes}"
    params = {"values": values}
    for bound in (mean, mean * 2 / 3):
        claim = f"mean({PHASES}) <= {bound}"
        report = ra.search(ITAI_RODEH, ring, runs=1, params=params, claims=[claim], progress=False)
        assert report.ok if bound == mean else report.counterexample, report
        verdict = "passes" if report.ok else "fails"
        verdicts.append({"network": ring, "values": values, "claim": claim, "verdict": verdict})
    seeds = range(10_000 if chosen.full else 100)
    rows += correct(ra.sweep(ITAI_RODEH, ring, params=params, seeds=seeds))
print_table(verdicts)
print(ra.table(rows, "nodes", PHASES, by="values"))

figure = ra.plot(rows, "nodes", PHASES, lines=False, ylabel="phases")
for nodes, _, mean in CASES:
    figure.axes[0].hlines(float(mean), nodes - 0.3, nodes + 0.3, **BOUND)
save(figure, chosen.output / "ring_election.png", "the exact means")

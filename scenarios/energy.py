"""Energy against rounds for the built-in broadcasts, and how fast each spreads the message.

A node's energy is the number of rounds in which it transmits or listens. None of these algorithms
tries to save any: a node listens until the message comes. So the most that a node spends is about
the length of the run, and the schemes differ in what they spend after that.
"""

import warnings
from dataclasses import replace
from statistics import mean
from typing import Any

from matplotlib.figure import Figure
from presentation import correct, grouped, print_table, save, settings

import radioactors as ra

BROADCASTS = [
    "timed-broadcast",
    "executor",
    "two-bit-broadcast",
    "broadcast-bfs",
    "round-robin",
    "decay-broadcast",
]


def spending(
    graph: Any, outputs: Any, energy: dict[Any, int], first_heard: dict[Any, int | None], root: Any
) -> dict[str, Any]:
    reached = [0 if node == root else round or 0 for node, round in first_heard.items()]
    return {
        "mean_energy": sum(energy.values()) / len(graph),
        "nodes_reached": [
            sum(round <= now for round in reached) for now in range(max(reached) + 1)
        ],
    }


chosen = settings(__doc__)
network, seeds = ("geometric:1000", 20) if chosen.full else ("geometric:40", 2)
algorithms = [replace(ra.get_algorithm(name), metrics=spending) for name in BROADCASTS]
rows = correct(ra.sweep(algorithms, network, seeds=range(seeds)))
means = [
    {"algorithm": name}
    | {
        column: mean((row | row["metrics"])[column] for row in own)
        for column in ("rounds", "energy", "mean_energy", "distinct_labels")
    }
    for name, own in grouped(rows, "algorithm").items()
]
print_table(means)
figure = Figure((10, 4), layout="constrained")
left, right = figure.subplots(1, 2)
ra.plot(
    means, "rounds", "mean_energy", by="algorithm", logx=True, logy=True, lines=False, axes=left
)
with warnings.catch_warnings(action="ignore"):  # that a run which has ended keeps its last value
    ra.plot(rows, "index", "nodes_reached", by="algorithm", logx=True, xlabel="round", axes=right)
right.legend().remove()
save(figure, chosen.output / "energy.png")

"""Labels for TopRec."""

from radioactors.algorithms.nodes.toprec import TopRecLabel
from radioactors.algorithms.oracles.bfs import BfsPlan, bfs_labels, plan_bfs
from radioactors.algorithms.oracles.choices import Choices
from radioactors.algorithms.oracles.free_values import Searches, Taken
from radioactors.networks.graph import Adjacency, Network


def distance_two_coloring(neighbors: Adjacency) -> list[int]:
    """Colour greedily so that nodes within distance two differ, in at most min(n, Δ² + 1) colours.

    Two nodes lie within distance two if some closed neighbourhood holds both.
    """
    colors = [0] * len(neighbors)
    searches = Searches()
    used_around = [Taken() for _ in neighbors]
    for node in sorted(range(len(neighbors)), key=lambda node: -len(neighbors[node])):
        around = [used_around[center] for center in (node, *neighbors[node])]
        color = searches.first_free(around, 0)
        colors[node] = color
        for used in around:
            used.add(color)
    return colors


def toprec_labels(network: Network, plan: BfsPlan) -> list[TopRecLabel]:
    colors = distance_two_coloring(network.neighbors)
    last_color = max(colors)
    return [
        TopRecLabel(tree, color, last_color if tree.root else None)
        for tree, color in zip(bfs_labels(network, plan), colors, strict=True)
    ]


def toprec(network: Network, choices: Choices) -> list[str]:
    """Return labels of 7x + 4 bits at the root, and 5x + 4 elsewhere."""
    return [label.pack() for label in toprec_labels(network, plan_bfs(network, choices.root))]

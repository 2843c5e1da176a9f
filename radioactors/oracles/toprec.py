"""Labels for TopRec."""

from radioactors.networks.graph import Adjacency, Network
from radioactors.nodes.toprec import TopRecLabel
from radioactors.oracles.bfs import BfsPlan, bfs_labels, plan_bfs
from radioactors.oracles.choices import Choices


def distance_two_coloring(neighbors: Adjacency) -> list[int]:
    """The greedy colouring, so at most min(n, Δ² + 1) colours.

    Two nodes lie within distance two if some closed neighbourhood holds both. Each neighbourhood
    keeps its lowest free colour, so that the leaves of a hub need not rescan each other.
    """
    colors = [0] * len(neighbors)
    used_around: list[set[int]] = [set() for _ in neighbors]
    lowest_free = [0] * len(neighbors)
    for node in sorted(range(len(neighbors)), key=lambda node: -len(neighbors[node])):
        centers = sorted([node, *neighbors[node]], key=lambda center: -len(used_around[center]))
        color = max(lowest_free[center] for center in centers)
        while any(color in used_around[center] for center in centers):
            color += 1
        colors[node] = color
        for center in centers:
            used_around[center].add(color)
            while lowest_free[center] in used_around[center]:
                lowest_free[center] += 1
    return colors


def toprec_labels(network: Network, plan: BfsPlan) -> list[TopRecLabel]:
    colors = distance_two_coloring(network.neighbors)
    last_color = max(colors)
    return [
        TopRecLabel(tree, color, last_color if tree.root else None)
        for tree, color in zip(bfs_labels(network, plan), colors, strict=True)
    ]


def toprec(network: Network, choices: Choices) -> list[str]:
    """7x + 4 bits at the root, and 5x + 4 elsewhere."""
    return [label.pack() for label in toprec_labels(network, plan_bfs(network, choices.root))]

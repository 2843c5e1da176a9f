"""Labels for BroadcastBFS, AckBrBFS and GatherBFS."""

from dataclasses import dataclass
from itertools import count

from radioactors.algorithms.nodes.bfs import BFS, BfsLabel
from radioactors.algorithms.oracles.choices import Choices
from radioactors.algorithms.oracles.domination import disjoint_transmitters, still_open
from radioactors.algorithms.oracles.trees import path_to
from radioactors.networks.graph import Layers, Network


@dataclass
class BfsPlan:
    """A BFS tree, with each node's slots for broadcasting and gathering."""

    layers: Layers
    parent: list[int]
    broadcast_slot: list[int]
    gather_slot: list[int]


def plan_bfs(network: Network, root: int) -> BfsPlan:
    """Build the BFS tree, and give each node its two slots, both from 0 to Δ − 1.

    For each slot in turn, take nodes of the layer that share no parentless neighbour below. Each
    becomes the parent of all such neighbours that it has.
    """
    neighbors = network.neighbors
    size = len(network)
    plan = BfsPlan(network.layers([root]), [-1] * size, [0] * size, [0] * size)
    distance = plan.layers.distance
    for depth, layer in enumerate(plan.layers.members):
        below = {node: [v for v in neighbors[node] if distance[v] > depth] for node in layer}
        orphans = still_open(below.items(), plan.parent)
        slot = 0
        while orphans:  # the paper's sets X_0, X_1, ...
            for node, children in disjoint_transmitters(orphans, preference=orphans).items():
                plan.broadcast_slot[node] = slot
                _adopt(plan, node, children, below[node])
            orphans = still_open(orphans.items(), plan.parent)
            slot = slot + 1
    return plan


def _adopt(plan: BfsPlan, node: int, children: list[int], in_range: list[int]) -> None:
    """Give `children` the lowest gather slots that nobody else in range of `node` has."""
    taken = {plan.gather_slot[other] for other in in_range if plan.parent[other] >= 0}
    free_slots = (slot for slot in count() if slot not in taken)
    for child, slot in zip(children, free_slots, strict=False):
        plan.parent[child] = node
        plan.gather_slot[child] = slot


def bfs_labels(network: Network, plan: BfsPlan) -> list[BfsLabel]:
    parents = set(plan.parent)
    on_path = set(path_to(plan.layers.members[-1][0], plan.parent))
    return [
        BfsLabel(
            root=plan.parent[node] < 0,
            leaf=node not in parents,
            on_path=node in on_path,
            max_degree=network.max_degree,
            broadcast_slot=plan.broadcast_slot[node],
            gather_slot=plan.gather_slot[node],
        )
        for node in range(len(network))
    ]


def bfs(network: Network, choices: Choices) -> list[str]:
    """Return labels of 3x + 3 bits."""
    return BFS.pack_all(bfs_labels(network, plan_bfs(network, choices.root)))

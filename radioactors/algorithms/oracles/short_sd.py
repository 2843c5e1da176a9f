"""Labels for ShortSD."""

from collections.abc import Iterator
from itertools import count

from radioactors.algorithms.nodes.short_sd import Role, ShortLabel
from radioactors.algorithms.oracles.choices import Choices
from radioactors.algorithms.oracles.executor import BroadcastPlan, plan_broadcast
from radioactors.algorithms.oracles.stripes import conflict_free_paths, stripe_tops
from radioactors.algorithms.oracles.trees import subtree_sizes
from radioactors.networks.graph import Adjacency, Layers, Network

Spine = dict[int, list[int]]
"""A spine's nodes, in the order in which the token visits them, each with its legs."""


def short_sd(network: Network, choices: Choices) -> list[str]:
    """Return labels of five bits where there are stripes.

    Otherwise they have at most ⌊log₂(113 + 16·min(x, lg))⌋ bits.
    """
    roles = spelling_roles(network, choices)
    labels = labels_of(roles, plan_broadcast(network.neighbors, ends_of(roles), choices))
    packed = {label: label.pack() for label in set(labels)}
    return [packed[label] for label in labels]


def ends_of(roles: dict[int, Role]) -> list[int]:
    return sorted(node for node, role in roles.items() if role.last)


def labels_of(roles: dict[int, Role], plan: BroadcastPlan) -> list[ShortLabel]:
    idle = Role()
    return [ShortLabel(roles.get(node, idle), plan.label(node)) for node in range(len(plan.level))]


def spelling_roles(network: Network, choices: Choices) -> dict[int, Role]:
    neighbors = network.neighbors
    lg = len(network).bit_length()
    layers = network.layers([choices.root])
    if (
        not choices.root_is_chosen
    ):  # start from a farthest node, since a deeper BFS has more stripes
        layers = Layers.around(layers.members[-1][:1], neighbors)
    spines: list[Spine] = [
        {node: [] for node in reversed(path)}
        for top in stripe_tops(layers, lg)
        for path in conflict_free_paths(neighbors, layers, top, lg)
    ] or [spine_with_legs(neighbors, layers, lg)]
    return {node: role for spine in spines for node, role in _roles(spine, len(network))}


def spine_with_legs(neighbors: Adjacency, layers: Layers, total: int) -> Spine:
    """Return a spine down from the root that has `total` nodes with its legs, and the fewest legs a
    node.

    It follows the largest subtrees of a BFS tree. A node with c children keeps at least 1/(c + 1)
    of its subtree below the next, and has room for min(c, x + 1) ≥ log₂(c + 1) bits. So x legs a
    node always leave room for lg bits.
    """
    distance = layers.distance
    parent = [
        next((above for above in nearby if distance[above] < distance[node]), -1)
        for node, nearby in enumerate(neighbors)
    ]
    sizes = subtree_sizes(parent, distance)
    available: Spine = {}
    node = layers.members[0][0]
    while below := [other for other in neighbors[node] if distance[other] > distance[node]]:
        heavy = max(below, key=sizes.__getitem__)
        available[node] = [other for other in below if other != heavy]
        node = heavy
    available[node] = []

    def capacity(most_legs: int) -> int:
        return sum(1 + min(most_legs, len(legs)) for legs in available.values())

    most_legs = next(legs for legs in range(total) if capacity(legs) >= total)
    spine: Spine = {}
    for node, legs in available.items():
        if total > 0:
            spine[node] = legs[: min(most_legs, total - 1)]
            total -= 1 + len(spine[node])
    return spine


def _roles(spine: Spine, size: int) -> Iterator[tuple[int, Role]]:
    bits = (bit == "1" for bit in f"{size:b}")
    for place, (node, legs) in enumerate(spine.items(), start=1):
        yield node, Role(True, place == 1, place == len(spine), bool(legs), 0, next(bits))
        for leg, slot in zip(legs, count(1)):
            yield leg, Role(leg=slot, bit=next(bits))

"""Stripes, their covers, and the conflict-free paths through them."""

from typing import NamedTuple

from radioactors.algorithms.oracles.domination import Reach, minimal_dominating
from radioactors.networks.graph import Adjacency, Layers


class StripePlan(NamedTuple):
    """One stripe, with nodes as numbers."""

    layers: list[list[int]]
    paths: list[list[int]]
    reach: set[int]


def plan_stripes(neighbors: Adjacency, layers: Layers, height: int) -> list[StripePlan]:
    """Cut the layers into stripes, and find the paths and the reachable nodes of each."""
    plans = []
    for top in stripe_tops(layers, height):
        paths = conflict_free_paths(neighbors, layers, top, height)
        reach = reachable_downwards(neighbors, layers, [path[0] for path in paths], height)
        plans.append(StripePlan(layers.members[top : top + height], paths, reach))
    return plans


def stripe_tops(layers: Layers, height: int) -> range:
    """Return the first layer of each complete stripe. There are none in a shallow network."""
    return range(0, len(layers.members) - height + 1, 2 * height)


def conflict_free_paths(
    neighbors: Adjacency, layers: Layers, top: int, height: int
) -> list[list[int]]:
    """Find, in linear time, paths down through a stripe whose first nodes cover its last layer.

    Going up, take in each layer a minimal set that dominates the set taken below. Going down,
    follow private neighbours: then no edge joins different layers of different paths.
    """
    distance = layers.distance
    chosen = layers.members[top + height - 1]
    next_on_path = {}
    for depth in reversed(range(top, top + height - 1)):
        reach: Reach = {}
        for below in chosen:
            for above in neighbors[below]:
                if distance[above] == depth:
                    reach.setdefault(above, []).append(below)
        private = minimal_dominating(reach)
        next_on_path.update({member: targets[0] for member, targets in private.items()})
        chosen = list(private)

    paths = [[node] for node in chosen]
    for path in paths:
        while len(path) < height:
            path.append(next_on_path[path[-1]])
    return paths


def reachable_downwards(
    neighbors: Adjacency, layers: Layers, cover: list[int], height: int
) -> set[int]:
    """Return the nodes of a stripe that a BFS-path joins to its cover."""
    distance = layers.distance
    top = distance[cover[0]]
    reached = set(cover)
    layer = set(cover)
    for depth in range(top + 1, top + height):
        layer = {below for node in layer for below in neighbors[node] if distance[below] == depth}
        reached |= layer
    return reached

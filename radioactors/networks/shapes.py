"""Random connected networks of many shapes. Node 0 of each is its hardest root."""

import math
from collections.abc import Callable
from itertools import combinations
from random import Random
from typing import TypeAlias

from radioactors.networks import hard_graphs
from radioactors.networks.graph import Graph

Edges: TypeAlias = list[tuple[int, int]]


def edges_of(shape: int, size: int, rng: Random) -> Edges:
    """Return a network of at most `size` nodes.

    Consecutive values of `shape` go through all shapes.
    """
    return SHAPES[shape % len(SHAPES)](size, rng) if size > 2 else _deep(size, rng)


def hard_families(most_nodes: int, rng: Random) -> list[Edges]:
    """Return every member of the paper's hard families up to this size, the smallest first."""
    graphs = [hard_graphs.needs_go(k) for k in range(2, math.isqrt(2 * most_nodes))]
    graphs += [hard_graphs.g_n(side**2) for side in range(2, math.isqrt(most_nodes) + 1, 2)]
    for side in range(
        3, (most_nodes + 1) // 2
    ):  # These are random, and the small ones matter most.
        draws = range(max(1, 60 // side))
        graphs += [hard_graphs.layered(side, rng.randrange(10**9)) for _ in draws]
    return [list(graph.edges) for graph in sorted(graphs, key=len) if len(graph) <= most_nodes]


def hubs(size: int, count: int) -> Edges:
    """Join each of the first `count` nodes to all the others. With one, that gives a star."""
    return [(hub, node) for hub in range(count) for node in range(count, size)]


def _layered(size: int, rng: Random, reach: int, links: int) -> Edges:
    """Join each node to up to `links` of the `reach` nodes before it."""
    return [
        (node - 1 - int(rng.random() * min(node, reach)), node)
        for node in range(1, size)
        for _ in range(1 + int(rng.random() * links))
    ]


def _deep(size: int, rng: Random) -> Edges:
    return _layered(size, rng, reach=rng.choice([1, 2, 3]), links=1)


def _narrow(size: int, rng: Random) -> Edges:
    return _layered(size, rng, reach=rng.choice([2, 3, 5, 8]), links=rng.choice([2, 3]))


def _sparse(size: int, rng: Random) -> Edges:
    return _layered(size, rng, reach=size, links=rng.choice([1, 1, 2, 4]))


def _dense(size: int, rng: Random) -> Edges:
    # A large clique costs a hundred times as much as a tree, so most dense networks are smaller.
    size = size if rng.random() < 0.1 else min(size, 24)
    density = rng.choice([0.3, 0.6, 0.9, 1])
    return _sparse(size, rng) + [e for e in combinations(range(size), 2) if rng.random() < density]


def _with_hubs(size: int, rng: Random) -> Edges:
    hubs = rng.choice([1, 1, 2, 3])
    links = rng.choice([1, 1, 2])
    spokes = [(int(rng.random() * min(v, hubs)), v) for v in range(1, size) for _ in range(links)]
    return spokes + _chords(size, rng, rng.choice([0, 0, size // 4]))


def _long_cycle(size: int, rng: Random) -> Edges:
    return [(v, (v + 1) % size) for v in range(size)] + _chords(size, rng, rng.randrange(3))


def _chords(size: int, rng: Random, count: int) -> Edges:
    return [(rng.randrange(size), rng.randrange(size)) for _ in range(count)]


def _geometric(size: int, rng: Random) -> Edges:
    """Join near points in a square. Each point is put in range of an earlier one."""
    points = [0.5 + 0.5j]
    reach = math.sqrt(rng.choice([3, 6]) / (math.pi * size))
    while len(points) < size:
        step = reach * rng.uniform(0.7, 0.99) * 1j ** (4 * rng.random())
        points.append(points[-1 - int(rng.random() * min(len(points), 8))] + step)
    return [(u, v) for (u, p), (v, q) in combinations(enumerate(points), 2) if abs(p - q) <= reach]


def _grid(size: int, rng: Random) -> Edges:
    width = rng.randint(2, max(2, math.isqrt(size)))
    return [(v - 1, v) for v in range(size) if v % width] + [
        (v - width, v) for v in range(width, size)
    ]


def _hard(size: int, rng: Random) -> Edges:
    """Return one of the paper's hard graphs that has at most so many nodes."""
    side = min(6, math.isqrt(size) // 2 * 2)
    makers: list[tuple[bool, Callable[[], Graph]]] = [
        (True, lambda: hard_graphs.layered((size - 1) // 2, rng.randrange(10**9))),
        (True, lambda: hard_graphs.needs_go(int((math.sqrt(8 * size + 1) - 3) / 2))),
        (side > 0, lambda: hard_graphs.g_n(side**2)),
        (size >= 5, lambda: hard_graphs.h_graph(4, size // 5 * 4)),
    ]
    return list(rng.choice([make for fits, make in makers if fits])().edges)


SHAPES = (_deep, _dense, _with_hubs, _long_cycle, _geometric, _narrow, _sparse, _grid, _hard)

"""Random connected networks of many shapes. Node 0 of each is its hardest root."""

import math
from collections.abc import Callable
from itertools import combinations
from random import Random
from typing import TypeAlias

from radioactors.networks import hard_graphs
from radioactors.networks.graph import Graph

Edges: TypeAlias = list[tuple[int, int]]


def edges_of(shape: int, size: int, coins: Random) -> Edges:
    """A network of at most `size` nodes. Consecutive values of `shape` go through all shapes."""
    return SHAPES[shape % len(SHAPES)](size, coins) if size > 2 else _deep(size, coins)


def hubs(size: int, count: int) -> Edges:
    """The first `count` nodes are each joined to all the others. With one, that is a star."""
    return [(hub, node) for hub in range(count) for node in range(count, size)]


def _layered(size: int, coins: Random, reach: int, links: int) -> Edges:
    """Each node is joined to up to `links` of the `reach` nodes before it."""
    return [
        (node - 1 - int(coins.random() * min(node, reach)), node)
        for node in range(1, size)
        for _ in range(1 + int(coins.random() * links))
    ]


def _deep(size: int, coins: Random) -> Edges:
    return _layered(size, coins, reach=coins.choice([1, 2, 3]), links=1)


def _narrow(size: int, coins: Random) -> Edges:
    return _layered(size, coins, reach=coins.choice([2, 3, 5, 8]), links=coins.choice([2, 3]))


def _sparse(size: int, coins: Random) -> Edges:
    return _layered(size, coins, reach=size, links=coins.choice([1, 1, 2, 4]))


def _dense(size: int, coins: Random) -> Edges:
    # A large clique costs a hundred times as much as a tree, so most dense networks are smaller.
    size = size if coins.random() < 0.1 else min(size, 24)
    share = coins.choice([0.3, 0.6, 0.9, 1])
    return _sparse(size, coins) + [
        e for e in combinations(range(size), 2) if coins.random() < share
    ]


def _with_hubs(size: int, coins: Random) -> Edges:
    hubs, links = coins.choice([1, 1, 2, 3]), coins.choice([1, 1, 2])
    spokes = [(int(coins.random() * min(v, hubs)), v) for v in range(1, size) for _ in range(links)]
    return spokes + _chords(size, coins, coins.choice([0, 0, size // 4]))


def _long_cycle(size: int, coins: Random) -> Edges:
    return [(v, (v + 1) % size) for v in range(size)] + _chords(size, coins, coins.randrange(3))


def _chords(size: int, coins: Random, count: int) -> Edges:
    return [(coins.randrange(size), coins.randrange(size)) for _ in range(count)]


def _geometric(size: int, coins: Random) -> Edges:
    """Points in a square, joined if they are near. Each is put in range of an earlier one."""
    points, reach = [0.5 + 0.5j], math.sqrt(coins.choice([3, 6]) / (math.pi * size))
    while len(points) < size:
        step = reach * coins.uniform(0.7, 0.99) * 1j ** (4 * coins.random())
        points.append(points[-1 - int(coins.random() * min(len(points), 8))] + step)
    return [(u, v) for (u, p), (v, q) in combinations(enumerate(points), 2) if abs(p - q) <= reach]


def _grid(size: int, coins: Random) -> Edges:
    width = coins.randint(2, max(2, math.isqrt(size)))
    return [(v - 1, v) for v in range(size) if v % width] + [
        (v - width, v) for v in range(width, size)
    ]


def _hard(size: int, coins: Random) -> Edges:
    """One of the paper's hard graphs that has at most so many nodes."""
    side = min(6, math.isqrt(size) // 2 * 2)
    makers: list[tuple[bool, Callable[[], Graph]]] = [
        (True, lambda: hard_graphs.layered((size - 1) // 2, coins.randrange(10**9))),
        (True, lambda: hard_graphs.needs_go(int((math.sqrt(8 * size + 1) - 3) / 2))),
        (side > 0, lambda: hard_graphs.g_n(side**2)),
        (size >= 5, lambda: hard_graphs.h_graph(4, size // 5 * 4)),
    ]
    return list(coins.choice([make for fits, make in makers if fits])().edges)


SHAPES = (_deep, _dense, _with_hubs, _long_cycle, _geometric, _narrow, _sparse, _grid, _hard)

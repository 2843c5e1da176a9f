"""Which networks a search tries: all the small ones, varied larger ones, or the user's own."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from random import Random
from typing import TypeAlias

from radioactors.networks import enumeration, hard_graphs, specs
from radioactors.networks.graph import Adjacency, Graph, Network, adjacency, as_graph
from radioactors.readers.collections import Collection, as_collection
from radioactors.readers.loading import NetworkSource, is_spec, load
from radioactors.readers.options import ReadOptions
from radioactors.searches.trials import Trial
from radioactors.support.errors import InputError

MOST_EXHAUSTED = 7  # 8 nodes would take fifteen times as long
MOST_IN_EVERY_ORDER = 5  # 728 numbered graphs have 5 nodes, and 26,704 have 6
DEFAULT_NODES, DEFAULT_RUNS = 100, 3000
_MOST_SYMMETRY_NODES = 12  # on a larger graph, finding the symmetries can cost more than the runs
_RUNS_ON_ONE_NETWORK = 200
_LARGEST_IN_A_COLLECTION = {"connected": MOST_EXHAUSTED, "trees": 12}  # if no size is given

Edges: TypeAlias = list[tuple[int, int]]


def fresh_seed(coins: Random) -> int:
    return coins.randrange(10_000)  # short enough to read in a command


def every_network(size: int, seed: int, roots_vary: bool) -> Iterator[Trial]:
    """Every connected network of this size, from the default root and from each that differs."""
    if size > MOST_IN_EVERY_ORDER:
        for neighbors in enumeration.connected_graphs(size):
            yield from _from_each_root(neighbors, seed, roots_vary)
        return
    for neighbors in enumeration.in_every_order(size):
        roots = (None, *range(size)) if roots_vary else (None,)
        yield from (Trial(neighbors, root, seed) for root in roots)


def _from_each_root(neighbors: Adjacency, seed: int, roots_vary: bool) -> Iterator[Trial]:
    yield Trial(neighbors, None, seed)
    if roots_vary:
        is_small = len(neighbors) <= _MOST_SYMMETRY_NODES
        roots = enumeration.distinct_roots(neighbors) if is_small else range(len(neighbors))
        yield from (Trial(neighbors, root, seed) for root in roots)


def varied_networks(
    count: int, most_nodes: int, coins: Random, roots_vary: bool
) -> Iterator[Trial]:
    """Random networks of many shapes, small ones first, each shuffled and with a fresh seed."""
    least = min(MOST_IN_EVERY_ORDER + 1, max(1, most_nodes - 1))
    for place in range(count):
        # Sizes grow geometrically, as a bug that needs 20 nodes is commoner than one that needs 90.
        size = round(least * (most_nodes / least) ** ((place + 1) / count))
        edges = _SHAPES[place % len(_SHAPES)](size, coins) if size > 2 else _deep(size, coins)
        size = 1 + max(map(max, edges), default=0)
        order = coins.sample(range(size), size)
        neighbors = adjacency(size, ((order[u], order[v]) for u, v in edges if u != v))
        # Node 0 of a shape is its hardest root: the end of a path, or a hard graph's source.
        root = coins.choice([None, order[0], order[0], order[-1], coins.randrange(size)])
        yield Trial(neighbors, root if roots_vary else None, fresh_seed(coins))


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
        (True, lambda: hard_graphs.layered((size - 1) // 2, fresh_seed(coins))),
        (True, lambda: hard_graphs.needs_go(int((math.sqrt(8 * size + 1) - 3) / 2))),
        (side > 0, lambda: hard_graphs.g_n(side**2)),
        (size >= 5, lambda: hard_graphs.h_graph(4, size // 5 * 4)),
    ]
    return list(coins.choice([make for fits, make in makers if fits])().edges)


_SHAPES = (_deep, _dense, _with_hubs, _long_cycle, _geometric, _narrow, _sparse, _grid, _hard)


class Given:
    """The networks, families and collections to which the user has confined a search."""

    def __init__(
        self,
        sources: Sequence[NetworkSource],
        most_nodes: int | None,
        reading: ReadOptions,
        directed: bool,
    ) -> None:
        self._most_nodes, self._reading, self._directed = most_nodes, reading, directed
        self._collections: list[Collection] = []
        self._singles: list[NetworkSource] = []
        self.family_members: list[str] = []
        """The specs of the bare families, smallest first."""
        self.names = [
            os.fspath(s) if isinstance(s, str | os.PathLike) else "a graph" for s in sources
        ]
        families: list[str] = []
        for source in sources:
            if isinstance(source, str) and is_spec(source) and specs.lacks_size(source):
                families.append(source)
            else:
                self._add(source)
        for size in range(1, (most_nodes or DEFAULT_NODES) + 1):
            for family in families:
                if size <= (most_nodes or _LARGEST_IN_A_COLLECTION.get(family.lower(), size)):
                    self._add_member(specs.with_size(family, size))
        for family in families:  # if none of its sizes can be built, say why
            if not self.family_members and not self._collections:
                specs.generate(
                    specs.with_size(family, most_nodes or DEFAULT_NODES), 0, reading.limits
                )

    def trials(
        self, runs: int | None, seed: int, coins: Random, roots_vary: bool
    ) -> Iterator[Trial]:
        for collection in self._collections:
            for neighbors in collection:
                if len(neighbors) <= (self._most_nodes or len(neighbors)):
                    yield from _from_each_root(neighbors, seed, roots_vary)
        sources = [*self.family_members, *self._singles]
        share = -(-(DEFAULT_RUNS if runs is None else runs) // max(1, len(sources)))
        for source in sources:
            count = max(1, share if runs is not None else min(share, _RUNS_ON_ONE_NETWORK))
            yield from self.trials_on(source, count, seed, coins, roots_vary)

    def trials_on(
        self, source: NetworkSource, count: int, seed: int, coins: Random, roots_vary: bool
    ) -> Iterator[Trial]:
        """The plain run, and then runs with fresh seeds that take the roots in turn."""
        is_random = isinstance(source, str) and is_spec(source) and specs.is_random(source)
        trial = self._trial(source, seed)
        roots = coins.sample(list(trial.names), len(trial.neighbors))
        for place in range(count if len(roots) <= (self._most_nodes or len(roots)) else 0):
            if place:
                seed = fresh_seed(coins)
                trial = self._trial(source, seed) if is_random else trial._replace(seed=seed)
            yield trial._replace(root=roots[place % len(roots)] if place and roots_vary else None)

    def _trial(self, source: NetworkSource, seed: int) -> Trial:
        graph = as_graph(load(source, self._reading, seed, self._directed).graph)
        is_named = isinstance(source, str | os.PathLike) and source != "-"
        argument = os.fspath(source) if is_named else None  # type: ignore[arg-type]
        return Trial(Network.of(graph).neighbors, None, seed, graph=graph, argument=argument)

    def _add(self, source: NetworkSource) -> None:
        found = as_collection(source, self._reading)
        if isinstance(found, Collection):
            self._collections.append(found)
        else:
            self._singles.append(found)

    def _add_member(self, spec: str) -> None:
        if spec.lower().startswith(tuple(specs.COLLECTIONS)):
            self._add(spec)
        elif spec not in self.family_members:
            with suppress(InputError):  # a family may have no member of this size
                size = len(specs.generate(spec, 0, self._reading.limits))
                if size <= (self._most_nodes or DEFAULT_NODES):
                    self.family_members.append(spec)

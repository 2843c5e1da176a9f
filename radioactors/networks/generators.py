"""Families of connected graphs on the nodes 0 to n - 1. Positions are the node attribute `pos`."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from random import Random
from typing import Any

import networkx as nx

from radioactors.networks.graph import Adjacency, Graph, GraphLike, Network, Positions, adjacency
from radioactors.support.display import counted
from radioactors.support.errors import InputError

_Edges = Callable[[], Iterable[tuple[int, int]]]


def graph_on(size: int, edges: Iterable[tuple[int, int]]) -> Graph:
    graph: Graph = nx.Graph()
    nodes = list(range(size))
    graph.add_nodes_from(nodes)
    graph.add_edges_from((nodes[u], nodes[v]) for u, v in edges)  # one int object for each node
    return graph


def _network(
    size: int,
    edges: _Edges,
    locate: Callable[[], Positions] = dict,
    neighbors: Adjacency | None = None,
) -> Network:
    """Return the adjacency lists, and a way to build the NetworkX graph if somebody asks for it."""

    def build() -> Graph:
        graph = graph_on(size, edges())
        nx.set_node_attributes(graph, dict(locate()), "pos")
        return graph

    lists = adjacency(size, edges()) if neighbors is None else neighbors
    return Network(list(range(size)), lists, build, locate=locate)


def with_neighbors(neighbors: Adjacency, names: Sequence[int] | None = None) -> Network:
    """Return the network with these adjacency lists.

    Its NetworkX graph lists the edges in order.
    """
    nodes = list(range(len(neighbors)) if names is None else names)

    def build() -> Graph:
        graph: Graph = nx.Graph()
        graph.add_nodes_from(nodes)
        graph.add_edges_from((nodes[u], nodes[v]) for u, v in network.edges())
        return graph

    network = Network(nodes, neighbors, build)
    return network


def path(size: int) -> Network:
    return _network(size, lambda: zip(range(size), range(1, size), strict=False))


def cycle(size: int) -> Network:
    if size < 3:
        raise InputError("a cycle has at least 3 nodes")
    return _network(size, lambda: ((node, (node + 1) % size) for node in range(size)))


def star(size: int) -> Network:
    return _network(size, lambda: ((0, leaf) for leaf in range(1, size)))


def complete(size: int) -> Network:
    return _network(
        size, lambda: ((u, v) for v in range(size) for u in range(v)), neighbors=Clique(size)
    )


def grid(rows: int, columns: int) -> Network:
    return _lattice(rows * columns, columns)


def ladder(size: int) -> Network:
    return _lattice(size, columns=2)


def _lattice(size: int, columns: int) -> Network:
    def edges() -> Iterator[tuple[int, int]]:
        yield from ((node - 1, node) for node in range(size) if node % columns)
        yield from zip(range(size), range(columns, size), strict=False)

    def locate() -> Positions:
        return {node: (node % columns, -(node // columns)) for node in range(size)}

    def at_the_rim(node: int) -> tuple[int, ...]:
        beside = [node - 1] * (node % columns > 0) + [node + 1] * ((node + 1) % columns > 0)
        return tuple(v for v in (node - columns, *beside, node + columns) if 0 <= v < size)

    nodes = list(range(size))
    margin = [0] * columns
    around = (margin + nodes, [0, *nodes], nodes[1:] + margin, nodes[columns:] + margin)
    neighbors: list[tuple[int, ...]] = list(islice(zip(*around, strict=False), size))
    sides = (range(0, size, columns), range(columns - 1, size, columns))
    for node in chain(nodes[:columns], nodes[-columns:], *sides):
        neighbors[node] = at_the_rim(node)
    return _network(size, edges, locate, neighbors)


def tree(size: int, arity: int) -> Network:
    return _network(size, lambda: (((child - 1) // arity, child) for child in range(1, size)))


def hypercube(dimension: int) -> Network:
    size = 2**dimension
    bits = [1 << place for place in range(dimension)]
    return _network(
        size, lambda: ((node ^ bit, node) for node in range(size) for bit in bits if node & bit)
    )


def geometric(size: int, degree: float, seed: int) -> Network:
    """Build a unit-disk graph in the unit square, with this mean degree away from the border.

    Points cut off from the largest component are moved to within range of it.
    """
    import numpy as np

    from radioactors.networks.geometry import adjacency_of, components, pairs_within

    rng = np.random.default_rng(Random(seed).getrandbits(64))
    radius = math.sqrt(degree / (math.pi * size))
    points = rng.random((size, 2))
    component = components(size, pairs_within(points, radius))
    stray = component != np.bincount(component).argmax()
    anchors = rng.choice(points[~stray], int(stray.sum()))
    points[stray] = np.clip(anchors + rng.uniform(-0.7, 0.7, anchors.shape) * radius, 0, 1)
    points = points[np.lexsort((points[:, 0], points[:, 1] // radius))]  # number them in rows

    neighbors = adjacency_of(size, pairs_within(points, radius))
    return _network(
        size,
        lambda: ((u, v) for u, nearby in enumerate(neighbors) for v in nearby if u < v),
        lambda: dict(enumerate(map(tuple, points.tolist()))),
        neighbors,
    )


def gnp(size: int, probability: float, seed: int) -> Graph:
    """Build G(n, p), with one more edge from each small component to the largest."""
    if probability > 1:
        raise InputError("p is a probability, at most 1")
    rng = Random(seed)
    graph = graph_on(size, nx.fast_gnp_random_graph(size, probability, seed=rng).edges)
    largest, *others = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    graph.add_edges_from((rng.choice(component), rng.choice(largest)) for component in others)
    return graph


def regular(size: int, degree: int, seed: int) -> GraphLike:
    if degree >= size or size * degree % 2 or (degree == 1 and size > 2):
        raise InputError(
            f"no connected graph has {counted(size, 'node')} of degree {degree}: "
            "the degree must be at least 2 and below n, and n times the degree must be even"
        )
    if degree == 2:
        return cycle(size)
    rng = Random(seed)
    while True:
        # Pairing stubs at random rarely succeeds on dense graphs, so draw their complements.
        drawn = nx.random_regular_graph(min(degree, size - 1 - degree), size, seed=rng)
        graph = graph_on(size, drawn.edges if 2 * degree < size else nx.complement(drawn).edges)
        if nx.is_connected(graph):
            return graph


def barabasi_albert(size: int, links: int, seed: int) -> Network:
    if size <= links:
        return complete(size)
    # The draws are those of NetworkX's generator, which gives the same graph far more slowly.
    draw = Random(seed).getrandbits
    ends = [0] * links + list(range(1, links + 1))  # in blocks: the older ends, then the newer
    neighbors = [ends[links:], *([0] for _ in range(links))]
    for node in range(links + 1, size):
        count = len(ends)
        targets: set[int] = set()
        while len(targets) < links:
            if (place := draw(count.bit_length())) < count:  # `Random.choice`, written out
                targets.add(ends[place])
        ends += [*targets, *[node] * links]
        neighbors.append(sorted(targets))
        for target in targets:
            neighbors[target].append(node)

    def edges() -> Iterator[tuple[int, int]]:
        older = (place for place in range(len(ends)) if place % (2 * links) < links)
        return ((ends[place + links], ends[place]) for place in older)

    return _network(size, edges, neighbors=list(map(tuple, neighbors)))


@dataclass(frozen=True)
class Clique(Sequence[Sequence[int]]):
    """The adjacency lists of a clique, which take no memory."""

    size: int

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, node: Any) -> Any:
        return _AllBut(range(self.size)[node], self.size)


@dataclass(frozen=True)
class _AllBut(Sequence[int]):
    """The numbers below `size` except `node`: its neighbours in a clique, without a list."""

    node: int
    size: int

    def __len__(self) -> int:
        return self.size - 1

    def __iter__(self) -> Iterator[int]:
        return chain(range(self.node), range(self.node + 1, self.size))

    def __getitem__(self, place: Any) -> Any:
        other = range(self.size - 1)[place]
        return other + (other >= self.node)

"""Families of connected graphs on the nodes 0 to n - 1. Positions are the node attribute `pos`."""

import math
from collections.abc import Iterable
from random import Random

import networkx as nx

from radioactors.networks.graph import Graph
from radioactors.support.errors import InputError


def graph_on(size: int, edges: Iterable[tuple[int, int]]) -> Graph:
    graph: Graph = nx.Graph()
    nodes = list(range(size))
    graph.add_nodes_from(nodes)
    graph.add_edges_from((nodes[u], nodes[v]) for u, v in edges)  # one int object for each node
    return graph


def path(size: int) -> Graph:
    return graph_on(size, ((node - 1, node) for node in range(1, size)))


def cycle(size: int) -> Graph:
    if size < 3:
        raise InputError("a cycle has at least 3 nodes")
    return graph_on(size, ((node, (node + 1) % size) for node in range(size)))


def star(size: int) -> Graph:
    return graph_on(size, ((0, leaf) for leaf in range(1, size)))


def complete(size: int) -> Graph:
    return graph_on(size, ((u, v) for v in range(size) for u in range(v)))


def grid(rows: int, columns: int) -> Graph:
    return _lattice(rows * columns, columns)


def ladder(size: int) -> Graph:
    return _lattice(size, columns=2)


def _lattice(size: int, columns: int) -> Graph:
    graph = graph_on(size, ((node - 1, node) for node in range(size) if node % columns))
    nodes = list(graph)
    graph.add_edges_from(zip(nodes, nodes[columns:], strict=False))
    for node, attributes in graph.nodes(data=True):
        attributes["pos"] = (node % columns, -(node // columns))
    return graph


def tree(size: int, arity: int) -> Graph:
    return graph_on(size, (((child - 1) // arity, child) for child in range(1, size)))


def hypercube(dimension: int) -> Graph:
    size, bits = 2**dimension, [1 << place for place in range(dimension)]
    return graph_on(
        size, ((node ^ bit, node) for node in range(size) for bit in bits if node & bit)
    )


def geometric(size: int, degree: float, seed: int) -> Graph:
    """A unit-disk graph in the unit square, with the range that gives this mean degree inland.

    Points cut off from the largest piece are moved to within range of it.
    """
    import numpy as np

    from radioactors.networks.geometry import pairs_within, pieces

    coins = np.random.default_rng(Random(seed).getrandbits(64))
    radius = math.sqrt(degree / (math.pi * size))
    points = coins.random((size, 2))
    piece = pieces(size, pairs_within(points, radius))
    stray = piece != np.bincount(piece).argmax()
    anchors = coins.choice(points[~stray], int(stray.sum()))
    points[stray] = np.clip(anchors + coins.uniform(-0.7, 0.7, anchors.shape) * radius, 0, 1)
    points = points[np.lexsort((points[:, 0], points[:, 1] // radius))]  # number them in rows

    starts, ends = pairs_within(points, radius).T.copy()
    graph = graph_on(size, zip(starts.data, ends.data, strict=True))  # no list of all the pairs
    for (_, attributes), point in zip(graph.nodes(data=True), points.tolist(), strict=True):
        attributes["pos"] = tuple(point)
    return graph


def gnp(size: int, probability: float, seed: int) -> Graph:
    """G(n, p), with one more edge from each small piece to the largest."""
    if probability > 1:
        raise InputError("p is a probability, at most 1")
    coins = Random(seed)
    graph = graph_on(size, nx.fast_gnp_random_graph(size, probability, seed=coins).edges)
    largest, *others = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    graph.add_edges_from((coins.choice(piece), coins.choice(largest)) for piece in others)
    return graph


def regular(size: int, degree: int, seed: int) -> Graph:
    if degree >= size or size * degree % 2 or (degree == 1 and size > 2):
        raise InputError(
            f"no connected graph has {size} nodes of degree {degree}: "
            "the degree must be at least 2 and below n, and n times the degree must be even"
        )
    if degree == 2:
        return cycle(size)
    coins = Random(seed)
    while True:
        # Pairing stubs at random rarely succeeds on dense graphs, so draw their complements.
        drawn = nx.random_regular_graph(min(degree, size - 1 - degree), size, seed=coins)
        graph = graph_on(size, drawn.edges if 2 * degree < size else nx.complement(drawn).edges)
        if nx.is_connected(graph):
            return graph


def barabasi_albert(size: int, links: int, seed: int) -> Graph:
    if size <= links:
        return complete(size)
    return nx.barabasi_albert_graph(size, links, seed=seed)

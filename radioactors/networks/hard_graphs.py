"""The graphs of the paper's lower bounds, and the one on which Executor needs its `go` bit."""

import math
from collections.abc import Iterator
from itertools import combinations
from random import Random

import networkx as nx

from radioactors.networks.generators import graph_on
from radioactors.networks.graph import Graph
from radioactors.support.errors import InputError


def g_n(size: int) -> Graph:
    """G_n: √n components of √n nodes, fully joined to each other, each a half graph inside.

    The node attribute `component` numbers them from 0.
    """
    side = math.isqrt(size)
    if side**2 != size or side % 2:
        raise InputError(f"G_n needs n to be the square of an even number, such as 36, not {size}")
    graph = graph_on(size, _g_n_edges(side, offset=0))
    nx.set_node_attributes(graph, {node: node // side for node in graph}, "component")
    return graph


def _g_n_edges(side: int, offset: int) -> Iterator[tuple[int, int]]:
    half = side // 2
    for u, v in combinations(range(side**2), 2):
        # Within a component, a_j is joined to b_1 ... b_j.
        a = u % side
        b = v % side - half
        if u // side != v // side or 0 <= b <= a < half:
            yield offset + u, offset + v


def h_dimensions(degree: int, size: int) -> tuple[int, int]:
    """Return the number of copies in H(Δ, n), and the side √k of each."""
    side = math.isqrt(degree - 1) + 1
    return -(-size // degree), side + side % 2


def h_graph(degree: int, size: int) -> Graph:
    """H(Δ, n): ⌈n/Δ⌉ copies of G_k, each with a special node, and a ring of the special nodes."""
    copies, side = h_dimensions(degree, size)
    stride = side**2 + 1
    specials = range(0, copies * stride, stride)
    graph = graph_on(copies * stride, ())
    for special in specials:
        graph.add_edges_from((special, special + node) for node in range(1, stride))
        graph.add_edges_from(_g_n_edges(side, offset=special + 1))
    (nx.add_cycle if copies > 2 else nx.add_path)(graph, specials)
    return graph


def layered(side: int, seed: int) -> Graph:
    """Build a source, joined to all of U, and a side V whose i-th class meets U with density 2⁻ⁱ.

    Both sides have `side` nodes, and none is isolated. This is a sample in the spirit of Alon,
    Bar-Noy, Linial and Peleg, whose proof is one of existence: it is not certified to be hard.
    """
    rng = Random(seed)
    classes = max(1, side.bit_length() - 1)
    upper = range(1, side + 1)
    lower = range(side + 1, 2 * side + 1)
    graph = graph_on(2 * side + 1, ((0, node) for node in upper))
    for rank, node in enumerate(lower):
        density = 2.0 ** -(1 + rank % classes)
        above = [other for other in upper if rng.random() < density] or [rng.choice(upper)]
        graph.add_edges_from((other, node) for other in above)
    for node in upper:
        if len(graph[node]) == 1:
            graph.add_edge(node, rng.choice(lower))
    return graph


def needs_go(count: int) -> Graph:
    """Build a source joined to k nodes, with a pendant node on each and a node for
    each pair of them.
    """
    middle = range(1, count + 1)
    edges = [(0, node) for node in middle] + [(node, count + node) for node in middle]
    for shared, pair in enumerate(combinations(middle, 2), start=2 * count + 1):
        edges += [(node, shared) for node in pair]
    return graph_on(2 * count + 1 + math.comb(count, 2), edges)

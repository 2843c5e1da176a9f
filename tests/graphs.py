"""The graphs that tests share."""

import random
from functools import cache
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import strategies as st

import radioactors as ra

SHARED = Path(__file__).parents[2] / "shared" / "networks"
MESHES = ["freifunk-leipzig.json", "freifunk-bielefeld.json", "freifunk-berlin.json"]

NAMED = {
    "K2": lambda: nx.complete_graph(2),
    "C5": lambda: nx.cycle_graph(5),
    "petersen": nx.petersen_graph,
    "hoffman-singleton": nx.hoffman_singleton_graph,
    "ladder-2x1100": lambda: nx.ladder_graph(1100),
}
SPECS = [
    "needs-go:60",
    "path:16",
    "path:300",
    "cycle:17",
    "star:600",
    "complete:40",
    "grid:20x25",
    "tree:500",
    "hypercube:8",
    "geometric:500",
    "gnp:300",
    "regular:400,8",
    "ba:500",
    "gn:36",
    "h:4,40",
    "layered:64",
]
BENCHMARK_FAMILIES = [
    "path",
    "grid",
    "geometric",
    "ba",
    "regular:degree=3",
    "regular:degree=8",
    "tree",
    "hypercube",
    "star",
]


def gadget_chain(count, seed=0):
    """Dead ends as deep as the rest of the chain hide which way a broadcast must hurry."""
    coins, graph, start = random.Random(seed), nx.empty_graph(1), 0

    def joined_to(nodes):
        graph.add_edges_from([(len(graph), node) for node in nodes])
        return len(graph) - 1

    for left in range(count, 0, -1):
        middle = [joined_to([start]) for _ in range(12)]
        end = joined_to(
            [joined_to(coins.sample(middle, coins.choice([1, 2, 4]))) for _ in range(130)]
        )
        for _ in range(2 * left - 1):
            end = joined_to([end])
        start = joined_to(middle)
    return graph


def mesh_path(name):
    if not (SHARED / name).exists():
        pytest.skip("the mesh networks in ../shared are absent")
    return SHARED / name


@cache
def network(name):
    if name in NAMED:
        return NAMED[name]()
    return ra.load_network(mesh_path(name) if name in MESHES else name)


@cache
def atlas():
    """Every connected graph of 1 to 7 nodes."""
    return [graph for graph in nx.graph_atlas_g()[1:] if nx.is_connected(graph)]


@st.composite
def connected_graphs(draw, min_nodes=2, max_nodes=60):
    """A random tree with extra edges. A short `span` makes it deep, and a long one shallow."""
    size = draw(st.integers(min_nodes, max_nodes))
    span = draw(st.sampled_from([1, 2, 4, 8, size]))
    coins = draw(st.randoms(use_true_random=True))
    links = draw(st.sampled_from([1, 1, 2, 3, 6]))
    names = coins.sample(range(size), size)
    graph = nx.empty_graph(size)
    for node in range(1, size):
        for _ in range(coins.randint(1, links)):
            graph.add_edge(names[node], names[coins.randrange(max(0, node - span), node)])
    return graph


def edge_set(graph):
    return {frozenset(map(str, edge)) for edge in graph.edges()}


def same_graph(one, other):
    return set(map(str, one)) == set(map(str, other)) and edge_set(one) == edge_set(other)

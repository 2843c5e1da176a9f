import math
from itertools import combinations

import networkx as nx
import pytest

import radioactors as ra
from radioactors.networks.graph import Network
from radioactors.networks.specs import FAMILIES, generate, with_size
from tests.graphs import same_graph

RANDOM = ["geometric:{}", "geometric:{},degree=2", "gnp:{}", "gnp:{},0.001", "regular:{}", "ba:{}"]


@pytest.mark.parametrize(
    "spec", ["path:{}", "star:{}", "complete:{}", "ladder:{}", "tree:{}", *RANDOM]
)
@pytest.mark.parametrize("size", [1, 2, 3, 4, 5, 11, 200])
def test_a_family_is_connected_at_the_size_asked_for(spec, size):
    graph = ra.load_network(spec.format(size))
    assert list(graph) == list(range(size))
    assert nx.is_connected(graph)


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("cycle:7", nx.cycle_graph(7)),
        ("star:7", nx.star_graph(6)),
        ("grid:3x4", nx.grid_2d_graph(3, 4)),
        ("ladder:10", nx.ladder_graph(5)),
        ("tree:13,arity=3", nx.balanced_tree(3, 2)),
        ("hypercube:4", nx.hypercube_graph(4)),
    ],
)
def test_a_family_is_what_its_name_says(spec, expected):
    assert nx.is_isomorphic(ra.load_network(spec), expected)


@pytest.mark.parametrize("spec", [*RANDOM, "layered:{}"])
def test_random_families_follow_their_seed(spec):
    spec = spec.format(60)
    assert same_graph(ra.load_network(spec, seed=4), ra.load_network(f"{spec},seed=4", seed=9))
    assert not same_graph(ra.load_network(spec, seed=4), ra.load_network(spec, seed=5))


@pytest.mark.parametrize("degree", [2, 3, 8, 27, 29])
def test_regular_graphs_are_regular(degree):
    assert {d for _, d in ra.load_network(f"regular:30,{degree}").degree} == {degree}


def test_a_geometric_graph_is_a_unit_disk_graph():
    graph, radius = ra.load_network("geometric:150,5"), math.sqrt(5 / (math.pi * 150))
    for (u, p), (v, q) in combinations(graph.nodes(data="pos"), 2):
        assert graph.has_edge(u, v) == (math.dist(p, q) <= radius)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_can_be_asked_for_a_rough_size(family):
    assert 220 <= len(ra.load_network(with_size(family, 256))) <= 290


@pytest.mark.parametrize(
    "spec",
    ["path", "path:0", "path:-1", "path:x", "path:3,4", "cycle:2", "regular:5,3", "regular:6,1",
     "gnp:9,2", "gn:35", "gn:25", "tree:9,depth=2", "geometric:9,nan", "path:" + "9" * 400],
)  # fmt: skip
def test_a_bad_spec_is_refused_by_name(spec):
    with pytest.raises(ra.InputError, match=f"^{spec}: "):
        ra.load_network(spec)


@pytest.mark.parametrize("side", [2, 4, 6, 10])
def test_g_n_follows_its_definition(side):
    size, half = side**2, side // 2
    graph = ra.load_network(f"gn:{size}")
    components = [[v for v, c in graph.nodes(data="component") if c == i] for i in range(side)]
    half_graph = nx.Graph((("a", j), ("b", i)) for j in range(half) for i in range(j + 1))
    for component in components:
        assert nx.is_isomorphic(graph.subgraph(component), half_graph)
        assert {graph.degree[v] for v in component} == {size - side + j for j in range(1, half + 1)}
    for one, other in combinations(components, 2):
        assert nx.cut_size(graph, one, other) == side**2


@pytest.mark.parametrize(
    ("delta", "size", "k"),
    [(4, 4, 4), (4, 7, 4), (3, 9, 4), (5, 21, 16), (16, 64, 16), (17, 40, 36)],
)
def test_h_follows_its_definition(delta, size, k):
    graph, copies = ra.load_network(f"h:{delta},{size}"), math.ceil(size / delta)
    specials = list(graph)[:: k + 1]
    ring = nx.cycle_graph(copies) if copies > 2 else nx.path_graph(copies)
    assert nx.is_isomorphic(graph.subgraph(specials), ring)
    pieces = list(nx.connected_components(graph.subgraph(set(graph) - set(specials))))
    assert len(pieces) == copies
    for special, piece in zip(specials, sorted(pieces, key=min), strict=True):
        assert set(graph[special]) - set(specials) == piece
        copy = nx.relabel_nodes(graph.subgraph(piece), lambda v, first=special + 1: v - first)
        assert same_graph(copy, ra.load_network(f"gn:{k}"))


@pytest.mark.parametrize("side", [1, 5, 256])
def test_a_layered_graph_follows_its_definition(side):
    graph = ra.load_network(f"layered:{side}")
    _, upper, lower = map(sorted, nx.bfs_layers(graph, 0))
    assert len(upper) == len(lower) == side
    assert nx.is_bipartite(graph)
    assert min(graph.degree[node] for node in upper) >= 2
    for i in range(1, 5) if side == 256 else ():
        degrees = [graph.degree[node] for node in lower[i - 1 :: 8]]
        assert sum(degrees) / len(degrees) == pytest.approx(side / 2**i, rel=0.15)


def test_the_graph_that_needs_go_follows_its_definition():
    graph = ra.load_network("needs-go:6")
    _, middle, lower = map(sorted, nx.bfs_layers(graph, 0))
    expected = [*combinations(middle, 1), *combinations(middle, 2)]
    assert len(middle) == 6
    assert sorted(tuple(sorted(graph[node])) for node in lower) == sorted(expected)
    assert graph.subgraph(middle).number_of_edges() == 0


@pytest.mark.parametrize("links", [1, 3])
def test_preferential_attachment_is_networkx_s_graph(links):
    ours, theirs = (
        ra.load_network(f"ba:300,{links}", seed=5),
        nx.barabasi_albert_graph(300, links, 5),
    )
    assert list(ours.edges) == list(theirs.edges)


@pytest.mark.parametrize(
    "spec",
    [
        "grid:1x1",
        "grid:1x5",
        "grid:5x1",
        "grid:4x6",
        "ladder:7",
        "complete:6",
        "geometric:90",
        "ba:40",
    ],
)
def test_the_adjacency_lists_are_those_of_the_graph(spec):
    unbuilt, real = Network.of(generate(spec, 0, ra.Limits())), Network.of(ra.load_network(spec))
    assert list(map(tuple, unbuilt.neighbors)) == real.neighbors
    assert {node: list(at) for node, at in unbuilt.locate().items()} == real.locate()

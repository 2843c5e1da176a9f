from random import Random

import networkx as nx
import pytest

import radioactors as ra
from radioactors.networks import enumeration
from radioactors.runs.spec import RunSpec
from radioactors.searches.space import SearchSpace
from radioactors.workers.payloads import Payload


@pytest.mark.slow
def test_the_counts_of_connected_and_of_rooted_graphs():
    graphs = [list(enumeration.connected_graphs(size)) for size in range(1, 9)]
    assert list(map(len, graphs)) == [1, 1, 2, 6, 21, 112, 853, 11_117]
    rooted = [sum(len(enumeration.distinct_roots(graph)) for graph in own) for own in graphs]
    assert rooted == [1, 1, 3, 11, 58, 407, 4306, 72_489]


def test_the_counts_of_trees_and_of_numbered_graphs():
    assert [len(list(enumeration.trees(size))) for size in range(1, 9)] == [
        1,
        1,
        1,
        2,
        3,
        6,
        11,
        23,
    ]
    assert [len(list(enumeration.in_every_order(size))) for size in range(1, 6)] == [
        1,
        1,
        4,
        38,
        728,
    ]


@pytest.mark.parametrize("most", [1, 2, 3, 7, 100])
def test_varied_networks_are_connected_and_no_larger_than_asked(most):
    space = SearchSpace(RunSpec(Payload("executor", None), [], {}), None)
    graphs = [
        ra.load_network(each.network_spec) for each in space.varied_networks(90, most, Random(0))
    ]
    assert all(nx.is_connected(graph) and len(graph) <= most for graph in graphs)


def test_a_list_of_edges_is_a_spec():
    graph = ra.load_network("edges:5-2,2-10,7")
    assert (list(graph), list(graph.edges)) == ([2, 5, 7, 10], [(2, 5), (2, 10)])
    for spec in ("edges:", "edges:a-b", "edges:1-1", "edges:1-2-3"):
        with pytest.raises(ra.InputError, match="edge"):
            ra.load_network(spec)

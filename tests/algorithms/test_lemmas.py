"""The paper's lemmas, as properties of what the oracles build."""

from collections import Counter
from itertools import combinations, pairwise

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import radioactors as ra
from radioactors.algorithms.oracles.auxiliary_sd import share_widths
from radioactors.algorithms.oracles.bfs import plan_bfs
from radioactors.algorithms.oracles.choices import Choices
from radioactors.algorithms.oracles.domination import minimal_dominating
from radioactors.algorithms.oracles.executor import plan_broadcast
from radioactors.algorithms.oracles.label_message import marked_nodes
from radioactors.algorithms.oracles.stripes import conflict_free_paths, stripe_tops
from radioactors.algorithms.oracles.toprec import distance_two_coloring
from radioactors.networks.graph import Layers, Network
from tests.graphs import connected_graphs, network

oracles = st.sampled_from(["greedy", "decay"])


def broadcast_plan(graph, oracle="greedy"):
    return plan_broadcast(Network.of(graph).neighbors, [0], Choices(oracle=oracle))


@given(st.dictionaries(st.integers(0, 9), st.lists(st.integers(10, 25), min_size=1, unique=True)))
def test_the_dominating_set_dominates_and_is_minimal(reach):
    members = minimal_dominating(reach)
    reachers = Counter(target for member in members for target in reach[member])
    assert set(reachers) == {target for targets in reach.values() for target in targets}
    for member, private in members.items():
        assert private == [target for target in reach[member] if reachers[target] == 1] != []


@given(connected_graphs(), oracles)
def test_lemma_1_a_parent_has_a_child_in_every_stage_before_its_last(graph, oracle):
    plan = broadcast_plan(graph, oracle)
    child_levels = {(plan.parent[node], plan.level[node]) for node in graph}
    for node in set(graph) - {0}:
        parent = plan.parent[node]
        assert graph.has_edge(node, parent)
        for level in range(plan.level[parent] + 1, plan.level[node] + 1):
            assert level % 3 != 1 or (parent, level) in child_levels


@given(connected_graphs(), oracles)
def test_lemma_1_nodes_learn_the_levels_that_the_oracle_planned(graph, oracle):
    plan = broadcast_plan(graph, oracle)
    outputs = ra.run("exec-ack", graph, runtime="lockstep", oracle=oracle).outputs
    assert [outputs[node].level for node in graph] == plan.level
    assert all(outputs[v].parent_level == plan.level[plan.parent[v]] for v in graph if v != 0)
    rounds = ra.run("executor", graph, runtime="lockstep", oracle=oracle).rounds
    assert plan.rounds - 3 < max(plan.level) <= rounds <= plan.rounds


@given(connected_graphs(), oracles)
def test_lemma_2_marks_one_node_a_level_and_one_in_every_stage(graph, oracle):
    plan = broadcast_plan(graph, oracle)
    marked = marked_nodes(plan)
    assert len({plan.level[node] for node in marked}) == len(marked) > plan.rounds / 3
    assert all(plan.parent[node] in marked for node in marked[1:])


@given(connected_graphs(max_nodes=300))
def test_lemma_3_a_thin_subtree_has_room_for_n(graph):
    plan = broadcast_plan(graph)
    x, total = max(d for _, d in graph.degree).bit_length(), len(graph).bit_length() + 1
    widths = share_widths(plan, 0, total, x)
    assert sum(widths.values()) == total
    assert widths[0] <= 2
    assert max(widths.values()) <= 3
    children = Counter(plan.parent[node] for node in widths if node != 0)
    assert set(children) <= set(widths)
    assert max(children.values()) <= x


@given(connected_graphs(min_nodes=8, max_nodes=150), st.integers(2, 5))
def test_lemma_5_covers_have_conflict_free_paths(graph, height):
    neighbors = Network.of(graph).neighbors
    layers, distance = Layers.around([0], neighbors), nx.shortest_path_length(graph, 0)
    downwards = nx.DiGraph(
        (u, v) for u, v in graph.to_directed().edges if distance[v] == distance[u] + 1
    )
    for top in stripe_tops(layers, height):
        paths = conflict_free_paths(neighbors, layers, top, height)
        covered = set().union(*(nx.descendants(downwards, path[0]) for path in paths))
        assert {node for node in graph if distance[node] == top + height - 1} <= covered
        for path in paths:
            assert [distance[node] for node in path] == list(range(top, top + height))
            assert all(graph.has_edge(*edge) for edge in pairwise(path))
        for one, other in combinations(paths, 2):
            assert not set(one) & set(other)
            assert all(distance[u] == distance[v] for u, v in nx.edge_boundary(graph, one, other))


@given(connected_graphs())
def test_bfs_slots_are_below_the_degree_and_never_collide(graph):
    plan, distance = plan_bfs(Network.of(graph), 0), nx.shortest_path_length(graph, 0)
    assert max(plan.broadcast_slot + plan.gather_slot) < max(d for _, d in graph.degree)
    for node in set(graph) - {0}:
        parent = plan.parent[node]
        above = [v for v in graph[node] if distance[v] < distance[node] and v in plan.parent]
        assert [v for v in above if plan.broadcast_slot[v] <= plan.broadcast_slot[parent]] == [
            parent
        ]
        rivals = [v for v in graph[parent] if distance[v] == distance[node]]
        assert [v for v in rivals if plan.gather_slot[v] == plan.gather_slot[node]] == [node]


@given(connected_graphs())
def test_colours_differ_within_distance_two(graph):
    colors = distance_two_coloring(Network.of(graph).neighbors)
    assert all(colors[u] != colors[v] for u, v in nx.power(graph, 2).edges)
    assert max(colors) < min(len(graph), max(d for _, d in graph.degree) ** 2 + 1)


@pytest.mark.parametrize(
    ("name", "delta"), [("K2", 1), ("C5", 2), ("petersen", 3), ("hoffman-singleton", 7)]
)
def test_moore_graphs_need_one_colour_more_than_the_paper_allows(name, delta):
    assert len(set(distance_two_coloring(Network.of(network(name)).neighbors))) == delta**2 + 1

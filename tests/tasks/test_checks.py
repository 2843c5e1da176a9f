"""Each condition of each built-in check, on outputs written out by hand."""

from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import radioactors as ra
from radioactors import Acknowledged as Ack
from tests.graphs import atlas, connected_graphs

PATH = nx.path_graph(4)


def wrong(task, outputs, graph=PATH, **facts):
    """The nodes that the check blames. An output of `...` stands for none."""
    given = {node: output for node, output in zip(graph, outputs, strict=True) if output is not ...}
    return sorted(ra.get_task(task).check(graph, given, **facts))


def test_a_number_that_equals_everything_is_not_the_size():
    class Anything(int):
        __hash__ = int.__hash__

        def __eq__(self, other):
            return True

        def __ne__(self, other):
            return False

    outputs = {0: Anything(0), 1: Anything(2)}
    assert list(ra.get_task("size").check(nx.path_graph(2), outputs)) == [0]


def test_size():
    assert wrong("size", [4, np.int64(4), 4.0, "4"]) == [2, 3]
    assert wrong("size", [3, 5, np.int64(5), ...]) == [0, 1, 2]
    assert wrong("size", [True], nx.path_graph(1)) == [0]


@pytest.mark.parametrize(
    ("message", "output", "is_right"),
    [
        ((1, 9), (True, 9.0), False),
        ((1, 9), (1, 9.0), False),
        ((1, 9), [1, 9], False),
        ((1, 9), tuple([1, 9]), True),  # noqa: C409 - another object
        ((1, (2,), None), (1, (2,), None), True),
        (((1,), 2), (1, (2,)), False),
        ((), None, False),
        (0, False, False),
        ("a", b"a", False),
        ("ab", ("a", "b"), False),
        ("ab", "".join("ab"), True),
        (("m", 0, None, 0), Ack("m", 0, None, 0), True),
    ],
)
def test_a_message_must_be_the_same_in_type_too(message, output, is_right):
    assert wrong("broadcast", [output, ..., ..., ...], message=message) == ([] if is_right else [0])


@pytest.mark.parametrize(
    ("output", "is_right"),
    [
        (["3", "1", "0", "2"], True),
        ({"3", "1", "0", "2"}, True),
        ("0123", False),
        (dict.fromkeys("0123"), False),
        (["0", "1", "2"], False),
        (["0", "1", "2", "3", "3"], False),
        (["0", "1", "2", "2"], False),
        (["0", "1", "2", ["3"]], False),
        (7, False),
    ],
)
def test_gather_and_gossip(output, is_right):
    inputs, others = dict(enumerate("0123")), list("0123")
    assert wrong("gather", [None, output, 0, ...], inputs=inputs, root=1) == [1] * (not is_right)
    assert wrong("gossip", [others, output, others, ...], inputs=inputs) == [1] * (not is_right)


def test_gathered_messages_keep_their_types_and_their_number():
    inputs = {0: 1, 1: 1, 2: 0, 3: 2}
    outputs = [[1, 1, 0, 2], [True, 1, 0, 2], bytes([1, 1, 0, 2]), {0, 1, 2}]
    assert wrong("gossip", outputs, inputs=inputs) == [1, 2, 3]
    assert wrong("gather", [..., 0, 0, 0], inputs=inputs, root=0) == []


@pytest.mark.parametrize(
    ("outputs", "blamed"),
    [
        ([False, True, False, np.False_], []),
        ([False, True, True, False], [1, 2]),
        ([False, False, False, ...], [0, 1, 2]),
        ([0, True, None, 1], [0, 2, 3]),
    ],
)
def test_leader(outputs, blamed):
    assert wrong("leader", outputs) == blamed


@pytest.mark.parametrize(
    ("outputs", "blamed"),
    [
        ([True, False, False, True], []),
        ([False, True, False, np.True_], []),
        ([True, True, False, True], [0, 1]),
        ([True, False, False, False], [2, 3]),
        ([True, 0, 1, False], [1, 2, 3]),
        ([..., False, False, True], [1]),
    ],
)
def test_mis(outputs, blamed):
    assert wrong("mis", outputs) == blamed


DEPTHS = [Ack("m", 0, None, 3), Ack("m", 1, 0, 3), Ack("m", 2, 1, 3), Ack("m", 3, 2, 3)]
ROUNDS = [Ack("m", 0, None, 7), Ack("m", 1, 0, 7), Ack("m", 4, 1, 7), Ack("m", 7, 4, 7)]


def wrongly_acknowledged(outputs, stops=(9, 9, 9, 9), heard=(1, 4, 7), repeat=1):
    receptions = [(round, node, "m") for node, round in enumerate(heard, start=1)]
    facts = {"message": "m", "sources": [0], "receptions": receptions, "repeat": repeat}
    return wrong("acknowledged", outputs, stop_rounds=dict(enumerate(stops)), **facts)


@pytest.mark.parametrize(
    ("node", "change", "blamed"),
    [
        (2, {}, []),
        (2, {"message": "x"}, [2]),
        (0, {"parent_level": 0}, [0]),
        (0, {"level": 1}, [0, 1]),
        (0, {"level": False}, [0]),
        (1, {"parent_level": None}, [1]),
        (1, {"parent_level": False}, [1]),
        (2, {"parent_level": 0}, [2]),
        (2, {"parent_level": 7}, [2]),
        (2, {"highest_level": 6}, [2]),
        (2, {"highest_level": 8}, [2]),
        (2, {"highest_level": 7.0}, [2]),
        (2, {"level": 5}, [2, 3]),
    ],
)
def test_acknowledged(node, change, blamed):
    outputs = list(ROUNDS)
    outputs[node] = outputs[node]._replace(**change)
    assert wrongly_acknowledged(outputs) == blamed


def test_a_level_is_a_depth_or_a_round_of_hearing():
    assert wrongly_acknowledged(DEPTHS) == []
    assert wrongly_acknowledged(DEPTHS, heard=()) == []
    assert wrongly_acknowledged(ROUNDS, heard=(11, 14, 17)) == []
    assert wrongly_acknowledged(ROUNDS, heard=(11, 14, 18)) == [3]
    assert wrongly_acknowledged(ROUNDS, heard=(0, 3, 6)) == [2, 3]
    assert wrongly_acknowledged(ROUNDS, heard=(1, 11, 21), repeat=3) == []
    assert wrongly_acknowledged([*DEPTHS[:3], Ack("m", 2, 2, 3)]) == [0, 1, 2, 3]


def test_acknowledged_with_early_stops_and_missing_outputs():
    assert wrongly_acknowledged(ROUNDS, stops=(9, 8, 9, 9)) == [1]
    assert wrongly_acknowledged([tuple(ROUNDS[0]), *ROUNDS[1:]]) == [0]
    assert wrongly_acknowledged([*ROUNDS[:3], ...]) == []
    assert wrongly_acknowledged([ROUNDS[0], ..., *ROUNDS[2:]]) == []
    assert wrongly_acknowledged([..., Ack("m", 1, -1, 7), ..., ...]) == [1]
    assert wrongly_acknowledged([..., Ack("m", 1, 1, 7), ..., ...], heard=(1,)) == [1]
    assert wrongly_acknowledged([*ROUNDS[:2], ROUNDS[2]._replace(highest_level=3), ...]) == [2]


def chart(graph, position):
    return SimpleNamespace(position=position, edges=lambda: list(graph.edges))


@given(connected_graphs(max_nodes=14), st.randoms(use_true_random=True))
def test_each_node_may_name_the_nodes_in_its_own_way(graph, coins):
    namings = [dict(zip(graph, coins.sample(range(99), len(graph)), strict=True)) for _ in graph]
    outputs = [
        chart(nx.relabel_nodes(graph, own), own[v]) for v, own in zip(graph, namings, strict=True)
    ]
    assert wrong("topology", outputs, graph) == []


def test_a_position_is_right_exactly_if_a_symmetry_leads_to_it():
    for graph in atlas()[1:143]:
        symmetries = list(nx.isomorphism.GraphMatcher(graph, graph).isomorphisms_iter())
        for shift in range(len(graph)):
            claims = {node: (node + shift) % len(graph) for node in graph}
            expected = [v for v in graph if all(each[v] != claims[v] for each in symmetries)]
            assert wrong("topology", [chart(graph, claims[v]) for v in graph], graph) == expected


@pytest.mark.parametrize(
    ("truth", "drawn"),
    [
        (nx.cycle_graph(6), nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))),
        (nx.complete_bipartite_graph(3, 3), nx.circular_ladder_graph(3)),
        (nx.cycle_graph(4), nx.path_graph(5)),
        (nx.path_graph(4), nx.star_graph(3)),
        (nx.path_graph(4), nx.cycle_graph(3)),
        (nx.path_graph(3), nx.Graph([(0, 1), (2, 2)])),
        (nx.path_graph(1), nx.path_graph(2)),
        # Both are strongly regular, with equal parameters.
        (
            nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4)),
            nx.Graph(
                (4 * a + b, 4 * ((a + i) % 4) + (b + j) % 4)
                for a in range(4)
                for b in range(4)
                for i, j in ((0, 1), (1, 0), (1, 1))
            ),
        ),
    ],
)
def test_a_map_of_another_graph_is_wrong_at_every_node(truth, drawn):
    assert wrong("topology", [chart(drawn, 0)] * len(truth), truth) == sorted(truth)


def test_a_wrong_map_does_not_pass_because_others_gave_no_position():
    assert wrong("topology", [chart(nx.path_graph(6), 0), *[...] * 5], nx.path_graph(6)) == []
    fork = nx.Graph([(0, 1), (1, 2), (2, 3), (3, 4), (3, 5)])
    assert wrong("topology", [chart(fork, 0), *[...] * 5], nx.path_graph(6)) == [0]


def test_a_position_must_be_on_the_map():
    assert wrong("topology", [chart(PATH, 9), chart(PATH, [1]), None, chart(PATH, 3)]) == [0, 1, 2]
    assert wrong("topology", [chart(nx.Graph(), "me")], nx.path_graph(1)) == []


def test_a_fault_says_what_is_the_matter():
    def reasons(task, outputs, **facts):
        return list(ra.get_task(task).check(PATH, outputs, **facts).values())

    def map_of(*edges):
        return {0: SimpleNamespace(position=0, edges=lambda: edges)}

    gathered = reasons("gossip", {0: ["a", "x", "b"]}, inputs=dict(enumerate("wxyz")))
    assert gathered == ["has 3 messages too few, and 2 that nobody had"]
    assert reasons("topology", map_of((0, 1))) == ["output a map with 1 edge, not 3"]
    assert reasons("topology", map_of((0, 1), (0, 2), (0, 3))) == ["output a map of another graph"]


def test_the_common_start_of_levels_is_the_one_that_most_nodes_fit():
    outputs = [Ack("m", 0, None, 7), Ack("m", 1, 0, 7), Ack("m", 4, 1, 7), Ack("m", 7, 4, 7)]
    facts = {"message": "m", "sources": [0], "stop_rounds": dict.fromkeys(PATH, 9), "repeat": 1}
    receptions = [(1, 1, "m"), (2, 1, "m"), (4, 2, "m"), (7, 3, "m")]
    assert wrong("acknowledged", outputs, receptions=receptions, **facts) == []

"""What `run` takes from its caller, and what it hands to the user's functions."""

import copy
import functools

import networkx as nx
import pytest

import radioactors as ra
from radioactors.runs import options


async def reads_label(radio, label):
    return int(label, 2)


def writes_size(graph):
    return dict.fromkeys(graph, f"{len(graph):b}")


def test_any_hashable_names_come_back_unchanged():
    names = [(0, 1), "7", 7, frozenset({2}), 2.5, b"x"]
    result = ra.run("fast-sd", nx.path_graph(names), root="7")
    assert result.outputs == dict.fromkeys(names, 6)
    assert list(result.labels) == names


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_graph_is_reduced_and_never_changed(kind):
    graph = kind([(0, 1), (1, 0), (1, 1), (1, 2)], name="mine")
    before = copy.deepcopy(graph)
    with pytest.warns(ra.NetworkWarning, match="1 self-loop"):
        assert ra.run("toprec", graph).to_dict()["edges"] == 2
    assert nx.utils.graphs_equal(graph, before)


def test_an_oracle_cannot_change_the_users_graph():
    def vandal(graph):
        labels = writes_size(graph)
        graph.clear()
        return labels

    graph = nx.path_graph(4)
    assert ra.run(ra.Algorithm("vandal", "size", vandal, reads_label), graph).ok
    assert len(graph) == 4


def test_an_oracle_is_given_what_it_asks_for():
    seen = []

    def oracle(graph, root, seed):
        seen.append((root, seed))
        return writes_size(graph)

    ra.run(ra.Algorithm("mine", "size", oracle, reads_label), "path:4", root=2, seed=5)
    assert seen == [(2, 5)]


@pytest.mark.parametrize(
    ("oracle", "message"),
    [
        (
            lambda graph: dict.fromkeys(graph, 5),
            "node 0 has the label 5, which is not a bit string",
        ),
        (lambda graph: dict.fromkeys(graph, "0b1"), "not a bit string"),
        (lambda graph: dict.fromkeys(graph, "1 0"), "not a bit string"),
        (lambda graph: {0: "1"}, "node 1 has no label"),
        (lambda graph: None, "labels are a dict"),
        (lambda graph: 1 / 0, "the oracle of mine raised ZeroDivisionError"),
    ],
)
def test_bad_labels_get_a_clear_error(oracle, message):
    with pytest.raises(ra.InputError, match=message):
        ra.run(ra.Algorithm("mine", "size", oracle, reads_label), "path:3")


@pytest.mark.parametrize(
    ("algorithm", "network", "options", "message"),
    [
        ("fastsd", "path:3", {}, "did you mean 'fast-sd'"),
        ("toprec", "gird:3x3", {}, "did you mean 'grid'"),
        ("toprec", "path:3", {"runtime": "tri"}, "did you mean 'trio'"),
        ("toprec", "path:3", {"root": 9}, "unknown node 9"),
        ("toprec", "path:3", {"oracle": "decay"}, "choice of oracle"),
        ("toprec", "path:3", {"message": "x"}, "no message"),
        ("toprec", "path:3", {"seed": -1}, "seed must be"),
        ("toprec", "path:3", {"loss": 2}, "probability"),
        ("toprec", "path:3", {"crashes": {0: 0}}, "round of a crash"),
        ("toprec", "path:3", {"inputs": {0: 1}}, "takes no inputs"),
        ("executor", "path:3", {"sources": [0, 1]}, "m-broadcast takes several"),
        ("executor", "path:3", {"sources": 0}, "a list of nodes"),
        ("executor", "path:3", {"message": [1]}, "cannot hold a list"),
        ("label-message", "path:3", {"message": (1,)}, "labels can store"),
        ("toprec", nx.Graph(), {}, "no nodes"),
        ("toprec", [(0, 1)], {}, "not a list"),
        ("toprec", nx.Graph([(0, 1), (2, 3), (3, 4)]), {}, "of 3, 2 nodes.*--largest-component"),
    ],
)
def test_bad_input_gets_a_clear_error(algorithm, network, options, message):
    with pytest.raises(ra.InputError, match=message):
        ra.run(algorithm, network, **options)


def test_a_users_function_gets_a_real_graph():
    seen = []

    @functools.wraps(ra.get_algorithm("n-in-label").label)
    def oracle(graph, **_):
        seen.extend([type(graph), type(type(graph)(graph))])
        seen.append(list(nx.from_edgelist([(1, 0)], create_using=type(graph)).edges))
        return writes_size(graph)

    algorithm = ra.Algorithm("mine", "size", oracle, reads_label)
    ra.run(algorithm, "path:3")
    ra.run(algorithm, nx.DiGraph([(0, 1)]), channel="directed")
    assert seen == [nx.Graph, nx.Graph, [(1, 0)], nx.DiGraph, nx.DiGraph, [(1, 0)]]


def test_a_clique_past_the_limit_is_a_view_that_can_be_counted():
    def oracle(graph):
        assert (type(graph), graph.number_of_edges(), graph.degree[0]) == (nx.Graph, 36, 8)
        assert (graph.has_edge(0, 1), graph.has_edge(0, 0)) == (True, False)
        return writes_size(graph)

    algorithm = ra.Algorithm("mine", "size", oracle, reads_label)
    assert ra.run(algorithm, "complete:9", limits=ra.Limits(edges=9)).ok


def test_an_optional_argument_that_is_nearly_on_offer_gets_a_warning():
    def metrics(graph, outputs, first_herd=None, scale=1):
        return {}

    with pytest.warns(UserWarning, match="'first_herd'.*did you mean 'first_heard'") as caught:
        ra.run(ra.Algorithm("mine", "size", writes_size, reads_label, metrics=metrics), "path:2")
    assert len(caught) == 1


def test_the_lists_of_options_follow_from_their_declarations():
    axes = ("channel", "frequencies", "dormant", "repeat", "jam", "loss", "seed")
    assert axes == options.SWEEP_AXES
    assert {*options.NODE_OPTIONS} == {"root", "sources", "inputs", "crashes", "labels", "wake"}
    on_any_network = options.options_with(options.Role.ALGORITHM, options.Role.CHANNEL)
    model = {"params", "task", "channel", "collision_detection", "frequencies", "dormant"}
    assert {*on_any_network} == model

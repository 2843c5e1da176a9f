import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import radioactors as ra
from radioactors.networks.graph import Network
from radioactors.oracles import executor
from radioactors.oracles.auxiliary_sd import share_widths
from radioactors.oracles.choices import Choices
from tests.algorithms.promises import executor_time
from tests.graphs import atlas, connected_graphs, network

USING_EXECUTOR = [
    "executor",
    "exec-ack",
    "label-message",
    "auxiliary-sd",
    "general-sd",
    "fast-sd",
    "short-sd",
]


def run(*arguments, **options):
    return ra.run(*arguments, runtime="lockstep", **options)


def procedures(name, spec, tmp_path):
    assert run(name, spec, trace=tmp_path / "trace").ok
    return set(ra.read_trace(tmp_path / "trace").summary()["procedures"])


@pytest.mark.parametrize("name", USING_EXECUTOR)
@given(graph=connected_graphs(), seed=st.integers(0, 99))
def test_the_decay_oracle_gives_correct_labels(name, graph, seed):
    assert run(name, graph, oracle="decay", seed=seed).ok


def test_decay_on_the_atlas_keeps_three_bits_and_its_budget():
    for graph in atlas():
        result = run("executor", graph, oracle="decay")
        lg, ecc = len(graph).bit_length(), nx.eccentricity(graph, 0)
        assert (result.ok, result.label_bits) == (True, 3)
        assert result.rounds <= 3 * (7 * ecc * lg + 38 * lg**2)


def test_decay_depends_on_its_seed_alone():
    first, again, other = (run("executor", network("needs-go:30"), oracle="decay", seed=seed)
                           for seed in (1, 1, 2))  # fmt: skip
    assert first.labels == again.labels != other.labels


def test_greedy_gives_way_to_decay_past_the_budget(monkeypatch):
    monkeypatch.setattr(executor, "_greedy", lambda reach: [])
    assert executor_time(network("needs-go:80"), 0) == 243
    monkeypatch.setattr(executor, "stage_budget", lambda depth, lg: 70)
    assert executor_time(network("needs-go:80"), 0) <= 210


def test_go_takes_its_graph_in_24_rounds():
    assert executor_time(network("needs-go:140"), 0) == 24


@pytest.mark.parametrize("oracle", ["greedy", "decay"])
@given(graph=connected_graphs(), data=st.data())
def test_m_broadcast_from_any_sources(oracle, graph, data):
    sources = data.draw(st.sets(st.sampled_from(list(graph)), min_size=1))
    result = run("m-broadcast", graph, sources=sources, message=(0, "x"), oracle=oracle)
    assert set(result.outputs.values()) == {(0, "x")}
    ecc, lg = len(list(nx.bfs_layers(graph, sources))) - 1, len(graph).bit_length()
    assert oracle == "decay" or result.rounds <= ecc * lg + lg**2


@pytest.mark.parametrize("message", [0, False, "", b"", ()])
def test_a_message_may_be_falsy(message):
    for name in ("executor", "exec-ack", "broadcast-bfs", "ack-bfs"):
        assert run(name, "cycle:7", message=message).ok


def test_exec_ack_levels_on_a_path():
    result = run("exec-ack", "path:4", message="m")
    assert result.outputs == {
        0: ("m", 0, None, 7),
        1: ("m", 1, 0, 7),
        2: ("m", 4, 1, 7),
        3: ("m", 7, 4, 7),
    }
    assert result.rounds == 27


@given(
    graph=connected_graphs(min_nodes=1),
    message=st.text("01", max_size=300) | st.text(max_size=30) | st.binary() | st.integers(0),
)
def test_labels_can_hold_any_message(graph, message):
    outputs = run("label-message", graph, message=message).outputs
    assert {(type(output), output) for output in outputs.values()} == {(type(message), message)}


def test_a_long_message_on_a_long_path_needs_short_labels():
    result = run("label-message", "path:1000", message="10" * 1499)
    assert (result.ok, result.label_bits) == (True, 6 + 3)


def test_both_branches_of_general_sd(tmp_path):
    assert "degree" in procedures("general-sd", "star:100", tmp_path)
    assert procedures("general-sd", "path:100", tmp_path) == {
        "broadcast", "acknowledge", "depth", "collect", "result",
    }  # fmt: skip


def test_both_branches_of_fast_sd(tmp_path):
    assert procedures("fast-sd", "path:100", tmp_path) == {"phase-1", "phase-2", "stage-2"}
    assert "phase-1" not in procedures("fast-sd", "star:100", tmp_path)


@pytest.mark.parametrize(
    ("name", "spec", "rounds", "bits"),
    [
        ("fast-sd", "grid:316x316", 117, 13),
        ("toprec", "grid:100x100", 3370, 25),
        ("toprec", "path:10000", 89993, 18),
    ],
)
def test_large_and_deep_networks(name, spec, rounds, bits):
    result = run(name, spec)
    assert (result.ok, result.rounds, result.label_bits) == (True, rounds, bits)


def test_a_topology_is_the_graph_under_the_reported_positions():
    graph = nx.petersen_graph()
    outputs = run("toprec", graph).outputs
    expected = nx.relabel_nodes(graph, {node: output.position for node, output in outputs.items()})
    for output in outputs.values():
        assert nx.utils.graphs_equal(nx.Graph(output.edges()), nx.Graph(expected.edges))
        assert len(output.edges()) == 15


def test_identifiers_on_a_path_stay_short():
    assert max(len(output.position) for output in run("toprec", "path:3000").outputs.values()) < 12


def test_gather_keeps_equal_inputs_apart():
    result = run("gather-bfs", "grid:3x3", root=4, inputs=dict.fromkeys(range(8), 7))
    assert sorted(map(str, result.outputs[4])) == ["7"] * 8 + ["8"]


@pytest.mark.parametrize("name", USING_EXECUTOR)
def test_a_bound_holds_for_the_oracle_in_use_and_says_why(name):
    for oracle, basis in (("greedy", "measured"), ("decay", "proved")):
        result = run(name, network("needs-go:40"), oracle=oracle)
        assert result.rounds <= result.bound
        assert f"= {result.bound:,}, {basis})" in str(result)


def test_a_bound_grows_with_repeat_and_is_withheld_on_another_channel():
    assert run("toprec", "path:9", repeat=3).bound == 3 * run("toprec", "path:9").bound
    for options in ({"loss": 0.01}, {"crashes": {8: 99}}, {"jam": 0.01}, {"channel": "directed"}):
        assert run("round-robin", "path:9", **options).bound is None


def lopsided_tree():
    """Every node of a spine has three leaves, numbered before the next node of the spine."""
    graph = nx.Graph((hub, hub + k) for hub in (0, 4, 8) for k in (1, 2, 3, 4))
    graph.add_edges_from((12, leaf) for leaf in range(13, 300))
    return graph


def test_short_sd_follows_the_largest_subtree():
    result = run("short-sd", lopsided_tree(), root=0)
    decode = ra.get_algorithm("short-sd").decode
    assert result.ok
    assert [v for v, label in result.labels.items() if decode(label).role.on_spine] == [
        0,
        4,
        8,
        12,
        13,
    ]


def test_auxiliary_sd_keeps_the_largest_subtrees():
    """The root can keep only x = 4 of its 9 children. Four leaves would hold too few bits."""
    graph = nx.star_graph(9)
    nx.add_path(graph, range(9, 20))
    plan = executor.plan_broadcast(Network.of(graph).neighbors, [0], Choices())
    assert 9 in share_widths(plan, 0, total=20, max_children=4)

"""The broadcasts, their oracles, and the messages that they carry."""

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radioactors.algorithms.oracles import executor
from tests.algorithms.promises import USING_EXECUTOR, executor_time
from tests.algorithms.running import run
from tests.graphs import atlas, connected_graphs, network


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


def test_two_bits_are_slow_on_the_graph_that_needs_go():
    assert run("two-bit-broadcast", network("needs-go:140")).rounds == 422


def test_decay_tosses_coins_and_has_one_label():
    results = [run("decay-broadcast", "complete:30", seed=seed) for seed in (1, 2)]
    assert results[0].transmissions != results[1].transmissions
    assert len(set(results[0].labels.values())) == 1

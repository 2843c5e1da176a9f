"""Each checker rejects an output that has been spoiled at one node."""

import dataclasses
from types import SimpleNamespace

import networkx as nx
import pytest

import radioactors as ra

GRAPH = nx.lollipop_graph(4, 3)  # a clique on 0 to 3, and the tail 3-4-5-6


def faults_after(name, spoil, victim=5):
    """Run `name`, with `spoil` applied to the output of the one node whose label is marked."""
    honest = ra.get_algorithm(name)

    def oracle(graph):
        return {node: f"{node == victim:d}{bits}" for node, bits in honest.label(graph).items()}

    async def node(radio, label):
        output = await honest.node(radio, label[1:])
        if label[0] == "1" and spoil == "linger":
            await radio.listen()
            return output
        return spoil(output) if label[0] == "1" else output

    result = ra.run(ra.Algorithm("spoiled", honest.task, oracle, node), GRAPH, runtime="lockstep")
    assert result.ok == (not result.faults)
    return result.faults


def with_edges(change):
    return lambda output: SimpleNamespace(
        position=output.position, edges=lambda: change(output.edges())
    )


def swap_names(edges):
    """An isomorphic map, on which node 5 has changed places with the end of the tail."""
    swap = {"r.2.0*2": "r.2.0*3", "r.2.0*3": "r.2.0*2"}
    assert set(swap) <= {end for edge in edges for end in edge}
    return [(swap.get(u, u), swap.get(v, v)) for u, v in edges]


@pytest.mark.parametrize(
    ("name", "spoil"),
    [
        ("fast-sd", lambda size: size + 1),
        ("fast-sd", str),
        ("fast-sd", float),
        ("fast-sd", lambda _: None),
        ("executor", str.upper),
        ("executor", lambda _: None),
        ("label-message", str.encode),
        ("exec-ack", lambda output: output._replace(message="other")),
        ("exec-ack", lambda output: output._replace(parent_level=2)),
        ("exec-ack", lambda output: output._replace(highest_level=99)),
        ("ack-bfs", lambda output: output._replace(parent_level=None)),
        ("ack-bfs", lambda output: output.message),
        ("toprec", lambda _: None),
        (
            "toprec",
            lambda output: dataclasses.replace(output, neighborhoods=output.neighborhoods[:2]),
        ),
        ("toprec", with_edges(lambda edges: edges[1:])),
        ("toprec", with_edges(lambda edges: [*edges, ("r", "ghost")])),
        ("toprec", with_edges(lambda edges: [*edges[1:], ("r", "r")])),
        ("toprec", with_edges(swap_names)),
        ("toprec", with_edges(lambda _: 7)),
    ],
)
def test_a_wrong_output_is_charged_to_its_node(name, spoil):
    assert list(faults_after(name, spoil)) == [5]


@pytest.mark.parametrize("position", ["r", "nowhere"])
def test_a_wrong_position_is_rejected(position):
    assert 5 in faults_after(
        "toprec", lambda output: dataclasses.replace(output, position=position)
    )


def test_acknowledged_nodes_must_stop_together():
    assert "stopped in round" in faults_after("exec-ack", "linger")[0]


@pytest.mark.parametrize("spoil", [lambda all: all[1:], lambda all: all + all[:1], lambda _: None])
def test_gather_needs_each_input_once(spoil):
    assert list(faults_after("gather-bfs", spoil, victim=0)) == [0]


def test_any_object_with_a_position_and_edges_is_a_topology():
    assert not faults_after("toprec", with_edges(lambda edges: edges + [e[::-1] for e in edges]))


def test_true_is_not_a_size():
    async def node(radio, label):
        return True

    assert not ra.run(ra.Algorithm("yes", "size", lambda graph: {0: ""}, node), "path:1").ok


@pytest.mark.parametrize("name", ["exec-ack", "ack-bfs"])
@pytest.mark.parametrize("factor", [1, 2, 1000])
def test_levels_cannot_be_scaled(name, factor):
    honest = ra.get_algorithm(name)

    async def node(radio, label):
        message, *levels = await honest.node(radio, label)
        return ra.Acknowledged(message, *(level and level * factor for level in levels))

    assert ra.run(ra.Algorithm("scaled", "acknowledged", honest.label, node), GRAPH).ok == (
        factor == 1
    )


def test_levels_may_count_from_a_late_start():
    honest = ra.get_algorithm("exec-ack")

    async def node(radio, label):
        await (radio.transmit("noise") if radio.random.random() < 0.4 else radio.listen())
        await radio.sleep(9)
        return await honest.node(radio, label)

    assert ra.run(ra.Algorithm("late", "acknowledged", honest.label, node), GRAPH).ok

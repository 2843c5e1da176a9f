"""Topology recognition, and the gathering that it rests on."""

from statistics import geometric_mean

import networkx as nx
import pytest

from radioactors.algorithms.oracles import fast_toprec
from radioactors.networks.specs import with_size
from tests.algorithms.running import run
from tests.graphs import BENCHMARK_FAMILIES, MESHES, atlas, network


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


@pytest.mark.parametrize(
    "names",
    [[with_size(family, 1000) for family in BENCHMARK_FAMILIES if family != "path"], MESHES],
)
@pytest.mark.slow
def test_fast_toprec_is_two_and_a_half_times_faster(names):
    rounds = [
        [run(algorithm, network(name)).rounds for algorithm in ("toprec", "fast-toprec")]
        for name in names
    ]
    assert geometric_mean(slow / fast for slow, fast in rounds) >= 2.5


def test_fast_toprec_knows_to_the_round_when_toprec_is_the_faster(monkeypatch):
    class Slow(fast_toprec.Waves):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            self.rounds = claimed

    monkeypatch.setattr(fast_toprec, "Waves", Slow)
    for graph in [*atlas()[1::9], network("geometric:500")]:
        published = run("toprec", graph).rounds
        for claimed in (published, published + 1):
            result = run("fast-toprec", graph)
            assert result.ok
            assert (result.labels[0][0] == "0") == (claimed > published)
        assert result.rounds == published

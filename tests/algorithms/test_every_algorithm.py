from itertools import product

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import radioactors as ra
from tests.algorithms.promises import NAMES, assert_keeps_promises
from tests.graphs import MESHES, NAMED, SPECS, atlas, connected_graphs, network

each = pytest.mark.parametrize("name", NAMES)


@pytest.mark.parametrize("part", range(4))
@pytest.mark.slow
def test_on_every_connected_graph_of_up_to_seven_nodes(part):
    assert len(atlas()) == 996
    for graph, name in product(atlas()[part::4], NAMES):
        assert_keeps_promises(name, graph)


@pytest.mark.slow
@each
@given(graph=connected_graphs(), data=st.data())
def test_on_random_graphs_from_the_default_root_or_any(name, graph, data):
    assert_keeps_promises(name, graph, root=data.draw(st.sampled_from([None, *graph])))


@each
@pytest.mark.parametrize("graph_name", [*NAMED, *SPECS, *MESHES])
@pytest.mark.slow
def test_on_named_graphs_families_and_meshes(name, graph_name):
    assert_keeps_promises(name, network(graph_name))


@each
def test_the_runtimes_agree(name):
    results = [ra.run(name, "geometric:120", runtime=r) for r in ("asyncio", "trio", "lockstep")]
    assert results[0].ok
    for other in results[1:]:
        assert other.to_dict() == results[0].to_dict()
        assert other.outputs == results[0].outputs


@each
def test_collision_detection_changes_nothing(name):
    plain = ra.run(name, "gnp:80", runtime="lockstep")
    detecting = ra.run(name, "gnp:80", runtime="lockstep", collision_detection=True)
    assert (detecting.ok, detecting.rounds) == (True, plain.rounds)


@each
def test_its_oracle_and_node_program_work_on_their_own(name):
    graph, algorithm = nx.grid_2d_graph(5, 6), ra.get_algorithm(name)
    result = ra.run(algorithm, graph)
    inputs = {
        "broadcast": {(0, 0): "hello"},
        "acknowledged": {(0, 0): "hello"},
        "gather": {node: str(node) for node in graph},
        "gossip": {node: str(node) for node in graph},
    }.get(algorithm.task)
    emulation = ra.emulate(graph, algorithm.node, algorithm.label(graph), inputs=inputs)
    assert emulation.labels == result.labels
    assert (emulation.outputs, emulation.rounds) == (result.outputs, result.rounds)

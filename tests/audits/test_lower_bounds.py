import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import radioactors as ra
from tests.algorithms.promises import NAMES
from tests.medium.reference import random_program


def scripted(rounds_of, task="size"):
    """Each node transmits its label in the rounds that `rounds_of` gives it."""

    def oracle(graph):
        return {
            node: "".join("01"[r in rounds_of.get(node, ())] for r in range(1, 9)) for node in graph
        }

    async def node(radio, label):
        for bit in label:
            await (radio.transmit(label) if bit == "1" else radio.sleep(radio.round + 1))

    return ra.Algorithm("scripted", task, oracle, node)


def test_histories_follow_the_transmissions_though_the_nodes_sleep():
    histories = ra.record_histories(scripted({0: [1, 3], 2: [3]}), "path:4")
    assert histories.of(0) == {1: ra.COLLISION, 3: ra.COLLISION}
    assert histories.of(1) == {1: "10100000", 3: ra.COLLISION}
    assert histories.of(3) == {3: "00100000"}
    assert histories.canonical() == {1: "10100000", 3: ra.COLLISION}


@pytest.mark.parametrize("size", [4, 16, 64])
@pytest.mark.parametrize("name", [name for name in NAMES if name != "decay-broadcast"])
def test_the_facts_hold_for_every_deterministic_algorithm(name, size):
    assert ra.record_histories(name, f"gn:{size}").check_canonical().violations == []


@given(labels=st.lists(st.text("01", max_size=4), min_size=36, max_size=36))
def test_the_facts_hold_for_random_programs(labels):
    algorithm = ra.Algorithm(
        "random", "size", lambda graph: dict(enumerate(labels)), random_program
    )
    assert ra.record_histories(algorithm, "gn:36", collision_detection=True).check_canonical().ok


def test_all_components_have_left_when_toprec_ends():
    histories = ra.record_histories("toprec", "gn:100")
    report = histories.check_canonical()
    assert histories.result.ok
    assert report.remaining == []
    assert sorted(departure.component for departure in report.departures) == list(range(10))
    assert ra.find_witness(histories) is None


def test_the_check_fails_where_the_graph_is_not_g_n():
    graph = nx.path_graph(8)
    nx.set_node_attributes(graph, {node: node // 2 for node in graph}, "component")
    violations = ra.record_histories(scripted({0: [1]}), graph).check_canonical().violations
    assert "round 1: 4 components leave at once" in violations
    assert "round 1: 3 leaves without transmitting" in violations
    with pytest.raises(ra.InputError, match="G_n"):
        ra.record_histories("toprec", "path:4").check_canonical()


def test_coins_let_one_label_trigger_a_third_time():
    async def node(radio, label):
        await radio.sleep(radio.random.randint(1, 10**6))
        await radio.transmit(1)

    algorithm = ra.Algorithm("coins", "size", lambda graph: dict.fromkeys(graph, "0"), node)
    (violation,) = ra.record_histories(algorithm, "gn:16").check_canonical().violations
    assert "triggers for a third time" in violation


def test_a_witness_within_one_graph_has_equal_histories_and_different_degrees():
    graph = ra.load_network("gn:16")
    histories = ra.record_histories(scripted({0: [1], 5: [2]}, "topology"), graph)
    witness = ra.find_witness(histories)
    one, other = witness.nodes
    assert histories.of(one) == histories.of(other)
    assert histories.result.labels[one] == histories.result.labels[other] == witness.label
    assert witness.truths == (graph.degree[one], graph.degree[other])
    assert graph.degree[one] != graph.degree[other]


def test_a_witness_across_two_sizes_exists_only_while_the_run_is_cut_short():
    def witness(**limit):
        return ra.find_witness(
            *(ra.record_histories("fast-sd", f"layered:{k}", **limit) for k in (20, 21))
        )

    assert witness(max_rounds=10).truths == (41, 43)
    assert witness() is None

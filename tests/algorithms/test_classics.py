"""The classics against their exact values. The seeds are fixed, and the limits four sigmas wide."""

import ast
import math
from pathlib import Path
from statistics import fmean, stdev

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import radioactors as ra
from radioactors.algorithms import classics
from tests.algorithms.promises import CLASSICS
from tests.graphs import atlas, connected_graphs


def slots(name, size, runs, **params):
    graph = nx.complete_graph(size)
    results = [
        ra.run(name, graph, runtime="lockstep", seed=seed, params=params) for seed in range(runs)
    ]
    assert all(result.ok and result.rounds == 2 * result.metrics["slots"] for result in results)
    return [result.metrics["slots"] for result in results]


def assert_mean(values, exact):
    assert abs(fmean(values) - exact) < 4 * stdev(values) / math.sqrt(len(values)) < 0.11 * exact


@pytest.mark.parametrize(("contenders", "exact"), [(2, 5), (3, 23 / 3), (4, 10.5238)])
@pytest.mark.slow
def test_tree_splitting(contenders, exact):
    assert_mean(slots("tree-splitting", contenders, 1500), exact)


@pytest.mark.parametrize(("size", "p"), [(2, 0.5), (5, 0.4), (8, None)])
@pytest.mark.slow
def test_an_aloha_slot_succeeds_as_often_as_it_should(size, p):
    rate = p or 1 / size
    first_slots = [count == 1 for count in slots("aloha", size, 1500, p=p)]
    exact = size * rate * (1 - rate) ** (size - 1)
    assert abs(fmean(first_slots) - exact) < 4 * math.sqrt(exact * (1 - exact) / len(first_slots))


@pytest.mark.parametrize(("contenders", "exact"), [(2, 2 / 3), (3, 5 / 7)])
def test_an_unbounded_decay_phase(contenders, exact):
    """Many stars at once, with one phase of 63 rounds. A hub that hears nothing then crashes."""
    stars, size = 5000, contenders + 1
    graph = nx.Graph((hub, hub + k) for hub in range(0, stars * size, size) for k in range(1, size))
    hubs = range(0, stars * size, size)
    outputs = ra.emulate(
        graph,
        ra.get_algorithm("decay-broadcast").node,
        dict.fromkeys(graph, "111111" + "000001"),
        inputs={node: "m" for node in graph if node % size},
        crashes=dict.fromkeys(hubs, 200),
        runtime="lockstep",
    ).outputs
    assert_mean([hub in outputs for hub in hubs], exact)


def test_willard_hardly_slows_down_as_the_clique_grows():
    small, large = (fmean(slots("willard", size, 40)) for size in (16, 256))
    assert small < large < small + 4 < 10


@pytest.mark.parametrize("name", CLASSICS)
@pytest.mark.parametrize("size", [1, 2, 9])
@pytest.mark.slow
def test_each_passes_the_audit(name, size):
    assert ra.assert_local(name, f"complete:{size}").result.ok


@pytest.mark.parametrize("name", ["willard", "tree-splitting", "aloha"])
def test_a_network_that_is_no_clique_is_refused(name):
    with pytest.raises(ra.InputError, match="needs a clique"):
        ra.run(name, "cycle:4")


def test_beeping_mis_on_every_small_graph():
    assert all(ra.run("beeping-mis", graph, runtime="lockstep").ok for graph in atlas())


@given(connected_graphs(max_nodes=200), st.integers(0, 99))
def test_beeping_mis_on_random_graphs(graph, seed):
    result = ra.run("beeping-mis", graph, runtime="lockstep", seed=seed, channel="beep")
    assert (result.ok, result.label_bits) == (True, 0)
    assert result.rounds <= 12 * len(graph).bit_length()


def test_they_use_the_public_interface_alone():
    for path in Path(classics.__file__).parent.glob("*.py"):
        for statement in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(statement, ast.ImportFrom) and "radioactors" in statement.module:
                assert statement.module.startswith(classics.__name__)
            if isinstance(statement, ast.Attribute) and getattr(statement.value, "id", "") == "ra":
                assert statement.attr in ra.__all__

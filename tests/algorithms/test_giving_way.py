"""An oracle skips planning its rival on a lower bound. These must hold, and decide to the round."""

from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given

import radioactors as ra
from radioactors.algorithms.oracles import (
    fast_toprec,
    free_values,
    timed_broadcast,
    timed_gossip,
    timed_sd,
)
from radioactors.algorithms.oracles.choices import Choices
from radioactors.networks.graph import Network
from tests.graphs import connected_graphs


def run(name, graph):
    result = ra.run(name, graph, runtime="lockstep", root=0)
    assert result.ok
    return result


@given(connected_graphs(max_nodes=30))
def test_the_lower_bounds_hold(graph):
    network = Network.of(graph)
    waves, depth = fast_toprec.Waves(network, 0), nx.eccentricity(graph, 0)
    informed = run("executor", graph).metrics["informed_round"]
    assert timed_broadcast.least_executor_rounds(depth) <= informed
    assert 3 * depth <= waves.least_rounds() <= waves.rounds == run("fast-toprec", graph).rounds


@pytest.mark.parametrize(("spec", "colors"), [("path:9", 3), ("star:9", 9)])
def test_the_lower_bounds_are_tight(spec, colors):
    network = Network.of(ra.load_network(spec))
    waves, depth = fast_toprec.Waves(network, 0), network.layers([0]).depth
    informed = run("executor", spec).metrics["informed_round"]
    assert timed_broadcast.least_executor_rounds(depth) == informed
    assert waves.least_rounds() == waves.rounds
    gathering = run("gather-bfs", spec).rounds
    assert fast_toprec.least_toprec_rounds(network, Choices()) == gathering + colors


@pytest.mark.parametrize("spec", ["path:9", "hypercube:4", "ba:30"])
@pytest.mark.parametrize("more", [0, 1])
def test_each_gives_way_exactly_when_it_would_be_slower(monkeypatch, spec, more):
    def claiming(rounds):
        return lambda *given, plan=timed_broadcast.plan_timed: replace(plan(*given), rounds=rounds)

    informed = run("executor", spec).metrics["informed_round"]
    with monkeypatch.context() as patch:
        patch.setattr(timed_broadcast, "plan_timed", claiming(informed + more))
        patch.setattr(timed_broadcast, "replanned", lambda network, layers, plan, delay: plan)
        assert (run("timed-broadcast", spec).label_bits == 4) == more

    network, rival = Network.of(ra.load_network(spec)), run("fast-toprec", spec).rounds
    gathering = run("timed-gossip", spec).rounds - run("timed-broadcast", spec).rounds
    monkeypatch.setattr(timed_gossip, "plan_timed", claiming(rival - gathering + more))
    assert (run("timed-gossip", spec).labels[0][0] == "0") == more

    labels, _ = timed_sd.team_labels(network, 0)
    short = run("short-sd", spec).rounds
    monkeypatch.setattr(timed_sd, "team_labels", lambda *_: (labels, short + 1 if more else 5))
    assert (run("timed-sd", spec).rounds == short) == more


def test_a_team_takes_no_node_with_a_long_delay(monkeypatch):
    def hesitant(*given, plan=timed_sd.plan_timed):
        schedule = plan(*given)
        schedule.transmits[1] += 3
        return replace(schedule, rounds=schedule.rounds + 3)

    monkeypatch.setattr(timed_sd, "plan_timed", hesitant)
    assert timed_sd.team_labels(Network.of(nx.path_graph(4)), 0) is None


def test_interleaved_sets_are_not_probed_again_and_again(monkeypatch):
    jumps, jump = [], free_values.Taken.first_outside
    monkeypatch.setattr(free_values.Taken, "first_outside", lambda *g: jumps.append(1) or jump(*g))
    sets, searches = [free_values.Taken(), free_values.Taken()], free_values.Searches()
    for value in range(1000):
        assert searches.first_free(sets, 0) == value
        sets[value % 2].add(value)
    assert len(jumps) < 25_000

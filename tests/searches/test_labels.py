"""Searching for a network that no labeling serves, and telling whose fault a counterexample is."""

from dataclasses import replace

import networkx as nx
import pytest

import radioactors as ra
from radioactors.runs.labelings.finding import Hints
from radioactors.runs.spec import RunSpec
from radioactors.searches.space import SearchSpace
from radioactors.workers.payloads import Payload
from tests.runs.labelings import programs
from tests.runs.labelings.programs import RELAY
from tests.searches.conftest import search

pytestmark = pytest.mark.slow

FILE = f"{programs.__file__}:RELAY"


def test_the_smallest_network_that_defeats_one_delay_has_four_nodes(repeat):
    report = search(FILE, find_labels=["0"])
    assert nx.is_isomorphic(report.counterexample.graph, nx.cycle_graph(4))
    assert report.counterexample.result.labeling == "none"
    assert "no algorithm could have succeeded with these labels" in str(report)
    assert repeat(report.counterexample).status == 1


def test_a_pass_says_on_which_networks_labels_exist():
    report = search(FILE, find_labels=1, nodes=5)
    assert report.ok
    assert report.exhausted == 5
    assert report.tested == 1 + 1 + 3 + 11 + 58


def test_undecided_is_neither_a_pass_nor_a_counterexample():
    report = search(FILE, find_labels=1, nodes=4, label_budget=1)
    assert not report.ok
    assert report.counterexample is None
    assert report.exhausted == 3
    assert report.tested == report.runs - report.undecided


def test_an_adversary_is_refused():
    with pytest.raises(ra.InputError, match="an adversary"):
        search(FILE, find_labels=1, adversary="crash")


def by_parity(graph, root):
    return {v: str(far % 2) for v, far in nx.shortest_path_length(graph, root).items()}


def test_the_oracle_is_blamed_if_other_labels_would_work():
    algorithm = replace(RELAY, label=by_parity)
    report = search(algorithm)
    case = report.counterexample
    assert "so the oracle is at fault" in str(report)
    assert ra.run(algorithm, case.graph, labels=case.working_labels, **case.options).ok


def test_the_nodes_are_blamed_if_no_labels_would():
    report = search(replace(RELAY, label=by_parity), claims="rounds <= ecc")
    assert report.counterexample.working_labels is None
    assert "the node program or the label set must change" in str(report)


def test_a_hunt_finds_a_small_network_that_three_delays_cannot_serve():
    report = search(FILE, find_labels=["0", "1", "10"], exhaust=3, nodes=30, runs=1)
    assert len(report.counterexample.graph) <= 12
    assert "no labeling serves the nodes" in str(report)


def test_exhaust_says_how_far_to_go(monkeypatch):
    assert search(FILE, find_labels=1, exhaust=4).exhausted == 4
    monkeypatch.setattr("radioactors.searches.summary.USUALLY_EXHAUSTED", 3)
    assert "To go further, pass --exhaust 4, or --runs" in str(
        search(FILE, find_labels=1, exhaust=3)
    )
    for options in ({"exhaust": 10}, {"exhaust": 0}, {"exhaust": 8, "networks": "path:3"}):
        with pytest.raises(ra.InputError, match="exhaust"):
            search("executor", **options)


def test_exhaust_reaches_eight_nodes(mine, monkeypatch):
    sizes = SearchSpace.sizes_to_exhaust
    monkeypatch.setattr(SearchSpace, "sizes_to_exhaust", lambda *each: sizes(*each)[7:])
    file = mine(oracle="assert sorted(d for _, d in graph.degree) != [1] * 6 + [4] * 2")
    assert len(search(file, exhaust=8, runs=0).counterexample.graph) == 8


def test_the_winning_run_is_not_made_twice_and_its_labels_are_tried_first():
    hints = Hints()
    spec = RunSpec(Payload("", None, original=RELAY), [[1, 2], [0, 3], [0, 3], [1, 2]], {})
    first, second = (spec.changed(find_labels=1).execute(hints=hints) for _ in range(2))
    assert first.label_search.runs > second.label_search.runs == 4  # one for each message
    assert first.setup.labels == second.setup.labels


def test_the_network_that_took_long_is_named_when_time_runs_out(mine, monkeypatch):
    monkeypatch.setattr("radioactors.searches.runner._SECONDS_TO_BE_SLOW", 0)
    file = mine(node="time.sleep(600)")
    report = search(file, "cycle:5", find_labels=1, time_limit=500, seconds=0.5)
    assert "it was working on cycle:5" in str(report)

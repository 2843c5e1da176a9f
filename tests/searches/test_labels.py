"""Searching for a network that no labeling serves, and telling whose fault a counterexample is."""

from dataclasses import replace

import networkx as nx
import pytest

import radioactors as ra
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

"""Size discovery: which branch each algorithm takes, and where its bits go."""

import itertools

import networkx as nx
import pytest

import radioactors as ra
from radioactors.algorithms.nodes.short_sd import ShortLabel
from radioactors.algorithms.oracles import executor
from radioactors.algorithms.oracles.auxiliary_sd import share_widths
from radioactors.algorithms.oracles.choices import Choices
from radioactors.networks.graph import Network
from radioactors.networks.specs import with_size
from tests.algorithms.running import run
from tests.graphs import BENCHMARK_FAMILIES


def procedures(name, spec, tmp_path):
    assert run(name, spec, trace=tmp_path / "trace").ok
    return set(ra.read_trace(tmp_path / "trace").summary()["procedures"])


def test_both_branches_of_general_sd(tmp_path):
    assert "degree" in procedures("general-sd", "star:100", tmp_path)
    assert procedures("general-sd", "path:100", tmp_path) == {
        "broadcast", "acknowledge", "depth", "collect", "result",
    }  # fmt: skip


def test_both_branches_of_fast_sd(tmp_path):
    assert procedures("fast-sd", "path:100", tmp_path) == {"phase-1", "phase-2", "stage-2"}
    assert "phase-1" not in procedures("fast-sd", "star:100", tmp_path)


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


@pytest.mark.parametrize(
    "spec", [*(with_size(f, 10_000) for f in BENCHMARK_FAMILIES), "star:100000"]
)
@pytest.mark.slow
def test_short_sd_needs_fewer_bits_than_n_itself(spec):
    result = run("short-sd", spec)
    lg = len(result.labels).bit_length()
    assert result.ok
    assert result.label_bits <= (5 if result.to_dict()["depth"] + 1 >= lg else 8) < lg
    assert result.rounds <= 3 * lg**2


def test_every_bit_string_is_the_short_label_that_it_reads_as():
    for length in range(1, 10):
        for bits in map("".join, itertools.product("01", repeat=length)):
            assert ShortLabel.read(bits).pack() == bits

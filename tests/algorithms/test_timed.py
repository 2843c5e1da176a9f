"""The timed algorithms on the benchmark set, and where each gives way to its rival."""

import itertools
from statistics import geometric_mean

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import radioactors as ra
from radioactors.algorithms.nodes.fast_toprec import DelayLabel
from radioactors.algorithms.nodes.timed_broadcast import TimedLabel
from radioactors.algorithms.nodes.timed_sd import TimedSizeLabel
from radioactors.algorithms.oracles import free_values, timed_gossip, timed_sd
from radioactors.networks.specs import with_size
from tests.graphs import BENCHMARK_FAMILIES, MESHES, connected_graphs, gadget_chain, network

SPECS = [with_size(family, 1000) for family in BENCHMARK_FAMILIES]
on_the_set = pytest.mark.parametrize("name", SPECS + MESHES)


def figures(algorithm, graph, **options):
    result = ra.run(algorithm, graph, runtime="lockstep", **options)
    assert result.ok
    return result.to_dict()


@on_the_set
def test_timed_broadcast_is_near_ecc_with_three_bits(name):
    run = figures("timed-broadcast", network(name))
    assert run["metrics"]["informed_round"] == run["rounds"] <= 1.05 * run["depth"] + 4
    assert run["label_bits"] <= 3


@given(graph=connected_graphs(), data=st.data())
def test_timed_broadcast_from_several_sources(graph, data):
    sources = data.draw(st.lists(st.sampled_from(list(graph)), min_size=1, max_size=5))
    timed, staged = (figures(a, graph, sources=sources) for a in ("timed-broadcast", "m-broadcast"))
    assert timed["depth"] <= timed["rounds"] <= staged["rounds"]


def test_timed_broadcast_falls_back_on_executor():
    timed, staged = (ra.run(name, "needs-go:60") for name in ("timed-broadcast", "executor"))
    assert timed.labels == {node: "1" + bits for node, bits in staged.labels.items()}
    assert (timed.ok, timed.rounds) == (True, staged.rounds)


def test_timed_sd_halves_the_rounds_with_six_bits():
    runs = [[figures(name, network(spec)) for name in ("timed-sd", "short-sd")] for spec in SPECS]
    assert max(timed["label_bits"] for timed, _ in runs) == 6
    assert geometric_mean(timed["rounds"] / short["rounds"] for timed, short in runs) < 0.5


@pytest.mark.parametrize("size", [1, 2, 8, 9, 64, 65, 512, 513])
def test_timed_sd_where_a_digit_is_added(size):
    digits = len(f"{size - 1:o}") * (size > 1)
    assert figures("timed-sd", f"star:{size}")["rounds"] == digits + (size > 1)


def test_timed_sd_falls_back_on_short_sd(monkeypatch):
    monkeypatch.setattr(timed_sd, "MOST_DIGITS", 1)
    timed, short = (figures(name, "grid:9x9") for name in ("timed-sd", "short-sd"))
    assert timed["rounds"] == short["rounds"]


@on_the_set
def test_fast_toprec_needs_3x_plus_4_bits(name):
    run = figures("fast-toprec", network(name))
    assert run["label_bits"] <= 3 * run["max_degree"].bit_length() + 4


@on_the_set
@pytest.mark.slow
def test_timed_gossip_spreads_before_gather_bfs_has_gathered(name):
    gossip, gather = (figures(each, network(name)) for each in ("timed-gossip", "gather-bfs"))
    assert gossip["rounds"] < gather["rounds"]


@pytest.mark.parametrize("slow", ["its own tree", "the waves too"])
def test_timed_gossip_falls_back(monkeypatch, slow):
    def late(neighbors, tree, real=timed_gossip._reports):
        return real(neighbors, tree)._replace(ready=[10**6] * len(neighbors))

    monkeypatch.setattr(timed_gossip, "_reports", late)
    if slow == "the waves too":
        monkeypatch.setattr(timed_gossip.Waves, "rounds", 10**7)
    assert figures("timed-gossip", "ba:60")["rounds"] == figures("fast-toprec", "ba:60")["rounds"]


@pytest.mark.parametrize(("kind", "longest"), [(TimedLabel, 4), (TimedSizeLabel, 7)])
def test_no_bit_string_is_wasted(kind, longest):
    for length in range(longest + 1):
        for bits in map("".join, itertools.product("01", repeat=length)):
            assert kind.read(bits).pack() == bits


@given(st.booleans(), st.integers(0, 99), st.integers(0, 99), st.integers(0, 9999))
def test_a_delay_label_is_no_longer_than_with_five_equal_fields(last, rank, relay, report):
    label = DelayLabel(False, last, rank, relay, report)
    children = rank + 2 if rank else 1  # a twin, the last sibling, and this node
    width = max(children.bit_length(), relay.bit_length(), (report.bit_length() + 1) // 2)
    assert DelayLabel.read(label.pack()) == label
    assert len(label.pack()) <= 1 + 5 * width


@given(st.randoms(use_true_random=True))
def test_the_first_free_value_is_found_among_interleaved_sets(coins):
    sets, searches = [free_values.Taken() for _ in range(4)], free_values.Searches()
    for _ in range(400):
        some, start = coins.sample(sets, 3), coins.choice([0, coins.randrange(50)])
        free = searches.first_free(some, start)
        assert free == next(v for v in itertools.count(start) if not any(v in s for s in some))
        coins.choice(some).add(free)


def test_the_block_broadcasts_a_computed_value():
    async def node(radio, label):
        return await ra.blocks.timed_broadcast(radio, label[1:], 81 if label[0] == "1" else None)

    def oracle(graph):
        labels = ra.blocks.timed_broadcast_labels(graph, [40])
        return {node: f"{node == 40:d}{bits}" for node, bits in labels.items()}

    run = figures(ra.Algorithm("own", "size", oracle, node), "grid:9x9")
    assert run["rounds"] <= nx.eccentricity(network("grid:9x9"), 40) + 2


def test_planning_again_finds_the_way_past_deep_dead_ends():
    run = figures("timed-broadcast", gadget_chain(60))
    assert (run["depth"], run["rounds"], run["label_bits"]) == (122, 127, 2)

"""Each algorithm's rounds, label bits and transmissions, summed over a few networks, to the unit.

A change that lowers one is welcome, and changes this table.
"""

import networkx as nx
import pytest

import radioactors as ra
from tests.algorithms.promises import NAMES
from tests.algorithms.running import run

NETWORKS = [
    "path:23",
    "grid:7x9",
    "star:70",
    "hypercube:6",
    "needs-go:9",
    "tree:85,arity=4",
    "layered:16",
    nx.barbell_graph(7, 3),
    nx.complete_bipartite_graph(3, 40),
    nx.balanced_tree(2, 3),
    nx.karate_club_graph(),
    nx.les_miserables_graph(),
]
COSTS = {
    "executor": (204, 36, 230),
    "m-broadcast": (204, 36, 230),
    "exec-ack": (648, 60, 529),
    "label-message": (1044, 179, 836),
    "auxiliary-sd": (1448, 192, 791),
    "general-sd": (1027, 110, 774),
    "fast-sd": (495, 142, 555),
    "broadcast-bfs": (443, 183, 161),
    "ack-bfs": (1337, 183, 391),
    "gather-bfs": (1971, 183, 958),
    "toprec": (2652, 391, 1698),
    "short-sd": (281, 67, 303),
    "fast-toprec": (371, 109, 879),
    "timed-broadcast": (79, 16, 161),
    "timed-sd": (76, 63, 177),
    "timed-gossip": (298, 161, 724),
    "n-in-label": (0, 72, 0),
    "round-robin": (660, 144, 579),
    "decay-broadcast": (3167, 120, 29683),
    "two-bit-broadcast": (231, 24, 313),
}


def costs(name, **options):
    results = [ra.run(name, network, runtime="lockstep", **options) for network in NETWORKS]
    assert all(result.ok for result in results)
    figures = ((result.rounds, result.label_bits, result.transmissions) for result in results)
    return tuple(map(sum, zip(*figures, strict=True)))


@pytest.mark.parametrize("name", NAMES)
def test_the_costs_are_as_recorded(name):
    assert costs(name) == COSTS[name]


def test_and_so_are_those_with_the_decay_oracle():
    assert costs("executor", oracle="decay") == (217, 36, 275)


@pytest.mark.parametrize(
    ("name", "spec", "rounds", "bits"),
    [
        ("fast-sd", "grid:316x316", 117, 13),
        ("toprec", "grid:100x100", 3370, 25),
        ("toprec", "path:10000", 89993, 18),
    ],
)
@pytest.mark.slow
def test_large_and_deep_networks(name, spec, rounds, bits):
    result = run(name, spec)
    assert (result.ok, result.rounds, result.label_bits) == (True, rounds, bits)

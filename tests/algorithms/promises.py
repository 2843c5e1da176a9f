"""The bounds that each algorithm must keep, written out apart from the catalog's own."""

import math
from functools import lru_cache

import networkx as nx

import radioactors as ra
from radioactors.algorithms.catalog import ALGORITHMS
from radioactors.runs.results import record_of

CLASSICS = ["aloha", "willard", "tree-splitting", "beeping-mis"]
NAMES = [name for name in ALGORITHMS if name not in CLASSICS]
# Each never takes more rounds than its rival.
RIVALS = {
    "fast-toprec": "toprec",
    "timed-broadcast": "executor",
    "timed-sd": "short-sd",
    "timed-gossip": "fast-toprec",
}
MESSAGE_BITS = 8 * len("hello")


@lru_cache(maxsize=2 * len(NAMES))
def run(name, graph, root):
    """Some bounds come from another algorithm's run on the same graph, so it is remembered."""
    return ra.run(name, graph, runtime="lockstep", root=root)


USING_EXECUTOR = [
    "executor",
    "exec-ack",
    "label-message",
    "auxiliary-sd",
    "general-sd",
    "fast-sd",
    "short-sd",
]


@lru_cache(maxsize=4)
def eccentricity(graph, root):
    return nx.eccentricity(graph, root)


def default_root(name, graph):
    return max(graph, key=graph.degree) if ALGORITHMS[name].task == "size" else next(iter(graph))


def executor_time(graph, root):
    """The paper's t, read off a new run."""
    outputs = ra.run("exec-ack", graph, runtime="lockstep", root=root).outputs
    return 3 * math.ceil(outputs[root].highest_level / 3)


remembered_executor_time = lru_cache(maxsize=4)(executor_time)


def limits(name, graph, chosen):
    """The most label bits and the most rounds."""
    root = default_root(name, graph) if chosen is None else chosen
    n, delta = len(graph), max(degree for _, degree in graph.degree)
    ecc = eccentricity(graph, root)
    lg, x = n.bit_length(), delta.bit_length()
    w = x.bit_length()
    log_squared = 3 * lg**2 if n >= 16 else math.inf
    topology = 5 * (ecc * delta + min(n, delta**2))
    if name in RIVALS:
        rival = run(RIVALS[name], graph, chosen)
        bits = {"fast-toprec": 7 * x + 5, "timed-broadcast": 4, "timed-sd": 8}
        return bits.get(name, 10 * x + 19), rival.rounds
    if name in ("exec-ack", "label-message", "auxiliary-sd", "general-sd"):
        t = remembered_executor_time(graph, root)
        return {
            "exec-ack": (5, 3 * t),
            "label-message": (6 + math.ceil(3 * (MESSAGE_BITS + 2) / t), 5 * t),
            "auxiliary-sd": (11 + 2 * w, x + (x + 4) * t),
            "general-sd": (12 + 2 * w, x + (x + 4) * t if 2**t < n else 5 * t),
        }[name]
    return {
        "executor": (3, ecc * lg + lg**2),
        "m-broadcast": (3, ecc * lg + lg**2),
        "fast-sd": (13 if ecc + 1 >= lg else 13 + 2 * w, log_squared),
        "broadcast-bfs": (3 * x + 3, ecc * delta),
        "ack-bfs": (3 * x + 3, 2 * ecc * delta + ecc),
        "gather-bfs": (3 * x + 3, 3 * ecc * delta + ecc),
        "toprec": (7 * x + 4, topology),
        "short-sd": (5 if ecc + 1 >= lg else min(8, (113 + 16 * x).bit_length() - 1), log_squared),
        "n-in-label": (lg, 0),
        "round-robin": (2 * lg, (ecc + 1) * n),
        "decay-broadcast": (2 * max(2 * x, lg + 20).bit_length(), 2 * x * (ecc + 1) * (lg + 21)),
        "two-bit-broadcast": (2, 3 * (n - 1)),
    }[name]


def assert_keeps_promises(name, graph, root=None):
    result = run(name, graph, root)
    assert result.ok, f"{result} on {list(graph.edges)[:30]}"
    if len(graph) > 1:
        bits, rounds = limits(name, graph, root)
        assert result.label_bits <= bits
        assert result.rounds <= rounds
        assert result.bound is None or result.rounds <= result.bound
        assert [str(each) for each in record_of(result).theorems if each.holds is False] == []
    return result

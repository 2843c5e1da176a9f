"""How often a search rejects a true claim on `failure`, and how often it misses a false one."""

import random

import radioactors as ra
from benchmarks.measuring import report


def dice(excess_on):
    """An algorithm that fails with probability exactly 1/n, times `excess_on(graph)`."""

    def oracle(graph):
        size = f"{len(graph):b}"
        labels = dict.fromkeys(graph, "00" + size)
        return labels | {next(iter(graph)): f"{excess_on(graph):02b}{size}"}

    async def node(radio, label):
        excess = int(label[:2], 2)
        size = int(label[2:], 2)
        return None if excess and radio.random.randrange(size) < excess else size

    return ra.Algorithm("dice", "size", oracle, node, claims=["failure <= 1/n"])


def unseeded(rate):
    """An algorithm whose oracle goes wrong at this rate, by a generator of its own."""

    def oracle(graph):
        return dict.fromkeys(graph, f"{len(graph) + (random.Random().random() < rate):b}")

    async def node(radio, label):
        return int(label, 2)

    return ra.Algorithm("unseeded", "size", oracle, node)


def _on_the_cycle(graph):
    return 3 if len(graph) == 6 and all(degree == 2 for _, degree in graph.degree) else 1


def _with_a_hub(graph):
    return 3 if max(degree for _, degree in graph.degree) >= 40 else 1


def _rejections(algorithm, searches, **scope):
    reports = (ra.search(algorithm, seed=k, progress=False, **scope) for k in range(searches))
    return sum(report.counterexample is not None for report in reports)


def calibration():
    tight = dice(lambda graph: 1)
    small = {"nodes": 6, "runs": 0}
    what = "false alarms in {} searches of a claim that is tight everywhere"
    report(what.format("100") + ", to 6 nodes", _rejections(tight, 100, **small), at_most=1)
    report(what.format("10 default"), _rejections(tight, 10), at_most=0)
    found = _rejections(dice(_on_the_cycle), 100, **small)
    report(
        "misses in 100 searches of three times the claim on cycle:6 alone", 100 - found, at_most=2
    )
    found = _rejections(dice(_with_a_hub), 10)
    report("misses in 10 default searches of that at a degree of 40 or more", 10 - found, at_most=1)
    for claimed in (0.05, 0.001):
        one = {"networks": "path:4", "runs": 1, "claims": f"failure <= {claimed}"}
        what = f"in 100 searches of an oracle with its own generator, at {claimed}"
        report(f"false alarms {what}", _rejections(unseeded(claimed), 100, **one), at_most=1)
        report(f"misses {what}", 100 - _rejections(unseeded(3 * claimed), 100, **one), at_most=2)

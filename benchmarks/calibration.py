"""How often a search rejects a true claim on a mean or a chance, or misses a false one.

The distributions of these programs are known exactly.
"""

import random

import radioactors as ra
from benchmarks.measuring import report
from radioactors.workers.processes import templates_kept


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


def waiting(claim, draw):
    """An algorithm whose run takes `draw(rng)` rounds, which the first node waits out."""

    def oracle(graph):
        size = f"{len(graph):b}"
        return dict.fromkeys(graph, "0" + size) | {next(iter(graph)): "1" + size}

    async def node(radio, label):
        if label[0] == "1" and (rounds := draw(radio.random)):
            await radio.sleep(rounds)
            await radio.listen()
        return int(label[1:], 2)

    return ra.Algorithm("waiting", "size", oracle, node, claims=[claim])


def geometric(mean):
    def draw(rng):
        rounds = 1
        while rng.random() >= 1 / mean:
            rounds += 1
        return rounds

    return draw


def rarely(rounds, chance, otherwise=0):
    return lambda rng: rounds if rng.random() < chance else otherwise


def _on_the_cycle(graph):
    return 3 if len(graph) == 6 and all(degree == 2 for _, degree in graph.degree) else 1


def _with_a_hub(graph):
    return 3 if max(degree for _, degree in graph.degree) >= 40 else 1


def _rejections(algorithm, searches, **scope):
    with templates_kept():  # or else each search would spend a second on starting its workers
        reports = [ra.search(algorithm, seed=k, progress=False, **scope) for k in range(searches)]
    rejections = sum(each.counterexample is not None for each in reports)
    if undecided := searches - rejections - sum(each.ok for each in reports):
        report("searches with no verdict, among the following", undecided)
    return rejections


def calibration():
    tight = dice(lambda graph: 1)
    small = {"nodes": 6, "runs": 0}
    what = "false alarms in {} searches of a claim that is tight everywhere"
    report(what.format("10") + ", to 6 nodes", _rejections(tight, 10, **small), at_most=0)
    report(what.format("10 default"), _rejections(tight, 10), at_most=0)
    found = _rejections(dice(_on_the_cycle), 10, **small)
    report("misses in 10 searches of three times the claim on cycle:6 alone", 10 - found, at_most=1)
    found = _rejections(dice(_with_a_hub), 10)
    report("misses in 10 default searches of that at a degree of 40 or more", 10 - found, at_most=1)


def own_generator():
    for claimed in (0.05, 0.001):
        one = {"networks": "path:4", "runs": 1, "claims": f"failure <= {claimed}"}
        what = f"in 100 searches of an oracle with its own generator, at {claimed}"
        report(f"false alarms {what}", _rejections(unseeded(claimed), 100, **one), at_most=1)
        report(f"misses {what}", 100 - _rejections(unseeded(3 * claimed), 100, **one), at_most=2)


def _wrong_verdicts(what, claim, tight, excessive, searches=50):
    """Report on a claim that `tight` meets exactly, and that `excessive` breaks."""
    one = {"networks": "path:2", "runs": 1}
    alarms = _rejections(waiting(claim, tight), searches, **one)
    report(f"false alarms in {searches} searches, {what}", alarms, at_most=0)
    for excess, draw in excessive.items():
        misses = searches - _rejections(waiting(claim, draw), searches, **one)
        report(f"misses in {searches} searches, {what}, {excess}", misses, at_most=1)


def means():
    claim = "mean(rounds) <= 4"
    _wrong_verdicts("geometric rounds", claim, geometric(4), {"1.5 times": geometric(6)})
    excessive = {"1.5 times": rarely(300, 1 / 50), "only the excess": rarely(104, 1 / 50, 4)}
    _wrong_verdicts("1 run in 50 carries the mean", claim, rarely(200, 1 / 50), excessive)


def chances():
    # A search promises to find three times a chance. So misses at 1.5 times have no target.
    claim = "P(rounds > 5) <= 0.1"
    _wrong_verdicts("a chance of 0.1", claim, rarely(9, 0.1), {"3 times": rarely(9, 0.3)})
    found = _rejections(waiting(claim, rarely(9, 0.15)), 50, networks="path:2", runs=1)
    report("misses in 50 searches, a chance of 0.1, 1.5 times", 50 - found)

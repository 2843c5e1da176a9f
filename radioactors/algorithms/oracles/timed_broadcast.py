"""Labels for the timed broadcast."""

import math
from collections.abc import Iterator
from functools import partial
from random import Random

from radioactors.algorithms.nodes.executor import STAGE
from radioactors.algorithms.nodes.timed_broadcast import (
    DELAYS,
    LONGEST_DELAY,
    SHORT_DELAY,
    TimedLabel,
)
from radioactors.algorithms.oracles.choices import Choices
from radioactors.algorithms.oracles.executor import plan_broadcast
from radioactors.algorithms.oracles.schedules import (
    RoundFiller,
    Schedule,
    by_weight,
    play_forward,
    urgencies,
    without_collisions,
)
from radioactors.networks.graph import Layers, Network

# A network of m edges gets 1 + 30,000/m tries, so that only a small one gets more than one.
_EFFORT = 30_000
_MOST_TRIES = 40
_MOST_REPLANS = 3  # each costs as much as the first try, and few networks gain from a fourth


def plan_timed(network: Network, layers: Layers) -> Schedule | None:
    """Return the shortest of a few schedules for a broadcast from the first layer, if any informs
    all.

    A node can wait only for a bounded number of rounds, so a try takes linear time apart from
    sorting. Short delays are tried first, since they make shorter labels.
    """
    sources = layers.members[0]
    urgency = urgencies(network.neighbors, layers)
    tries = min(_MOST_TRIES, 1 + _EFFORT // (1 + network.edge_count))
    for longest_delay in (SHORT_DELAY, LONGEST_DELAY):
        best = None
        for _, fill in zip(range(tries), _fillers(urgency), strict=False):
            plan = play_forward(network.neighbors, sources, fill, longest_delay)
            if -1 not in plan.informed and (best is None or plan.rounds < best.rounds):
                best = plan
                if best.rounds == layers.depth:
                    break
        if best:
            return best
    return None


def replanned(network: Network, layers: Layers, plan: Schedule, longest_delay: int) -> Schedule:
    """Return the best of `plan` and a few more, each of which learns from the one before.

    Urgency starts as a node's distance to the far end, which is blind to collisions on the way. So
    each node's is raised to the time that its subtree really took, and the run is planned again.
    """
    best = plan
    urgency = urgencies(network.neighbors, layers) if plan.rounds > layers.depth else []
    for _ in range(_MOST_REPLANS):
        if best.rounds == layers.depth:
            break
        urgency = list(map(max, urgency, plan.time_below()))
        plan = play_forward(
            network.neighbors, layers.members[0], by_weight(urgency, base=2), longest_delay
        )
        if -1 in plan.informed:
            break
        best = min(best, plan, key=lambda each: each.rounds)
    return best


def _fillers(urgency: list[int]) -> Iterator[RoundFiller]:
    """Yield the ways to try: two deterministic ones, and then random ones from a fixed seed."""
    yield by_weight(urgency, base=2)
    yield without_collisions(urgency)
    rng = Random(0)
    while True:
        yield by_weight(urgency, rng.choice((1.2, 2, 8)), partial(rng.uniform, 0.2, 1))


def least_executor_rounds(depth: int) -> int:
    """Return a lower bound on Executor's rounds: each of its stages gets at most
    one layer further.
    """
    return max(0, STAGE * (depth - 1) + 1)


def timed_broadcast(network: Network, choices: Choices) -> list[str]:
    """Return labels of at most four bits: delays, or Executor's labels where those are faster."""
    layers = network.layers(choices.sources)
    nodes = range(len(network))
    first = plan_timed(network, layers)
    staged = None
    if first is None or first.rounds > least_executor_rounds(layers.depth):
        staged = plan_broadcast(network.neighbors, choices.sources, choices)
    executors_rounds = staged.highest_level if staged else math.inf
    timed = first
    if first is not None:
        # A new plan must not buy its rounds with longer labels. Executor's take four bits here.
        bits = max(len(TimedLabel(delay).pack()) for delay in set(map(first.delay, nodes)))
        longest = LONGEST_DELAY if first.rounds > executors_rounds else 2 ** (bits + 1) - 3
        timed = replanned(network, layers, first, min(longest, LONGEST_DELAY))
    if timed is not None and timed.rounds <= executors_rounds:
        packed = {delay: TimedLabel(delay).pack() for delay in DELAYS}
        return [packed[timed.delay(node)] for node in nodes]
    assert staged is not None
    return [TimedLabel(fallback=staged.label(node)).pack() for node in nodes]

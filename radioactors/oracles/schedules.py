"""Broadcasts in which each node transmits at most once, planned by playing them forward."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TypeAlias

from radioactors.networks.graph import Adjacency, Layers
from radioactors.oracles.domination import Reach, disjoint_transmitters, still_open

RoundFiller: TypeAlias = Callable[[Reach, set[int]], Reach]
"""From the nodes that could transmit, and those of them whose last chance it is, to those that do,
each with the nodes that hear it."""

_FLATTEST = 60  # targets this much less urgent than the most urgent all weigh the same


@dataclass
class Schedule:
    informed: list[int]
    """The round in which each node is; 0 at a source."""
    transmits: list[int]
    """0 for never."""
    parent: list[int]
    rounds: int = 0

    def delay(self, node: int) -> int | None:
        return self.transmits[node] - self.informed[node] - 1 if self.transmits[node] else None

    def time_below(self) -> list[int]:
        """For each node, the rounds from its being informed until all its subtree is."""
        finished = self.informed.copy()
        for node in sorted(range(len(finished)), key=self.informed.__getitem__, reverse=True):
            if (parent := self.parent[node]) >= 0:
                finished[parent] = max(finished[parent], finished[node])
        return [end - start for start, end in zip(self.informed, finished, strict=True)]


def play_forward(
    neighbors: Adjacency, sources: Sequence[int], fill: RoundFiller, longest_delay: float = math.inf
) -> Schedule:
    """If nodes run out of time, some may be left with an `informed` of -1."""
    size = len(neighbors)
    plan = Schedule([-1] * size, [0] * size, [-1] * size)
    informed, transmits, parent = plan.informed, plan.transmits, plan.parent
    for source in sources:
        informed[source] = 0
    waiting = still_open(((source, neighbors[source]) for source in sources), informed)
    while waiting:
        round = plan.rounds = plan.rounds + 1
        oldest = round - 1 - longest_delay
        last_chance = {node for node in waiting if informed[node] <= oldest}
        chosen = fill(waiting, last_chance)
        for node, children in chosen.items():
            transmits[node] = round
            for child in children:
                informed[child], parent[child] = round, node
        for node in chain(chosen, last_chance):
            waiting.pop(node, None)
        newcomers = ((child, neighbors[child]) for child in chain.from_iterable(chosen.values()))
        waiting = still_open(chain(waiting.items(), newcomers), informed)
    return plan


def urgencies(neighbors: Adjacency, layers: Layers) -> list[int]:
    """How many more layers can be reached from each node by going down."""
    distance, urgency = layers.distance, [0] * len(neighbors)
    for depth in range(layers.depth, 0, -1):
        # The most urgent come last, and so have the last word.
        for node in sorted(layers.members[depth], key=urgency.__getitem__):
            above = urgency[node] + 1
            for neighbor in neighbors[node]:
                if distance[neighbor] < depth:
                    urgency[neighbor] = above
    return urgency


def without_collisions(urgency: Sequence[int]) -> RoundFiller:
    """Take nodes by their most urgent target, so long as no two share one.

    A node that must wait loses a target to another, so it waits under Δ rounds.
    """

    def fill(reach: Reach, last_chance: set[int]) -> Reach:
        def priority(node: int) -> tuple[bool, int, int]:
            return node in last_chance, max(map(urgency.__getitem__, reach[node])), len(reach[node])

        return disjoint_transmitters(reach, sorted(reach, key=priority, reverse=True))

    return fill


def by_weight(
    urgency: Sequence[int], base: float, jitter: Callable[[], float] | None = None
) -> RoundFiller:
    """Weigh a target by base^urgency, and add a node whenever the weight that is heard grows.

    A target that gets a collision must keep a neighbour that can still transmit.
    """
    powers = [base**-gap for gap in range(_FLATTEST + 1)]

    def fill(reach: Reach, last_chance: set[int]) -> Reach:
        unused = Counter(chain.from_iterable(reach.values()))
        top = max(map(urgency.__getitem__, unused))
        weight = {target: powers[min(top - urgency[target], _FLATTEST)] for target in unused}
        worth = {node: sum(map(weight.__getitem__, targets)) for node, targets in reach.items()}
        for node in worth if jitter else ():
            worth[node] *= jitter() if jitter else 1
        for node in last_chance:
            worth[node] = math.inf
        hits, chosen = dict.fromkeys(unused, 0), []
        for node in sorted(reach, key=worth.__getitem__, reverse=True):
            gain = 0.0
            for target in reach[node]:
                if not (count := hits[target]):
                    gain += weight[target]
                elif count + 1 == unused[target]:
                    break
                elif count == 1:
                    gain -= weight[target]
            else:
                if gain > 0:
                    chosen.append(node)
                    for target in reach[node]:
                        hits[target] += 1
        return _heard(reach, chosen, hits)

    return fill


def _heard(reach: Reach, chosen: list[int], hits: dict[int, int]) -> Reach:
    """Without the nodes that later ones have drowned out altogether."""
    kept = []
    for node in chosen:
        if 1 in map(hits.__getitem__, reach[node]):
            kept.append(node)
        else:
            for target in reach[node]:
                hits[target] -= 1
    return {node: [target for target in reach[node] if hits[target] == 1] for node in kept}

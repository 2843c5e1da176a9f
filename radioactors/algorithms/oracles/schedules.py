"""Broadcasts in which each node transmits at most once, planned by playing them forward."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TypeAlias

from radioactors.algorithms.oracles.domination import Reach, disjoint_transmitters, still_open
from radioactors.networks.graph import Adjacency, Layers

RoundFiller: TypeAlias = Callable[[Reach, set[int]], Reach]
"""Chooses who transmits in one round. It is given the nodes that could, each with its uninformed
neighbours, and those of them that cannot wait any longer. It returns the transmitters, each with
the nodes that will hear it."""

_FLATTEST = 60  # weights stop falling this far below the top urgency, lest they reach 0.0


@dataclass
class Schedule:
    """A planned broadcast: when each node is informed, by whom, and when it transmits."""

    informed: list[int]
    """The round in which each node is informed, which is 0 at a source."""
    transmits: list[int]
    """The round in which each node transmits, or 0 if it never does."""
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
    """Plan a broadcast round by round, letting `fill` choose the transmitters of each.

    A node that has waited for `longest_delay` rounds loses its chance to transmit. That can leave
    others uninformed, and their entry in `informed` is then -1.
    """
    size = len(neighbors)
    plan = Schedule([-1] * size, [0] * size, [-1] * size)
    informed = plan.informed
    transmits = plan.transmits
    parent = plan.parent
    for source in sources:
        informed[source] = 0
    waiting = still_open(((source, neighbors[source]) for source in sources), informed)
    while waiting:
        plan.rounds += 1
        round = plan.rounds
        oldest = round - 1 - longest_delay
        last_chance = {node for node in waiting if informed[node] <= oldest}
        chosen = fill(waiting, last_chance)
        for node, children in chosen.items():
            transmits[node] = round
            for child in children:
                informed[child] = round
                parent[child] = node
        for node in chain(chosen, last_chance):
            waiting.pop(node, None)
        newcomers = ((child, neighbors[child]) for child in chain.from_iterable(chosen.values()))
        waiting = still_open(chain(waiting.items(), newcomers), informed)
    return plan


def urgencies(neighbors: Adjacency, layers: Layers) -> list[int]:
    """Return each node's urgency: how many more layers can be reached from it by going down."""
    distance = layers.distance
    urgency = [0] * len(neighbors)
    for depth in range(layers.depth, 0, -1):
        # The most urgent come last, and so have the last word.
        for node in sorted(layers.members[depth], key=urgency.__getitem__):
            above = urgency[node] + 1
            for neighbor in neighbors[node]:
                if distance[neighbor] < depth:
                    urgency[neighbor] = above
    return urgency


def without_collisions(urgency: Sequence[int]) -> RoundFiller:
    """Return a filler that allows no collision. Nodes with the most urgent targets go first.

    A node has to wait only if another informs one of its targets, so it waits fewer than Δ rounds.
    """

    def fill(reach: Reach, last_chance: set[int]) -> Reach:
        def priority(node: int) -> tuple[bool, int, int]:
            return node in last_chance, max(map(urgency.__getitem__, reach[node])), len(reach[node])

        return disjoint_transmitters(reach, sorted(reach, key=priority, reverse=True))

    return fill


def by_weight(
    urgency: Sequence[int], base: float, jitter: Callable[[], float] | None = None
) -> RoundFiller:
    """Return a filler that accepts a collision at some targets to inform more urgent ones sooner.

    A target weighs base^urgency. A node is added whenever that raises the total weight of the
    targets that hear exactly one neighbour. `jitter` varies the order in which nodes are tried.
    """
    powers = [base**-gap for gap in range(_FLATTEST + 1)]

    def fill(reach: Reach, last_chance: set[int]) -> Reach:
        unused = Counter(chain.from_iterable(reach.values()))
        top = max(map(urgency.__getitem__, unused))
        weight = {target: powers[min(top - urgency[target], _FLATTEST)] for target in unused}
        worth = {node: sum(map(weight.__getitem__, targets)) for node, targets in reach.items()}
        if jitter:
            worth = {node: value * jitter() for node, value in worth.items()}
        for node in last_chance:
            worth[node] = math.inf
        hits = dict.fromkeys(unused, 0)
        chosen = []
        for node in sorted(reach, key=worth.__getitem__, reverse=True):
            gain = 0.0
            for target in reach[node]:
                if not (count := hits[target]):
                    gain += weight[target]
                elif count + 1 == unused[target]:
                    break  # all who could inform this target would collide, and be used up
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
    """Return each chosen node with the targets that hear it.

    One that nobody would hear is dropped.
    """
    kept = []
    for node in chosen:
        if 1 in map(hits.__getitem__, reach[node]):
            kept.append(node)
        else:
            for target in reach[node]:
                hits[target] -= 1
    return {node: [target for target in reach[node] if hits[target] == 1] for node in kept}

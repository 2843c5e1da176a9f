"""Fitting transmissions, one by one, into the earliest rounds in which they harm nobody."""

from collections.abc import Callable, Collection, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from radioactors.algorithms.oracles.free_values import Searches, Taken
from radioactors.algorithms.oracles.schedules import Schedule
from radioactors.networks.graph import Adjacency


class Timetable:
    """The transmissions that are booked so far, as two sets of rounds for each node."""

    def __init__(self, neighbors: Adjacency) -> None:
        self._neighbors = neighbors
        self._searches = Searches()
        self._noisy = [Taken() for _ in neighbors]  # the node or a neighbour transmits
        self._promised = [Taken() for _ in neighbors]  # the node must hear its one sender

    def earliest(self, sender: int, listeners: Collection[int], start: int) -> int:
        """Return the first round from `start` in which `listeners` would hear,
        breaking no promise.
        """
        obstacles = [
            self._promised[sender],
            *map(self._promised.__getitem__, self._neighbors[sender]),
        ]
        obstacles += map(self._noisy.__getitem__, listeners)
        return self._searches.first_free(obstacles, start)

    def book(self, sender: int, listeners: Collection[int], round: int) -> None:
        """Enter a transmission, and promise the `listeners` that they will hear it."""
        noisy = self._noisy
        after = round + 1
        noisy[sender].add(round)
        for node in self._neighbors[sender]:
            noisy[node].setdefault(round, after)
        for listener in listeners:
            self._promised[listener].setdefault(round, after)


class Reports(NamedTuple):
    """A wave up a tree, in which each node reports once, after all its children."""

    ready: list[int]
    """The first round in which each node could report."""
    sent: list[int]
    last: set[int]
    """The nodes that report after all their siblings."""

    def delay(self, node: int) -> int:
        return max(0, self.sent[node] - self.ready[node])


def plan_reports(
    tree: Schedule, ready: list[int], send: Callable[[int, Sequence[int], Sequence[int]], int]
) -> Reports:
    """Schedule a report from every node but the root, earliest first.

    `send(node, ready, sent)` chooses and books a node's round. It sees both lists as they are so
    far.
    """
    parents = tree.parent
    level = tree.informed
    sent = [0] * len(ready)
    awaited = [0] * len(ready)
    last = {}
    for parent in parents:
        awaited[parent] += parent >= 0
    queue = [(ready[v], -level[v], v) for v, count in enumerate(awaited) if not count]
    heapify(queue)
    while True:
        _, _, node = heappop(queue)
        parent = parents[node]
        if parent < 0:  # the root comes last, and reports to nobody
            break
        round = send(node, ready, sent)
        sent[node] = round
        if round >= ready[parent]:
            ready[parent] = round + 1
            last[parent] = node
        awaited[parent] -= 1
        if not awaited[parent]:
            heappush(queue, (ready[parent], -level[parent], parent))
    return Reports(ready, sent, set(last.values()))

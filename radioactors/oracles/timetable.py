"""Fitting transmissions, one by one, into the earliest rounds in which they harm nobody."""

from collections.abc import Collection

from radioactors.networks.graph import Adjacency


class _Rounds(dict[int, int]):
    """A set of rounds. Each points to a later one, so that a hub's long queue is jumped over."""

    def add(self, round: int) -> None:
        self.setdefault(round, round + 1)

    def first_outside(self, start: int) -> int:
        free = start
        while free in self:
            free = self[free]
        while start != free:
            self[start], start = free, self[start]
        return free


class Timetable:
    def __init__(self, neighbors: Adjacency) -> None:
        self._neighbors = neighbors
        self._noisy = [_Rounds() for _ in neighbors]  # the node or a neighbour transmits
        self._promised = [_Rounds() for _ in neighbors]  # the node must hear its one sender

    def earliest(self, sender: int, listeners: Collection[int], start: int) -> int:
        """The first round from `start` in which `listeners` would hear, breaking no promise."""
        obstacles = [self._promised[node] for node in (sender, *self._neighbors[sender])]
        obstacles += [self._noisy[listener] for listener in listeners]
        round = start
        while blocking := [rounds for rounds in obstacles if round in rounds]:
            round = max(rounds.first_outside(round) for rounds in blocking)
        return round

    def book(self, sender: int, listeners: Collection[int], round: int) -> None:
        for node in (sender, *self._neighbors[sender]):
            self._noisy[node].add(round)
        for listener in listeners:
            self._promised[listener].add(round)

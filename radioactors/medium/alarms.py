"""The rounds at which sleeping or waiting nodes are due."""

from collections.abc import Collection
from heapq import heappop, heappush


class Alarms:
    """At most one alarm for each node."""

    def __init__(self, node_count: int) -> None:
        self._round_of = [0] * node_count
        self._nodes_at: dict[int, dict[int, None]] = {}  # the inner dicts are ordered sets
        self._rounds: list[int] = []  # a heap of the keys of `_nodes_at`

    def set(self, node: int, round: int) -> None:
        self._round_of[node] = round
        nodes = self._nodes_at.get(round)
        if nodes is None:
            nodes = self._nodes_at[round] = {}
            heappush(self._rounds, round)
        nodes[node] = None

    def cancel(self, node: int) -> int | None:
        """Remove the node's alarm, and return its round if there was one."""
        round = self._round_of[node]
        nodes = self._nodes_at.get(round)
        if nodes is None or node not in nodes:
            return None
        del nodes[node]
        return round

    def earliest(self) -> int | None:
        while self._rounds and not self._nodes_at[self._rounds[0]]:
            del self._nodes_at[heappop(self._rounds)]
        return self._rounds[0] if self._rounds else None

    def ring(self, round: int) -> Collection[int]:
        """Remove and return the nodes due in `round`."""
        return self._nodes_at.pop(heappop(self._rounds)) if self.earliest() == round else ()

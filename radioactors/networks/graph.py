"""The whole graph as oracles, checkers and the medium use it: numbered nodes, adjacency lists."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from radioactors.support.display import encodable
from radioactors.support.errors import InputError, unknown

if TYPE_CHECKING:
    import networkx as nx

Graph: TypeAlias = "nx.Graph[Any]"
Adjacency: TypeAlias = Sequence[Sequence[int]]


@dataclass(frozen=True, eq=False)
class Network:
    """A simple undirected graph on the nodes 0 to n - 1, with the user's names beside them."""

    names: Sequence[Hashable]
    neighbors: Adjacency

    @classmethod
    def of(cls, graph: Graph) -> Network:
        """Number the nodes of a simple undirected graph in their order."""
        names = list(graph)
        adjacent = map(dict(graph.adjacency()).__getitem__, names)
        number_of = dict(zip(names, range(len(names)), strict=True)).__getitem__
        return cls(names, [tuple(sorted(map(number_of, nearby))) for nearby in adjacent])

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def edge_count(self) -> int:
        return sum(map(len, self.neighbors)) // 2

    @cached_property
    def max_degree(self) -> int:
        return max(map(len, self.neighbors))

    @cached_property
    def hub(self) -> int:
        """The first node of the greatest degree."""
        return list(map(len, self.neighbors)).index(self.max_degree)

    def edges(self) -> Iterator[tuple[int, int]]:
        for node, neighbors in enumerate(self.neighbors):
            for neighbor in neighbors:
                if node < neighbor:
                    yield node, neighbor

    @cached_property
    def texts(self) -> list[str]:
        """The names as distinct strings. If 7 and "7" both occur, the second gets a prime."""
        texts: dict[str, None] = {}
        for name in self.names:
            text = encodable(str(name))
            while text in texts:
                text += "'"
            texts[text] = None
        return list(texts)

    def find(self, name: Hashable) -> int:
        """The number of the node that has this name, or whose name is spelled like it."""
        if not isinstance(name, Hashable):
            raise InputError(f"{name!r} cannot be a node's name")
        if name in self._by_name:
            return self._by_name[name]
        if str(name) in self._by_text:
            return self._by_text[str(name)]
        raise unknown("node", name, self.texts[:10_000])

    @cached_property
    def _by_name(self) -> dict[Hashable, int]:
        return {name: node for node, name in enumerate(self.names)}

    @cached_property
    def _by_text(self) -> dict[str, int]:
        return {text: node for node, text in enumerate(self.texts)}


@dataclass(frozen=True)
class Layers:
    """The nodes by their distance from a set of sources."""

    members: list[list[int]]
    distance: list[int]
    """-1 for a node that cannot be reached."""

    @classmethod
    def around(cls, sources: Iterable[int], neighbors: Adjacency) -> Layers:
        distance = [-1] * len(neighbors)
        members: list[list[int]] = []
        layer = list(sources)
        for source in layer:
            distance[source] = 0
        while layer:
            members.append(layer)
            layer, depth = [], len(members)
            for node in members[-1]:
                for neighbor in neighbors[node]:
                    if distance[neighbor] < 0:
                        distance[neighbor] = depth
                        layer.append(neighbor)
        return cls(members, distance)

    @property
    def depth(self) -> int:
        """The greatest distance: `ecc` in the formulas."""
        return len(self.members) - 1

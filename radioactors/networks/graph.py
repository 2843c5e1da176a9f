"""The whole graph as oracles, checkers and the medium use it: numbered nodes, adjacency lists."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, TypeAlias

import networkx as nx

from radioactors.networks.limits import Limits, enforce
from radioactors.support.display import encodable
from radioactors.support.errors import InputError, unknown
from radioactors.support.positions import position_in

Graph: TypeAlias = "nx.Graph[Any]"
Adjacency: TypeAlias = Sequence[Sequence[int]]
Positions: TypeAlias = Mapping[int, Sequence[float]]


@dataclass(frozen=True, eq=False)
class Network:
    """A simple undirected graph on the nodes 0 to n - 1, with the user's names beside them."""

    names: Sequence[Hashable]
    neighbors: Adjacency
    build: Callable[[], Graph]
    """Makes a new NetworkX graph of it, with its attributes, and its directions if it has any."""
    kind: type[Graph] = nx.Graph
    """The class of what `build` makes."""
    about: Mapping[str, Any] = field(default_factory=dict)
    """That graph's own attributes."""
    locate: Callable[[], Positions] = dict
    """Gives the positions of the nodes that have one, by number."""
    limits: Limits | None = None
    """Only if it is past them, as a clique may be so long as nobody lists its edges."""
    _layers: dict[tuple[int, ...], Layers] = field(default_factory=dict)

    @classmethod
    def of(cls, graph: Graph) -> Network:
        """Number the nodes of a graph without loops in their order. Directions are ignored."""
        if type(graph) is UnbuiltGraph:
            return graph.network
        names = list(graph)
        links = graph.to_undirected(as_view=True) if graph.is_directed() else graph
        adjacent = map(dict(links.adjacency()).__getitem__, names)
        number_of = dict(zip(names, range(len(names)), strict=True)).__getitem__
        neighbors = [tuple(sorted(map(number_of, nearby))) for nearby in adjacent]
        copy, locate = partial(_copy, graph), partial(_positions, graph)
        return cls(names, neighbors, copy, type(graph), graph.graph, locate)

    def __len__(self) -> int:
        return len(self.names)

    def graph(self) -> Graph:
        """A NetworkX graph that its receiver may change. It costs nothing until it is read."""
        return UnbuiltGraph(self)

    def require_listable(self) -> None:
        """Refuse work that goes through all the edges, if there are too many."""
        if self.limits:
            enforce(self.limits, edges=self.edge_count)

    def layers(self, sources: Iterable[int]) -> Layers:
        """The layers round `sources`. They are remembered, as a run asks for the same often."""
        sources = tuple(sources)
        if sources not in self._layers:
            self._layers[sources] = Layers.around(sources, self.neighbors)
        return self._layers[sources]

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

    @property
    def is_directed(self) -> bool:
        return issubclass(self.kind, nx.DiGraph)

    @property
    def is_clique(self) -> bool:
        return 2 * self.edge_count == len(self) * (len(self) - 1)

    @cached_property
    def pieces(self) -> list[int]:
        """The number of each node's connected piece."""
        if self.is_clique:
            return [0] * len(self)
        piece, count = [-1] * len(self), 0
        for start in range(len(self)):
            if piece[start] < 0:
                piece[start], reached = count, [start]
                for node in reached:
                    for neighbor in self.neighbors[node]:
                        if piece[neighbor] < 0:
                            piece[neighbor] = count
                            reached.append(neighbor)
                count += 1
        return piece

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
        if type(name) is int and 0 <= name < len(self) and self.names[name] == name:
            return name  # as in a spec, which then needs no index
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


def adjacency(size: int, edges: Iterable[tuple[int, int]]) -> list[tuple[int, ...]]:
    """Each node's neighbours, in order. An edge may be given more than once."""
    nodes = list(range(size))  # one int object for each node, however often it is a neighbour
    lists: list[Any] = [[] for _ in nodes]
    for start, end in edges:
        lists[start].append(nodes[end])
        lists[end].append(nodes[start])
    for node, nearby in enumerate(lists):
        lists[node] = tuple(sorted(set(nearby)))
    return lists


def _copy(graph: Graph) -> Graph:
    return graph.copy()


def _positions(graph: Graph) -> Positions:
    return {
        node: position
        for node, (_, attributes) in enumerate(graph.nodes(data=True))
        if attributes and (position := position_in(attributes))
    }


def built(graph: Graph) -> Graph:
    """The same object, which from now on is a real NetworkX graph."""
    vars(graph)
    return graph


class UnbuiltGraph(nx.Graph):  # type: ignore[type-arg]
    """Turns into the real NetworkX graph of a network when more than its nodes is asked of it.

    So every oracle, check and channel can be handed a graph of its own, and one that wants only
    the `Network` behind it, or only to count, pays for no copy.
    """

    network: Network

    def __new__(cls, network: Network | None = None) -> Any:
        return nx.Graph() if network is None else object.__new__(cls)  # as in `type(graph)()`

    def __init__(self, network: Network) -> None:
        object.__setattr__(self, "network", network)

    def __len__(self) -> int:
        return len(self.network)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.network.names)

    def number_of_edges(self, u: Any = None, v: Any = None) -> int:
        return self.network.edge_count if u is None else int(self.has_edge(u, v))

    def __getattribute__(self, name: str) -> Any:
        if name == "__class__":  # as `isinstance` asks
            return self.network.kind
        if name != "network" and (name != "number_of_edges" or self.network.is_directed):
            self.network.require_listable()
            real = self.network.build()
            object.__setattr__(self, "__dict__", vars(real))
            object.__setattr__(self, "__class__", type(real))
        return object.__getattribute__(self, name)

    def __setattr__(self, name: str, value: object) -> None:
        setattr(built(self), name, value)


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
        layer = list(dict.fromkeys(sources))
        for source in layer:
            distance[source] = 0
        unreached = len(neighbors)
        while layer:
            members.append(layer)
            if not (unreached := unreached - len(layer)):
                break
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

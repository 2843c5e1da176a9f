"""The whole graph as oracles, checkers and the medium use it: numbered nodes, adjacency lists."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

import networkx as nx

from radioactors.networks.limits import Limits, enforce
from radioactors.support.display import encodable
from radioactors.support.errors import InputError, unknown
from radioactors.support.positions import position_in

Graph: TypeAlias = "nx.Graph[Any]"
GraphLike: TypeAlias = "Graph | Network"
Adjacency: TypeAlias = Sequence[Sequence[int]]
Positions: TypeAlias = Mapping[int, Sequence[float]]


Function = TypeVar("Function", bound=Callable[..., Any])


def takes_network(function: Function) -> Function:
    """Declare that an oracle, check, metric or bound can do without a NetworkX graph.

    A run then hands it the `Network` itself, which spares a copy of every edge. Users may still
    call the function with a NetworkX graph, so it must accept both, as `Network.of` does.
    """
    function.takes_network = True  # type: ignore[attr-defined]
    return function


@dataclass(eq=False)
class Network:
    """A simple undirected graph on the nodes 0 to n - 1, with the user's names beside them."""

    names: Sequence[Hashable]
    neighbors: Adjacency
    build: Callable[[], Graph]
    """Makes a new NetworkX graph of it, with its attributes, and its directions if it has any."""
    directed: bool = False
    about: Mapping[str, Any] = field(default_factory=dict)
    """That graph's own attributes."""
    locate: Callable[[], Positions] = dict
    """Gives the positions of the nodes that have one, by number."""
    limits: Limits | None = None
    """Set only for a clique that exceeds the edge limit. It may be run, but anything that lists its
    edges is refused."""
    _layers: dict[tuple[int, ...], Layers] = field(default_factory=dict)

    @classmethod
    def of(cls, graph: GraphLike) -> Network:
        """Number the nodes of a graph without loops in their order. Directions are ignored."""
        if isinstance(graph, Network):
            return graph
        names = list(graph)
        links = graph.to_undirected(as_view=True) if graph.is_directed() else graph
        adjacent = map(dict(links.adjacency()).__getitem__, names)
        number_of = dict(zip(names, itertools.count())).__getitem__
        neighbors = [tuple(sorted(map(number_of, nearby))) for nearby in adjacent]
        locate = partial(_positions, graph)
        return cls(names, neighbors, graph.copy, graph.is_directed(), graph.graph, locate)

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.names)

    def is_directed(self) -> bool:
        return self.directed

    def number_of_edges(self) -> int:
        """Count the edges as NetworkX does: on a directed network, each direction is one."""
        return self.build().number_of_edges() if self.directed else self.edge_count

    def graph(self) -> Graph:
        """Return a separate NetworkX graph for a user's function or channel, which
        may change it.
        """
        if self.limits is None:
            return self.build()
        # The edges of this clique would not fit in memory. So it is a read-only view, which is
        # how NetworkX itself makes a graph that stores nothing.
        view: Any = nx.Graph()
        nodes: dict[Hashable, dict[str, Any]] = {name: {} for name in self.names}
        view._node = nodes  # noqa: SLF001
        view._adj = {name: _OtherNodes(name, nodes, self) for name in self.names}  # noqa: SLF001
        return nx.freeze(view)  # type: ignore[no-any-return]

    def argument_for(self, function: object) -> GraphLike:
        """Return this `Network` if `function` takes one, and otherwise a NetworkX graph of it."""
        # `functools.wraps` copies the declaration to a user's wrapper, which has not made it.
        declared = hasattr(function, "takes_network") and not hasattr(function, "__wrapped__")
        return self if declared else self.graph()

    def require_listable(self) -> None:
        """Refuse work that goes through all the edges, if there are too many."""
        if self.limits:
            enforce(self.limits, edges=self.edge_count)

    def layers(self, sources: Iterable[int]) -> Layers:
        """Return the BFS layers around `sources`.

        They are remembered, since a run asks for them often.
        """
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
    def is_clique(self) -> bool:
        return 2 * self.edge_count == len(self) * (len(self) - 1)

    @cached_property
    def components(self) -> list[int]:
        """The number of each node's connected component."""
        if self.is_clique:
            return [0] * len(self)
        component = [-1] * len(self)
        count = 0
        for start in range(len(self)):
            if component[start] < 0:
                component[start] = count
                reached = [start]
                for node in reached:
                    for neighbor in self.neighbors[node]:
                        if component[neighbor] < 0:
                            component[neighbor] = count
                            reached.append(neighbor)
                count += 1
        return component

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
        """Return the number of the node that has this name, or whose name is spelled like it."""
        if type(name) is int and 0 <= name < len(self.names) and self.names[name] == name:
            return name  # as in a spec, which then needs no index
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


def adjacency(size: int, edges: Iterable[tuple[int, int]]) -> list[tuple[int, ...]]:
    """Return each node's neighbours, in order. An edge may be given more than once."""
    nodes = list(range(size))  # one int object for each node, however often it is a neighbour
    lists: list[Any] = [[] for _ in nodes]
    for start, end in edges:
        lists[start].append(nodes[end])
        lists[end].append(nodes[start])
    for node, nearby in enumerate(lists):
        lists[node] = tuple(sorted(set(nearby)))
    return lists


def _positions(graph: Graph) -> Positions:
    return {
        node: position
        for node, (_, attributes) in enumerate(graph.nodes(data=True))
        if attributes and (position := position_in(attributes))
    }


def as_graph(graph: GraphLike) -> Graph:
    """Return the NetworkX graph, with all its edges. One that is given is returned as it is."""
    if not isinstance(graph, Network):
        return graph
    graph.require_listable()
    return graph.build()


@dataclass(frozen=True, slots=True)
class _OtherNodes(Mapping[Hashable, dict[str, Any]]):
    """A node's neighbours in a clique that is too large to list, as NetworkX stores them."""

    node: Hashable
    nodes: Mapping[Hashable, object]
    network: Network

    def __len__(self) -> int:
        return len(self.nodes) - 1

    def __getitem__(self, other: Hashable) -> dict[str, Any]:
        if other == self.node or other not in self.nodes:
            raise KeyError(other)
        return {}

    def __iter__(self) -> Iterator[Hashable]:
        self.network.require_listable()
        return (other for other in self.nodes if other != self.node)


class Layers(NamedTuple):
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
            layer = []
            depth = len(members)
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

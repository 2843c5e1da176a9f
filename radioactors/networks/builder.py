"""Where every reader puts what it finds, and where that becomes a simple undirected graph."""

import math
from collections.abc import Hashable, Mapping, Sequence

import networkx as nx

from radioactors.networks.graph import Graph
from radioactors.networks.limits import Limits, enforce
from radioactors.support.errors import InputError

_COORDINATE_NAMES = (("x", "y"), ("lon", "lat"), ("lng", "lat"), ("longitude", "latitude"))


class Builder:
    """Collects nodes and links in the order in which they occur."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.graph: Graph = nx.Graph()
        self.directed = False
        """Whether a link listed in one direction only is worth a warning."""
        self.mirrored = False
        """Whether the format normally lists each link in both directions."""
        self.facts: dict[str, str] = {}
        """How the input was read, for `radioactors network`."""
        self.warnings: list[str] = []
        self._numbers: dict[Hashable, int] = {}
        self._arcs: dict[tuple[int, int], None] = {}
        self._listed = self._loops = 0
        self._positions: dict[Hashable, tuple[float, ...]] = {}

    def node(self, name: Hashable) -> int:
        number = self._numbers.get(name)
        if number is None:
            number = self._numbers[name] = len(self._numbers)
            if number == self.limits.nodes:
                enforce(self.limits, nodes=number + 1)
        return number

    def link(self, source: Hashable, target: Hashable) -> None:
        start, end = self.node(source), self.node(target)
        self._listed += 1
        if self._listed > self.limits.edges:
            enforce(self.limits, edges=self._listed)
        if start == end:
            self._loops += 1
        else:
            self._arcs[start, end] = None

    def place(self, name: Hashable, coordinates: Sequence[object]) -> None:
        """Record a position for drawing. One that is no pair of numbers is passed over."""
        try:
            position = tuple(float(str(coordinate)) for coordinate in coordinates)
        except ValueError:
            return
        if len(position) >= 2 and all(map(math.isfinite, position)):
            self._positions[name] = position

    def place_by(self, name: Hashable, attributes: Mapping[str, object]) -> None:
        """Record a position, if the attributes hold one under any of the usual names."""
        lowered = {key.lower(): value for key, value in attributes.items()}
        for across, up in _COORDINATE_NAMES:
            if across in lowered and up in lowered:
                self.place(name, (lowered[across], lowered[up]))
                return
        if isinstance(position := lowered.get("pos"), list):
            self.place(name, position)

    def finish(self) -> Graph:
        if not self._numbers:
            raise InputError("there are no nodes in it")
        names, graph = list(self._numbers), self.graph
        graph.add_nodes_from(names)
        graph.add_edges_from((names[start], names[end]) for start, end in self._arcs)
        nx.set_node_attributes(graph, self._positions, "pos")

        edges = graph.number_of_edges()
        both_ways = len(self._arcs) - edges
        changes = {
            "dropped {} self-loop(s)": self._loops,
            "dropped {} parallel edge(s)": self._listed - self._loops - len(self._arcs),
            "merged {} link(s) listed in both directions": 0 if self.mirrored else both_ways,
            "made {} one-way link(s) symmetric": edges - both_ways if self.directed else 0,
        }
        self.warnings += [change.format(count) for change, count in changes.items() if count]
        return graph


def names_for(labels: Mapping[str, str | None], builder: Builder) -> dict[str, str]:
    """Each id's name: its label if all nodes have different ones, and otherwise the id itself."""
    distinct = {label for label in labels.values() if label}
    if len(distinct) == len(labels):
        return {key: label or key for key, label in labels.items()}
    if distinct:
        builder.facts["names"] = "the ids, since some labels are missing or repeated"
    return {key: key for key in labels}

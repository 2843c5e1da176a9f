"""Making a graph of what a reader has found."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from decimal import ROUND_CEILING, Context
from typing import Any

import networkx as nx

from radioactors.networks.directions import folded
from radioactors.networks.graph import Graph, GraphLike, Network, adjacency
from radioactors.networks.limits import enforce
from radioactors.readers.builder import Builder
from radioactors.readers.links import Links
from radioactors.support.display import counted
from radioactors.support.errors import InputError

_Edge = tuple[int, int, dict[str, Any]]


def assemble(builder: Builder, directed: bool, wants_graph: bool) -> GraphLike:
    """Return a simple graph, which is undirected unless `directed` links were listed and are
    wanted.

    A run needs adjacency lists, and `load_network` a NetworkX graph. Only what is wanted is built.
    """
    if not builder.numbers:
        raise InputError("there are no nodes in it")
    if builder.range is not None or builder.needs_range:
        return _within_range(builder)
    links = Links(builder)
    if directed:
        if links.arcs and not any(arc[::-1] in links.arcs for arc in links.arcs):
            advice = "if they go both ways, pass --undirected"
            if not builder.directed:
                builder.warnings.append(f"every link is one-way; {advice}")
        graph: Graph = nx.DiGraph()
        arcs = ((*arc, links.values(arc)) for arc in links.arcs)
        return _filled(
            graph, list(builder.numbers), builder.positions, arcs, _about(builder, links)
        )
    if count := links.one_way_count():
        builder.warnings.append(f"made {counted(count, 'one-way link')} symmetric")
    about = _about(builder, links)
    if wants_graph:
        names = list(builder.numbers)
        edges = _edges(builder, links)
        return _filled(nx.Graph(), names, builder.positions, edges, about)
    neighbors = adjacency(len(builder.numbers), links.pairs())
    return _network(builder, neighbors, lambda: _edges(builder, links), about)


def _about(builder: Builder, links: Links) -> dict[str, Any]:
    return links.about | ({"longitude_squeeze": 1.0} if builder.geographic else {})


def _edges(builder: Builder, links: Links) -> Iterator[_Edge]:
    if not links.qualities.values:
        for start, end in links.pairs():
            yield start, end, {}
        return
    names = list(builder.numbers)
    arcs = links.arcs
    done = set()
    for start, end in arcs:
        if (end, start) not in arcs:
            yield start, end, folded(names[start], links.values((start, end)), None)
        elif (end, start) not in done:
            done.add((start, end))
            back = links.values((end, start))
            yield start, end, folded(names[start], links.values((start, end)), back)


def _network(
    builder: Builder, neighbors: Any, edges: Callable[[], Iterable[_Edge]], about: dict[str, Any]
) -> Network:
    names = list(builder.numbers)
    positions = dict(sorted(builder.positions.items()))

    def build() -> Graph:
        return _filled(nx.Graph(), names, positions, edges(), about)

    return Network(names, neighbors, build, about=about, locate=lambda: positions)


def _filled(
    graph: Graph,
    names: list[Hashable],
    positions: dict[int, tuple[float, ...]],
    edges: Iterable[_Edge],
    about: dict[str, Any],
) -> Graph:
    graph.graph.update(about)
    graph.add_nodes_from(names)
    graph.add_nodes_from((names[node], {"pos": position}) for node, position in positions.items())
    if graph.is_directed():
        graph.add_edges_from((names[start], names[end], data) for start, end, data in edges)
        return graph
    # This fills NetworkX's dict of dicts directly, in a third of the time of `add_edges_from`.
    adjacent: list[Any] = [nearby for _, nearby in graph.adjacency()]
    for start, end, data in edges:
        adjacent[start][names[end]] = data
        adjacent[end][names[start]] = data
    return graph


def _within_range(builder: Builder) -> Network:
    """Return the unit-disk graph on the positions. A node that has none gets no links."""
    import numpy as np

    from radioactors.networks import geometry

    radius = _checked_range(builder)
    positions = builder.positions
    placed = sorted(positions)
    about = dict[str, Any]()
    dimensions = 2 if builder.geographic else max(map(len, positions.values()))
    points = np.array([(*positions[node], 0)[:dimensions] for node in placed], float)
    if builder.geographic:
        if abs(points[:, 1]).max() > 90 or abs(points[:, 0]).max() > 360:
            raise InputError("some positions are no latitude and longitude; are the two swapped?")
        points = geometry.on_globe(points)
        radius = geometry.chord(radius)
        # East to the right and north up, with degrees of longitude at their true width.
        squeeze = math.cos(math.radians(sum(at[1] for at in positions.values()) / len(placed)))
        about["longitude_squeeze"] = squeeze
        builder.positions = {node: (at[0] * squeeze, at[1]) for node, at in positions.items()}
    enforce(builder.limits, edges=geometry.count_pairs_within(points, radius))
    nearby = dict(zip(placed, geometry.neighbors_within(points, radius, placed), strict=True))
    neighbors = [nearby.get(node, ()) for node in range(len(builder.numbers))]
    network: Network = _network(
        builder, neighbors, lambda: ((*edge, {}) for edge in network.edges()), about
    )
    if len(placed) == len(network) and (
        needed := geometry.connecting_radius(points, np.array(network.components))
    ):
        exact = Context(12).create_decimal(geometry.arc(needed) if builder.geographic else needed)
        about["connecting_range"] = float(Context(6, ROUND_CEILING).plus(exact))
    return network


def _checked_range(builder: Builder) -> float:
    options = builder.options
    if builder.range is None:
        raise InputError(
            "these are positions; give a radio range with --range, "
            "in the units of x and y, or in metres for latitude and longitude"
        )
    if not builder.positions:
        raise InputError("--range joins nodes by their positions, and the file has none")
    if options.quality is not None or options.min_quality is not None:
        raise InputError("links that come from a range have no quality to choose by")
    if builder.arcs:
        links = counted(len(builder.arcs), "link")
        builder.warnings.append(f"--range replaces the {links} in the file")
    if missing := len(builder.numbers) - len(builder.positions):
        builder.warnings.append(f"no position, and so no links, for {counted(missing, 'node')}")
    unit = " metres on the globe" if builder.geographic else ""
    builder.facts["range"] = f"{builder.range:g}{unit}"
    return builder.range

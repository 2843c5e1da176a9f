"""Making a user's graph fit the model: simple, undirected and, for an algorithm, connected."""

import warnings
from collections.abc import Sequence
from itertools import islice
from typing import Any

import networkx as nx

from radioactors.networks.builder import Builder
from radioactors.networks.graph import Graph, Network, UnbuiltGraph
from radioactors.networks.limits import Limits
from radioactors.support.errors import InputError, NetworkWarning


def simple_graph(graph: Graph) -> Graph:
    """`graph` itself if it is simple and undirected, and otherwise a reduced copy."""
    if type(graph) is UnbuiltGraph:
        return graph
    _require_graph(graph)
    loops = any(node in neighbors for node, neighbors in graph.adjacency())
    if not (graph.is_directed() or graph.is_multigraph() or loops):
        return graph
    builder = Builder(Limits(nodes=len(graph), edges=max(1, graph.number_of_edges())))
    builder.directed = graph.is_directed()
    for node in graph:
        builder.node(node)
    for source, target in graph.edges():
        builder.link(source, target)
    simple = builder.finish()
    simple.add_nodes_from(graph.nodes(data=True))
    if builder.warnings:
        warnings.warn("; ".join(builder.warnings), NetworkWarning, stacklevel=2)
    return simple


def directed_graph(graph: Graph) -> Graph:
    """A copy without loops or parallel links, in which an undirected link goes both ways."""
    _require_graph(graph)
    directed: Graph = nx.DiGraph(graph)
    if loops := list(nx.selfloop_edges(directed)):
        directed.remove_edges_from(loops)
        warnings.warn(f"dropped {len(loops)} self-loop(s)", NetworkWarning, stacklevel=2)
    return directed


def _require_graph(graph: Graph) -> None:
    if not isinstance(graph, nx.Graph):
        raise InputError(
            f"a network is a NetworkX graph, a file or a spec, not a {type(graph).__name__}"
        )
    if not graph:
        raise InputError("the network has no nodes")


def piece_sizes(graph: Graph) -> list[int]:
    return sorted(map(len, nx.connected_components(graph)), reverse=True)


def overview(graph: Graph) -> dict[str, Any]:
    """The counts that `radioactors network` shows."""
    degrees = [len(neighbors) for _, neighbors in graph.adjacency()]
    sizes = piece_sizes(graph)
    return {
        "nodes": len(graph),
        "edges": sum(degrees) // 2,
        "first_nodes": [str(node) for node in islice(graph, 3)],
        "pieces": len(sizes),
        "piece_sizes": sizes,
        "connecting_range": graph.graph.get("connecting_range"),
        "min_degree": min(degrees),
        "max_degree": max(degrees),
        "mean_degree": sum(degrees) / len(graph),
        "positions": all("pos" in attributes for _, attributes in graph.nodes(data=True)),
    }


def describe_pieces(sizes: list[int]) -> str:
    shown = ", ".join(map(str, sizes[:10])) + (", ..." if len(sizes) > 10 else "")
    return f"{len(sizes)} pieces, of {shown} nodes"


def require_connected(network: Network, sources: Sequence[int]) -> None:
    if -1 not in network.layers(sources[:1]).distance:
        return
    graph = network.build().to_undirected(as_view=True)
    needed = graph.graph.get("connecting_range")
    remedy = f"the smallest range that connects it is {needed:.10g}; or " if needed else ""
    raise InputError(
        f"the network is disconnected: it has {describe_pieces(piece_sizes(graph))}; "
        f"{remedy}keep the largest with --largest-component (in Python, "
        "ra.load_network(..., largest_component=True))"
    )


def largest_piece(graph: Graph) -> Graph:
    """A copy of the largest connected piece, with its nodes in their old order."""
    kept = max(nx.connected_components(graph.to_undirected(as_view=True)), key=len)
    piece = graph.copy()
    piece.remove_nodes_from([node for node in graph if node not in kept])
    piece.graph.pop("connecting_range", None)
    return piece

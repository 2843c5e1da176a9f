"""Making a user's graph fit the model: simple, undirected and, for an algorithm, connected."""

import warnings
from collections import Counter
from collections.abc import Sequence
from typing import Any

import networkx as nx

from radioactors.networks.directions import unfolded
from radioactors.networks.graph import Graph, Network, UnbuiltGraph
from radioactors.networks.limits import Limits
from radioactors.readers.assembly import assemble
from radioactors.readers.builder import Builder
from radioactors.readers.options import ReadOptions
from radioactors.support.errors import InputError, NetworkWarning


def simple_graph(graph: Graph) -> Graph:
    """`graph` itself if it is simple and undirected, and otherwise a reduced copy."""
    if type(graph) is UnbuiltGraph:
        return graph
    _require_graph(graph)
    loops = any(node in neighbors for node, neighbors in graph.adjacency())
    if not (graph.is_directed() or graph.is_multigraph() or loops):
        return graph
    limits = Limits(nodes=len(graph), edges=max(1, graph.number_of_edges()))
    builder = Builder(ReadOptions(limits=limits))
    builder.directed = graph.is_directed()
    for node in graph:
        builder.node(node)
    for source, target in graph.edges():
        builder.link(source, target)
    simple = assemble(builder)
    simple.graph.update(graph.graph)
    simple.add_nodes_from(graph.nodes(data=True))
    if builder.warnings:
        warnings.warn("; ".join(builder.warnings), NetworkWarning, stacklevel=2)
    return simple


def directed_graph(graph: Graph) -> Graph:
    """A copy without loops or parallel links, in which an undirected link goes both ways."""
    _require_graph(graph)
    if graph.is_directed() or graph.is_multigraph():
        directed: Graph = nx.DiGraph(graph)
    else:
        directed = nx.create_empty_copy(graph).to_directed()
        directed.add_edges_from(unfolded(graph))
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


def piece_sizes(network: Network) -> list[int]:
    return sorted(Counter(network.pieces).values(), reverse=True)


def overview(network: Network) -> dict[str, Any]:
    """The counts that `radioactors network` shows."""
    sizes = piece_sizes(network)
    known = ("connecting_range", "quality", "min_quality", "max_quality", "connecting_quality")
    return {
        "nodes": len(network),
        "edges": network.edge_count,
        "first_nodes": [str(node) for node in network.names[:3]],
        "pieces": len(sizes),
        "piece_sizes": sizes,
        **{name: network.about.get(name) for name in known},
        "min_degree": min(map(len, network.neighbors)),
        "max_degree": network.max_degree,
        "mean_degree": 2 * network.edge_count / len(network),
        "positions": len(network.locate()) == len(network),
        "nodes_with_positions": len(network.locate()),
    }


def describe_pieces(sizes: list[int]) -> str:
    shown = ", ".join(map(str, sizes[:10])) + (", ..." if len(sizes) > 10 else "")
    return f"{len(sizes)} pieces, of {shown} nodes"


def require_connected(network: Network, sources: Sequence[int]) -> None:
    if -1 not in network.layers(sources[:1]).distance:
        return
    remedies = {
        "connecting_range": "the smallest range that connects it is {:.10g}; or ",
        "connecting_quality": "the highest --min-quality that connects it is {:.15g}; or ",
    }
    about = network.about
    remedy = "".join(text.format(about[key]) for key, text in remedies.items() if key in about)
    raise InputError(
        f"the network is disconnected: it has {describe_pieces(piece_sizes(network))}; "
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

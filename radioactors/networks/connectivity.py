"""Making a user's graph fit the model: simple, undirected and, for an algorithm, connected."""

import warnings
from collections import Counter
from collections.abc import Sequence
from typing import Any

import networkx as nx

from radioactors.networks.directions import unfolded
from radioactors.networks.graph import Graph, GraphLike, Network
from radioactors.support.display import counted
from radioactors.support.errors import InputError, NetworkWarning


def simple_graph(graph: GraphLike) -> GraphLike:
    """Return `graph` itself if it is simple and undirected, and otherwise a reduced copy."""
    if isinstance(graph, Network):
        return graph
    _require_graph(graph)
    has_loops = any(node in nearby for node, nearby in graph.adjacency())
    if not (graph.is_directed() or graph.is_multigraph() or has_loops):
        return graph
    arcs = [(source, target) for source, target in graph.edges() if source != target]
    simple: Graph = nx.Graph()
    simple.graph.update(graph.graph)
    simple.add_nodes_from(graph.nodes(data=True))
    simple.add_edges_from(arcs)
    distinct = len(set(arcs))
    edges = simple.number_of_edges()
    if told := describe_changes(
        loops=nx.number_of_selfloops(graph),
        parallel=len(arcs) - distinct,
        merged=distinct - edges,
        one_way=2 * edges - distinct if graph.is_directed() else 0,
    ):
        warnings.warn("; ".join(told), NetworkWarning, stacklevel=2)
    return simple


def describe_changes(loops: int, parallel: int = 0, merged: int = 0, one_way: int = 0) -> list[str]:
    """Say what was done to make a graph simple and undirected."""
    changes = {
        f"dropped {counted(loops, 'self-loop')}": loops,
        f"dropped {counted(parallel, 'parallel edge')}": parallel,
        f"merged {counted(merged, 'link')} listed in both directions": merged,
        f"made {counted(one_way, 'one-way link')} symmetric": one_way,
    }
    return [change for change, count in changes.items() if count]


def directed_graph(graph: Graph) -> Graph:
    """Return a copy without loops or parallel links, in which an undirected link goes both ways."""
    _require_graph(graph)
    if graph.is_directed() or graph.is_multigraph():
        directed: Graph = nx.DiGraph(graph)
    else:
        directed = nx.create_empty_copy(graph).to_directed()
        directed.add_edges_from(unfolded(graph))
    if loops := list(nx.selfloop_edges(directed)):
        directed.remove_edges_from(loops)
        warnings.warn(f"dropped {counted(len(loops), 'self-loop')}", NetworkWarning, stacklevel=2)
    return directed


def _require_graph(graph: Graph) -> None:
    if not isinstance(graph, nx.Graph):
        raise InputError(
            f"a network is a NetworkX graph, a file or a spec, not a {type(graph).__name__}"
        )
    if not graph:
        raise InputError("the network has no nodes")


def component_sizes(network: Network) -> list[int]:
    return sorted(Counter(network.components).values(), reverse=True)


def overview(network: Network) -> dict[str, Any]:
    """Return the counts that `radioactors network` shows."""
    sizes = component_sizes(network)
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


def describe_components(sizes: list[int]) -> str:
    shown = ", ".join(map(str, sizes[:10])) + (", ..." if len(sizes) > 10 else "")
    return f"{counted(len(sizes), 'component')}, of {shown} {'node' if sizes == [1] else 'nodes'}"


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
        f"the network is disconnected: it has {describe_components(component_sizes(network))}; "
        f"{remedy}keep the largest with --largest-component (in Python, "
        "ra.load_network(..., largest_component=True))"
    )


def largest_component_of(graph: Graph) -> Graph:
    """Return a copy of the largest connected component, with its nodes in their old order."""
    kept = max(nx.connected_components(graph.to_undirected(as_view=True)), key=len)
    component = graph.copy()
    component.remove_nodes_from([node for node in graph if node not in kept])
    component.graph.pop("connecting_range", None)
    return component

"""The quantities of a network that theorems are stated in, under the names that formulas use."""

from collections.abc import Callable, Sequence
from weakref import WeakKeyDictionary

import networkx as nx

from radioactors.networks.graph import Layers, Network

_MOST_NODES_TO_TRY_ALL = 50  # below this, a search from every node is quicker than building a graph
_diameters: WeakKeyDictionary[Network, int] = WeakKeyDictionary()  # a count asks at every seed


def diameter(network: Network) -> int:
    """Return the greatest distance between two nodes of a connected network.

    Directions are ignored.
    """
    if network not in _diameters:
        _diameters[network] = _compute_diameter(network)
    return _diameters[network]


def _compute_diameter(network: Network) -> int:
    size = len(network)
    if network.is_clique:
        return min(1, size - 1)
    if size <= _MOST_NODES_TO_TRY_ALL:
        return max(Layers.around([node], network.neighbors).depth for node in range(size))
    # With bounds on the eccentricities, most networks need only a few searches.
    return int(nx.diameter(nx.Graph(network.edges()), usebounds=True))


MEASURES: dict[str, Callable[[Network, Sequence[int]], int]] = {
    "n": lambda network, _: len(network),
    "m": lambda network, _: network.edge_count,
    "max_degree": lambda network, _: network.max_degree,
    "ecc": lambda network, sources: network.layers(sources).depth,
    "diameter": lambda network, _: diameter(network),
    "lg": lambda network, _: len(network).bit_length(),
    "x": lambda network, _: network.max_degree.bit_length(),
}
"""Each is a function of the network and of its root or sources."""

COLUMNS = {"nodes": "n", "edges": "m", "depth": "ecc"}
"""The columns of a sweep that hold a measure under another name."""

"""The paper's procedures, as building blocks for algorithms of your own.

Each block has two halves. In your oracle, ``X_labels(graph, ...)`` gives every node a bit string.
In your node program, ``await X(radio, those_bits, ...)`` runs the procedure, from the radio's
current round. A block whose nodes all return together can be followed by anything.

To change a procedure, start from what its oracle builds: `broadcast_plan`, `stripes`,
`subtree_shares`, `bfs_plan` and `distance_two_coloring`.

>>> import radioactors as ra
>>> async def node(radio, label):
...     return await ra.blocks.stored_message(radio, label)
>>> def oracle(graph):
...     return ra.blocks.stored_message_labels(graph, len(graph))
>>> result = ra.run(ra.Algorithm("stored-n", "size", oracle, node), "path:1000")
>>> result.ok, result.label_bits
(True, 7)
"""

from collections.abc import Collection, Hashable

from radioactors.algorithms.nodes.blocks import (
    acknowledged_broadcast,
    broadcast,
    collect,
    gather,
    size,
    stored_message,
    timed_broadcast,
)
from radioactors.algorithms.oracles import bfs, exec_ack, executor, general_sd, label_message
from radioactors.algorithms.oracles import timed_broadcast as timed
from radioactors.algorithms.parts import (
    bfs_plan,
    broadcast_plan,
    distance_two_coloring,
    stripes,
    subtree_shares,
)
from radioactors.algorithms.schemes import Oracle
from radioactors.model.messages import Message
from radioactors.networks.graph import Graph

__all__ = [
    "acknowledged_broadcast",
    "acknowledged_broadcast_labels",
    "bfs_plan",
    "broadcast",
    "broadcast_labels",
    "broadcast_plan",
    "collect",
    "distance_two_coloring",
    "gather",
    "gather_labels",
    "size",
    "size_labels",
    "stored_message",
    "stored_message_labels",
    "stripes",
    "subtree_shares",
    "timed_broadcast",
    "timed_broadcast_labels",
]

Labels = dict[Hashable, str]


def broadcast_labels(graph: Graph, sources: Collection[Hashable] | None = None) -> Labels:
    """Return labels of three bits, for `broadcast`.

    Args:
        graph: The network, which must be connected.
        sources: The nodes that will have the value. By default, the first node.

    Returns:
        A dict from each node to its bit string.

    >>> import networkx as nx
    >>> broadcast_labels(nx.path_graph(3))
    {0: '100', 1: '100', 2: '000'}
    """
    return Oracle(executor.executor, "broadcast", many_sources=True)(graph, sources=sources)


def timed_broadcast_labels(graph: Graph, sources: Collection[Hashable] | None = None) -> Labels:
    """Return labels of up to four bits, and of varying length, for `timed_broadcast`.

    Args:
        graph: The network, which must be connected.
        sources: The nodes that will have the value. By default, the first node.

    Returns:
        A dict from each node to its bit string.

    >>> import networkx as nx
    >>> timed_broadcast_labels(nx.path_graph(3))
    {0: '0', 1: '0', 2: ''}
    """
    return Oracle(timed.timed_broadcast, "broadcast", many_sources=True)(graph, sources=sources)


def acknowledged_broadcast_labels(graph: Graph, source: Hashable = None) -> Labels:
    """Return labels of five bits, for `acknowledged_broadcast`.

    Args:
        graph: The network, which must be connected.
        source: The node that will have the value. By default, the first node.

    Returns:
        A dict from each node to its bit string.

    >>> import networkx as nx
    >>> len(acknowledged_broadcast_labels(nx.path_graph(3))[0])
    5
    """
    return Oracle(exec_ack.exec_ack, "acknowledged")(graph, root=source)


def stored_message_labels(graph: Graph, message: Message, root: Hashable = None) -> Labels:
    """Share the bits of a message among the labels, for `stored_message`.

    For a message of m bits, a label has at most 6 + ⌈3(m + 2)/t⌉ bits, where t ≥ ecc is the number
    of rounds of one broadcast.

    Args:
        graph: The network, which must be connected.
        message: A natural number, a bit string, text or bytes.
        root: Where the bits are put together. By default, the first node.

    Returns:
        A dict from each node to its bit string.

    >>> import networkx as nx
    >>> max(map(len, stored_message_labels(nx.path_graph(1000), 1000).values()))
    7
    """
    return Oracle(label_message.label_message, "stored-message")(graph, root=root, message=message)


def gather_labels(graph: Graph, root: Hashable = None) -> Labels:
    """Return labels of 3·bit_length(Δ) + 3 bits, for `gather`.

    Args:
        graph: The network, which must be connected.
        root: The node that will get the items. By default, the first node.

    Returns:
        A dict from each node to its bit string.

    >>> import networkx as nx
    >>> len(gather_labels(nx.path_graph(3))[0])
    9
    """
    return Oracle(bfs.bfs, "gather")(graph, root=root)


def size_labels(graph: Graph) -> Labels:
    """Return labels of O(log log Δ) bits, for `size`.

    Args:
        graph: The network, which must be connected.

    Returns:
        A dict from each node to its bit string.

    >>> import networkx as nx
    >>> max(map(len, size_labels(nx.path_graph(1000)).values()))
    8
    """
    return Oracle(general_sd.general_sd, "size")(graph)

"""The paper's procedures, as building blocks for algorithms of your own.

Each block has two halves. In your oracle, ``X_labels(graph, ...)`` gives every node a bit string.
In your node program, ``await X(radio, those_bits, ...)`` runs the procedure, from the radio's
current round. A block whose nodes all return together can be followed by anything.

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

from radioactors.algorithms.schemes import Oracle
from radioactors.model.messages import Message
from radioactors.networks.graph import Graph
from radioactors.nodes.blocks import (
    acknowledged_broadcast,
    broadcast,
    gather,
    size,
    stored_message,
    timed_broadcast,
)
from radioactors.oracles import bfs, exec_ack, executor, general_sd, label_message
from radioactors.oracles import timed_broadcast as timed

__all__ = [
    "acknowledged_broadcast",
    "acknowledged_broadcast_labels",
    "broadcast",
    "broadcast_labels",
    "gather",
    "gather_labels",
    "size",
    "size_labels",
    "stored_message",
    "stored_message_labels",
    "timed_broadcast",
    "timed_broadcast_labels",
]

Labels = dict[Hashable, str]


def broadcast_labels(graph: Graph, sources: Collection[Hashable] | None = None) -> Labels:
    """Three bits, for `broadcast` from the list of `sources`; by default from the first node."""
    return Oracle(executor.executor, "broadcast", many_sources=True)(graph, sources=sources)


def timed_broadcast_labels(graph: Graph, sources: Collection[Hashable] | None = None) -> Labels:
    """Up to four bits, of varying length, for `timed_broadcast` from the list of `sources`."""
    return Oracle(timed.timed_broadcast, "broadcast", many_sources=True)(graph, sources=sources)


def acknowledged_broadcast_labels(graph: Graph, source: Hashable = None) -> Labels:
    """Five bits, for `acknowledged_broadcast` from `source`; by default from the first node."""
    return Oracle(exec_ack.exec_ack, "acknowledged")(graph, root=source)


def stored_message_labels(graph: Graph, message: Message, root: Hashable = None) -> Labels:
    """Share out a natural number, a bit string, text or bytes, for `stored_message`.

    For m bits a label has at most 6 + ⌈3(m + 2)/t⌉, where t ≥ ecc is the time of one broadcast.
    """
    return Oracle(label_message.label_message, "stored-message")(graph, root=root, message=message)


def gather_labels(graph: Graph, root: Hashable = None) -> Labels:
    """3·bit_length(Δ) + 3 bits, for `gather` at `root`; by default at the first node."""
    return Oracle(bfs.bfs, "gather")(graph, root=root)


def size_labels(graph: Graph) -> Labels:
    """O(log log Δ) bits, for `size`."""
    return Oracle(general_sd.general_sd, "size")(graph)

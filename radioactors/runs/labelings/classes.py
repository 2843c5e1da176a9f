"""`indistinguishable`: the nodes that no deterministic algorithm can tell apart."""

from collections.abc import Hashable, Mapping
from typing import Any

from radioactors.medium.channels.channel import Channel
from radioactors.medium.channels.links import BeepChannel, DirectedChannel, RadioChannel
from radioactors.medium.channels.specs import channel_of
from radioactors.networks.graph import Adjacency, Network
from radioactors.networks.refinement import Hearing, members_of, refine
from radioactors.readers.loading import NetworkSource, load
from radioactors.readers.options import ReadOptions
from radioactors.runs.labels import given_labels
from radioactors.support.errors import InputError
from radioactors.support.files import PathLike


def indistinguishable(
    graph: NetworkSource,
    labels: Mapping[Any, str] | PathLike | None,
    root: Hashable = None,
    collision_detection: bool = False,
    channel: str | Channel = "radio",
) -> list[set[Hashable]]:
    """The classes of nodes that have equal histories under every deterministic algorithm.

    This is colour refinement, weakened to what a radio can hear. Two nodes of one class always act
    alike and give the same output, if all nodes start together and only the root has an input.

    Args:
        graph: A spec, a file or a NetworkX graph.
        labels: Each node's bit string, or a table of them. With `None`, every label is empty.
        root: The node that knows itself to be special, such as a source. By default there is none.
        collision_detection: Whether a listener can tell a collision from silence.
        channel: "radio", "beep" or "directed". The first two may have ``:sender=true``.

    Returns:
        A list of sets of nodes, in the order of their first nodes.

    >>> indistinguishable("cycle:4", None, root=0)
    [{0}, {1, 3}, {2}]
    """
    network = load(graph, ReadOptions(), 0, channel_of(channel).directed).network
    return classes_of(network, labels, root, collision_detection, channel_of(channel))


def classes_of(
    network: Network,
    labels: Mapping[Any, str] | PathLike | None,
    root: Hashable,
    collision_detection: bool,
    channel: Channel,
) -> list[set[Hashable]]:
    if type(channel) not in (RadioChannel, BeepChannel, DirectedChannel):
        raise InputError(
            f"the classes are known for radio, beep and directed, but not for {channel}"
        )
    if channel.beeps and collision_detection:
        raise InputError("collision detection makes no sense on beep: one beep sounds like many")
    network.require_listable()
    bits = [""] * len(network) if labels is None else given_labels(labels, network)
    special = None if root is None else network.find(root)
    known = [(label, node == special) for node, label in enumerate(bits)]
    hearing = Hearing(channel.beeps, bool(collision_detection), channel.sender_detection)
    class_of = refine(_senders(network), known, hearing)
    return [{network.names[node] for node in members} for members in members_of(class_of)]


def _senders(network: Network) -> Adjacency:
    if not network.directed:
        return network.neighbors
    graph: Any = network.build()
    return [list(map(network.find, graph.predecessors(name))) for name in network.names]

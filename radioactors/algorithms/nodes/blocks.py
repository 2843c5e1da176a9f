"""The node halves of the building blocks. `radioactors.blocks` is their public face."""

from typing import Any

from radioactors.algorithms.nodes import bfs, exec_ack, executor, general_sd, label_message
from radioactors.algorithms.nodes import timed_broadcast as timed
from radioactors.algorithms.nodes.collect import collect as collect_bits
from radioactors.algorithms.nodes.piles import contents
from radioactors.model.messages import Message
from radioactors.model.outputs import Acknowledged
from radioactors.model.radio import Radio


async def broadcast(
    radio: Radio, label: str, value: Message | None = None, *, name: str = "broadcast"
) -> Any:
    """Executor: spread a value to all nodes, in O(ecc·lg + lg²) rounds.

    Nodes return in different rounds, so put it last, or use `acknowledged_broadcast`. It is Theorem
    1 and Corollary 2 of the paper.

    Args:
        radio: The node's radio.
        label: Its bits from `broadcast_labels`.
        value: What to broadcast, at a source. All sources must pass it in the same round, and the
            other nodes pass `None`.
        name: It shows in traces, and keeps broadcasts that overlap from being taken for each other.

    Returns:
        The value.

    >>> import radioactors as ra
    >>> async def node(radio, label):
    ...     return await ra.blocks.broadcast(radio, label, radio.input)
    >>> graph = ra.load_network("path:3")
    >>> run = ra.emulate(graph, node, ra.blocks.broadcast_labels(graph), inputs={0: 7})
    >>> run.outputs
    {0: 7, 1: 7, 2: 7}
    """
    return (await executor.broadcast(radio, executor.BROADCAST.read(label), name, value)).value


async def timed_broadcast(
    radio: Radio, label: str, value: Message | None = None, *, name: str = "broadcast"
) -> Any:
    """As `broadcast`, but usually in about ecc rounds, and never in more than that takes.

    Args:
        radio: The node's radio.
        label: Its bits from `timed_broadcast_labels`.
        value: What to broadcast, at a source. All sources must pass it in the same round, and the
            other nodes pass `None`.
        name: It shows in traces, and keeps broadcasts that overlap from being taken for each other.

    Returns:
        The value.

    >>> import radioactors as ra
    >>> async def node(radio, label):
    ...     return await ra.blocks.timed_broadcast(radio, label, radio.input)
    >>> graph = ra.load_network("path:9")
    >>> run = ra.emulate(graph, node, ra.blocks.timed_broadcast_labels(graph), inputs={0: 7})
    >>> run.outputs[8], run.rounds
    (7, 8)
    """
    return await timed.broadcast(radio, timed.TimedLabel.read(label), name, value)


async def acknowledged_broadcast(
    radio: Radio, label: str, value: Message | None = None
) -> Acknowledged:
    """ExecAck: a broadcast from one source, after which all nodes return in the same round.

    It takes three times as long as `broadcast`, and is Corollary 1 of the paper.

    Args:
        radio: The node's radio.
        label: Its bits from `acknowledged_broadcast_labels`.
        value: What to broadcast, at the source. The other nodes pass `None`.

    Returns:
        An `Acknowledged`, with the value as its ``message``, and this node's levels.

    >>> import radioactors as ra
    >>> async def node(radio, label):
    ...     return await ra.blocks.acknowledged_broadcast(radio, label, radio.input)
    >>> graph = ra.load_network("path:3")
    >>> run = ra.emulate(graph, node, ra.blocks.acknowledged_broadcast_labels(graph), inputs={0: 7})
    >>> run.outputs[1]
    Acknowledged(message=7, level=1, parent_level=0, highest_level=4)
    """
    place = await exec_ack.acknowledged_broadcast(radio, exec_ack.ACK.read(label), value)
    return exec_ack.as_output(place)


async def collect(
    radio: Radio, label: str, bits: str, child_index: int, slots: int | None = None
) -> str | None:
    """Bring the bits that a subtree holds to the root. All nodes return in the same round.

    The root first broadcasts `slots`, and then each level has that many rounds. It is the
    procedure Size-learning, from Section 3.1.3 of the paper.

    Args:
        radio: The node's radio.
        label: Its bits from `acknowledged_broadcast_labels`.
        bits: Its bits from `subtree_shares`. They are empty outside the subtree.
        child_index: Its number from `subtree_shares`.
        slots: At the root, a positive number that no `child_index` exceeds. The other nodes pass
            `None`.

    Returns:
        At the root, the whole bit string. At the other nodes, `None`.

    >>> import radioactors as ra
    >>> async def node(radio, label):
    ...     return await ra.blocks.collect(radio, label[:5], label[6:], int(label[5]), radio.input)
    >>> graph = ra.load_network("path:2")
    >>> tree = ra.blocks.acknowledged_broadcast_labels(graph)
    >>> shares = ra.blocks.subtree_shares(graph, "110")
    >>> labels = {v: f"{tree[v]}{shares[v].child_index}{shares[v].bits}" for v in graph}
    >>> ra.emulate(graph, node, labels, inputs={0: 1}).outputs
    {0: '110', 1: None}
    """
    place = await exec_ack.acknowledged_broadcast(radio, exec_ack.ACK.read(label), slots)
    width = place.informed.value
    end = radio.round + place.highest_level * width
    collected = await collect_bits(radio, place, bits, child_index, width) if bits else ""
    await radio.sleep(end)
    return None if slots is None else collected


async def stored_message(radio: Radio, label: str) -> Any:
    """Put together the message whose bits the labels share. All nodes return in the same round.

    It takes five times as long as `broadcast`, and is Lemma 2 of the paper.

    Args:
        radio: The node's radio.
        label: Its bits from `stored_message_labels`.

    Returns:
        The message.

    >>> import radioactors as ra
    >>> async def node(radio, label):
    ...     return await ra.blocks.stored_message(radio, label)
    >>> graph = ra.load_network("path:9")
    >>> run = ra.emulate(graph, node, ra.blocks.stored_message_labels(graph, "hi"))
    >>> run.outputs[8]
    'hi'
    """
    fields = label_message.STORED.read(label)
    return await label_message.recover(radio, fields, label_message.message_in, together=True)


async def gather(radio: Radio, label: str, item: Message | None) -> tuple[Any, ...] | None:
    """GatherBFS: bring an item from each node to the root. All nodes return in the same round.

    It takes 3·ecc·Δ + ecc rounds, and is from Section 5.1 of the paper.

    Args:
        radio: The node's radio.
        label: Its bits from `gather_labels`.
        item: What this node contributes.

    Returns:
        At the root, a tuple of all the items. At the other nodes, `None`.

    >>> import radioactors as ra
    >>> async def node(radio, label):
    ...     return await ra.blocks.gather(radio, label, 1)
    >>> graph = ra.load_network("path:3")
    >>> run = ra.emulate(graph, node, ra.blocks.gather_labels(graph))
    >>> run.outputs
    {0: (1, 1, 1), 1: None, 2: None}
    """
    fields = bfs.BFS.read(label)
    place = await bfs.acknowledged_broadcast(radio, fields, True)
    end = radio.round + place.depth * fields.max_degree
    pile = await bfs.gather(radio, fields, place, item)
    await radio.sleep(end)
    return contents(pile) if fields.root else None


async def size(radio: Radio, label: str) -> int:
    """GeneralSD: find n, in O(ecc·lg + lg²) rounds.

    All nodes must start together, and they return together. It is Theorem 2 of the paper.

    Args:
        radio: The node's radio.
        label: Its bits from `size_labels`.

    Returns:
        The number of nodes.

    >>> import radioactors as ra
    >>> async def node(radio, label):
    ...     return await ra.blocks.size(radio, label)
    >>> graph = ra.load_network("grid:3x4")
    >>> run = ra.emulate(graph, node, ra.blocks.size_labels(graph))
    >>> set(run.outputs.values())
    {12}
    """
    return await general_sd.discover_size(radio, general_sd.GENERAL.read(label), together=True)

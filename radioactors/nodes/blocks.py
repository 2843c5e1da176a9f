"""The node halves of the building blocks. `radioactors.blocks` is their public face."""

from typing import Any

from radioactors.model.messages import Message
from radioactors.model.outputs import Acknowledged
from radioactors.model.radio import Radio
from radioactors.nodes import bfs, exec_ack, executor, general_sd, label_message
from radioactors.nodes import timed_broadcast as timed
from radioactors.nodes.piles import contents


async def broadcast(
    radio: Radio, label: str, value: Message | None = None, *, name: str = "broadcast"
) -> Any:
    """Executor: return the sources' `value`, in O(ecc·lg + lg²) rounds.

    The sources pass it, all in the same round, and the others pass `None`. Nodes return in
    different rounds, so put it last, or use `acknowledged_broadcast`. `name` shows in traces, and
    keeps broadcasts that overlap from being taken for each other.

    Source: Theorem 1 and Corollary 2 of the paper.
    """
    return (await executor.broadcast(radio, executor.BROADCAST.read(label), name, value)).value


async def timed_broadcast(
    radio: Radio, label: str, value: Message | None = None, *, name: str = "broadcast"
) -> Any:
    """As `broadcast`, but usually in about ecc rounds, and never in more than that takes."""
    return await timed.broadcast(radio, timed.TimedLabel.read(label), name, value)


async def acknowledged_broadcast(
    radio: Radio, label: str, value: Message | None = None
) -> Acknowledged:
    """ExecAck: the source's `value` as ``.message``, and this node's levels. All return together.

    The source passes it, and the others pass `None`. It takes three times as long as `broadcast`.

    Source: Corollary 1 of the paper.
    """
    place = await exec_ack.acknowledged_broadcast(radio, exec_ack.ACK.read(label), value)
    return exec_ack.as_output(place)


async def stored_message(radio: Radio, label: str) -> Any:
    """Return the message that the labels hold between them. All return together.

    It takes five times as long as `broadcast`.

    Source: Lemma 2 of the paper.
    """
    fields = label_message.STORED.read(label)
    return await label_message.recover(radio, fields, label_message.message_in, together=True)


async def gather(radio: Radio, label: str, item: Message | None) -> tuple[Any, ...] | None:
    """GatherBFS: all nodes' items at the root, and `None` elsewhere. All return together.

    It takes 3·ecc·Δ + ecc rounds.

    Source: Section 5.1 of the paper.
    """
    fields = bfs.BFS.read(label)
    place = await bfs.acknowledged_broadcast(radio, fields, True)
    end = radio.round + place.depth * fields.max_degree
    pile = await bfs.gather(radio, fields, place, item)
    await radio.sleep(end)
    return contents(pile) if fields.root else None


async def size(radio: Radio, label: str) -> int:
    """GeneralSD: return n, in O(ecc·lg + lg²) rounds. All start together, and return together.

    Source: Theorem 2 of the paper.
    """
    return await general_sd.discover_size(radio, general_sd.GENERAL.read(label), together=True)

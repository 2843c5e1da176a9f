"""ExecAck: a broadcast that all nodes know to be over after round 3t.

The last node to be informed sends its level back along a marked path, and the source broadcasts it.

Source: Corollary 1 of the paper.
"""

from typing import NamedTuple

from radioactors.algorithms.nodes.executor import BroadcastLabel, Informed, broadcast, whole_stages
from radioactors.algorithms.nodes.hearing import hear
from radioactors.model.layouts import Layout
from radioactors.model.messages import Message
from radioactors.model.outputs import Acknowledged
from radioactors.model.radio import Radio


class AckLabel(NamedTuple):
    """A node's label in ExecAck: Executor's label, and its role in the acknowledgement."""

    broadcast: BroadcastLabel
    on_path: bool
    """On the path in the broadcast tree from the source to the last node."""
    last: bool
    """Is the end of that path, and so starts the acknowledgement."""


ACK = Layout(AckLabel)


class Acknowledgement(NamedTuple):
    """The message that carries the highest level back along the marked path."""

    procedure: str
    highest_level: int
    to_level: int


class TreePlace(NamedTuple):
    """A node's place in the broadcast tree."""

    informed: Informed
    highest_level: int


async def acknowledged_broadcast(radio: Radio, label: AckLabel, value: Message | None) -> TreePlace:
    """Broadcast the source's `value`. All nodes return in the same round."""
    informed = await broadcast(radio, label.broadcast, "broadcast", value)
    known_to_source = await _acknowledge(radio, label, informed) if label.on_path else None
    highest_level = (await broadcast(radio, label.broadcast, "depth", known_to_source)).value
    await radio.sleep(informed.start + 3 * whole_stages(highest_level))
    return TreePlace(informed, highest_level)


async def _acknowledge(radio: Radio, label: AckLabel, informed: Informed) -> int | None:
    """Pass the highest level up the path, once. Only the source returns it."""
    if label.last:
        highest_level = informed.level
        await radio.sleep(informed.start + whole_stages(highest_level))
    else:
        heard = await hear(radio, Acknowledgement, "acknowledge")
        while heard.to_level != informed.level:
            heard = await hear(radio, Acknowledgement, "acknowledge")
        highest_level = heard.highest_level
    if informed.parent_level is None:
        return highest_level
    await radio.transmit(Acknowledgement("acknowledge", highest_level, informed.parent_level))
    return None


async def wait_for_all(radio: Radio, informed: Informed, place: TreePlace) -> None:
    """Sleep until a later broadcast along the same tree has reached everybody."""
    await radio.sleep(informed.start + whole_stages(place.highest_level))


def as_output(place: TreePlace) -> Acknowledged:
    informed = place.informed
    return Acknowledged(informed.value, informed.level, informed.parent_level, place.highest_level)


async def exec_ack(radio: Radio, bits: str) -> Acknowledged:
    """Output the source's message and this node's levels, after exactly 3t rounds."""
    return as_output(await acknowledged_broadcast(radio, ACK.read(bits), radio.input))

"""Executor and MBroadcast: broadcast with three-bit labels, from one source or from many.

Time passes in stages of three rounds. In the first, a dominating set of informed nodes transmits.
In the second, each of them may get feedback from one node that only it reached. In the third,
those told to `go` transmit again. Those told to `stay` take part in the next stage too.

Source: Ellen and Gilbert's algorithm, as Sections 2.1 and 3.2.1 of the paper recall it.
"""

from typing import Any, NamedTuple

from radioactors.model.layouts import Layout
from radioactors.model.messages import Message
from radioactors.model.radio import Radio

STAGE = 3


class BroadcastLabel(NamedTuple):
    """A node's three-bit label in Executor."""

    join: bool
    """Transmit in the stage after the one in which you are informed."""
    stay: bool
    """Tell the node that informed you to transmit in the next stage too."""
    go: bool
    """Tell the node that informed you to transmit again in this stage."""


BROADCAST = Layout(BroadcastLabel)


class Spread(NamedTuple):
    """The message that carries the broadcast value, with its sender's level."""

    procedure: str
    start: int
    sender_level: int
    value: Any


class Feedback(NamedTuple):
    """A newly informed node's reply, which tells its informer when to transmit again."""

    procedure: str
    stay: bool
    go: bool


class Informed(NamedTuple):
    """What a node knows once it has done its part in a broadcast."""

    value: Any
    start: int
    level: int
    """The round, counted from the start, in which it was informed; 0 at a source."""
    parent_level: int | None
    child_levels: list[int]
    """The levels at which it transmitted, and so may have children."""


def whole_stages(level: int) -> int:
    """Round `level` up to the end of its stage. For the highest level, that gives t."""
    return -(-level // STAGE) * STAGE


async def broadcast(
    radio: Radio, label: BroadcastLabel, procedure: str, value: Message | None
) -> Informed:
    """Take part in a broadcast. Sources pass the `value`, all in the same round; others `None`."""
    start = radio.round
    level = 0
    parent_level = None
    heard: Any
    if value is None:
        # This is `hearing.hear`, written out. Nearly every node of a large network waits here, and
        # a call would cost each of them the memory of one more suspended coroutine.
        while type(heard := await radio.receive()) is not Spread or heard.procedure != procedure:
            pass
        _, start, parent_level, value = heard
        level = radio.round - start
        if label.stay or label.go:
            await radio.transmit(Feedback(procedure, label.stay, label.go))

    child_levels: list[int] = []
    if label.join:
        spread = Spread(procedure, start, level, value)
        stage_start = start + whole_stages(level)
        stay = True
        while stay:
            if stage_start > radio.round:
                await radio.sleep(stage_start)
            await radio.transmit(spread)
            child_levels.append(radio.round - start)
            feedback = await radio.listen()
            if not isinstance(feedback, Feedback):
                break
            if feedback.go:
                await radio.transmit(spread)
                child_levels.append(radio.round - start)
            stage_start = stage_start + STAGE
            stay = feedback.stay
    return Informed(value, start, level, parent_level, child_levels)


async def executor(radio: Radio, bits: str) -> object:
    """Output the message that the sources hold as input, in O(ecc·lg + lg²) rounds."""
    label = BROADCAST.read(bits)
    informed = await broadcast(radio, label, "broadcast", radio.input)
    return informed.value

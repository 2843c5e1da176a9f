"""Timed broadcast: a node transmits at most once, as long after it is informed as its label says.

The oracle picks the delays so that the nodes with the longest way below them never wait. Where
that would be slower than Executor, the labels are Executor's.
"""

from typing import Any, NamedTuple, Self

from radioactors.algorithms.nodes import executor
from radioactors.algorithms.nodes.executor import BROADCAST, BroadcastLabel
from radioactors.algorithms.nodes.hearing import hear
from radioactors.model.labels import nth, place_of
from radioactors.model.messages import Message
from radioactors.model.radio import Radio

# There are 15 bit strings of at most three bits, counting the empty one. They stand for "never" and
# for the delays 0 to 13. The sixteen 4-bit strings stand for the delays 14 to 21 and for Executor's
# eight labels.
SHORT_DELAY = 13
LONGEST_DELAY = 21
DELAYS = (None, *range(LONGEST_DELAY + 1))


class TimedLabel(NamedTuple):
    """Either a delay or, if the whole network falls back on Executor, Executor's label."""

    delay: int | None = None
    """Rounds between being informed and transmitting. `None` is never."""
    fallback: BroadcastLabel | None = None

    def pack(self) -> str:
        if self.fallback is not None:
            return "1" + BROADCAST.pack(self.fallback)
        return nth(DELAYS.index(self.delay))

    @classmethod
    def read(cls, bits: str) -> Self:
        place = place_of(bits)
        return cls(DELAYS[place]) if place < len(DELAYS) else cls(None, BROADCAST.read(bits[1:]))


class Flood(NamedTuple):
    """A message that carries the value that is being broadcast."""

    procedure: str
    value: Any


async def relay(radio: Radio, delay: int | None, procedure: str, value: Message | None) -> Any:
    """Get the value, wait for `delay` rounds, and transmit it once. Returns the value.

    The sources pass it as `value`, all in the same round. The other nodes pass `None`.
    """
    flood = await hear(radio, Flood, procedure) if value is None else Flood(procedure, value)
    if delay is not None:
        if delay:
            await radio.sleep(radio.round + delay)
        await radio.transmit(flood)
    return flood.value


async def broadcast(radio: Radio, label: TimedLabel, procedure: str, value: Message | None) -> Any:
    if label.fallback is not None:
        return (await executor.broadcast(radio, label.fallback, procedure, value)).value
    return await relay(radio, label.delay, procedure, value)


async def timed_broadcast(radio: Radio, bits: str) -> object:
    """Output the message that the sources hold as input, in no more rounds than Executor."""
    return await broadcast(radio, TimedLabel.read(bits), "broadcast", radio.input)

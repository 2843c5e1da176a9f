"""Simple and classic algorithms, for a new one to be measured against."""

from typing import Any, NamedTuple

from radioactors.algorithms.nodes.executor import BroadcastLabel, broadcast
from radioactors.algorithms.nodes.hearing import hear
from radioactors.model.layouts import Layout
from radioactors.model.radio import Radio


class Flood(NamedTuple):
    """A message that carries the value that is being broadcast."""

    procedure: str
    value: Any


class SizeLabel(NamedTuple):
    """A label that holds the number of nodes."""

    size: int


SIZE = Layout(SizeLabel)


async def n_in_label(radio: Radio, bits: str) -> int:
    """Output n at once: it is written in the label."""
    return SIZE.read(bits).size


class TurnLabel(NamedTuple):
    """A label for round robin: the node's identifier, and the number of nodes."""

    identifier: int
    size: int


TURN = Layout(TurnLabel)


async def round_robin(radio: Radio, bits: str) -> object:
    """Pass the message on once, in the next round that belongs to this node alone."""
    label = TURN.read(bits)
    flood = await _obtain(radio)
    await radio.sleep(radio.round + (label.identifier + 1 - radio.round) % label.size)
    await radio.transmit(flood)
    return flood.value


class DecayLabel(NamedTuple):
    """The same at every node."""

    phase_length: int
    phases: int


DECAY = Layout(DecayLabel)


async def decay_broadcast(radio: Radio, bits: str) -> object:
    """In each phase, transmit until a coin says stop (Bar-Yehuda, Goldreich and Itai)."""
    label = DECAY.read(bits)
    flood = await _obtain(radio)
    for _ in range(label.phases):
        await radio.sleep(radio.round + (1 - radio.round) % label.phase_length)
        for _ in range(label.phase_length):
            await radio.transmit(flood)
            if radio.random.getrandbits(1):
                break
    return flood.value


async def _obtain(radio: Radio) -> Flood:
    """Return the message: at once at a source, and elsewhere when it is first heard."""
    if radio.input is None:
        return await hear(radio, Flood, "broadcast")
    return Flood("broadcast", radio.input)


class TwoBitLabel(NamedTuple):
    """A label of the two-bit broadcast. Its bits mean what Executor's `join` and `stay` do."""

    join: bool
    stay: bool


TWO_BIT = Layout(TwoBitLabel)


async def two_bit_broadcast(radio: Radio, bits: str) -> object:
    """Executor without `go` (Ellen, Gorain, Miller and Pelc)."""
    join, stay = TWO_BIT.read(bits)
    informed = await broadcast(
        radio, BroadcastLabel(join, stay, go=False), "broadcast", radio.input
    )
    return informed.value

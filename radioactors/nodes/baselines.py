"""Simple and classic algorithms, for a new one to be measured against."""

from typing import Any, NamedTuple, Self

from radioactors.model.labels import LabelReader, flags, number
from radioactors.model.radio import Radio
from radioactors.nodes.executor import BroadcastLabel, broadcast
from radioactors.nodes.hearing import hear


class Flood(NamedTuple):
    procedure: str
    value: Any


def _pack_pair(first: int, second: int) -> str:
    width = max(first, second).bit_length()
    return number(first, width) + number(second, width)


def _read_pair(reader: LabelReader) -> tuple[int, int]:
    width = reader.remaining // 2
    return reader.number(width), reader.number(width)


class SizeLabel(NamedTuple):
    size: int

    def pack(self) -> str:
        return f"{self.size:b}"

    @classmethod
    def read(cls, reader: LabelReader) -> Self:
        return cls(reader.number(reader.remaining))


async def n_in_label(radio: Radio, bits: str) -> int:
    """Output n at once: it is written in the label."""
    return SizeLabel.read(LabelReader(bits)).size


class TurnLabel(NamedTuple):
    identifier: int
    size: int

    def pack(self) -> str:
        return _pack_pair(*self)

    @classmethod
    def read(cls, reader: LabelReader) -> Self:
        return cls(*_read_pair(reader))


async def round_robin(radio: Radio, bits: str) -> object:
    """Pass the message on once, in the next round that belongs to this node alone."""
    label = TurnLabel.read(LabelReader(bits))
    flood = await _obtain(radio)
    await radio.sleep(radio.round + (label.identifier + 1 - radio.round) % label.size)
    await radio.transmit(flood)
    return flood.value


class DecayLabel(NamedTuple):
    """The same at every node."""

    phase_length: int
    phases: int

    def pack(self) -> str:
        return _pack_pair(*self)

    @classmethod
    def read(cls, reader: LabelReader) -> Self:
        return cls(*_read_pair(reader))


async def decay_broadcast(radio: Radio, bits: str) -> object:
    """In each phase, transmit until a coin says stop (Bar-Yehuda, Goldreich and Itai)."""
    label = DecayLabel.read(LabelReader(bits))
    flood = await _obtain(radio)
    for _ in range(label.phases):
        await radio.sleep(radio.round + (1 - radio.round) % label.phase_length)
        for _ in range(label.phase_length):
            await radio.transmit(flood)
            if radio.random.getrandbits(1):
                break
    return flood.value


async def _obtain(radio: Radio) -> Flood:
    """The message: at once at a source, and elsewhere when it is first heard."""
    if radio.input is None:
        return await hear(radio, Flood, "broadcast")
    return Flood("broadcast", radio.input)


class TwoBitLabel(NamedTuple):
    join: bool
    stay: bool

    def pack(self) -> str:
        return flags(*self)

    @classmethod
    def read(cls, reader: LabelReader) -> Self:
        return cls(*reader.flags(2))


async def two_bit_broadcast(radio: Radio, bits: str) -> object:
    """Executor without `go` (Ellen, Gorain, Miller and Pelc)."""
    join, stay = TwoBitLabel.read(LabelReader(bits))
    informed = await broadcast(
        radio, BroadcastLabel(join, stay, go=False), "broadcast", radio.input
    )
    return informed.value

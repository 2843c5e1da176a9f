"""Playing each of a program's rounds several times, so that a lost reception can be made good.

It all happens on the node's side. The program's round r is the real rounds (r − 1)·K + 1 to r·K.
"""

from collections.abc import Mapping
from functools import partial
from operator import index
from random import Random
from typing import Any

from radioactors.model.messages import Message
from radioactors.model.radio import COLLISION, Collision, NodeProgram, Radio


class RepeatingRadio:
    """A `Radio` on top of another. In a block of K rounds, a message outranks a collision."""

    __slots__ = ("_radio", "_times", "input")

    def __init__(self, radio: Radio, times: int) -> None:
        self._radio, self._times, self.input = radio, times, radio.input

    @property
    def round(self) -> int:
        return (self._radio.round - 1) // self._times + 1

    @property
    def random(self) -> Random:
        return self._radio.random

    async def transmit(self, message: Message) -> Collision | None:
        detected = [await self._radio.transmit(message) for _ in range(self._times)]
        return COLLISION if COLLISION in detected else None

    async def listen(self) -> Message | Collision | None:
        return await self.receive(self.round + 1)

    async def receive(self, until: int | None = None) -> Message | Collision | None:
        radio = self._radio
        heard = await radio.receive(None if until is None else self._start_of(until))
        end_of_block = radio.round + (1 - radio.round) % self._times
        while heard is COLLISION and radio.round < end_of_block:
            if (later := await radio.receive(end_of_block)) is not None:
                heard = later
        await radio.sleep(end_of_block)
        return heard

    async def sleep(self, until: int) -> None:
        await self._radio.sleep(self._start_of(until))

    def note(self, /, text: str, **fields: object) -> None:
        self._radio.note(text, **fields)

    def _start_of(self, round: int) -> int:
        return (index(round) - 1) * self._times + 1


def configured(node: NodeProgram, params: Mapping[str, Any], repeat: int) -> NodeProgram:
    """The program as a run plays it: with its parameters, and each round `repeat` times."""
    program = partial(node, **params) if params else node
    return program if repeat == 1 else partial(_repeated, program, repeat)


def _repeated(program: NodeProgram, times: int, radio: Radio, label: str) -> Any:
    return program(RepeatingRadio(radio, times), label)

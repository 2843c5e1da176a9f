"""Playing each of a program's rounds several times, so that loss and jamming can be outvoted.

It all happens on the node's side. The program's round r is the real rounds (r − 1)·K + 1 to r·K,
and the node decides what it heard from those K copies:

- A message is never an accident, so one copy of it is enough.
- Jamming can fake a collision, but nothing can hide one. So all K copies must be collisions.
- A beep can be both faked and lost, so it needs a quorum of the copies.
"""

from collections.abc import Mapping
from functools import partial
from math import ceil, log
from operator import index
from random import Random
from typing import Any, NamedTuple, Self

from radioactors.model.messages import Message
from radioactors.model.radio import COLLISION, Collision, NodeProgram, Radio


class Repetition(NamedTuple):
    """How a run repeats its rounds. Like a parameter, this is the same for all nodes."""

    times: int = 1
    beep_quorum: int | None = None
    """How many copies must be beeps, if the channel beeps."""

    @classmethod
    def against(
        cls, times: int, loss: float, jam: float, beeps: bool, has_jammer: bool = False
    ) -> Self:
        """Return the repetition for a channel with these rates of loss and jamming.

        The quorum is chosen by maximum likelihood. It is the least number of beeps among the copies
        that is better explained by a real beep than by silence and jamming. A jammer that chooses
        its rounds has no rate. Against it alone all copies are needed, and under loss a majority.
        """
        if not beeps:
            return cls(times)
        if has_jammer and jam == 0:
            return cls(times, times // 2 + 1 if loss else times)
        true_beep = jam + (1 - jam) * (1 - loss)  # the chance that a copy of one is heard
        if jam == 0 or true_beep <= jam:
            return cls(times, 1)
        if true_beep >= 1:
            return cls(times, times)
        for_a_beep = log(true_beep / jam)
        for_silence = log((1 - jam) / (1 - true_beep))
        return cls(times, max(1, ceil(times * for_silence / (for_a_beep + for_silence))))


class RepeatingRadio:
    """A `Radio` on top of the real one, on which each round lasts a block of real rounds."""

    __slots__ = ("_beep_quorum", "_radio", "_times", "input")

    def __init__(self, radio: Radio, repetition: Repetition) -> None:
        self._radio = radio
        self.input = radio.input
        self._times, self._beep_quorum = repetition

    @property
    def round(self) -> int:
        return (self._radio.round - 1) // self._times + 1

    @property
    def random(self) -> Random:
        return self._radio.random

    @property
    def frequencies(self) -> int:
        return self._radio.frequencies

    async def transmit(self, message: Message) -> Collision | None:
        detected = [await self._radio.transmit(message) for _ in range(self._times)]
        return None if None in detected else COLLISION

    async def listen(self) -> Message | Collision | None:
        return await self.receive(self.round + 1)

    async def receive(self, until: int | None = None) -> Message | Collision | None:
        radio = self._radio
        deadline = None if until is None else self._start_of(until)
        while (first := await radio.receive(deadline)) is not None:
            end_of_block = radio.round + (1 - radio.round) % self._times
            heard = await self._decide(first, end_of_block)
            await radio.sleep(end_of_block)
            if heard is not None:
                return heard
        return None

    async def _decide(self, first: Message | Collision, end: int) -> Message | Collision | None:
        """Listen on within the block, for as long as what was heard could be jamming."""
        heard: Message | Collision | None = first
        copies = 1
        needed = self._beep_quorum or self._times
        while (heard is COLLISION or (heard and self._beep_quorum)) and copies < needed:
            heard = await self._radio.receive(end)
            copies = copies + 1
        return heard

    async def sleep(self, until: int) -> None:
        start = self._start_of(until)
        # A node that was woken in the middle of a block is already past that block's start.
        await self._radio.sleep(self._radio.round if until == self.round else start)

    def tune(self, frequency: int) -> None:
        self._radio.tune(frequency)

    def note(self, /, text: str, **fields: object) -> None:
        self._radio.note(text, **fields)

    def _start_of(self, round: int) -> int:
        return (index(round) - 1) * self._times + 1


def configured(node: NodeProgram, params: Mapping[str, Any], repetition: Repetition) -> NodeProgram:
    """Return the program as a run plays it: with its parameters, and its rounds repeated."""
    program = partial(node, **params) if params else node
    return program if repetition.times == 1 else partial(_repeated, program, repetition)


def _repeated(program: NodeProgram, repetition: Repetition, radio: Radio, label: str) -> Any:
    return program(RepeatingRadio(radio, repetition), label)

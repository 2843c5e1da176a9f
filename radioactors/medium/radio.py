"""The radio that nodes are given. Its three generators are the only code that yields.

A radio refers to nothing outside its own node: not the medium, not a clock, not another radio. It
counts rounds by itself, from what it asked for and what it was told.

The public methods are plain functions that return an awaitable. That is how a forgotten ``await``
is caught: the call leaves a mark, and only awaiting it clears the mark.
"""

import types
from collections.abc import Awaitable, Generator
from random import Random
from typing import Any, NamedTuple

from radioactors.medium.requests import (
    LISTEN,
    RECEIVE,
    Arrival,
    Receive,
    Request,
    Signal,
    Sleep,
    Transmit,
)
from radioactors.model.messages import Message

_MOST_IDLE_CALLS = 100_000


class RadioMisuseError(Exception):
    """A node used its radio in a way that the model does not allow."""


class Note(NamedTuple):
    """The arguments of one call of ``radio.note``."""

    text: str
    fields: dict[str, object]


class NodeRadio:
    """The emulator's implementation of `Radio`."""

    __slots__ = (
        "_coin_seed",
        "_frequency",
        "_idle_calls",
        "_notes",
        "_rng",
        "_unawaited",
        "frequencies",
        "input",
        "round",
    )

    def __init__(
        self, own_input: Message | None, coin_seed: int, keep_notes: bool, frequencies: int = 1
    ) -> None:
        self.round = 1
        self.frequencies = frequencies
        self._frequency = 0
        self.input = own_input
        self._coin_seed = coin_seed
        self._rng: Random | None = None
        self._notes: list[Note] | None = [] if keep_notes else None
        self._unawaited = ""
        self._idle_calls = (0, 0)  # a round, and the calls that returned in it at once

    @property
    def random(self) -> Random:
        if self._rng is None:
            self._rng = Random(self._coin_seed)
        return self._rng

    def transmit(self, message: Message) -> Awaitable[Signal]:
        if self._unawaited:
            raise RadioMisuseError(forgotten_await(self))
        self._unawaited = "transmit"
        return self._one_round(Transmit(message))

    def listen(self) -> Awaitable[Signal]:
        if self._unawaited:
            raise RadioMisuseError(forgotten_await(self))
        self._unawaited = "listen"
        return self._one_round(LISTEN)

    def receive(self, until: int | None = None) -> Awaitable[Signal]:
        if self._unawaited:
            raise RadioMisuseError(forgotten_await(self))
        if until is not None and type(until) is not int:
            until = _as_round("receive", until)
        self._unawaited = "receive"
        return self._receive(until)

    def sleep(self, until: int) -> Awaitable[None]:
        if self._unawaited:
            raise RadioMisuseError(forgotten_await(self))
        if type(until) is not int:
            until = _as_round("sleep", until)
        if until < self.round:
            raise RadioMisuseError(
                f"tried to sleep into the past, until round {until}; "
                "to sleep for k rounds write `await radio.sleep(radio.round + k)`"
            )
        self._unawaited = "sleep"
        return self._sleep(until)

    def tune(self, frequency: int) -> None:
        if isinstance(frequency, bool) or not hasattr(frequency, "__index__") or frequency < 0:
            raise RadioMisuseError(
                f"called radio.tune({frequency!r}); a frequency is a whole number from 0"
            )
        if frequency >= self.frequencies:
            raise RadioMisuseError(
                f"tuned to frequency {frequency}, but the highest is {self.frequencies - 1}; "
                f"pass --frequencies {frequency + 1} or more, or in Python frequencies=F"
            )
        if self._unawaited:
            raise RadioMisuseError(forgotten_await(self))
        self._frequency = int(frequency)

    def note(self, /, text: str, **fields: object) -> None:
        if self._notes is not None:
            self._notes.append(Note(text, _snapshot(fields, depth=8)))

    @types.coroutine
    def _one_round(self, request: Request) -> Generator[Request, Signal, Signal]:
        self._unawaited = ""
        heard = yield request
        self.round += 1
        return heard

    @types.coroutine
    def _receive(self, until: int | None) -> Generator[Request, Arrival, Signal]:
        self._unawaited = ""
        if until is None:
            rounds, heard = yield RECEIVE
        elif until > self.round:
            most = until - self.round
            arrival = yield Receive(most)
            rounds, heard = arrival or (most, None)  # no reply means that time ran out
        else:
            self._count_idle_call("receive", until)
            return None
        self.round += rounds
        return heard

    @types.coroutine
    def _sleep(self, until: int) -> Generator[Request, None, None]:
        self._unawaited = ""
        if until > self.round:
            yield Sleep(until - self.round)
            self.round = until
        else:
            self._count_idle_call("sleep", until)

    def _count_idle_call(self, call: str, until: int) -> None:
        """Count a call that returns at once, and raise if one round has too many.

        The medium never sees such a call, so no round limit would end a loop of them.
        """
        round, count = self._idle_calls
        self._idle_calls = (self.round, count + 1 if round == self.round else 1)
        if round == self.round and count >= _MOST_IDLE_CALLS:
            raise RadioMisuseError(
                f"loops without a round passing: `radio.{call}({until})` returns at once, as "
                f"{until} is a round to wait for and not a number of rounds; for k rounds write "
                f"`await radio.{call}(radio.round + k)`"
            )


# The emulator's view of a radio. These are functions so that a node's radio shows only `Radio`.


def forgotten_await(radio: NodeRadio) -> str:
    """Return the error message for a call that has not been awaited, or "" if there is none."""
    call = radio._unawaited  # noqa: SLF001
    return call and f"forgot an await; write `await radio.{call}(...)`"


def frequency_of(radio: NodeRadio) -> int:
    return radio._frequency  # noqa: SLF001


def used_coins(radio: NodeRadio) -> bool:
    return radio._rng is not None  # noqa: SLF001


def take_notes(radio: NodeRadio) -> list[Note]:
    notes = radio._notes  # noqa: SLF001
    if not notes:
        return []
    taken = notes.copy()
    notes.clear()
    return taken


def _as_round(call: str, until: Any) -> int:
    if isinstance(until, bool) or not hasattr(until, "__index__"):
        raise RadioMisuseError(f"called radio.{call}({until!r}); a round is a whole number")
    return int(until)


def _snapshot(value: Any, depth: int) -> Any:
    """A copy of the mutable containers in `value`, so that a note shows them as they were."""
    if depth and isinstance(value, dict):
        return {key: _snapshot(item, depth - 1) for key, item in value.items()}
    if depth and isinstance(value, list):
        return [_snapshot(item, depth - 1) for item in value]
    return frozenset(value) if isinstance(value, set) else value

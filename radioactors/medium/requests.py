"""What a suspended node asks for, and what it is told when it resumes."""

from dataclasses import dataclass
from typing import Final, NamedTuple, TypeAlias

from radioactors.model.messages import Message
from radioactors.model.radio import Collision


@dataclass(slots=True)
class Transmit:
    message: Message


@dataclass(slots=True)
class Listen:
    pass


class Receive(NamedTuple):
    until: int | None


@dataclass(slots=True)
class Sleep:
    until: int


@dataclass(slots=True)
class Stop:
    """The node returned."""

    output: object


@dataclass(slots=True)
class Fail:
    """The node raised an exception, or broke a rule of the model."""

    cause: str
    error: BaseException | None = None


LISTEN: Final = Listen()
RECEIVE: Final = Receive(until=None)

Request: TypeAlias = Transmit | Listen | Receive | Sleep | Stop | Fail

Requests: TypeAlias = dict[int, Request]
"""What the nodes of a batch ask for. One that is missing listens, which is the common case."""

Signal: TypeAlias = Message | Collision | None
"""The reply to `Listen`."""

Arrival: TypeAlias = tuple[int, Signal]
"""The reply to a `Receive` that heard something: the round that comes next, and the signal."""

Reply: TypeAlias = Signal | Arrival
"""Every other reply is `None`."""


class Batch(NamedTuple):
    """The nodes to resume, and what to tell each. An empty batch ends the run."""

    nodes: list[int]
    replies: list[Reply]

"""What a suspended node asks for, and what it is told when it resumes.

A request says how long something lasts, and never in which round it ends. So it means the same
whenever its node started, and nothing has to translate between a node's rounds and the medium's.

Only `roster.py` acts on a request. The runtimes ask no more than whether it `ENDS_A_NODE` or
`LASTS_ONE_ROUND`, and the audit has it put into words by `describe`.
"""

from dataclasses import dataclass
from typing import Final, TypeAlias

from radioactors.model.messages import Message
from radioactors.model.radio import Collision


@dataclass(slots=True)
class Transmit:
    """The node sends a message in this round."""

    message: Message


@dataclass(slots=True)
class Listen:
    """The node listens for one round."""


@dataclass(slots=True)
class Receive:
    """The node listens until it hears something."""

    rounds: int | None
    """The most that it will wait, or `None` for as long as it takes."""


@dataclass(slots=True)
class Sleep:
    """The node turns its radio off for this many rounds."""

    rounds: int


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
RECEIVE: Final = Receive(rounds=None)
ENDS_A_NODE: Final = (Stop, Fail)
LASTS_ONE_ROUND: Final = (Transmit, Listen)

Request: TypeAlias = Transmit | Listen | Receive | Sleep | Stop | Fail

Requests: TypeAlias = dict[int, Request]
"""What the nodes of a batch ask for. One that is missing listens, which is the common case."""

Signal: TypeAlias = Message | Collision | None
"""The reply to `Listen`."""

Arrival: TypeAlias = tuple[int, Signal]
"""The reply to a `Receive` that heard something: the rounds that it took, and the signal."""

Reply: TypeAlias = Signal | Arrival
"""Every other reply is `None`."""


@dataclass(slots=True)
class Batch:
    """The nodes to resume, and what to tell each. An empty batch ends the run."""

    nodes: list[int]
    replies: list[Reply]


def describe(request: object, round: int) -> tuple[str, object]:
    """What a node does that makes this request in `round`, and the value that goes with it."""
    match request:
        case Transmit(message):
            return "transmits", message
        case Listen():
            return "listens", None
        case Receive(None):
            return "waits for a message", None
        case Receive(int(rounds)):
            return f"waits for a message until round {round + rounds}", rounds
        case Sleep(rounds):
            return f"sleeps until round {round + rounds}", rounds
        case Stop(output):
            return "outputs", output
        case Fail(cause, error):
            return cause, error
    return "awaits something other than its radio", None

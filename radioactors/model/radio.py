"""The one interface between a node program and the world."""

from collections.abc import Callable, Coroutine
from enum import Enum
from random import Random
from typing import Any, Final, Protocol, TypeAlias

from radioactors.model.messages import Message


class Collision(Enum):
    """The type of `COLLISION`."""

    COLLISION = "collision"

    def __repr__(self) -> str:
        return "COLLISION"


COLLISION: Final = Collision.COLLISION
"""What a listener hears from two or more neighbours at once, if collision detection is on."""


class Radio(Protocol):
    """A node's transceiver. Any object with these members can host a node program."""

    @property
    def round(self) -> int:
        """The round of the next action. The first round is 1."""

    @property
    def input(self) -> Message | None:
        """This node's own task input, such as a source's message."""

    @property
    def random(self) -> Random:
        """This node's private coins, drawn from the run's seed."""

    @property
    def frequencies(self) -> int:
        """How many frequencies the run has. By default there is one."""

    def tune(self, frequency: int) -> None:
        """From now on transmit and listen on this frequency, counted from 0. It takes no round."""

    async def transmit(self, message: Message) -> Collision | None:
        """Send to all neighbours for one round. The sender hears nothing in that round.

        On a channel with sender-side detection, it gets `COLLISION` if a neighbour sent too.
        """

    async def listen(self) -> Message | Collision | None:
        """Listen for one round. `None` is silence, or a collision that cannot be detected."""

    async def receive(self, until: int | None = None) -> Message | Collision | None:
        """Listen until something is heard, or return `None` once ``round >= until``."""

    async def sleep(self, until: int) -> None:
        """Turn the radio off until ``round == until``."""

    def note(self, text: str, **fields: object) -> None:
        """Write a note to the trace, if there is one. It takes no round."""


NodeProgram: TypeAlias = Callable[[Radio, str], Coroutine[Any, Any, object]]

"""Waiting for the messages of one procedure, and ignoring all others."""

from typing import Protocol, TypeVar

from radioactors.model.radio import Radio


class Tagged(Protocol):
    """A message that names the procedure to which it belongs."""

    @property
    def procedure(self) -> str: ...


Kind = TypeVar("Kind", bound=Tagged)


async def hear(radio: Radio, kind: type[Kind], procedure: str) -> Kind:
    """Return the next message of this kind and procedure."""
    while True:
        heard = await radio.receive()
        if isinstance(heard, kind) and heard.procedure == procedure:
            return heard


async def hear_all(radio: Radio, kind: type[Kind], procedure: str, until: int) -> list[Kind]:
    """Return every message of this kind and procedure that arrives before round `until`."""
    messages: list[Kind] = []
    while radio.round < until:
        heard = await radio.receive(until)
        if isinstance(heard, kind) and heard.procedure == procedure:
            messages.append(heard)
    return messages

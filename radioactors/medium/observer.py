"""How traces, audits and progress bars watch a run without being able to change it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from radioactors.medium.radio import Note
from radioactors.medium.requests import Reply, Request
from radioactors.medium.setup import Outcome
from radioactors.model.messages import Message


class Turn(NamedTuple):
    """Some nodes were given their replies, and said what they will do in `round`."""

    round: int
    nodes: Sequence[int]
    replies: Sequence[Reply]
    requests: Mapping[int, Request]
    """A node that is missing here listens."""
    notes: Mapping[int, list[Note]]
    so_far: Outcome


class Air(NamedTuple):
    """A round in which something was transmitted, or that was jammed."""

    round: int
    messages: Mapping[int, Message]
    bits: Mapping[int, int]
    senders: Mapping[int, int]
    """For each listener in range of a transmitter, its sender or `JAMMED`."""
    lost: Mapping[int, int]
    """For each listener whose reception was lost, the sender."""
    disturbed: Sequence[int]
    """The transmitters that another's transmission reached."""
    jammed: bool


class Observer:
    """Override what you need."""

    wants_details = True
    """Whether notes are kept and `on_air` is called. Both take time."""
    tells_nodes_apart = True
    """If not, the nodes may be numbered in whatever order is the fastest."""

    def on_start(self) -> None:
        """Every node's program has been accepted, and none has run yet."""

    def on_turn(self, turn: Turn) -> None:
        pass

    def on_air(self, air: Air) -> None:
        pass

    def on_crash(self, round: int, node: int) -> None:
        pass

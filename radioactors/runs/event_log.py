"""Keeping a run's transmissions and notes, for a check that judges what happened on the way."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from radioactors.medium.observers import Air, Observer, Turn
from radioactors.medium.requests import Stop
from radioactors.model.messages import Message

CHRONICLED = ("transmissions", "notes")


class EventLog(Observer):
    """It watches only the runs that ask for it, since keeping notes costs time and memory."""

    def __init__(self, names: Sequence[Hashable]) -> None:
        self.transmissions: list[tuple[int, Hashable, Message]] = []
        self._notes: list[tuple[int, int, str, dict[str, Any]]] = []
        self._names, self._just_woken = names, False

    @property
    def notes(self) -> list[tuple[int, Hashable, str, dict[str, Any]]]:
        """By round and then by node, so that they do not show in which order the nodes ran."""
        in_order = sorted(self._notes, key=lambda note: note[:2])
        return [(round, self._names[node], text, fields) for round, node, text, fields in in_order]

    def on_air(self, air: Air) -> None:
        for node in sorted(air.messages):
            self.transmissions.append((air.round, self._names[node], air.messages[node]))

    def on_wake(self, round: int, senders: Mapping[int, int]) -> None:
        self._just_woken = True

    def on_turn(self, turn: Turn) -> None:
        for node, notes in turn.notes.items():
            # As in a trace, the last notes of a node belong to the round in which it stopped.
            has_stopped = isinstance(turn.requests.get(node), Stop) and not self._just_woken
            self._notes += [(turn.round - has_stopped, node, *note) for note in notes]
        self._just_woken = False

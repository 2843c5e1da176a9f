"""Checking a trace against the rules of the model. It shares no code with the medium.

From the graph and the transmissions alone, it works out what each listener must have got. A node
listens in every round in which it does not transmit, is not asleep, and has not ended.
"""

from typing import Any

from radioactors.trace import events
from radioactors.trace.reader import TraceFile
from radioactors.trace.summary import Ending


class _DisagreementError(Exception):
    pass


def verify(trace: TraceFile) -> dict[str, Any]:
    checker, ending = _Checker(trace), Ending()
    line, problem = None, None
    for number, event in trace.events():
        try:
            if problem is None:
                checker.check(event, after_end=ending.end is not None)
        except _DisagreementError as disagreement:
            line, problem = number, str(disagreement)
        ending.count(event)
    findings = {"ok": problem is None, "line": line, "problem": problem, "checked": checker.checked}
    return findings | ending.status()


class _Checker:
    def __init__(self, trace: TraceFile) -> None:
        self.checked = 0
        self._neighbors = trace.neighbors()
        self._lossy = trace.run.channel.loss > 0
        self._crashes = trace.run.channel.crashes
        self._round = self._transmissions = self._last_stop = 0
        self._wakes_at: dict[str, int] = {}
        self._ended: set[str] = set()
        self._air_round = 0
        self._transmitters: set[str] = set()
        self._due: dict[str, list[str]] | None = None  # each listener's transmitting neighbours

    def check(self, event: events.Event, after_end: bool) -> None:
        if after_end:
            raise _DisagreementError("a line follows the end")
        if isinstance(event, events.NodeEvent):
            self._check_node_event(event)
        elif isinstance(event, events.End):
            self._close_round()
            self._check_totals(event)

    def _check_node_event(self, event: events.NodeEvent) -> None:
        on_air = isinstance(
            event, events.Transmit | events.Receive | events.Lost | events.Collision
        )
        if event.round < self._round:
            raise _DisagreementError(f"round {event.round} comes after round {self._round}")
        if not on_air or event.round != self._air_round:
            self._close_round()
        self._round = event.round
        if event.node in self._ended:
            raise _DisagreementError(f"node {event.node!r} has already ended")

        if isinstance(event, events.Transmit):
            self._check_transmission(event)
        elif on_air:
            self._check_arrival(event)
        elif isinstance(event, events.Sleep):
            self._wakes_at[event.node] = event.until
        elif not isinstance(event, events.Note):
            if isinstance(event, events.Crash) and self._crashes.get(event.node) != event.round:
                raise _DisagreementError(f"node {event.node!r} was not set to crash in this round")
            self._ended.add(event.node)
            self._last_stop = event.round - (not isinstance(event, events.Output))

    def _check_transmission(self, event: events.Transmit) -> None:
        if self._due is not None or (event.round == self._air_round and not self._transmitters):
            raise _DisagreementError("a transmission comes after the receptions of its round")
        self._air_round = event.round
        if not self._listens(event.node):
            raise _DisagreementError(f"node {event.node!r} is asleep, or is already transmitting")
        self._transmitters.add(event.node)
        self._transmissions += 1

    def _check_arrival(self, event: events.NodeEvent) -> None:
        senders = self._due_arrivals().pop(event.node, [])
        if isinstance(event, events.Receive | events.Lost):
            claim, holds = f"a message from {event.sender!r}", senders == [event.sender]
        else:
            claim, holds = "a collision", len(senders) > 1
        if not holds:
            raise _DisagreementError(
                f"in round {event.round} node {event.node!r} is said to get {claim}, "
                f"but should get {_expected(senders)}"
            )
        if isinstance(event, events.Lost) and not self._lossy:
            raise _DisagreementError("a reception is lost on a channel without loss")
        self.checked += 1

    def _listens(self, node: str) -> bool:
        awake = self._wakes_at.get(node, 0) <= self._air_round
        return awake and node not in self._ended and node not in self._transmitters

    def _due_arrivals(self) -> dict[str, list[str]]:
        if self._due is None:
            self._due = {}
            for sender in sorted(self._transmitters):
                for node in filter(self._listens, self._neighbors[sender]):
                    self._due.setdefault(node, []).append(sender)
        return self._due

    def _close_round(self) -> None:
        for node, senders in self._due_arrivals().items():
            raise _DisagreementError(
                f"a line is missing before this one: in round {self._air_round} "
                f"node {node!r} should get {_expected(senders)}"
            )
        self._transmitters, self._due = set(), None

    def _check_totals(self, end: events.End) -> None:
        if end.transmissions not in (None, self._transmissions):
            raise _DisagreementError(f"the trace has {self._transmissions} transmissions")
        all_ended = len(self._ended) == len(self._neighbors)
        if end.rounds < self._last_stop or (all_ended and end.rounds != self._last_stop):
            raise _DisagreementError(f"the last node stopped in round {self._last_stop}")


def _expected(senders: list[str]) -> str:
    if len(senders) > 1:
        return f"a collision of {', '.join(map(repr, senders[:5]))}"
    return f"a message from {senders[0]!r}" if senders else "nothing"

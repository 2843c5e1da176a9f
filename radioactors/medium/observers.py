"""How traces, audits and progress bars watch a run without being able to change it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from radioactors.medium.channels.channel import JAMMED, Arrivals
from radioactors.medium.coroutines import NodeCoroutines
from radioactors.medium.radio import Note, take_notes
from radioactors.medium.requests import Batch, Reply, Request, Requests
from radioactors.medium.roster import Roster
from radioactors.medium.setup import Outcome, Receptions, Setup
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
    tuned: Sequence[int]
    """Each node's frequency. It is empty if there is only one."""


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
    jammed: Sequence[int]
    """The frequencies that are jammed."""


class Observer:
    """Something that watches a run. A subclass overrides the methods for the events it needs."""

    wants_details = True
    """Whether notes are kept and `on_air` is called. Both take time."""
    tells_nodes_apart = True
    """Whether it uses the nodes' numbers. If no observer does, a run may renumber them for
    speed."""

    def on_start(self) -> None:
        """Every node's program has been accepted, and none has run yet."""

    def on_turn(self, turn: Turn) -> None:
        pass

    def on_air(self, air: Air) -> None:
        pass

    def on_wake(self, round: int, senders: Mapping[int, int]) -> None:
        """These dormant nodes are started by these senders. Their turn comes next."""

    def on_crash(self, round: int, node: int) -> None:
        pass


class Observers:
    """Tells each observer what happens, and keeps the receptions that a check has asked for."""

    def __init__(
        self,
        setup: Setup,
        coroutines: NodeCoroutines,
        roster: Roster,
        observers: Sequence[Observer],
    ) -> None:
        self._coroutines = coroutines
        self._roster = roster
        self._observers = observers
        self._detailed = [observer for observer in observers if observer.wants_details]
        self._kept = setup.receptions_kept
        self._beeps = setup.conditions.channel.beeps
        self._have_heard: set[int] = set()
        self.are_any = bool(observers)
        self.watch_the_air = bool(self._detailed) or self._kept != "none"
        """The medium calls `turn` only if there `are_any`, and `air` only if this holds."""

    def start(self) -> None:
        for observer in self._observers:
            observer.on_start()

    def turn(self, batch: Batch, requests: Requests) -> None:
        notes = {}
        roster = self._roster
        if self._detailed:
            radios = self._coroutines.radios
            notes = {node: taken for node in batch.nodes if (taken := take_notes(radios[node]))}
        turn = Turn(
            roster.round, batch.nodes, batch.replies, requests, notes, roster.outcome, roster.tuned
        )
        for observer in self._observers:
            observer.on_turn(turn)

    def wake(self, senders: Mapping[int, int]) -> None:
        for observer in self._observers if senders else ():
            observer.on_wake(self._roster.round, senders)

    def crashes(self, nodes: list[int]) -> None:
        for node in nodes:
            for observer in self._observers:
                observer.on_crash(self._roster.round, node)

    def air(
        self,
        arrivals: Arrivals,
        signals: Mapping[int | None, Any],
        lost: Arrivals,
        disturbed: list[int],
        jammed: Sequence[int],
    ) -> None:
        roster = self._roster
        if not (roster.messages or jammed or arrivals):
            return
        acting = {*roster.acting, *roster.dormant}
        waiting = roster.waiting

        def at_listeners(arrivals: Arrivals) -> Arrivals:
            return {v: sender for v, sender in arrivals.items() if v in waiting or v in acting}

        senders = at_listeners(arrivals)
        if self._kept != "none":
            self._keep(senders, signals)
        if self._detailed:
            sent = roster.round, roster.messages, roster.bits
            air = Air(*sent, senders, at_listeners(lost), disturbed, jammed)
            for observer in self._detailed:
                observer.on_air(air)

    def _keep(self, senders: Arrivals, signals: Mapping[int | None, Any]) -> None:
        listeners = [node for node, sender in senders.items() if sender != JAMMED or self._beeps]
        if dormant := self._roster.dormant:  # they can be in a collision, but hear none
            listeners = [node for node in listeners if node not in dormant]
        if self._kept == "first":
            listeners = [node for node in listeners if node not in self._have_heard]
            self._have_heard.update(listeners)
        if listeners:
            messages = [signals[senders[node]] for node in listeners]
            heard = Receptions(self._roster.round, listeners, messages)
            if self._kept == "with senders":
                heard = heard._replace(senders=[senders[node] for node in listeners])
            self._roster.outcome.receptions.append(heard)

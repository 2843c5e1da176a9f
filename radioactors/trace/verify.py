"""Checking a trace against the rules of the model. It shares no code with the medium.

From the graph and the transmissions alone, it works out what each listener must have got. A node
listens in every round in which it does not transmit, is not asleep, and has not ended.
"""

import math
from typing import Any

from radioactors.trace import events
from radioactors.trace.accounts import DisagreementError, Totals
from radioactors.trace.physics import COLLISION, NOTHING, Fate, physics_of
from radioactors.trace.reader import TraceFile
from radioactors.trace.summary import Ending

_ARRIVALS = (events.Receive, events.Lost, events.Collision, events.Detect)
_ANNOUNCEMENTS = (events.Sleep, events.Note, events.Fail, events.Tune, events.Wake)


def verify(trace: TraceFile) -> dict[str, Any]:
    checker = _Checker(trace)
    totals = Totals(trace.run)
    ending = Ending()
    line = None
    problem = None
    is_over = False
    for number, event in trace.events():
        try:
            if problem is None:
                checker.check(event, after_end=is_over)
                totals.check(event)
        except DisagreementError as disagreement:
            line = number
            problem = str(disagreement)
        ending.count(event)
        is_over = isinstance(event, events.End | events.Abort)
    findings: dict[str, Any] = {
        "ok": problem is None,
        "line": line,
        "problem": problem,
        "checked": checker.checked,
    }
    findings["cannot_check"] = totals.cannot_check()
    if checker.physics is None:
        findings["unchecked"] = (
            f"whom the channel {trace.run.channel.name} lets each node hear, which is its own code"
        )
    return findings | ending.status()


class _Checker:
    """Follows a trace line by line, and raises a `DisagreementError` at the first wrong one."""

    def __init__(self, trace: TraceFile) -> None:
        self.checked = 0
        self.physics = physics_of(trace)
        self._names = trace.run.labels
        self._channel = trace.run.channel
        self._ratios = {(u, v): ratio for u, v, ratio in trace.run.links or ()}
        self._round = 0
        self._wakes_at: dict[str, int] = (
            {} if self._channel.dormant else dict(self._channel.wake or {})
        )
        self._dormant = trace.dormant_nodes()
        self._wakings: dict[str, events.Wake] = {}  # by a message that has yet to be checked
        self._ended: set[str] = set()
        self._air_round = 0
        self._jammed: set[int] = set()  # the frequencies, in the air round
        self._listed_jams = frozenset(self._channel.jammed or ())
        self._jams_to_come = sorted(self._listed_jams, reverse=True)
        self._tuned: dict[str, int] = {}
        self._is_open = False  # whether lines of the air round may still come
        self._transmitters: set[str] = set()
        self._due: dict[str, set[Fate]] | None = None

    def check(self, event: events.Event, after_end: bool) -> None:
        if after_end:
            raise DisagreementError("a line follows the end")
        if isinstance(event, events.NodeEvent | events.Jam):
            if event.round < self._round:
                raise DisagreementError(f"round {event.round} comes after round {self._round}")
            on_air = isinstance(event, (events.Jam, events.Transmit, *_ARRIVALS))
            if not on_air or event.round != self._air_round:
                self._close_round()
            self._require_wakings_checked(before=event.round)
            # An output comes after the transmissions of its round, so that round is over too.
            self._check_skipped_jams(before=event.round + isinstance(event, events.Output))
            self._round = event.round
        if isinstance(event, events.Jam):
            self._check_jam(event)
        elif isinstance(event, events.NodeEvent):
            self._check_node_event(event)
        elif isinstance(event, events.End):
            self._close_round()
            self._require_wakings_checked(before=math.inf)
            self._check_skipped_jams(before=event.rounds + 1)

    def _check_jam(self, event: events.Jam) -> None:
        frequency = event.frequency or 0
        if not self._channel.jam and event.round not in self._listed_jams:
            raise DisagreementError(
                f"round {event.round} was not set to be jammed"
                if self._listed_jams
                else "a round is jammed on a channel without jamming"
            )
        if frequency >= (self._channel.frequencies or 1):
            raise DisagreementError(f"the run has no frequency {frequency}")
        if frequency in self._jammed:
            raise DisagreementError(f"round {event.round} is jammed twice")
        self._open_round(event.round)
        self._jammed.add(frequency)

    def _require_listed_jam(self, event: events.NodeEvent) -> None:
        """In a listed round, a node's frequency must be jammed before anything happens on it."""
        if event.round in self._listed_jams and self._tuned.get(event.node, 0) not in self._jammed:
            raise DisagreementError(f"the jamming of round {event.round} is missing")

    def _check_skipped_jams(self, before: int) -> None:
        """A listed round may be without any line only if no node could have heard the jamming."""
        is_audible = self._channel.collision_detection or self._channel.beeps
        while self._jams_to_come and self._jams_to_come[-1] < before:
            round = self._jams_to_come.pop()
            if is_audible and round != self._air_round:
                running = self._names.keys() - self._ended - self._dormant
                if any(self._wakes_at.get(node, 0) <= round for node in running):
                    raise DisagreementError(f"the jamming of round {round} is missing")

    def _check_node_event(self, event: events.NodeEvent) -> None:
        if event.node in self._ended:
            raise DisagreementError(f"node {event.node!r} has already ended")
        self._check_crash(event)
        if self._check_dormancy(event):
            return
        if isinstance(event, events.Transmit):
            self._check_transmission(event)
        elif isinstance(event, events.Tune):
            if event.frequency >= (self._channel.frequencies or 1):
                raise DisagreementError(f"the run has no frequency {event.frequency}")
            self._tuned[event.node] = event.frequency
        elif isinstance(event, _ARRIVALS):
            if self._channel.every_round and not self._is_open:  # it may make noise by itself
                self._open_round(event.round)
            self._require_listed_jam(event)
            self._check_arrival(event)
        elif isinstance(event, events.Sleep):
            if event.until <= event.round:
                raise DisagreementError("a sleep ends before it begins")
            self._wakes_at[event.node] = max(event.until, self._wakes_at.get(event.node, 0))
        elif not isinstance(event, events.Note):
            # A node that returns on waking has stopped in the last round of its sleep.
            next_round = event.round + isinstance(event, events.Output)
            if next_round < self._wakes_at.get(event.node, 0) and not isinstance(
                event, events.Crash
            ):
                raise DisagreementError(f"node {event.node!r} ends while it is asleep")
            self._ended.add(event.node)

    def _check_transmission(self, event: events.Transmit) -> None:
        self._open_round(event.round)
        if not self._listens(event.node):
            raise DisagreementError(f"node {event.node!r} is asleep, or is already transmitting")
        if (event.frequency or 0) != self._tuned.get(event.node, 0):
            raise DisagreementError(f"node {event.node!r} is tuned to another frequency")
        self._require_listed_jam(event)
        self._transmitters.add(event.node)

    def _check_dormancy(self, event: events.NodeEvent) -> bool:
        """Check an event against dormancy, and return whether it is a waking, which
        needs no more.
        """
        node = event.node
        is_waking = isinstance(event, events.Wake)
        if isinstance(event, events.Transmit) and node in self._wakings:
            raise DisagreementError(f"node {node!r} transmits in the round in which it is woken")
        if node not in self._dormant:
            if is_waking:
                raise DisagreementError(f"node {node!r} is not dormant")
            return False
        own_round = (self._channel.wake or {}).get(node, math.inf)
        if isinstance(event, events.Wake):
            if (event.round < own_round) != bool(event.sender) or event.round > own_round:
                raise DisagreementError(f"node {node!r} has no cause to wake in this round")
            self._dormant.remove(node)
            self._wakings |= {node: event} if event.sender else {}
        else:
            returns_at_once = (
                isinstance(event, events.Output | events.Note) and event.round + 1 == own_round
            )
            is_passive = isinstance(event, events.Collision | events.Lost | events.Crash)
            if not (returns_at_once or (is_passive and event.round < own_round)):
                raise DisagreementError(f"node {node!r} is dormant, or its waking is missing")
        return is_waking

    def _check_wakings(self) -> None:
        fates = self._fates_on(0)
        for node, waking in self._wakings.items():
            if ("message", waking.sender) not in fates.get(node, ()):
                raise DisagreementError(
                    f"in round {waking.round} no message of {waking.sender!r} can wake {node!r}"
                )
        self._wakings = {}

    def _require_wakings_checked(self, before: float) -> None:
        for node, waking in self._wakings.items():
            if waking.round < before:
                raise DisagreementError(f"node {node!r} was woken in a round without transmissions")

    def _check_crash(self, event: events.NodeEvent) -> None:
        crash_round = self._channel.crashes.get(event.node, math.inf)
        if isinstance(event, events.Crash):
            if crash_round != event.round:
                raise DisagreementError(f"node {event.node!r} was not set to crash in this round")
        # A node says what it will do in a round before the round begins, and so before its crash.
        elif event.round - isinstance(event, _ANNOUNCEMENTS) >= crash_round:
            raise DisagreementError(
                f"node {event.node!r} acts after its crash in round {crash_round}"
            )

    def _open_round(self, round: int) -> None:
        if self._due is not None or (round == self._air_round and not self._is_open):
            raise DisagreementError("a transmission comes after the receptions of its round")
        self._air_round = round
        self._is_open = True

    def _check_arrival(self, event: events.NodeEvent) -> None:
        fate: Fate = COLLISION
        if isinstance(event, events.Receive | events.Lost):
            fate = ("message", event.sender)
            self._check_loss(event)
        fates = self._due_arrivals().pop(event.node, {NOTHING})
        in_its_role = isinstance(event, events.Detect) == (event.node in self._transmitters)
        if fate not in fates or not in_its_role:
            raise DisagreementError(
                f"in round {event.round} node {event.node!r} is said to get {_words(fate)}, "
                f"but should get {_words(min(fates) if in_its_role else NOTHING)}"
            )
        self.checked += 1

    def _check_loss(self, event: events.Receive | events.Lost) -> None:
        ratio = self._ratios.get((event.sender, event.node))
        chance = (1 - self._channel.loss) * (1 if ratio is None else ratio)
        if (
            isinstance(event, events.Lost)
            and self.physics
            and chance == 1
            and not self._channel.loss
        ):
            raise DisagreementError("a reception is lost on a channel without loss")
        if isinstance(event, events.Receive) and chance == 0:
            raise DisagreementError("a message arrives over a link that loses everything")

    def _listens(self, node: str) -> bool:
        awake = self._wakes_at.get(node, 0) <= self._air_round
        return awake and node not in self._ended and node not in self._transmitters

    def _due_arrivals(self) -> dict[str, set[Fate]]:
        """Work out what each listener may get, and each transmitter that can detect others."""
        if self._due is None:
            fates = self._fates() if self._is_open else {}
            if self._is_open and self._wakings:
                self._check_wakings()
            self._due = {node: own for node, own in fates.items() if self._listens(node)}
            if self._channel.sender_detection:
                self._due |= {
                    node: {fate if fate == NOTHING else COLLISION for fate in fates[node]}
                    for node in self._transmitters & fates.keys()
                }
        return self._due

    def _fates(self) -> dict[str, set[Fate]]:
        if not self._tuned:
            return self._fates_on(0)
        tuned = self._tuned
        in_use = {0, *tuned.values()}
        return {
            node: fates
            for frequency in in_use
            for node, fates in self._fates_on(frequency).items()
            if tuned.get(node, 0) == frequency
        }

    def _fates_on(self, frequency: int) -> dict[str, set[Fate]]:
        if frequency in self._jammed or self._air_round in self._listed_jams:
            return dict.fromkeys(self._names, {COLLISION})  # noqa: RUF024 - never changed
        senders = sorted(u for u in self._transmitters if self._tuned.get(u, 0) == frequency)
        if self.physics:
            return self.physics(senders)
        anything = {NOTHING, COLLISION, *(("message", sender) for sender in senders)}
        return dict.fromkeys(self._names, anything)

    def _close_round(self) -> None:
        for node, fates in self._due_arrivals().items():
            if NOTHING not in fates:
                raise DisagreementError(
                    f"a line is missing before this one: in round {self._air_round} "
                    f"node {node!r} should get {_words(min(fates))}"
                )
        self._transmitters = set()
        self._jammed = set()
        self._due = None
        self._is_open = False


def _words(fate: Fate) -> str:
    if fate in (NOTHING, COLLISION):
        return "nothing" if fate == NOTHING else "a collision"
    return f"a message from {fate[1]!r}"

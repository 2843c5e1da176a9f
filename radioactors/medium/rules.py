"""The rules of a round. Every runtime goes through this file, so all of them agree.

1. In each round a running node transmits, listens or sleeps.
2. The channel says whose transmission reaches a listener, or that several collide there. A
   collision is heard as `COLLISION` if there is collision detection, and otherwise as silence.
3. A sleeper hears nothing. Nor does a transmitter, unless the channel has sender-side detection:
   then it gets `COLLISION` if anything reached it.
4. A reception may be lost, and become silence. In a jammed round every node is in a collision.
5. On a channel that beeps, whatever a listener would hear is `True`.
6. No round is played until every node that is due has said what it does, so the order in which
   nodes run cannot matter.
7. A node that returns after acting in round r has stopped in round r. A node that crashes at round
   r takes no part from r on.
8. Each frequency is a channel of its own. A node transmits and listens on the one it is tuned to.
9. A dormant node starts in the round in which a message first reaches it, unless its own round of
   waking comes first. It hears that message if it listens then, and it may not transmit then.

The medium does no I/O and never runs a node. It hands out a batch of replies, and the runtime
brings back the next requests. A node that sleeps or waits in silence is in no batch, and rounds in
which nobody acts are skipped.
"""

from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

from radioactors.medium.channels.channel import JAMMED, Arrivals, is_memoryless
from radioactors.medium.coroutines import NodeCoroutines
from radioactors.medium.faults import RandomFaults
from radioactors.medium.observers import Observer, Observers
from radioactors.medium.requests import Batch, Reply, Requests, Signal
from radioactors.medium.roster import Roster
from radioactors.medium.setup import Setup
from radioactors.medium.spectrum import Spectrum
from radioactors.medium.termination import Termination
from radioactors.model.radio import COLLISION

_DISTURBED = -2  # stands in for the sender of what a transmitter detects


class Medium:
    """Plays the rounds of one run: it takes the nodes' requests, and works out their replies."""

    def __init__(
        self, setup: Setup, coroutines: NodeCoroutines, observers: Sequence[Observer]
    ) -> None:
        conditions = setup.conditions
        self.roster = Roster(setup, coroutines)
        self.termination = Termination(setup, coroutines, self.roster)
        self._observers = Observers(setup, coroutines, self.roster, observers)
        self._channel = conditions.channel
        self._setup = setup
        self._coroutines = coroutines
        # A round that wakes nodes is paused until they have said whether they listen. This holds
        # its arrivals, its lost receptions, its disturbed transmitters and its jammed frequencies.
        self._unfinished: tuple[Arrivals, Arrivals, list[int], Sequence[int]] | None = None
        self._sender_detection = conditions.sender_detection
        self._faults = RandomFaults(setup)
        self._spectrum = Spectrum(setup, self.roster, self._faults)
        self._everybody = sorted(self.roster.running)
        self._collision: Signal = COLLISION if conditions.collision_detection else None
        if self._channel.beeps:
            self._collision = True
        # Then a round in which nobody listens leaves no mark, so the channel need not be asked.
        self._only_listeners_matter = is_memoryless(self._channel) and not (
            self._sender_detection or any(observer.wants_details for observer in observers)
        )
        # A node that waits hears these as collisions, so they cannot be skipped.
        self._audible_jams = sorted(conditions.jammed) if self._collision else []
        self._noise_is_heard = bool(
            self._collision and (conditions.jam or self._channel.every_round)
        )

    def begin(self) -> Batch:
        """The first batch, in which each node is started. Its reply is `None`, as after a sleep."""
        self._observers.start()
        conditions = self._setup.conditions
        is_staggered = conditions.wake or conditions.dormant
        nodes = (
            self.roster.delay_late_starters(conditions) if is_staggered else self._everybody.copy()
        )
        batch = Batch(nodes, [None] * len(nodes))
        return batch if nodes else self.advance(batch, {})

    def advance(self, batch: Batch, requests: Requests) -> Batch:
        """Take the requests of `batch`, and play on until someone is due, or the run is over."""
        # On a tiny network a call costs as much as a node's step, so needless ones are avoided.
        roster = self.roster
        termination = self.termination
        due = None
        if termination.interrupted or self._coroutines.dropped_calls:
            termination.before_requests(requests)
        if self._unfinished:
            failed = roster.apply_requests_of_woken(batch, requests)
        else:
            failed = roster.apply_requests(batch, requests)
        if self._observers.are_any:
            self._observers.turn(batch, requests)
        if failed:
            termination.after_failures(failed)
        if self._unfinished:
            due = self._go_on_after_waking(batch.nodes, *self._unfinished)
            roster.begin_round(roster.round + 1, due)
        while due is None or not due.nodes:
            if roster.crashes_to_come:
                self._observers.crashes(roster.crash_those_due())
            busy = bool(roster.acting) or self._must_play_silence()
            next_round = roster.round + 1 if busy else self._next_event()
            if not roster.running or not termination.allow(next_round) or next_round is None:
                break
            due = self._play_round() if busy else Batch([], [])
            if self._unfinished:
                break
            roster.begin_round(next_round, due)
        return due or Batch([], [])

    def _must_play_silence(self) -> bool:
        """Whether a round in which nobody acts matters to a waiting node or to the channel."""
        roster = self.roster
        is_jammed = self._audible_jams and roster.round in self._setup.conditions.jammed
        if (self._noise_is_heard or is_jammed) and roster.waiting:
            return True
        return self._channel.every_round and roster.next_event() is not None

    def _next_event(self) -> int | None:
        """The next round in which anything can happen, if there is one."""
        roster = self.roster
        event = roster.next_event()
        if not (self._audible_jams and roster.waiting):
            return event
        place = bisect_right(self._audible_jams, roster.round)
        if place == len(self._audible_jams):
            return event
        crashes = [round for round, _ in roster.crashes_to_come[-1:]]
        return min(filter(None, [event, self._audible_jams[place], *crashes]))

    def _play_round(self) -> Batch:
        roster = self.roster
        round = self.roster.round
        messages = self.roster.messages
        is_silent = not (messages or self._spectrum.is_ever_noisy)
        is_unheard = len(messages) == len(roster.acting) and not (roster.waiting or roster.dormant)
        if is_silent or (is_unheard and self._only_listeners_matter):
            nodes = roster.end_round()
            return Batch(nodes, [None] * len(nodes))
        arrivals, jammed = self._spectrum.in_round(round)
        disturbed = list(filter(arrivals.__contains__, messages))
        for sender in disturbed:
            del arrivals[sender]
        lost = self._faults.lose(round, arrivals) if self._faults.loses else {}
        if roster.dormant and (woken := self._wake(arrivals)):
            self._unfinished = arrivals, lost, disturbed, jammed
            return Batch(woken, [None] * len(woken))
        return self._finish_round(arrivals, lost, disturbed, jammed)

    def _wake(self, arrivals: Arrivals) -> list[int]:
        """Start the dormant nodes that a message reaches, and return them."""
        roster = self.roster
        woken = sorted(v for v in roster.dormant.intersection(arrivals) if arrivals[v] != JAMMED)
        for node in woken:
            roster.wake(node)
            roster.outcome.woken[node] = roster.round
            self._coroutines.radios[node].round = self._setup.first_local_round(roster.round)
        self._observers.wake({node: arrivals[node] for node in woken})
        return woken

    def _go_on_after_waking(
        self,
        woken: list[int],
        arrivals: Arrivals,
        lost: Arrivals,
        disturbed: list[int],
        jammed: Sequence[int],
    ) -> Batch:
        roster = self.roster
        self._unfinished = None
        if retuned := [node for node in woken if roster.tuned and roster.tuned[node]]:
            # These have left the frequency that woke them, and hear what is on their new one.
            elsewhere, also_jammed = self._spectrum.after_tuning(roster.round, retuned)
            for node in retuned:
                del arrivals[node]
            lost |= self._faults.lose(roster.round, elsewhere) if self._faults.loses else {}
            arrivals = arrivals | elsewhere
            jammed = sorted({*jammed, *also_jammed})
        return self._finish_round(arrivals, lost, disturbed, jammed)

    def _finish_round(
        self, arrivals: Arrivals, lost: Arrivals, disturbed: list[int], jammed: Sequence[int]
    ) -> Batch:
        messages = self.roster.messages
        sent = dict.fromkeys(messages, True) if self._channel.beeps else messages
        signals: dict[Any, Signal] = {**sent, JAMMED: self._collision}
        if self._observers.watch_the_air:
            self._observers.air(arrivals, signals, lost, disturbed, jammed)
        if self._sender_detection:
            signals[_DISTURBED] = COLLISION
            arrivals.update(dict.fromkeys(disturbed, _DISTURBED))
        return self._deliver(arrivals, signals)

    def _deliver(self, arrivals: Arrivals, signals: dict[int | None, Signal]) -> Batch:
        """Tell every node that acted what it heard, and wake those that waited and heard."""
        roster = self.roster
        nodes = roster.end_round()
        waiting = roster.waiting
        replies: list[Reply]
        if nodes == self._everybody:  # then a node's place in the batch is its number
            replies = [None] * len(nodes)
            for node, sender in arrivals.items():
                replies[node] = signals[sender]
        else:
            replies = list(map(signals.get, map(arrivals.get, nodes)))
        if not waiting:
            return Batch(nodes, replies)
        has_deadlines = bool(roster.alarms)
        next_round = roster.round + 1
        for node in filter(waiting.__contains__, arrivals):
            if (signal := signals[arrivals[node]]) is not None:
                if has_deadlines:
                    roster.alarms.cancel(node)
                nodes.append(node)
                replies.append((next_round - waiting.pop(node), signal))
        return Batch(nodes, replies)

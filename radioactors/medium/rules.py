"""The rules of a round. Every runtime goes through this file, so all of them agree.

1. In each round a running node transmits, listens or sleeps.
2. A listener hears a message if exactly one of its neighbours transmits. From two or more it gets
   `COLLISION` if the channel has collision detection, and otherwise silence.
3. A transmitter and a sleeper hear nothing.
4. No round is played until every node that is due has said what it does, so the order in which
   nodes run cannot matter.
5. A node that returns after acting in round r has stopped in round r.
6. On an imperfect channel, a reception may become silence, and a node that crashes at round r
   takes no part from r on.

The medium does no I/O and never runs a node. It hands out a batch of replies, and the runtime
brings back the next requests. A node that sleeps or waits in silence is in no batch, and rounds in
which nobody acts are skipped.
"""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple, NoReturn

from radioactors.medium.alarms import Alarms
from radioactors.medium.hosts import FOREIGN_AWAIT, Hosts
from radioactors.medium.loss import is_lost
from radioactors.medium.observer import JAMMED, Air, Observer, Turn
from radioactors.medium.radio import take_notes
from radioactors.medium.requests import (
    Fail,
    Receive,
    Reply,
    Requests,
    Signal,
    Sleep,
    Stop,
    Transmit,
)
from radioactors.medium.setup import Outcome, Setup
from radioactors.model.messages import Message, MessageError, MessageMeter
from radioactors.model.radio import COLLISION
from radioactors.support.errors import EmulationError

# Without `max_rounds`, a run is given up after this many steps. A step is a round that is played,
# or a jump over any number of rounds in which nobody acts.
_PATIENCE, _PATIENCE_PER_NODE = 100_000, 100
_FATAL = (KeyboardInterrupt, MemoryError)  # they are not the fault of the node that meets them


class Batch(NamedTuple):
    """The nodes to resume, and what to tell each. An empty batch ends the run."""

    nodes: list[int]
    replies: list[Reply]


class Medium:
    """The air between the nodes of one run."""

    def __init__(self, setup: Setup, hosts: Hosts, observers: Sequence[Observer]) -> None:
        count = len(setup.names)
        self.round = 1
        self.interrupted = False
        self.outcome = Outcome(last_rounds=[0] * count, rounds_asleep=[0] * count)
        self._steps = 0
        self._setup = setup
        self._hosts = hosts
        self._observers = observers
        self._detailed = [observer for observer in observers if observer.wants_details]
        self._meter = MessageMeter()
        self._alarms = Alarms(count)
        self._crashes = sorted(((at, n) for n, at in setup.channel.crashes.items()), reverse=True)
        self._running = set(range(count))
        self._waiting: dict[int, int | None] = {}  # in `receive`, with their deadlines
        self._acting: list[int] = []  # they listen or transmit in this round
        self._messages: dict[int, Message] = {}
        self._bits: dict[int, int] = {}
        self._sender_at, self._reached_in = [0] * count, [0] * count

    def begin(self) -> Batch:
        """The first batch: every node starts."""
        for observer in self._observers:
            observer.on_start()
        count = len(self._setup.names)
        return Batch(list(range(count)), [None] * count)

    def advance(self, batch: Batch, requests: Requests) -> Batch:
        """Take the requests of `batch`, and play on until someone is due, or the run is over."""
        self._accept(batch, requests)
        due = Batch([], [])
        while not due.nodes:
            self._crash_those_due()
            if not self._running:
                break
            busy = bool(self._acting)
            next_round = self.round + 1 if busy else self._next_event()
            if next_round is None:
                self._give_up("waits forever, as do all remaining nodes: nobody will transmit")
                break
            if complaint := self._past_limit(next_round - 1):
                self._give_up(complaint)
                break
            self._steps += 1
            if busy:
                self.outcome.busy_rounds += 1
                due = self._play_round()
            self.round = next_round
            for node in self._alarms.ring(next_round):
                self._waiting.pop(node, None)
                due.nodes.append(node)
                due.replies.append(None)
        return due

    def _play_round(self) -> Batch:
        messages, neighbors, round = self._messages, self._setup.neighbors, self.round
        # `sender_at[node]` holds for this round only if `reached_in[node]` is this round.
        sender_at, reached_in = self._sender_at, self._reached_in
        for sender in messages:
            for node in neighbors[sender]:
                sender_at[node] = JAMMED if reached_in[node] == round else sender
                reached_in[node] = round
        for sender in messages:
            reached_in[sender] = 0
        lost = self._lose() if self._setup.channel.loss else {}
        if messages:
            self._report_air(lost)

        signals: dict[int, Signal] = dict(messages.items())
        signals[JAMMED] = COLLISION if self._setup.channel.collision_detection else None
        nodes = self._acting
        replies: list[Reply] = [
            signals[sender_at[node]] if reached_in[node] == round else None for node in nodes
        ]
        for node, sender in self._reached(among=self._waiting).items():
            if (signal := signals[sender]) is not None:
                if self._waiting.pop(node) is not None:
                    self._alarms.cancel(node)
                nodes.append(node)
                replies.append((round + 1, signal))
        self._acting, self._messages, self._bits = [], {}, {}
        return Batch(nodes, replies)

    def _reached(self, among: Collection[int]) -> dict[int, int]:
        """Those of `among` that a transmission reaches in this round, each with its sender."""
        if not among:
            return {}
        neighbors, reached_in, round = self._setup.neighbors, self._reached_in, self.round
        return {
            node: self._sender_at[node]
            for sender in self._messages
            for node in neighbors[sender]
            if node in among and reached_in[node] == round
        }

    def _listeners_reached(self) -> dict[int, int]:
        return self._reached(among=set(self._acting)) | self._reached(among=self._waiting)

    def _lose(self) -> dict[int, int]:
        """Turn some receptions into silence. Returns their listeners, each with its sender."""
        seeds, probability = self._setup.loss_seeds, self._setup.channel.loss
        lost = {
            node: sender
            for node, sender in self._listeners_reached().items()
            if sender != JAMMED and is_lost(seeds[node], self.round, probability)
        }
        for node in lost:
            self._reached_in[node] = 0
        return lost

    def _accept(self, batch: Batch, requests: Requests) -> None:
        """File each request where the next round will find it."""
        if self.interrupted or self._hosts.dropped_calls:
            self._check_mishaps(requests)
        failed = []
        for node, request in requests.items():
            if failure := self._file(node, request):
                requests[node] = self.outcome.failures[node] = failure
                self._retire(node)
                failed.append(node)
        self._acting = batch.nodes
        if len(requests) > len(self._messages):
            away = requests.keys() - self._messages.keys()
            self._acting = [node for node in batch.nodes if node not in away]
        if self._observers:
            self._report_turn(batch, requests)
        if failed:
            self._check_failures(failed)

    def _file(self, node: int, request: Any) -> Fail | None:
        kind = type(request)
        if kind is Transmit:
            try:
                self._bits[node] = self._meter.bits(request.message)
            except MessageError as error:
                return Fail(f"sent an illegal message{self._hosts.location(node)}: {error}")
            self._messages[node] = request.message
        elif kind is Receive:
            self._waiting[node] = request.until
            if request.until is not None:
                self._alarms.set(node, max(request.until, self.round + 1))
        elif kind is Sleep:
            until = max(request.until, self.round + 1)
            self._alarms.set(node, until)
            self.outcome.rounds_asleep[node] += until - self.round
        elif kind is Stop:
            self.outcome.outputs[node] = request.output
            self._retire(node)
        else:
            return request if kind is Fail else Fail(FOREIGN_AWAIT + self._hosts.location(node))
        return None

    def _retire(self, node: int) -> None:
        self._running.remove(node)
        self.outcome.rounds = self.outcome.last_rounds[node] = self.round - 1

    def _remove(self, node: int) -> None:
        """Retire a node in the middle of whatever it is doing."""
        alarm = self._alarms.cancel(node)
        if node in self._waiting:
            del self._waiting[node]
        elif alarm is not None:
            self.outcome.rounds_asleep[node] -= alarm - self.round
        self._messages.pop(node, None)
        self._bits.pop(node, None)
        self._retire(node)

    def _crash_those_due(self) -> None:
        crashes, crashed = self._crashes, self.outcome.crashed
        count = len(crashed)
        while crashes:
            round, node = crashes[-1]
            if node in self._running:
                if round > self.round:
                    break
                self._remove(node)
                crashed.add(node)
                for observer in self._observers:
                    observer.on_crash(round, node)
            crashes.pop()
        if len(crashed) > count:
            self._acting = [node for node in self._acting if node not in crashed]

    def _next_event(self) -> int | None:
        rounds = [round for round, _ in self._crashes[-1:]]
        if (alarm := self._alarms.earliest()) is not None:
            rounds.append(alarm)
        return min(rounds, default=None)

    def _past_limit(self, round: int) -> str:
        limit = self._setup.max_rounds
        if limit is None:
            limit = _PATIENCE + _PATIENCE_PER_NODE * len(self._setup.names)
            if self._steps < limit:
                return ""
        elif round <= limit:
            return ""
        return f"has not stopped at the round limit of {limit}; raise it with max_rounds"

    # Ending badly.

    def _give_up(self, cause: str) -> None:
        stuck = sorted(self._running, key=self._setup.ranks.__getitem__)
        if not self._setup.tolerant:
            remark = f"{self._hosts.location(stuck[0])}; {len(stuck)} node(s) still running"
            self._raise(stuck[0], Fail(cause + remark))
        for node in stuck:
            self._remove(node)
        self.outcome.stuck = stuck

    def _check_mishaps(self, requests: Requests) -> None:
        for node, request in requests.items():
            if isinstance(request, Fail) and isinstance(request.error, KeyboardInterrupt):
                self._raise(node, request)
        while self._hosts.dropped_calls:
            node, complaint = self._hosts.dropped_calls.popitem()
            requests[node] = Fail(complaint)
        if self.interrupted:
            cause = f"was one of {len(self._running)} still running when the run was interrupted"
            self._raise(min(self._running), Fail(cause, KeyboardInterrupt()))

    def _check_failures(self, failed: list[int]) -> None:
        failures = self.outcome.failures
        fatal = [n for n in failed if isinstance(failures[n].error, _FATAL)]
        if fatal or not self._setup.tolerant:
            node = min(fatal or failed, key=self._setup.ranks.__getitem__)
            self._raise(node, failures[node])

    def _raise(self, node: int, failure: Fail) -> NoReturn:
        name = self._setup.names[node]
        message = f"node {name!r}, round {self.round}: {failure.cause}"
        if isinstance(failure.error, MemoryError):
            raise failure.error
        if isinstance(failure.error, KeyboardInterrupt):
            raise KeyboardInterrupt(message)
        raise EmulationError(message, name, self.round) from failure.error

    # Keeping count, and telling the observers.

    def _report_turn(self, batch: Batch, requests: Requests) -> None:
        notes = {}
        if self._detailed:
            radios = self._hosts.radios
            notes = {node: taken for node in batch.nodes if (taken := take_notes(radios[node]))}
        turn = Turn(self.round, batch.nodes, batch.replies, requests, notes, self.outcome)
        for observer in self._observers:
            observer.on_turn(turn)

    def _report_air(self, lost: dict[int, int]) -> None:
        outcome = self.outcome
        outcome.transmissions += len(self._messages)
        outcome.largest_message_bits = max(outcome.largest_message_bits, *self._bits.values())
        if self._detailed:
            air = Air(self.round, self._messages, self._bits, self._listeners_reached(), lost)
            for observer in self._detailed:
                observer.on_air(air)

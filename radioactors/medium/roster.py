"""Who is doing what in the current round: acting, waiting, asleep or gone."""

from collections.abc import Collection
from heapq import heappop, heappush
from typing import Any

from radioactors.medium.coroutines import FOREIGN_AWAIT, NodeCoroutines
from radioactors.medium.radio import frequency_of
from radioactors.medium.requests import (
    RECEIVE,
    Batch,
    Fail,
    Receive,
    Requests,
    Sleep,
    Stop,
    Transmit,
)
from radioactors.medium.setup import Conditions, Outcome, Setup
from radioactors.model.messages import Message, MessageError, MessageMeter

_TOO_LATE_TO_TRANSMIT = (
    "transmitted in the round in which a message woke it; "
    "a node that is woken must first listen or sleep"
)


class Alarms:
    """A priority queue of the rounds in which nodes are due, with at most one for each node."""

    def __init__(self, node_count: int) -> None:
        self._round_of = [0] * node_count
        self._nodes_at: dict[int, dict[int, None]] = {}  # the inner dicts are ordered sets
        self._rounds: list[int] = []  # a heap of the keys of `_nodes_at`

    def __bool__(self) -> bool:
        return bool(self._rounds)

    def set(self, node: int, round: int) -> None:
        self._round_of[node] = round
        nodes = self._nodes_at.get(round)
        if nodes is None:
            nodes = {}
            self._nodes_at[round] = nodes
            heappush(self._rounds, round)
        nodes[node] = None

    def cancel(self, node: int) -> int | None:
        """Remove the node's alarm, and return its round if there was one."""
        round = self._round_of[node]
        nodes = self._nodes_at.get(round)
        if nodes is None or node not in nodes:
            return None
        del nodes[node]
        return round

    def earliest(self) -> int | None:
        while self._rounds and not self._nodes_at[self._rounds[0]]:
            del self._nodes_at[heappop(self._rounds)]
        return self._rounds[0] if self._rounds else None

    def pop_due(self, round: int) -> Collection[int]:
        """Remove and return the nodes due in `round`."""
        if not self._rounds or self._rounds[0] > round or self.earliest() != round:
            return ()
        return self._nodes_at.pop(heappop(self._rounds))


class Roster:
    """The state of every node, and the `Outcome` as far as it is known."""

    def __init__(self, setup: Setup, coroutines: NodeCoroutines) -> None:
        count = len(setup.names)
        self.round = 1
        self.outcome = Outcome(last_rounds=[0] * count, rounds_asleep=[0] * count)
        self.running = set(range(count))
        self.acting: list[int] = []
        """The nodes that listen or transmit in this round."""
        self.waiting: dict[int, int] = {}
        """The nodes that are in `receive`, each with the round in which it began to wait."""
        self.dormant: set[int] = set()
        """The nodes that have not started, and that a message on frequency 0 would start."""
        self.messages: dict[int, Message] = {}
        self.bits: dict[int, int] = {}
        self.alarms = Alarms(count)
        self.tuned = [0] * count if setup.conditions.frequencies > 1 else []
        """Each node's frequency, if there is more than one."""
        self._coroutines = coroutines
        self._meter = MessageMeter()
        self._last_sent: object = self  # which no node can send
        self._last_bits = 0
        crashes = setup.conditions.crashes
        self.crashes_to_come = sorted(
            ((round, node) for node, round in crashes.items()), reverse=True
        )

    def delay_late_starters(self, conditions: Conditions) -> list[int]:
        """Keep the nodes that start later from starting. Returns those that start in round 1."""
        late = {node: round for node, round in conditions.wake.items() if round > 1}
        if conditions.dormant:
            self.dormant = {node for node in self.running if conditions.wake.get(node) != 1}
            for node, round in late.items():
                self.alarms.set(node, round)
        else:
            for node, round in late.items():
                self._apply(node, Sleep(round - 1))
        return sorted(self.running - self.dormant - late.keys())

    def wake(self, node: int) -> None:
        self.dormant.remove(node)
        self.alarms.cancel(node)
        self.outcome.rounds_asleep[node] = self.round - 1

    def apply_requests_of_woken(self, batch: Batch, requests: Requests) -> list[int]:
        """Do `apply_requests` in mid-round, for the nodes that a message has just started."""
        others = self.acting
        messages = self.messages
        self.messages = {}
        for node, request in requests.items():
            if type(request) is Transmit:
                requests[node] = Fail(_TOO_LATE_TO_TRANSMIT + self._coroutines.location(node))
        failed = self.apply_requests(batch, requests)
        self.acting = others + self.acting
        self.messages = messages
        for node in self.outcome.outputs.keys() & batch.nodes:
            self.outcome.last_rounds[node] = self.round  # it took part by being woken
        return failed

    def apply_requests(self, batch: Batch, requests: Requests) -> list[int]:
        """Put each request where the round will find it. Returns the nodes that failed."""
        failed = []
        messages = self.messages
        waiting = self.waiting
        round = self.round
        self.outcome.steps += len(batch.nodes)
        for node, request in requests.items():
            if request is RECEIVE:
                waiting[node] = round
            elif type(request) is Transmit and request.message is self._last_sent:
                # Most messages are the one that was sent last, passed on. It is known to be legal.
                messages[node] = request.message
                self.bits[node] = self._last_bits
            elif failure := self._apply(node, request):
                requests[node] = failure
                self.outcome.failures[node] = failure
                self._retire(node)
                failed.append(node)
        for node in batch.nodes if self.tuned else ():
            self.tuned[node] = frequency_of(self._coroutines.radios[node])
        self.acting = batch.nodes
        if len(requests) == len(batch.nodes):  # nobody listens
            self.acting = list(messages)
        elif len(requests) > len(messages):
            self.acting = [node for node in batch.nodes if node in messages or node not in requests]
        return failed

    def awake(self) -> list[int]:
        """The nodes whose radios are on in this round, if only to be woken."""
        return [*self.acting, *self.waiting, *self.dormant]

    def end_round(self) -> list[int]:
        """Count the round as played. Returns the nodes that acted in it."""
        outcome = self.outcome
        acted = self.acting
        outcome.busy_rounds += 1
        if self.messages:
            outcome.transmissions += len(self.messages)
            if (bits := max(self.bits.values())) > outcome.largest_message_bits:
                outcome.largest_message_bits = bits
            self.messages = {}
            self.bits = {}
        self.acting = []
        return acted

    def begin_round(self, round: int, due: Batch) -> None:
        """Move on to `round`, and add to `due` the nodes whose sleep or wait ends there."""
        self.round = round
        if nodes := self.alarms.pop_due(round):
            for node in self.waiting.keys() & nodes if self.waiting else ():
                del self.waiting[node]
            for node in self.dormant.intersection(nodes) if self.dormant else ():
                self.wake(node)
            due.nodes += nodes
            due.replies += [None] * len(nodes)

    def next_event(self) -> int | None:
        """The next round in which a node is due or crashes, or `None` if nobody will act again.

        A crash that is still to come does not count then: a node that is stuck stays stuck.
        """
        if (alarm := self.alarms.earliest()) is None:
            return None
        return min(alarm, self.crashes_to_come[-1][0]) if self.crashes_to_come else alarm

    def crash_those_due(self) -> list[int]:
        crashes = self.crashes_to_come
        crashed = []
        while crashes:
            round, node = crashes[-1]
            if node in self.running:
                if round > self.round:
                    break
                self.remove(node)
                crashed.append(node)
            crashes.pop()
        if crashed:
            self.outcome.crashed.update(crashed)
            self.acting = [node for node in self.acting if node in self.running]
        return crashed

    def remove(self, node: int) -> None:
        """Retire a node in the middle of whatever it is doing."""
        alarm = self.alarms.cancel(node)
        if node in self.dormant:
            self.wake(node)
            self.outcome.never_woken.add(node)
        elif node in self.waiting:
            del self.waiting[node]
        elif alarm is not None:
            self.outcome.rounds_asleep[node] -= alarm - self.round
        self.messages.pop(node, None)
        self.bits.pop(node, None)
        self._retire(node)

    def _apply(self, node: int, request: Any) -> Fail | None:
        kind = type(request)
        if kind is Transmit:
            try:
                bits = self._meter.bits(request.message)
            except MessageError as error:
                return Fail(f"sent an illegal message{self._coroutines.location(node)}: {error}")
            self.messages[node] = request.message
            self.bits[node] = bits
            self._last_sent = request.message
            self._last_bits = bits
        elif kind is Sleep:
            rounds = request.rounds if request.rounds > 0 else 1
            self.alarms.set(node, self.round + rounds)
            self.outcome.rounds_asleep[node] += rounds
        elif kind is Stop:
            self.outcome.outputs[node] = request.output
            self._retire(node)
        elif kind is Receive:
            self.waiting[node] = self.round
            if request.rounds is not None:
                self.alarms.set(node, self.round + max(1, request.rounds))
        else:
            return (
                request if kind is Fail else Fail(FOREIGN_AWAIT + self._coroutines.location(node))
            )
        return None

    def _retire(self, node: int) -> None:
        self.running.remove(node)
        last_round = self.round - 1
        self.outcome.last_rounds[node] = last_round
        self.outcome.rounds = last_round

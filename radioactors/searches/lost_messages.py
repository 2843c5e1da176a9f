"""For gathering and gossip: which message a node lacks, and how far that message got.

A transmission *carries* a message if it is that message, or a tuple that holds it at any depth.
A program may also pass a message on in a code of its own. That cannot be followed, so the words
say only what the transmissions held.
"""

import reprlib
from collections.abc import Collection, Mapping
from typing import NamedTuple

import networkx as nx

from radioactors.medium.channels.channel import JAMMED
from radioactors.medium.emulation import play
from radioactors.medium.observers import Air, Observer
from radioactors.model.messages import Message
from radioactors.runs.record import RunRecord
from radioactors.support.display import shorten
from radioactors.tasks.comparing import counted, same
from radioactors.tasks.gather import check_gather, check_gossip


class Loss(NamedTuple):
    """The node and the round at which a message got no further, and that in words."""

    node: int
    round: int
    words: str


class _Airs(Observer):
    """Keeps the rounds in which something was transmitted."""

    def __init__(self) -> None:
        self.rounds: list[Air] = []

    def on_air(self, air: Air) -> None:
        # The medium may use its tables again in the next round.
        self.rounds.append(
            air._replace(
                messages=dict(air.messages), senders=dict(air.senders), lost=dict(air.lost)
            )
        )


def find_loss(record: RunRecord) -> Loss | None:
    """Follow one message that a node should have gathered. Of several, the nearest is taken."""
    problem = record.problem
    outcome = record.outcome
    if problem.task.check not in (check_gather, check_gossip) or outcome.hit_round_limit:
        return None
    gatherers = record.faults if problem.task.check is check_gossip else problem.sources
    for node in gatherers:
        if node in record.faults and node not in outcome.crashed:
            return _Tracker(record, node).loss()
    return None


class _Tracker:
    """Follows messages on their way to one node, the gatherer."""

    def __init__(self, record: RunRecord, gatherer: int) -> None:
        self._record = record
        self._gatherer = gatherer
        self._names = record.problem.network.texts
        self._neighbors = record.setup.neighbors
        backwards = nx.DiGraph((v, u) for u, nearby in enumerate(self._neighbors) for v in nearby)
        backwards.add_node(gatherer)
        self._distances: Mapping[int, float] = nx.shortest_path_length(backwards, gatherer)
        airs = _Airs()
        play(record.setup, "lockstep", [airs])
        self._airs = airs.rounds

    def loss(self) -> Loss | None:
        origin = self._origin()
        if origin is None:
            return None
        inputs = self._record.setup.inputs
        message = inputs[origin]
        what = f"node {self._names[self._gatherer]} lacks the message {reprlib.repr(message)}"
        owners = sum(same(other, message) for other in inputs.values())
        if owners > 1:  # Nothing tells the copies apart, so none of them can be followed.
            words = f"{what} at least once, of the {owners:,} times that it was an input"
            return Loss(self._gatherer, self._record.outcome.last_rounds[self._gatherer], words)
        loss = self._follow(origin, message)
        return loss._replace(words=f"{what} of node {self._names[origin]}: {loss.words}")

    def _origin(self) -> int | None:
        """The nearest node whose message the gatherer lacks."""
        inputs = self._record.setup.inputs
        outputs = self._record.outcome.outputs
        nearest_first = sorted(
            inputs.keys() & self._distances.keys(), key=lambda v: (self._distances[v], v)
        )
        if self._gatherer in outputs:
            output = outputs[self._gatherer]
            if isinstance(output, str | bytes | Mapping) or not isinstance(output, Collection):
                return None
            missing = counted(inputs.values()) - counted(output)
            return next((v for v in nearest_first if counted([inputs[v]]) & missing), None)
        # It never stopped. A message that was sent as it is, and never came, may be the reason.
        sent = tuple(message for air in self._airs for message in air.messages.values())
        senders = ((air, air.senders.get(self._gatherer, JAMMED)) for air in self._airs)
        heard = tuple(air.messages[sender] for air, sender in senders if sender != JAMMED)
        for node in nearest_first:
            has_come = node == self._gatherer or _carries(heard, inputs[node])
            if not has_come and _carries(sent, inputs[node]):
                return node
        return None

    def _follow(self, origin: int, message: Message) -> Loss:
        heard_in = {origin: 0}
        last_sent: dict[int, Air] = {}
        for air in self._airs:
            # Only a node that has the message can send it. An equal value, such as a counter, is
            # not taken for it.
            carriers = {
                v for v, sent in air.messages.items() if v in heard_in and _carries(sent, message)
            }
            last_sent |= dict.fromkeys(carriers, air)
            for node, sender in air.senders.items():
                if sender in carriers and not self._record.problem.conditions.channel.beeps:
                    heard_in.setdefault(node, air.round)
        holder = min(
            heard_in.keys() & self._distances.keys(),
            key=lambda v: (self._distances[v], v not in last_sent, v),
        )
        if holder in last_sent and holder != self._gatherer:
            return self._missed(holder, last_sent[holder])
        name = self._names[holder]
        round = heard_in[holder]
        got_it = f"node {name} heard it in round {round:,}" if round else f"node {name} had it"
        last_round = self._record.outcome.last_rounds[holder]
        if holder == self._gatherer:
            return Loss(holder, round or last_round, f"{got_it}, but left it out of its output")
        if holder in self._record.outcome.crashed:
            crash = self._record.problem.conditions.crashes[holder]
            return Loss(holder, crash, f"{got_it}, but crashed in round {crash:,}")
        later = " after that" if round else ""
        if any(holder in air.messages for air in self._airs if air.round > round):
            words = f"{got_it}, but it is in nothing that node {name} transmitted{later}"
        else:
            words = f"{got_it}, but never transmitted{later}"
        return Loss(holder, round or last_round, words)

    def _missed(self, sender: int, air: Air) -> Loss:
        """Why a neighbour that is nearer to the gatherer did not get this transmission."""
        nearer = (
            v
            for v in self._neighbors[sender]
            if self._distances.get(v) == self._distances[sender] - 1
        )
        listener = min(nearer, key=lambda v: (v not in air.senders and v not in air.lost, v))
        sent = f"node {self._names[sender]} sent it in round {air.round:,}"
        return Loss(listener, air.round, f"{sent}, but {self._cause(sender, listener, air)}")

    def _cause(self, sender: int, listener: int, air: Air) -> str:
        conditions = self._record.problem.conditions
        outcome = self._record.outcome
        node = f"node {self._names[listener]}"
        if listener in air.messages:
            return f"{node} was transmitting too"
        if listener in outcome.crashed and conditions.crashes[listener] <= air.round:
            return f"{node} had crashed"
        if listener in outcome.outputs and outcome.last_rounds[listener] < air.round:
            return f"{node} had already stopped"
        if air.lost.get(listener) == sender:
            return f"the channel lost it on the way to {node}"
        # With beeps, with several frequencies, or under SINR, the network does not show the cause.
        if conditions.channel.beeps or conditions.frequencies > 1:
            return f"{node} did not get it"
        if air.jammed:
            return "that round was jammed"
        others = [v for v in sorted(air.messages) if v != sender and listener in self._neighbors[v]]
        if air.senders.get(listener) == JAMMED and others:
            names = shorten(", ".join(self._names[v] for v in others), 40)
            return f"at {node} it collided with node{'s' * (len(others) > 1)} {names}"
        return f"{node} did not get it"


def _carries(transmitted: object, message: Message) -> bool:
    unread = [transmitted]
    seen = set()  # Tuples share their parts, and each is read once.
    while unread:
        part = unread.pop()
        if isinstance(part, tuple) == isinstance(message, tuple) and same(part, message):
            return True
        if isinstance(part, tuple) and id(part) not in seen:
            seen.add(id(part))
            unread += part
    return False

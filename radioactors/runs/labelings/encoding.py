"""A run with unknown labels, as clauses for a SAT solver.

Variables say which label each node has, which histories it goes through, and whether and what it
transmits in each round up to a horizon. There are three kinds of clauses.

1. *The channel:* what each node would hear, given who transmits.
2. *The node program:* what a known history does, and where each thing that it hears leads.
3. *Failure:* a node raises, is late, waits for ever, or has an output that the check rejects.

Every labeling that works satisfies all of them. For a node that leaves the known histories, or
passes the horizon, is bound by no clause, and may do anything. So if no assignment satisfies them,
no labeling works. The reverse does not hold: an assignment is only a guess.

Each clause on a failure is guarded by a variable that says that its node must be *served*. The
solver's core then tells which nodes cannot be served together.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from radioactors.medium.requests import Fail, Listen, Receive, Sleep, Stop, Transmit
from radioactors.model.radio import COLLISION
from radioactors.runs.labelings.histories import History

Clause = Sequence[int]
_TRUE = 1


class ChannelModel(NamedTuple):
    """The rule of reception, as far as the clauses depend on it."""

    senders: Sequence[Sequence[int]]
    """For each node, those whose transmissions reach it."""
    beeps: bool
    collision_detection: bool
    sender_detection: bool


class _Round(NamedTuple):
    """The variables of one round. Each list has one for each node."""

    transmits: list[int]
    reached: list[int]
    """At least one transmission reaches the node."""
    collides: list[int]
    """At least two do."""
    silent: list[int]
    """If it listens, it hears nothing."""
    done: list[int]
    """It has stopped or raised."""
    waits: list[int]
    """It waits for a message, with no deadline."""
    sends: dict[Hashable, list[int]]
    """For each known message."""
    gets: dict[Hashable, list[int]]


class Encoding:
    """Writes the clauses, and adds to them as more is learnt. It never takes one back."""

    def __init__(
        self,
        model: ChannelModel,
        box: Sequence[Sequence[str]],
        last_round: float,
        add_clause: Callable[[Clause], object],
    ) -> None:
        """`box` has each node's possible labels. All nodes must stop by `last_round`."""
        self.clauses = 0
        self._model = model
        self._last_round = last_round
        self._add_clause = add_clause
        self._new = count(_TRUE + 1).__next__
        self._nodes = range(len(box))
        self.labels = [{label: self._new() for label in labels} for labels in box]
        self.served = self._variables()
        self.all_served = self._new()
        """It guards the clauses on a failure that is no single node's."""
        self._rounds: list[_Round] = []
        # For each history, the variable of each node that may go through it.
        self._reaches: dict[History, dict[int, int]] = {}
        self._still_waits: dict[tuple[History, int], dict[int, int]] = {}
        self._add([_TRUE])
        for labels in self.labels:
            self._add(list(labels.values()))

    @property
    def horizon(self) -> int:
        return len(self._rounds)

    def extend_to(self, horizon: int) -> None:
        while self.horizon < horizon:
            self._rounds.append(self._new_round())
            for history in self._reaches:
                self._encode_action(history, self.horizon)

    def add_history(self, history: History, nodes: Iterable[int]) -> None:
        """Let these nodes act as this history does. It must begin within the horizon."""
        label = history.label
        nodes = [node for node in nodes if label in self.labels[node]]
        if history.parent is None:
            self._reaches[history] = {node: self.labels[node][label] for node in nodes}
        else:
            self._reaches[history] = {node: self._new() for node in nodes}
            self._encode_transition(history.parent, history)
        request = history.request
        is_late = (
            isinstance(request, Sleep) and history.round + request.rounds - 1 > self._last_round
        )
        if isinstance(request, Fail) or is_late:
            self._forbid(self._reaches[history])
        for round in range(history.round, self.horizon + 1):
            self._encode_action(history, round)

    def ends_in(self, node: int, history: History, ending: int | None) -> int:
        """Let a variable, or else a new one, be true if the node stops with this history."""
        ending = ending or self._new()
        if variable := self._reaches[history].get(node):
            self._add([-variable, ending])
        return ending

    def forbid_together(self, variables: Iterable[int], victim: int | None = None) -> None:
        """Say that the run fails if all of these are true: at one node, or else as a whole."""
        served = self.all_served if victim is None else self.served[victim]
        self._add([-served, *(-variable for variable in variables)])

    def _new_round(self) -> _Round:
        model = self._model
        transmits = self._variables()
        counts = [self._count([transmits[u] for u in senders]) for senders in model.senders]
        reached = [at_least_one for at_least_one, _ in counts]
        collides = [at_least_two for _, at_least_two in counts]
        if model.beeps or model.collision_detection:
            silent = [-variable for variable in reached]
        else:
            silent = list(map(self._either, (-variable for variable in reached), collides))
        now = _Round(
            transmits, reached, collides, silent, self._variables(), self._variables(), {}, {}
        )
        for node in self._nodes:
            self._add([-now.done[node], -transmits[node]])
            if self._rounds:
                self._add([-self._rounds[-1].done[node], now.done[node]])
        self._forbid_deadlock(now)
        return now

    def _count(self, variables: Sequence[int]) -> tuple[int, int]:
        """Variables that are true exactly if at least one of these is, and at least two."""
        one = variables[0] if variables else -_TRUE
        two = -_TRUE
        for variable in variables[1:]:
            both = -self._either(-one, -variable)
            two = both if two == -_TRUE else self._either(two, both)
            one = self._either(one, variable)
        return one, two

    def _either(self, one: int, other: int) -> int:
        either = self._new()
        self._add([-one, either])
        self._add([-other, either])
        self._add([-either, one, other])
        return either

    def _forbid_deadlock(self, now: _Round) -> None:
        """If every node is done or waits, nobody will transmit again, so none may be waiting."""
        all_idle = self._new()
        self._add(
            [all_idle, *(-self._either(*each) for each in zip(now.done, now.waits, strict=True))]
        )
        for node in self._nodes:
            self.forbid_together([all_idle, now.waits[node]], node)

    def _encode_action(self, history: History, round: int) -> None:
        """What the nodes that reach this history do in a round, if it lasts that long."""
        request = history.request
        now = self._rounds[round - 1]
        if isinstance(request, Stop | Fail):
            if round == history.round:
                self._imply(self._reaches[history], now.done)
            return
        length = 1 if isinstance(request, Transmit | Listen) else request.rounds
        if length is not None and round >= history.round + length:
            return
        active = self._active(history, round)
        if isinstance(request, Transmit):
            self._imply(active, now.transmits)
            if history.value is not None and not self._model.beeps:
                self._imply(active, self._message_variables(now, history.value)[0])
        else:
            self._imply(active, [-variable for variable in now.transmits])
        if length is None:
            self._imply(active, now.waits)
        if round > self._last_round:
            self._forbid(active)

    def _active(self, history: History, round: int) -> Mapping[int, int]:
        """For each node, that it is in this history in this round. A wait ends if it hears."""
        if round == history.round or not isinstance(history.request, Receive):
            return self._reaches[history]
        if (history, round) not in self._still_waits:
            before = self._active(history, round - 1)
            self._still_waits[history, round] = after = {node: self._new() for node in before}
            silent = self._rounds[round - 2].silent
            for node, variable in before.items():
                self._add([-variable, -silent[node], after[node]])
        return self._still_waits[history, round]

    def _encode_transition(self, parent: History, child: History) -> None:
        round = child.round - 1
        conditions = self._hearing(parent, child.heard, self._rounds[round - 1])
        before = self._active(parent, round)
        for node, variable in self._reaches[child].items():
            self._add([-before[node], -conditions[node], variable])

    def _hearing(self, history: History, heard: Hashable, now: _Round) -> Sequence[int]:
        """For each node, that it would be told this at the end of the round."""
        model = self._model
        request = history.request
        if isinstance(request, Sleep) or (
            isinstance(request, Transmit) and not model.sender_detection
        ):
            return [_TRUE] * len(self._nodes)
        if heard is None:
            return [-each for each in now.reached] if isinstance(request, Transmit) else now.silent
        if isinstance(request, Transmit) or model.beeps:
            return now.reached
        return now.collides if heard is COLLISION else self._message_variables(now, heard)[1]

    def _message_variables(self, now: _Round, message: Hashable) -> tuple[list[int], list[int]]:
        """For each node: that it sends this message, and that it would hear it."""
        if message not in now.sends:
            now.sends[message] = sends = self._variables()
            now.gets[message] = gets = self._variables()
            for node, senders in enumerate(self._model.senders):
                for sender in senders:
                    self._add([-sends[sender], now.collides[node], gets[node]])
        return now.sends[message], now.gets[message]

    def _imply(self, conditions: Mapping[int, int], consequences: Sequence[int]) -> None:
        for node, variable in conditions.items():
            self._add([-variable, consequences[node]])

    def _forbid(self, variables: Mapping[int, int]) -> None:
        for node, variable in variables.items():
            self.forbid_together([variable], node)

    def _variables(self) -> list[int]:
        return [self._new() for _ in self._nodes]

    def _add(self, clause: Clause) -> None:
        self.clauses += 1
        self._add_clause(clause)

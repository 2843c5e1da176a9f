"""A trace, read once into all that is drawn of it. Nodes are numbered."""

import json
from collections import defaultdict
from functools import cached_property
from typing import Any, NamedTuple

from radioactors.pictures.layout import place_all, spacing_of
from radioactors.pictures.states import (
    NEVER,
    OBSTACLE,
    Mark,
    NodeHistory,
    Point,
    Spans,
    State,
    value_at,
)
from radioactors.support.errors import unknown
from radioactors.trace import events
from radioactors.trace.reader import TraceFile
from radioactors.trace.summary import Ending, Energy

ALL_PROCEDURES = "all"

_ROOTED_TASKS = ("size", "broadcast", "acknowledged", "stored-message", "gather", "topology")
_LONGEST_UNFOLDED = 2
_ACTIONS = {
    events.Transmit: State.TRANSMIT,
    events.Receive: State.RECEIVE,
    events.Collision: State.COLLISION,
    events.Lost: State.LOST,
}
_ENDS = {events.Output: State.FINISHED, events.Crash: State.CRASHED, events.Fail: State.FAILED}


class Reception(NamedTuple):
    """One transmission, as one node received it."""

    round: int
    node: int
    sender: int
    sent: events.Transmit


class Scene:
    """All that pictures need from a trace: the network, and its events by node and round."""

    def __init__(self, trace: TraceFile) -> None:
        run = trace.run
        self.run = run
        self.names = list(run.labels)
        self.number_of = {name: node for node, name in enumerate(self.names)}
        self.edges = [(self.number_of[one], self.number_of[other]) for one, other in run.edges]
        self.edge_count = trace.edge_count
        self.ending = Ending()
        self.energy = Energy(trace)
        self.events: dict[int, list[events.NodeEvent]] = defaultdict(list)
        self.receptions: list[Reception] = []
        self.jammed: list[int] = []
        self.jammed_frequencies: dict[int, list[int]] = defaultdict(list)
        """The frequencies that are jammed in each round, if the run has several."""
        self.values: dict[int, Any] = {}
        """The large values, which the trace stores once, by their references."""
        self.histories = [NodeHistory((run.channel.wake or {}).get(name, 0)) for name in self.names]
        for name in trace.dormant_nodes():
            self.histories[self.number_of[name]].wakes = NEVER  # until a line says otherwise
        self._sent: dict[str, events.Transmit] = {}
        for _, event in trace.events():
            self.ending.count(event)
            if isinstance(event, events.NodeEvent):
                self._take(event)
            elif isinstance(event, events.Value):
                self.values[event.id] = event.value
            elif isinstance(event, events.Jam):
                self.jammed.append(event.round)
                if isinstance(event.frequency, int):
                    self.jammed_frequencies[event.round].append(event.frequency)
        self.last_round = self.ending.rounds
        # A listed round is jammed on every frequency, and even if it was skipped in silence.
        listed = {round for round in run.channel.jammed or () if round <= self.last_round}
        self.jammed = sorted(listed.union(self.jammed))
        for round in listed:
            self.jammed_frequencies.pop(round, None)
        for name, history in zip(self.names, self.histories, strict=True):
            round, state = history.end or (self.last_round, State.FAILED)
            # A check may blame a node for its crash. The crash is still what the picture shows.
            if name in self.ending.faults and state is not State.CRASHED:
                state = State.FAILED
            if history.end or name in self.ending.faults:
                history.end = min(round, self.last_round), state

    def _take(self, event: events.NodeEvent) -> None:
        node = self.number_of[event.node]
        kind = type(event)
        history = self.histories[node]
        self.events[event.round].append(event)
        self.energy.count(event)
        if kind in _ACTIONS:
            history.actions[event.round] = _ACTIONS[kind]
        elif kind in _ENDS:
            history.end = event.round, _ENDS[kind]
        if isinstance(event, events.Transmit):
            self._sent[event.node] = event
        elif isinstance(event, events.Wake):
            history.wakes = event.round
        elif isinstance(event, events.Sleep):
            history.sleeps.append((event.round, event.until))
        elif isinstance(event, events.Receive) and (sent := self._sent.get(event.sender)):
            history.first_heard = history.first_heard or event.round
            self.receptions.append(Reception(event.round, node, self.number_of[sent.node], sent))

    @cached_property
    def spans(self) -> list[Spans]:
        """Each node's states."""
        return [history.spans() for history in self.histories]

    def states_at(self, round: int) -> list[State]:
        return [State(value_at(spans, round)) for spans in self.spans]

    @cached_property
    def states(self) -> list[State]:
        """The states that occur in this run, for a legend."""
        found = {state for spans in self.spans for at, state in spans if at <= self.last_round}
        return sorted(map(State, found), reverse=True)

    @cached_property
    def points(self) -> list[Point]:
        given = {self.number_of.get(name): at for name, at in self.run.positions.items()}
        known = {v: at[:2] for v, at in given.items() if v is not None and len(at) > 1}
        return place_all(len(self.names), self.edges, known)

    @cached_property
    def spacing(self) -> float:
        return spacing_of(self.points)

    @cached_property
    def one_way(self) -> list[tuple[int, int]]:
        arcs = {(self.number_of[u], self.number_of[v]) for u, v, _ in self.run.links or ()}
        return sorted(arc for arc in arcs if arc[::-1] not in arcs)

    @cached_property
    def roots(self) -> list[int]:
        """The nodes to mark as roots. An oracle may pick its own, so the labels are asked first."""
        fields = self.run.label_fields
        bits = {
            label
            for label in fields
            if any(fields[label].get(k) is True for k in ("root", "tree.root"))
        }
        marked = [name for name, label in self.run.labels.items() if label in bits]
        if not marked and self.run.task in _ROOTED_TASKS:
            marked = list(
                self.run.sources or (self.run.task == "broadcast" and self.run.inputs) or ()
            )
        return [self.number_of[name] for name in marked if name in self.number_of]

    @cached_property
    def obstacle(self) -> list[int]:
        """The nodes that no labeling serves together, if a search for labels has named any."""
        return [self.number_of[name] for name in self.run.obstacle or () if name in self.number_of]

    @property
    def obstacle_mark(self) -> Mark:
        is_alone = len(self.obstacle) == 1
        return OBSTACLE._replace(name="no labeling serves this node") if is_alone else OBSTACLE

    @cached_property
    def procedures(self) -> dict[str, tuple[int, int]]:
        """The first and the last round in which each procedure transmitted."""
        found: dict[str, tuple[int, int]] = {}
        for sent in self.all_of(events.Transmit):
            found[sent.procedure] = found.get(sent.procedure, (sent.round,))[0], sent.round
        return found

    def all_of(self, kind: Any) -> list[Any]:
        return [e for round in sorted(self.events) for e in self.events[round] if type(e) is kind]

    @cached_property
    def trees(self) -> dict[str, list[Reception]]:
        """For each procedure, the first reception of each node that had not yet transmitted in it.

        Only messages of the procedure's first kind count. That leaves out Executor's feedback.
        """
        began: dict[tuple[str, str], int] = {}
        kinds: dict[str, object] = {}
        for sent in self.all_of(events.Transmit):
            began.setdefault((ALL_PROCEDURES, sent.node), sent.round)
            if kinds.setdefault(sent.procedure, _kind(sent)) == _kind(sent):
                began.setdefault((sent.procedure, sent.node), sent.round)
        trees: dict[str, dict[int, Reception]] = {name: {} for name in (*kinds, ALL_PROCEDURES)}
        for heard in self.receptions:
            procedure = heard.sent.procedure
            counts = kinds[procedure] == _kind(heard.sent)
            for name in (procedure, ALL_PROCEDURES) if counts else (ALL_PROCEDURES,):
                if heard.round < began.get((name, self.names[heard.node]), heard.round + 1):
                    trees[name].setdefault(heard.node, heard)
        return {name: list(tree.values()) for name, tree in trees.items()}

    def chain(self, node: int, round: int) -> list[Reception]:
        """Return the transmissions that led to the last message that `node` had
        heard by `round`.
        """
        chain = []
        for heard in reversed(self.receptions):
            if heard.node == node and heard.round <= round:
                chain.append(heard)
                node = heard.sender
                round = heard.round - 1
        return chain[::-1]

    @property
    def late_starts(self) -> dict[str, int]:
        """The nodes that were set to start after round 1, with their rounds."""
        return {name: round for name, round in (self.run.channel.wake or {}).items() if round > 1}

    @cached_property
    def columns(self) -> list[tuple[int, int]]:
        """The rounds from 1, as a timeline has them: a long silence is folded into one column."""
        busy = {sent.round for sent in self.all_of(events.Transmit)}.union(self.jammed)
        # A fault is never folded away, since its round is what a counterexample is about.
        busy.update(crash.round for crash in self.all_of(events.Crash))
        busy.update(round for round in self.late_starts.values() if round <= self.last_round)
        columns = []
        next_round = 1
        for round in sorted(busy | {self.last_round + 1}):
            if round - next_round > _LONGEST_UNFOLDED:
                columns.append((next_round, round - 1))
                next_round = round
            columns += [(each, each) for each in range(next_round, min(round, self.last_round) + 1)]
            next_round = round + 1
        return columns

    @cached_property
    def rows(self) -> list[int]:
        """The nodes as a timeline has them: in the order in which they first take part."""
        firsts = [min(history.actions, default=self.last_round + 1) for history in self.histories]
        return sorted(
            range(len(firsts)),
            key=lambda v: (firsts[v], self.histories[v].first_heard == firsts[v]),
        )

    def find(self, name: object) -> int:
        if str(name) not in self.number_of:
            raise unknown("node", name, self.names[:10_000])
        return self.number_of[str(name)]


def _kind(sent: events.Transmit) -> object:
    return sent.message.get("type") if isinstance(sent.message, dict) else None


def key_of(value: Any) -> str:
    """Return a hashable key that is equal for equal values of a trace."""
    return json.dumps(value)

"""Questions about one node, some rounds, a chain of causes, or a stored value."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import msgspec

from radioactors.support.errors import InputError
from radioactors.trace import events
from radioactors.trace.reader import Nearby, TraceFile
from radioactors.trace.summary import Ending, Energy

_MAX_MISSED_ROUNDS = 100  # rounds are listed for a node that heard nothing
_MAX_COLLISIONS = 5


class _CurrentRound:
    """The transmissions, jamming and tuning in the round that a pass through a
    trace has reached.
    """

    def __init__(self, trace: TraceFile) -> None:
        self.sent: dict[str, events.Transmit] = {}
        self._trace = trace
        self._round = 0
        self._jammed: set[int] = set()
        self._tuned: dict[str, int] = {}
        self._speakers: Nearby | None = None

    def follow(self, ending: Ending) -> Iterator[events.NodeEvent]:
        for _, event in self._trace.events():
            ending.count(event)
            if isinstance(event, events.NodeEvent | events.Jam) and event.round > self._round:
                self.sent = {}
                self._jammed = set()
                self._round = event.round
            if isinstance(event, events.Jam):
                self._jammed.add(event.frequency or 0)
            elif isinstance(event, events.Tune):
                self._tuned[event.node] = event.frequency
            elif isinstance(event, events.Transmit):
                self.sent[event.node] = event
            if isinstance(event, events.NodeEvent):
                yield event

    def frequency_of(self, node: str) -> int:
        return self._tuned.get(node, 0)

    def joined(self, event: events.NodeEvent) -> dict[str, Any]:
        """Return the event as a dict, with the message that was heard or the
        senders that collided.
        """
        line: dict[str, Any] = msgspec.to_builtins(event)
        channel = self._trace.run.channel
        if isinstance(event, events.Receive | events.Lost) and (
            sent := self.sent.get(event.sender)
        ):
            line.update(procedure=sent.procedure, message=True if channel.beeps else sent.message)
        elif isinstance(event, events.Collision):
            self._speakers = self._speakers or self._trace.speakers()
            from_anywhere = channel.kind in ("sinr", "own") or self._trace.run.clique
            nearby = self.sent if from_anywhere else self._speakers(event.node)
            own = self.frequency_of(event.node)
            line["senders"] = [v for v in nearby if v in self.sent and self.frequency_of(v) == own]
            # A user's channel may jam too, and the trace has no line that says so. But it takes
            # two transmitters to collide.
            if own in self._jammed or len(line["senders"]) < 2:
                line["jammed"] = True
        return line


def story(trace: TraceFile, node: object) -> dict[str, Any]:
    name = trace.find(node)
    current = _CurrentRound(trace)
    ending = Ending()
    energy = Energy(trace)
    history = []
    for event in current.follow(ending):
        if event.node == name:
            energy.count(event)
            history.append(current.joined(event))
    label = trace.run.labels[name]
    return {
        "node": name,
        "label": label,
        "label_fields": trace.run.label_fields.get(label, {}),
        "input": trace.run.inputs.get(name),
        "neighbors": trace.neighbors()(name),
        "awake_rounds": energy.awake_rounds(name, ending.rounds),
        "fault": ending.faults.get(name),
        "events": history,
        **ending.status(),
    }


def rounds(trace: TraceFile, first: int, last: int) -> dict[str, Any]:
    if not 0 <= first <= last:
        raise InputError(f"there are no rounds from {first} to {last}")
    ending = Ending()
    current = _CurrentRound(trace)
    selected = [
        current.joined(event) for event in current.follow(ending) if first <= event.round <= last
    ]
    found = {"first": first, "last": last, "rounds": ending.rounds, "events": selected}
    return found | ending.status()


class _Link(NamedTuple):
    """One step in a chain of causes: a transmission, who heard it, and the step before."""

    transmission: events.Transmit
    heard_by: str
    cause: "_Link | None"


def why(trace: TraceFile, node: object) -> dict[str, Any]:
    """Return the chain of transmissions that led to the last message that `node` heard.

    A transmission's cause is taken to be the last message that its sender had heard.
    """
    name = trace.find(node)
    ending = Ending()
    current = _CurrentRound(trace)
    last_heard: dict[str, _Link] = {}
    missed: dict[int, dict[str, Any]] = {}
    collisions: list[dict[str, Any]] = []
    beeps = bool(trace.run.channel.beeps)
    is_nearby = set(trace.speakers()(name)).__contains__
    for event in current.follow(ending):
        is_its_collision = isinstance(event, events.Collision) and event.node == name
        if is_its_collision and len(collisions) < _MAX_COLLISIONS:
            collision = _explained(event, is_nearby, current)
            if collision["senders"] or beeps:  # there, jamming alone is heard as a beep
                collisions.append(collision)
        if isinstance(event, events.Receive) and event.sender in current.sent:
            cause = last_heard.get(event.sender)
            last_heard[event.node] = _Link(current.sent[event.sender], event.node, cause)
        elif name not in last_heard and (len(missed) < _MAX_MISSED_ROUNDS or event.round in missed):
            _note_a_miss(missed, name, event, is_nearby, current)
    chain = []
    link = last_heard.get(name)
    while link:
        chain.append({**msgspec.to_builtins(link.transmission), "heard_by": link.heard_by})
        link = link.cause
    misses = [] if chain else list(missed.values())
    return {
        "node": name,
        "chain": chain[::-1],
        "missed": misses,
        "collisions": collisions,
        "beeps": beeps,
        **ending.status(),
    }


def _note_a_miss(
    missed: dict[int, dict[str, Any]],
    name: str,
    event: events.NodeEvent,
    is_nearby: Callable[[str], bool],
    current: _CurrentRound,
) -> None:
    """Note why the node did not hear a neighbour that transmitted in this round."""
    if isinstance(event, events.Transmit) and is_nearby(event.node):
        is_elsewhere = current.frequency_of(name) != current.frequency_of(event.node)
        cause = "another frequency" if is_elsewhere else "not listening"
        miss = missed.setdefault(event.round, {"round": event.round, "senders": [], "cause": cause})
        if miss["cause"] == cause:
            miss["senders"].append(event.node)
        elif not is_elsewhere:  # a sender on its own frequency is the nearer miss
            miss.update(senders=[event.node], cause=cause)
    elif isinstance(event, events.Lost) and event.node == name:
        missed[event.round] = {"round": event.round, "senders": [event.sender], "cause": "lost"}
    elif isinstance(event, events.Collision) and event.node == name:
        collision = _explained(event, is_nearby, current)
        if collision["senders"]:
            missed[event.round] = collision


def _explained(
    collision: events.NodeEvent, is_nearby: Callable[[str], bool], current: _CurrentRound
) -> dict[str, Any]:
    """Return the round, the senders and the cause of a collision."""
    line = current.joined(collision)
    senders = line["senders"]
    neighbors = list(filter(is_nearby, senders))
    if line.get("jammed"):
        cause = "jammed"
    elif len(neighbors) > 1:
        cause = "collision"
        senders = neighbors
    else:  # under SINR, or on a user's channel, which does not tell the trace its reasons
        cause = "interference"
    return {"round": collision.round, "senders": senders, "cause": cause}


def stored_value(trace: TraceFile, number: int) -> Any:
    """Return a stored value, with the references inside it replaced by what they refer to."""
    values = {event.id: event.value for _, event in trace.events() if type(event) is events.Value}
    if number not in values:
        raise InputError(f"{trace.path} stores no value {number}")

    def expand(value: Any, depth: int) -> Any:
        if depth > 200:  # deeper than this, JSON tools give up
            return value
        if isinstance(value, list):
            return [expand(item, depth + 1) for item in value]
        if not isinstance(value, dict):
            return value
        if type(value.get("ref")) is int and value["ref"] in values:
            return expand(values[value["ref"]], depth + 1)
        fields = value.get("fields")
        if isinstance(fields, dict):
            return value | {"fields": {key: expand(v, depth + 2) for key, v in fields.items()}}
        return {key: expand(item, depth + 1) for key, item in value.items()}

    return expand(values[number], 0)

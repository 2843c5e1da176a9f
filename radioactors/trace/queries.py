"""Questions about one node, some rounds, a chain of causes, or a stored value."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import msgspec

from radioactors.support.errors import InputError
from radioactors.trace import events
from radioactors.trace.reader import TraceFile
from radioactors.trace.summary import Ending, Energy


def _with_air(
    trace: TraceFile, ending: Ending
) -> Iterator[tuple[events.NodeEvent, dict[str, events.Transmit]]]:
    """Each node's event, with the transmissions of the latest round that had any."""
    air: dict[str, events.Transmit] = {}
    air_round = 0
    for _, event in trace.events():
        ending.count(event)
        if isinstance(event, events.Transmit):
            if event.round != air_round:
                air, air_round = {}, event.round
            air[event.node] = event
        if isinstance(event, events.NodeEvent):
            yield event, air


def _joined(
    event: events.NodeEvent, air: dict[str, events.Transmit], neighbors: dict[str, list[str]]
) -> dict[str, Any]:
    """The event as a dict, with the message that was heard or the senders that collided."""
    line: dict[str, Any] = msgspec.to_builtins(event)
    if isinstance(event, events.Receive | events.Lost) and (sent := air.get(event.sender)):
        line.update(procedure=sent.procedure, message=sent.message)
    elif isinstance(event, events.Collision):
        line["senders"] = [neighbor for neighbor in neighbors[event.node] if neighbor in air]
    return line


def story(trace: TraceFile, node: object) -> dict[str, Any]:
    name, neighbors = trace.find(node), trace.neighbors()
    ending, energy, history = Ending(), Energy(), []
    for event, air in _with_air(trace, ending):
        if event.node == name:
            energy.count(event)
            history.append(_joined(event, air, neighbors))
    label = trace.run.labels[name]
    return {
        "node": name,
        "label": label,
        "label_fields": trace.run.label_fields.get(label, {}),
        "input": trace.run.inputs.get(name),
        "neighbors": neighbors[name],
        "awake_rounds": energy.awake_rounds(name, ending.rounds),
        "fault": ending.end.faults.get(name) if ending.end else None,
        "events": history,
        **ending.status(),
    }


def rounds(trace: TraceFile, first: int, last: int) -> dict[str, Any]:
    if not 0 <= first <= last:
        raise InputError(f"there are no rounds from {first} to {last}")
    ending, neighbors = Ending(), trace.neighbors()
    selected = [
        _joined(event, air, neighbors)
        for event, air in _with_air(trace, ending)
        if first <= event.round <= last
    ]
    found = {"first": first, "last": last, "rounds": ending.rounds, "events": selected}
    return found | ending.status()


class _Link(NamedTuple):
    transmission: events.Transmit
    heard_by: str
    cause: "_Link | None"


def why(trace: TraceFile, node: object) -> dict[str, Any]:
    """A transmission's cause is taken to be the last message that its sender had heard."""
    name, ending = trace.find(node), Ending()
    last_heard: dict[str, _Link] = {}
    for event, air in _with_air(trace, ending):
        if isinstance(event, events.Receive) and event.sender in air:
            cause = last_heard.get(event.sender)
            last_heard[event.node] = _Link(air[event.sender], event.node, cause)
    chain, link = [], last_heard.get(name)
    while link:
        chain.append({**msgspec.to_builtins(link.transmission), "heard_by": link.heard_by})
        link = link.cause
    return {"node": name, "chain": chain[::-1], **ending.status()}


def stored_value(trace: TraceFile, number: int) -> Any:
    """A stored value, with the references inside it replaced by what they refer to."""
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
        if isinstance(fields := value.get("fields"), dict):
            return value | {"fields": {key: expand(v, depth + 2) for key, v in fields.items()}}
        return {key: expand(item, depth + 1) for key, item in value.items()}

    return expand(values[number], 0)

"""A view in the shape that the page's scripts read. `viewer/run.js` describes it."""

from collections import defaultdict
from itertools import chain
from typing import Any

from radioactors.pictures.colorings import Coloring, colored, sources_of
from radioactors.pictures.layout import place_all
from radioactors.pictures.network_sketch import CHAIN, FEW_NODES
from radioactors.pictures.options import Opening
from radioactors.pictures.scene import Scene, key_of
from radioactors.pictures.states import MARKS, OBSTACLE_FILL, ROOT, Spans, State, outlined
from radioactors.pictures.timeline_sketch import BANDS
from radioactors.pictures.view import View
from radioactors.support.display import listed_rounds, shorten
from radioactors.trace import events
from radioactors.trace.describe import brief, describe

_MOST_COLORINGS = 60
_MOST_TREES = 60
_MOST_MAPS = 60


class _Values:
    """A table of distinct values, each with its full text and its short text."""

    def __init__(self) -> None:
        self.listed: list[tuple[Any, str, str]] = []
        self._places: dict[str, int] = {}

    def __call__(self, value: Any) -> int:
        place = self._places.setdefault(key_of(value), len(self.listed))
        if place == len(self.listed):
            self.listed.append((value, describe(value), brief(value)))
        return place


def page_data(view: View, opening: Opening) -> dict[str, Any]:
    scene = view.scene
    options = view.options
    values = _Values()
    run = scene.run
    end = scene.ending.end
    number_of = scene.number_of
    colorings = [
        colored(name, source(), len(scene.names))
        for name, source in list(sources_of(scene).items())[:_MOST_COLORINGS]
    ]
    trees = dict.fromkeys([*list(scene.trees)[-_MOST_TREES:], *filter(None, [options.tree])])
    # The timeline shows how a node ended even if it acted in the last round.
    endings = {history.end[1] for history in scene.histories if history.end}
    return {
        "algorithm": run.algorithm,
        "names": scene.names,
        "labels": list(run.labels.values()),
        "labelFields": [(bits, _pairs(own, values)) for bits, own in run.label_fields.items()],
        "params": _pairs(run.params or {}, values),
        "inputs": [(number_of.get(name), values(value)) for name, value in run.inputs.items()],
        "faults": [(number_of.get(name), why) for name, why in scene.ending.faults.items()],
        "disturbances": _disturbances(scene),
        "brokenClaims": [c.text for c in (end and end.claims) or () if c.holds is False],
        "channel": {
            "name": run.channel.name or "radio",
            "detects": run.channel.collision_detection,
            "beep": values(True) if run.channel.beeps else None,
        },
        "edges": scene.edges,
        "edgeCount": scene.edge_count,
        "oneWay": scene.one_way,
        "points": scene.points,
        "spacing": scene.spacing,
        "located": len(run.positions),
        "roots": scene.roots,
        "obstacle": {
            "nodes": scene.obstacle,
            "mark": scene.obstacle_mark._asdict(),
            "fill": OBSTACLE_FILL,
        },
        "states": list(map(_flat, scene.spans)),
        "marks": [MARKS[state]._asdict() | {"band": BANDS.get(state)} for state in State],
        "outlined": [outlined(state)._asdict() for state in State],
        "stateNumbers": {state.name.lower(): state for state in State},
        "legend": sorted({*scene.states, *endings}, reverse=True),
        "style": {"root": ROOT._asdict(), "chain": CHAIN, "fewNodes": FEW_NODES},
        "colorings": list(
            {c.name: _coloring(c) for c in (*colorings, view.coloring) if c}.values()
        ),
        "trees": [(name, [heard[:3] for heard in scene.trees[name]]) for name in trees],
        "procedures": list(scene.procedures.items()),
        "columns": scene.columns,
        "rows": scene.rows,
        "jammed": scene.jammed,
        "rounds": [(round, _by_kind(scene, round, values)) for round in sorted(scene.events)],
        **_maps(scene),
        "values": values.listed,
        "stored": list(scene.values.items()),
        "jammedFrequencies": list(scene.jammed_frequencies.items()),
        "lastRound": scene.last_round,
        "ok": end and end.ok,
        "verdict": end and end.verdict,
        "incomplete": scene.ending.status()["incomplete_because"],
        "opening": {
            "round": opening.round if options.round is None else options.round,
            "node": None if opening.node is None else number_of[opening.node],
            "color": view.coloring.name if view.coloring else "",
            "tree": options.tree or "",
            "why": view.why,
            "timeline": options.timeline,
        },
    }


def _disturbances(scene: Scene) -> str:
    """The crashes, jammed rounds and late starts that the run was given, in words."""
    channel = scene.run.channel

    def of_nodes(rounds: dict[str, int]) -> str:
        return shorten(", ".join(f"node {v} in round {r:,}" for v, r in rounds.items()), 120)

    kinds = {
        "Crashes": of_nodes(channel.crashes),
        "Jammed": listed_rounds(channel.jammed) if channel.jammed else "",
        "Late starts": of_nodes(scene.late_starts),
    }
    return " ".join(f"{kind}: {text}." for kind, text in kinds.items() if text)


def _pairs(fields: dict[str, Any], values: _Values) -> list[tuple[str, int]]:
    return [(key, values(value)) for key, value in fields.items()]


def _flat(spans: Spans) -> int | list[int]:
    return spans[0][1] if len(spans) == 1 else list(chain.from_iterable(spans))


def _coloring(coloring: Coloring) -> dict[str, Any]:
    return coloring._asdict() | {"spans": list(map(_flat, coloring.spans))}


def _by_kind(scene: Scene, round: int, values: _Values) -> dict[str, list[Any]]:
    kinds = defaultdict(list)
    for event in scene.events[round]:
        details: list[Any] = []
        match event:
            case events.Transmit(message=value) | events.Output(value=value):
                details = [values(value)]
            case events.Receive() | events.Lost():
                details = [scene.number_of[event.sender]]
            case (
                events.Sleep(until=detail)
                | events.Tune(frequency=detail)
                | events.Fail(cause=detail)
            ):
                details = [detail]
            case events.Note():
                details = [values({"type": event.text, "fields": event.fields})]
        kinds[type(event).__name__.lower()].append([scene.number_of[event.node], *details])
    return kinds


def _maps(scene: Scene) -> dict[str, Any]:
    """Return the maps that a topology run gave, each once, and each node's map and
    its place on it.
    """
    given = {}
    for event in scene.all_of(events.Output):
        match _opened(scene, event.value):
            case {"fields": {"position": position, "neighborhoods": neighborhoods}}:
                given[scene.number_of[event.node]] = key_of(position), neighborhoods
    # An identifier is drawn where the node that bears it is, which makes a right map look right.
    points = {position: scene.points[node] for node, (position, _) in given.items()}
    maps: dict[str, tuple[int, dict[str, int], dict[str, Any]]] = {}
    places = []
    for node, (position, neighborhoods) in given.items():
        if (key := key_of(neighborhoods)) not in maps and len(maps) < _MOST_MAPS:
            maps[key] = len(maps), *_map(scene, neighborhoods, points)
        if key in maps:
            places.append((node, (maps[key][0], maps[key][1].get(position))))
    return {"maps": [drawn for *_, drawn in maps.values()], "mapPlaces": places}


def _map(
    scene: Scene, neighborhoods: Any, points: dict[str, Any]
) -> tuple[dict[str, int], dict[str, Any]]:
    numbers: dict[str, int] = {}
    edges = []
    listed = _opened(scene, neighborhoods)
    for entry in listed if isinstance(listed, list) else ():
        match _opened(scene, entry):
            case {"fields": {"identifier": identifier, "neighbors": neighbors}}:
                own, *others = (
                    numbers.setdefault(key_of(each), len(numbers))
                    for each in (identifier, *_opened(scene, neighbors))
                )
                edges += [(own, other) for other in others]
    known = {number: points[name] for name, number in numbers.items() if name in points}
    placed = place_all(len(numbers), edges, known)
    return numbers, {
        "names": [name.strip('"') for name in numbers],
        "edges": edges,
        "points": placed,
    }


def _opened(scene: Scene, value: Any) -> Any:
    return scene.values.get(value["ref"]) if isinstance(value, dict) and "ref" in value else value

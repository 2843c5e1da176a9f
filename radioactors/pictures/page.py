"""One HTML file, needing no network, that plays a trace."""

import html
import json
import re
from collections import defaultdict
from importlib.resources import files
from typing import Any

from radioactors.pictures.layout import lay_out
from radioactors.support.files import PathLike, check_outputs, write_whole
from radioactors.trace import events
from radioactors.trace.describe import describe
from radioactors.trace.reader import TraceFile
from radioactors.trace.summary import Ending

_SCRIPTS = ("run.js", "drawing.js", "panel.js", "controls.js")


class Page:
    """Shows itself in a notebook."""

    def __init__(self, text: str, trace: PathLike) -> None:
        self.html, self._trace = text, trace

    def save(self, path: PathLike) -> None:
        check_outputs(path, inputs=(self._trace,))
        write_whole(path, self.html.encode())

    def _repr_html_(self) -> str:
        return (
            '<iframe sandbox="allow-scripts" style="width:100%;height:640px;border:0" '
            f'title="A run of a radio network" srcdoc="{html.escape(self.html)}"></iframe>'
        )


def page_of_trace(trace: TraceFile) -> Page:
    viewer = files(__package__) / "viewer"
    parts = {
        "STYLE": (viewer / "style.css").read_text("utf-8"),
        "SCRIPT": "\n".join((viewer / name).read_text("utf-8") for name in _SCRIPTS),
        # With no "<" in it, no name or message can close the element that holds the data.
        "DATA": json.dumps(_data(trace), separators=(",", ":")).replace("<", "\\u003c"),
    }
    template = (viewer / "page.html").read_text("utf-8")
    return Page(re.sub(r"@@(\w+)@@", lambda match: parts[match[1]], template), trace.path)


def _data(trace: TraceFile) -> dict[str, Any]:
    """The run in the shape that run.js describes. Nodes and texts are numbered."""
    run, ending = trace.run, Ending()
    number_of = {name: number for number, name in enumerate(run.labels)}
    edges = [(number_of[one], number_of[other]) for one, other in run.edges]
    texts: dict[str, int] = {}
    rounds: dict[int, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))

    def text(value: str) -> int:
        return texts.setdefault(value, len(texts))

    for _, event in trace.events():
        ending.count(event)
        if isinstance(event, events.NodeEvent):
            details = [text(part) if isinstance(part, str) else part for part in _details(event)]
            if isinstance(event, events.Receive | events.Lost):
                details = [number_of[event.sender]]
            kind = type(event).__name__.lower()
            rounds[event.round][kind].append([number_of[event.node], *details])

    located = all(len(run.positions.get(name, ())) >= 2 for name in run.labels)
    points = [run.positions[name][:2] for name in run.labels] if located else None
    end = ending.end
    return {
        "algorithm": run.algorithm,
        "names": list(run.labels),
        "labels": list(run.labels.values()),
        "labelFields": [
            [bits, [[key, describe(value)] for key, value in fields.items()]]
            for bits, fields in run.label_fields.items()
        ],
        "inputs": [[number_of.get(name), describe(value)] for name, value in run.inputs.items()],
        "faults": [[number_of.get(name), why] for name, why in end.faults.items()] if end else [],
        "edges": edges,
        "points": points or lay_out(len(number_of), edges).round(3).tolist(),
        "located": located,
        "rounds": sorted(rounds.items()),
        "texts": list(texts),
        "lastRound": ending.rounds,
        "ok": end and end.ok,
        "verdict": end and end.verdict,
        "incomplete": ending.status()["incomplete_because"],
    }


def _details(event: events.NodeEvent) -> list[str | int]:
    match event:
        case events.Transmit():
            return [event.procedure, describe(event.message)]
        case events.Sleep():
            return [event.until]
        case events.Note():
            return [describe({"type": event.text, "fields": event.fields}, 400).removesuffix("()")]
        case events.Output():
            return [describe(event.value, 400)]
        case events.Fail():
            return [event.cause]
    return []

"""Reading a trace file line by line, up to its last whole line."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import Any

import msgspec

from radioactors.support.encodings import lines_of
from radioactors.support.errors import InputError, unknown
from radioactors.support.files import PathLike
from radioactors.trace.events import FORMAT, Event, Lost, NodeEvent, Receive, Run

_DECODE_ERRORS = (msgspec.DecodeError, RecursionError)

Nearby = Callable[[str], list[str]]


class TraceFile:
    """The header, which is kept, and the events, which are read afresh at each pass."""

    def __init__(self, path: PathLike) -> None:
        self.path = path
        self.run = self._read_header()

    def events(self) -> Iterator[tuple[int, Event]]:
        """Yield each event after the header, with the number of its line."""
        decode = msgspec.json.Decoder(Event).decode
        names = self.run.labels
        with closing(lines_of(self.path)) as lines:
            next(lines)
            for number, line in enumerate(lines, start=2):
                try:
                    event = decode(line)
                except _DECODE_ERRORS as error:
                    if not line.endswith("\n") or line.isspace():
                        continue  # the run was killed in the middle of its last line
                    raise InputError(f"{self.path}: line {number} is damaged: {error}") from None
                if isinstance(event, NodeEvent) and (
                    event.node not in names
                    or (isinstance(event, Receive | Lost) and event.sender not in names)
                ):
                    raise InputError(f"{self.path}: line {number} names a node that is not there")
                yield number, event

    def find(self, node: object) -> str:
        if str(node) not in self.run.labels:
            raise unknown("node", node, list(self.run.labels)[:10_000])
        return str(node)

    @property
    def edge_count(self) -> int:
        return math.comb(len(self.run.labels), 2) if self.run.clique else len(self.run.edges)

    def dormant_nodes(self) -> set[str]:
        """Return the nodes that are dormant when the run begins."""
        channel = self.run.channel
        first_rounds = channel.wake or {}
        return (
            {v for v in self.run.labels if first_rounds.get(v) != 1} if channel.dormant else set()
        )

    def neighbors(self) -> Nearby:
        """Return each node's neighbours, whatever the direction of the link."""
        return self._along([*self.run.edges, *(edge[::-1] for edge in self.run.edges)])

    def audiences(self) -> Nearby:
        """Return the nodes that each node has a link to."""
        links = self.run.links
        return self._along((u, v) for u, v, _ in links) if links else self.neighbors()

    def speakers(self) -> Nearby:
        """Return the nodes that have a link to each node."""
        links = self.run.links
        return self._along((v, u) for u, v, _ in links) if links else self.neighbors()

    def _along(self, links: Iterable[tuple[str, str]]) -> Nearby:
        if self.run.clique and not self.run.links:
            return lambda name: [other for other in self.run.labels if other != name]
        place = {name: number for number, name in enumerate(self.run.labels)}
        nearby: dict[str, list[str]] = {name: [] for name in place}
        for one, other in sorted(links, key=lambda link: place[link[1]]):
            nearby[one].append(other)
        return nearby.__getitem__

    def _read_header(self) -> Run:
        with closing(lines_of(self.path)) as lines:
            line = next(lines, "")
        try:
            first: Any = msgspec.json.decode(line)
        except _DECODE_ERRORS:
            first = {}
        if (
            not isinstance(first, dict)
            or first.get("event") != "run"
            or type(first.get("format")) is not int
        ):
            raise InputError(
                f"{self.path} is not a radioactors trace, or is cut off in its first line; "
                "record one with `radioactors run ... --trace FILE`"
            )
        if first["format"] > FORMAT:
            raise InputError(
                f"{self.path} has trace format {first['format']}, which is newer than the format "
                f"{FORMAT} that this release reads; upgrade radioactors"
            )
        try:
            run = msgspec.convert(first, Run)
        except msgspec.ValidationError as error:
            raise InputError(f"{self.path}: line 1 is damaged: {error}") from None
        links = [*run.edges, *(link[:2] for link in run.links or ())]
        if not run.labels or not all(end in run.labels for link in links for end in link):
            raise InputError(f"{self.path}: line 1 is damaged: a node has no label")
        return run

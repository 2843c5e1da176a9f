"""Reading a trace file line by line, up to its last whole line."""

import gzip
import zlib
from collections.abc import Generator, Iterator
from contextlib import closing
from typing import Any

import msgspec

from radioactors.support.errors import InputError, unknown
from radioactors.support.files import PathLike, explained
from radioactors.trace.events import FORMAT, Event, Lost, NodeEvent, Receive, Run

_DECODE_ERRORS = (msgspec.DecodeError, UnicodeDecodeError, RecursionError)


class TraceFile:
    """The header, which is kept, and the events, which are read afresh at each pass."""

    def __init__(self, path: PathLike) -> None:
        self.path = path
        self.run = self._read_header()

    def events(self) -> Iterator[tuple[int, Event]]:
        """Each event after the header, with the number of its line."""
        decode, names = msgspec.json.Decoder(Event).decode, self.run.labels
        with closing(self._lines()) as lines:
            next(lines)
            for number, line in enumerate(lines, start=2):
                try:
                    event = decode(line)
                except _DECODE_ERRORS as error:
                    if not line.endswith(b"\n") or line.isspace():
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

    def neighbors(self) -> dict[str, list[str]]:
        neighbors: dict[str, list[str]] = {name: [] for name in self.run.labels}
        for one, other in self.run.edges:
            neighbors[one].append(other)
            neighbors[other].append(one)
        return neighbors

    def _lines(self) -> Generator[bytes, None, None]:
        with explained("read", self.path), open(self.path, "rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            try:
                if stream.peek(1)[:1] == b"{":
                    yield from stream
            except EOFError:
                return  # gzip data that was never closed
            except (gzip.BadGzipFile, zlib.error) as error:
                raise InputError(f"{self.path}: the gzip data is damaged: {error}") from None

    def _read_header(self) -> Run:
        with closing(self._lines()) as lines:
            line = next(lines, b"")
        try:
            first: Any = msgspec.json.decode(line)
        except _DECODE_ERRORS:
            first = {}
        if first.get("event") != "run" or type(first.get("format")) is not int:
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
        if not run.labels or not all(end in run.labels for edge in run.edges for end in edge):
            raise InputError(f"{self.path}: line 1 is damaged: a node has no label")
        return run

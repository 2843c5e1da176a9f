"""Collections of networks: ``connected:N``, ``trees:N``, and many lines of graph6 or sparse6."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import IO, Any

from radioactors.networks import enumeration, specs
from radioactors.networks.graph import Adjacency, adjacency
from radioactors.networks.limits import enforce
from radioactors.readers.formats import graph6
from radioactors.readers.loading import NetworkSource, is_spec
from radioactors.readers.options import ReadOptions
from radioactors.readers.text import AlreadyRead
from radioactors.support.encodings import lines_in, lines_of
from radioactors.support.errors import InputError
from radioactors.support.files import explained


class Collection:
    """Networks as adjacency lists, made or read one at a time. It can be gone through once."""

    def __init__(self, name: str, members: Iterator[Adjacency], format: str = "") -> None:
        """A collection that a spec names has no `format`."""
        self.name = name
        self._members = members
        self.format = format

    def __iter__(self) -> Iterator[Adjacency]:
        return self._members


def as_collection(source: NetworkSource, options: ReadOptions) -> "Collection | NetworkSource":
    """Return the `Collection` that `source` stands for, or else a source for a single network.

    Looking into a pipe uses it up, so the caller must go on with what is returned.
    """
    if not isinstance(source, str | os.PathLike):
        return source
    if isinstance(source, str) and is_spec(source):
        return _of_spec(source) or source
    path = os.fspath(source)
    if options.format not in (None, "graph6", "sparse6"):
        return source
    if path == "-":
        return _of_pipe(path, sys.stdin.buffer, options) if sys.stdin else source
    if os.path.isfile(path):
        return _of_lines(path, lines_of(path), options, least=2) or source
    if not os.path.exists(path) or os.path.isdir(path):
        return source  # loading it will say what is wrong
    with explained("read", path):
        return _of_pipe(path, open(path, "rb"), options)


def _of_spec(spec: str) -> Collection | None:
    name, _, size = spec.lower().partition(":")
    if name not in specs.COLLECTIONS or not size:
        return None
    if not (size.isdecimal() and 0 < len(size) < 9 and int(size) > 0):
        raise InputError(f"{spec}: write {name}:N, for {specs.COLLECTIONS[name]}")
    members = enumeration.trees if name == "trees" else enumeration.connected_graphs
    return Collection(spec, members(int(size)))


def _of_pipe(name: str, pipe: IO[bytes], options: ReadOptions) -> Collection | AlreadyRead:
    recorded = _Recorded(pipe)
    lines = lines_in(io.BufferedReader(recorded), name)
    if found := _of_lines("standard input" if name == "-" else name, lines, options, least=1):
        recorded.data = None  # a collection may be endless
        return found
    whole = AlreadyRead(name)
    whole.data = bytes(recorded.data or b"") + pipe.read(options.limits.bytes + 1)
    enforce(options.limits, bytes=len(whole.data))
    return whole


class _Recorded(io.RawIOBase):
    """A pipe that remembers what was read from it, in case that turns out to be one network."""

    def __init__(self, pipe: Any) -> None:
        self._pipe = pipe
        self.data: bytearray | None = bytearray()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        chunk = self._pipe.read1(len(buffer))
        buffer[: len(chunk)] = chunk
        if self.data is not None:
            self.data += chunk
        return len(chunk)


def _of_lines(
    name: str, lines: Iterable[str], options: ReadOptions, least: int
) -> Collection | None:
    """Return a collection, if there are at least so many lines of data and the
    first is one graph.
    """
    data = graph6.data_lines(islice(enumerate(lines, start=1), options.skip_lines, None))
    head = list(islice(data, least))
    if len(head) < least or not graph6.is_one_graph(head[0][1]):
        return None
    format = "sparse6" if ":" in head[0][1] else "graph6"
    return Collection(name, _parsed(name, chain(head, data), options), format)


def _parsed(
    name: str, lines: Iterable[tuple[int, str]], options: ReadOptions
) -> Iterator[Adjacency]:
    try:
        for number, line in lines:
            if graph := graph6.parse(line, number, options.limits):
                yield adjacency(len(graph), ((u, v) for u, v in graph.edges() if u != v))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None

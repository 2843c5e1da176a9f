"""Collections of networks: ``connected:N``, ``trees:N``, and many lines of graph6 or sparse6."""

import os
import sys
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import IO

from radioactors.networks import enumeration, specs
from radioactors.networks.graph import Adjacency, adjacency
from radioactors.networks.limits import enforce
from radioactors.readers.formats import graph6
from radioactors.readers.loading import NetworkSource, is_spec
from radioactors.readers.options import ReadOptions
from radioactors.readers.text import AlreadyRead
from radioactors.support.encodings import lines_of
from radioactors.support.errors import InputError
from radioactors.support.files import explained


class Collection:
    """Networks as adjacency lists, made or read one at a time. It can be gone through once."""

    def __init__(self, name: str, members: Iterator[Adjacency]) -> None:
        self.name, self._members = name, members

    def __iter__(self) -> Iterator[Adjacency]:
        return self._members


def as_collection(source: NetworkSource, options: ReadOptions) -> "Collection | NetworkSource":
    """The `Collection` that `source` stands for, or else a source for a single network.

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
        head = list(islice(filter(str.strip, lines_of(path)), 2))
        is_collection = head[1:] and graph6.is_one_graph(head[0].strip())
        return Collection(path, _parsed(path, lines_of(path), options)) if is_collection else source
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
    first = pipe.readline(options.limits.bytes)
    if graph6.is_one_graph(first.decode("utf-8-sig", "replace").strip()):
        lines = (line.decode("utf-8-sig", "replace") for line in chain([first], pipe))
        name = "standard input" if name == "-" else name
        return Collection(name, _parsed(name, lines, options))
    whole = AlreadyRead(name)
    whole.data = first + pipe.read(options.limits.bytes + 1)
    enforce(options.limits, bytes=len(whole.data))
    return whole


def _parsed(name: str, lines: Iterable[str], options: ReadOptions) -> Iterator[Adjacency]:
    try:
        for number, line in enumerate(map(str.strip, lines), start=1):
            if line and (graph := graph6.parse(line, number, options.limits)):
                yield adjacency(len(graph), ((u, v) for u, v in graph.edges() if u != v))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None

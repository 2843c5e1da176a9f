"""graph6 and sparse6. NetworkX parses them, once the size has been checked."""

import math
import re
from collections.abc import Callable, Iterable, Iterator

import networkx as nx

from radioactors.networks.graph import Graph
from radioactors.networks.limits import Limits, enforce
from radioactors.networks.specs import TAKEN_BY
from radioactors.readers.builder import Builder
from radioactors.readers.text import Text
from radioactors.support.errors import InputError

_GRAPH = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)([?-~]+)")
# These go to standard error, so `2>&1` may put one in the middle of a line of data.
_REMARK = re.compile(r">[AZ] .*")


def read(text: Text, builder: Builder) -> None:
    builder.directed = False
    (number, first), *others = list(data_lines(text.lines())) or [(1, "")]
    graph = parse(first, number, builder.limits)
    if others:
        parse(others[0][1], others[0][0], builder.limits)  # which names a cause, if there is one
        raise InputError(f"the file holds {len(others) + 1} graphs; {TAKEN_BY}")
    for node in graph:
        builder.node(str(node))
    for source, target in graph.edges():
        builder.link(str(source), str(target))


def data_lines(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Drop blank lines, comments, and the lines that nauty's programs write about themselves."""
    for number, line in lines:
        if (data := _REMARK.sub("", line).strip()) and not data.startswith("#"):
            yield number, data


def similar_format(line: str) -> str:
    """If the line only looks like graph6, say what its format is and how to convert it."""
    data, *rest = line.removeprefix(">>digraph6<<").split(None, 1) or [""]
    if data.startswith("&") and re.fullmatch("[?-~]+", data[1:]):
        size, prefix = _size(data[1:])
        if len(data) - 1 == prefix + -(-(size**2) // 6):
            return "digraph6, which is not read; nauty's `underlyingg` makes graph6 of it"
    if re.fullmatch(";[?-~]*", data):
        return "incremental sparse6, which is not read; nauty's `copyg -s` makes sparse6 of it"
    if rest and is_one_graph(data) and re.fullmatch(r"[-+\d.e\s]+", rest[0]):
        return "graph6 with a number after each graph; keep the graphs alone, as by `cut -d' ' -f1`"
    return ""


def parse(line: str, number: int, limits: Limits) -> Graph:
    match = _GRAPH.fullmatch(line)
    if not match or not is_one_graph(line):
        if what := similar_format(line):
            raise InputError(f"line {number}: this is {what}")
        raise InputError(f"line {number}: this graph6 or sparse6 is damaged or cut short")
    sparse, data = match.groups()
    enforce(limits, nodes=_size(data)[0])
    if not sparse:
        enforce(limits, edges=sum((byte - 63).bit_count() for byte in data.encode()) - 36)
    decode: Callable[..., Graph] = nx.from_sparse6_bytes if sparse else nx.from_graph6_bytes
    try:
        return decode((sparse + data).encode())
    except (nx.NetworkXError, IndexError):
        raise InputError(f"line {number}: this sparse6 is damaged or cut short") from None


def is_one_graph(line: str) -> bool:
    match = _GRAPH.fullmatch(line)
    return bool(match and (match[1] or is_whole_graph6(match[2])))


def is_whole_graph6(data: str) -> bool:
    """Return whether `data` has the right alphabet, and the length that its first
    bytes call for.
    """
    if not re.fullmatch("[?-~]+", data):
        return False
    size, prefix = _size(data)
    return len(data) == prefix + -(-math.comb(size, 2) // 6)


def _size(data: str) -> tuple[int, int]:
    """Return the number of nodes, and the number of bytes that state it."""
    start, stop = (2, 8) if data.startswith("~~") else (1, 4) if data.startswith("~") else (0, 1)
    size = 0
    for character in data[start:stop]:
        size = 64 * size + ord(character) - 63
    return size, stop

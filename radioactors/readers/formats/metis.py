"""METIS: ``n m [fmt [ncon]]``, and then line k lists the neighbours of node k, from 1.

The three digits of `fmt` say whether a line begins with the node's size, whether its `ncon` weights
follow, and whether each neighbour is followed by the edge's weight. A blank line is a lone node.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import dropwhile

from radioactors.readers.builder import Builder
from radioactors.readers.formats.lines import Line, declare_nodes
from radioactors.readers.text import Text
from radioactors.support.display import counted
from radioactors.support.errors import InputError

_COUNTS = re.compile(r"\d+ \d+(?: [01]{1,3}(?: \d+)?)?", re.ASCII)
_OR_ELSE = "as METIS requires; if this is a list of edges, pass --format edgelist"


def read(text: Text, builder: Builder) -> None:
    counts, lines = _split(text.lines())
    size = counts.count_at(0)
    promised = counts.count_at(1)
    declare_nodes(size, builder)
    builder.directed = False
    builder.mirrored = True
    node = 0
    for node, line in enumerate(lines, start=1):
        if node > size and line.words:
            nodes = counted(size, "node")
            line.refuse(f"there are more lines than the {nodes}, one for each, {_OR_ELSE}")
        for neighbor, values in _neighbors(line, counts) if line.words else ():
            builder.link(str(node), neighbor, values)
    for start, end in builder.arcs:
        if (end, start) not in builder.arcs:
            cause = "the file is cut short, or " if node < size else ""
            raise InputError(f"{cause}node {end + 1} does not list {start + 1} in turn, {_OR_ELSE}")
    listed = len(builder.arcs) + builder.repeats
    if promised not in (listed // 2, listed // 2 + builder.loops, listed):
        counts.refuse(f"it promises {counted(promised, 'edge')}, but the file has {listed // 2}")


def resembles(head: str, named_so: bool) -> bool:
    """Return whether the text looks like METIS: its lines must list each other as neighbours.

    If all lines have the same length, as a table's do, they must also match the counts.
    """
    try:
        counts, below = _split(enumerate(head.rstrip().split("\n")))
        lines = list(below)
        arcs = {
            (node, int(neighbor))
            for node, line in enumerate(lines, start=1)
            for neighbor, _ in (_neighbors(line, counts) if line.words else ())
        }
        size = counts.count_at(0)
        promised = counts.count_at(1)
    except InputError:
        return False
    within = [(start, end) for start, end in arcs if end <= len(lines)]
    answered = sum(start != end and (end, start) in arcs for start, end in within)
    if len(lines) > size or not answered or answered < 0.7 * len(within):
        return False
    is_ragged = len({len(line.words) for line in lines}) > 1
    return named_so or is_ragged or len(lines) > 20 or answered == len(arcs) == 2 * promised


def _split(numbered: Iterable[tuple[int, str]]) -> tuple[Line, Iterator[Line]]:
    lines = (Line(n, line.split()) for n, line in numbered if line.lstrip()[:1] not in ("%", "#"))
    rest = dropwhile(lambda line: not line.words, lines)
    counts = next(rest, Line(1, []))
    if not _COUNTS.fullmatch(" ".join(counts.words)):
        counts.refuse("a METIS file begins with the counts of its nodes and edges")
    return counts, rest


def _neighbors(line: Line, counts: Line) -> Iterator[tuple[str, dict[str, str]]]:
    has_size, has_weights, is_weighted = map(int, "".join(counts.words[2:3]).zfill(3))
    first = has_size + has_weights * (counts.count_at(3) if counts.words[3:] else 1)
    if (len(line.words) - first) % (1 + is_weighted):
        line.refuse("a neighbour lacks its weight")
    for place in range(first, len(line.words), 1 + is_weighted):
        yield (
            line.node_at(place, counts.count_at(0)),
            line.weight_at(place + 1) if is_weighted else {},
        )

"""GML: keys, each followed by a value or by a list in brackets."""

import html
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from radioactors.networks.limits import Limits, enforce
from radioactors.readers.builder import Builder, names_for
from radioactors.readers.text import Text, line_at
from radioactors.support.errors import InputError

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')


class _Block(NamedTuple):
    """A list in brackets: the keys that lead to it, its offset, and its plain fields."""

    path: tuple[str, ...]
    offset: int
    fields: dict[str, str]


def read(source: Text, builder: Builder) -> None:
    text = source.whole()
    nodes: dict[str, dict[str, str]] = {}
    edges: dict[tuple[tuple[str, str], ...], _Block] = {}
    times: Counter[object] = Counter()
    graphs = 0
    for block in _blocks(text, builder.limits):
        if block.path == ("graph", "node"):
            if block.fields.get("id") in nodes or "id" not in block.fields:
                _refuse(text, block.offset, "a node has no id, or one that is taken")
            nodes[block.fields["id"]] = block.fields
        elif block.path == ("graph", "edge"):
            record = tuple(block.fields.items())
            edges.setdefault(record, block)
            times[record] += 1
        elif block.path == ("graph",):
            builder.directed = block.fields.get("directed") == "1"
            graphs += 1
            if graphs > 1:
                _refuse(text, block.offset, "a second graph begins; keep one graph in a file")

    names = names_for({key: fields.get("label") for key, fields in nodes.items()}, builder)
    for key, fields in nodes.items():
        builder.node(names[key])
        builder.place_by(names[key], fields)
    for record, (_, offset, fields) in edges.items():
        for end in ("source", "target"):
            if fields.get(end) not in names:
                _refuse(text, offset, f"an edge's {end} is missing, or is no node's id")
        builder.link(names[fields["source"]], names[fields["target"]], fields, times[record])


def _blocks(text: str, limits: Limits) -> Iterator[_Block]:
    """Yield each bracketed list as it closes. A node gets the coordinates in its `graphics`."""
    stack = [_Block((), 0, {})]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if token == "]" and key is None and len(stack) > 1:
            block = stack.pop()
            if block.path[-1] == "graphics":
                stack[-1].fields.update({k: v for k, v in block.fields.items() if k in ("x", "y")})
            yield block
        elif token == "]" or (key is None and not (token[0].isalpha() or token[0] == "_")):
            _refuse(text, match.start(), f"unexpected {token[:20]!r} in GML")
        elif key is None:
            key = token.lower()
        elif token == "[":
            enforce(limits, nesting=len(stack))
            stack.append(_Block((*stack[-1].path, key), match.start(), {}))
            key = None
        else:
            stack[-1].fields[key] = html.unescape(token[1:-1]) if token[0] == '"' else token
            key = None
    if len(stack) > 1:
        _refuse(text, stack[-1].offset, "this bracket is never closed; the file is cut short")


def _refuse(text: str, offset: int, cause: str) -> NoReturn:
    raise InputError(f"line {line_at(text, offset)}: {cause}")

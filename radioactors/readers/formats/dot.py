"""Graphviz DOT: statements, chains of edges, subgraphs as ends, ports and attributes."""

import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple, NoReturn

from radioactors.networks.limits import enforce
from radioactors.readers.builder import Builder
from radioactors.readers.text import Text, line_at
from radioactors.support.errors import InputError

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//[^\n]*|\#[^\n]*|/\*.*?(?:\*/|\Z))
    |"(?P<quoted>(?:[^"\\]++|\\.)*+)"
    |(?P<mark>--|->)
    |(?P<word>-?(?:[\w.]|[^\x00-\x7f\s])+)
    |(?P<other>.)""",
    re.VERBOSE | re.DOTALL,
)
_ANGLES = re.compile("[<>]")
_KEYWORDS = frozenset(("strict", "graph", "digraph", "subgraph", "node", "edge"))


class _Token(NamedTuple):
    """A token of the DOT language, with its offset in the text."""

    kind: str
    """"name", "end", or else the keyword or mark itself."""
    text: str
    offset: int


def read(text: Text, builder: Builder) -> None:
    _Parser(text.whole(), builder).graph()


def _tokens(text: str) -> Iterator[_Token]:
    offset = 0
    while match := _TOKEN.match(text, offset):
        word = match[0]
        end = match.end()
        if match.lastgroup == "quoted":
            yield _Token("name", match["quoted"].replace("\\\n", "").replace('\\"', '"'), offset)
        elif match.lastgroup == "word":
            yield _Token(word.lower() if word.lower() in _KEYWORDS else "name", word, offset)
        elif word == "<":
            end = _end_of_html(text, offset)
            yield _Token("name", text[offset + 1 : end - 1], offset)
        elif match.lastgroup != "skip":
            yield _Token(word, word, offset)
        offset = end
    yield _Token("end", "", len(text))


def _end_of_html(text: str, start: int) -> int:
    depth = 0
    for angle in _ANGLES.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    return len(text)


class _Parser:
    """A recursive-descent parser for DOT, which recurses once for each nested subgraph."""

    def __init__(self, text: str, builder: Builder) -> None:
        self._text = text
        self._builder = builder
        self._tokens = _tokens(text)
        self._next = next(self._tokens)

    def graph(self) -> None:
        self._accept("strict")
        self._builder.directed = self._expect("graph", "digraph").kind == "digraph"
        self._accept("name")
        self._block(depth=1)
        self._accept(";")
        if self._next.kind != "end":
            self._refuse("the end of the file, which must hold one graph,")

    def _block(self, depth: int) -> list[str]:
        """Read from brace to brace, and return the nodes between them."""
        enforce(self._builder.limits, nesting=depth)
        self._expect("{")
        members: dict[str, None] = {}
        while not self._accept("}"):
            if self._accept("graph", "node", "edge"):
                self._attributes()
            elif not self._accept(";"):
                members.update(dict.fromkeys(self._statement(depth)))
        return list(members)

    def _statement(self, depth: int) -> list[str]:
        chain = [self._end(depth)]
        while self._accept("--", "->"):
            chain.append(self._end(depth))
        attributes = self._attributes()
        for sources, targets in pairwise(chain):
            enforce(self._builder.limits, edges=len(sources) * len(targets))
            for source, target in product(sources, targets):
                self._builder.link(source, target, attributes)
        if len(chain) == 1 and (position := attributes.get("pos")):
            for member in chain[0]:
                self._builder.place(member, position.rstrip("!").split(","))
        return [member for end in chain for member in end]

    def _end(self, depth: int) -> list[str]:
        """Parse an end of an edge: a subgraph or a list of nodes.

        ``name = value`` gives no nodes.
        """
        if self._accept("subgraph"):
            self._accept("name")
            return self._block(depth + 1)
        if self._next.kind == "{":
            return self._block(depth + 1)
        names: list[str] = []
        while not names or self._accept(","):
            names.append(self._name())
            if self._accept("="):
                self._name()
                return []
            while self._accept(":"):
                self._name()
            self._builder.node(names[-1])
        return names

    def _attributes(self) -> dict[str, str]:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._name()
                attributes[key] = self._name() if self._accept("=") else ""
                self._accept(",", ";")
        return attributes

    def _name(self) -> str:
        name = self._expect("name").text
        while self._accept("+"):
            name += self._expect("name").text
        return name

    def _accept(self, *kinds: str) -> _Token | None:
        token = self._next
        if token.kind not in kinds:
            return None
        self._next = next(self._tokens)
        return token

    def _expect(self, *kinds: str) -> _Token:
        return self._accept(*kinds) or self._refuse(" or ".join(kinds))

    def _refuse(self, expected: str) -> NoReturn:
        found = "the file is cut short" if self._next.kind == "end" else repr(self._next.text[:20])
        line = line_at(self._text, self._next.offset)
        raise InputError(f"line {line}: expected {expected} in DOT, but found: {found}")

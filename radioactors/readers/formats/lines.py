"""What the formats with one record a line, and nodes numbered from 1, have in common."""

import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from radioactors.networks.limits import enforce
from radioactors.readers.builder import Builder
from radioactors.readers.text import Text
from radioactors.support.errors import InputError

_WORD = re.compile(r'"([^"]*)"|(\S+)')


class Line(NamedTuple):
    """A numbered line of a file, split into words."""

    number: int
    words: list[str]

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"line {self.number}: {cause}")

    def count_at(self, place: int) -> int:
        word = self.words[place] if place < len(self.words) else ""
        if not (word.isascii() and word.isdigit() and len(word) < 30):
            self.refuse(
                f"expected a whole number, but found {word[:30] or 'the end of the line'!r}"
            )
        return int(word)

    def node_at(self, place: int, size: int) -> str:
        node = self.count_at(place)
        if not 1 <= node <= size:
            self.refuse(f"node {node} is not among the declared nodes, 1 to {size}")
        return str(node)

    def weight_at(self, place: int) -> dict[str, str]:
        """Return the link's weight, if the line goes on to give one."""
        return {"weight": self.words[place]} if place < len(self.words) else {}

    def is_zero_from(self, place: int, stop: int | None = None) -> bool:
        """Return whether there are values from `place` on, and all are zero."""
        try:
            values = [float(word.replace(",", ".")) for word in self.words[place:stop]]
        except ValueError:
            self.refuse("expected only numbers")
        return bool(values) and not any(values)


def lines_of(text: Text, comments: tuple[str, ...]) -> Iterator[Line]:
    for number, line in text.lines():
        if (line := line.strip()) and not line.startswith(comments):
            quoted = '"' in line
            yield Line(number, [a or b for a, b in _WORD.findall(line)] if quoted else line.split())


def declare_nodes(size: int, builder: Builder) -> None:
    enforce(builder.limits, nodes=size)
    for node in range(1, size + 1):
        builder.node(str(node))

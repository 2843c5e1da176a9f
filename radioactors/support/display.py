"""Plain text for people. Names and messages come from outside, and must stay text."""

import html
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any

_SPELLED_OUT = {"Δ": "Delta", "·": "*", "²": "^2", "−": "-", "×": "x", "⁻": "^-", "≥": ">="}


def printable(text: str) -> str:
    """Put `text` on one line, with escape codes and other invisible characters spelled out."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def for_terminal(text: str) -> str:
    """Make `text` fit the encoding of standard output. On Windows a pipe has a narrow code page."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    if text.isascii():
        return text
    return "".join(
        char if char.encode(encoding, "ignore") else _SPELLED_OUT.get(char) or ascii(char)[1:-1]
        for char in text
    )


def encodable(text: str) -> str:
    """Rid `text` of the lone surrogates that UTF-8 cannot hold."""
    return text if text.isascii() else text.encode("utf-8", "backslashreplace").decode()


def counted(count: int, noun: str) -> str:
    """Write a number with its noun, in the singular or the plural.

    >>> counted(1, "run"), counted(3000, "run")
    ('1 run', '3,000 runs')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def networks_of(sizes: Collection[int]) -> str:
    """Say how many networks there are, and how large, from the number of nodes of each.

    >>> networks_of([4, 9, 4])
    '3 networks of 4 to 9 nodes'
    """
    least = f"{min(sizes):,} to " if min(sizes) < max(sizes) else ""
    return f"{counted(len(sizes), 'network')} of {least}{counted(max(sizes), 'node')}"


def pairs(values: Mapping[Any, Any]) -> str:
    """Write a value for each node, on one line.

    >>> pairs({0: "01", 1: ""})
    "0: 01, 1: ''"
    """
    return ", ".join(f"{node}: {value or repr(value)}" for node, value in values.items())


def shorten(text: str, width: int = 120) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def table(rows: Iterable[Sequence[object]], indent: str = "") -> str:
    """Align the rows in columns. A column that holds a number is aligned to the right."""
    rows = list(rows)
    texts = [[for_terminal(cell(value)) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    numeric = [any(map(_is_number, column)) for column in zip(*rows, strict=True)]
    lines = (
        "  ".join(
            text.rjust(width) if right else text.ljust(width)
            for text, width, right in zip(row, widths, numeric, strict=True)
        )
        for row in texts
    )
    return "\n".join(indent + line.rstrip() for line in lines)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def cell(value: object) -> str:
    if _is_number(value):
        return f"{value:,}" if isinstance(value, int) else f"{value:g}"
    return "" if value is None else printable(str(value))


class Summarised:
    """A base for results that show as a headline above a table, in a terminal or a notebook."""

    def __str__(self) -> str:
        lines = [self._plain_headline(), table(self._details(), indent="  ")]
        return "\n".join([*lines, *map(for_terminal, self._remarks())])

    def _repr_html_(self) -> str:
        def element(tag: str, text: str) -> str:
            return f'<{tag} style="text-align:left">{html.escape(text)}</{tag}>'

        rows = "".join(
            f"<tr>{element('th', name)}{''.join(element('td', value) for value in values)}</tr>"
            for name, *values in self._details()
        )
        remarks = "".join(element("p", remark) for remark in self._remarks())
        return f"<p>{element('strong', self._headline())}</p><table>{rows}</table>{remarks}"

    def _plain_headline(self) -> str:
        return for_terminal(printable(self._headline()))

    def _headline(self) -> str:
        raise NotImplementedError

    def _details(self) -> list[tuple[str, ...]]:
        raise NotImplementedError

    def _remarks(self) -> list[str]:
        return []


def listed_rounds(rounds: Iterable[int]) -> str:
    """Name some rounds, with three or more in a row as a range.

    >>> listed_rounds([3]), listed_rounds([12, 3, 4, 10, 11])
    ('round 3', 'rounds 3, 4, 10-12')
    """
    ordered = sorted(rounds)
    parts: list[str] = []
    for _, group in groupby(enumerate(ordered), key=lambda pair: pair[1] - pair[0]):
        row = [round for _, round in group]
        parts += [f"{row[0]}-{row[-1]}"] if len(row) > 2 else map(str, row)
    return f"{'round' if len(ordered) == 1 else 'rounds'} {shorten(', '.join(parts), 120)}"

"""Plain text for people. Names and messages come from outside, and must stay text."""

import sys
from collections.abc import Iterable, Sequence

_SPELLED_OUT = {"Δ": "Delta", "·": "*", "²": "^2", "−": "-", "×": "x", "⁻": "^-", "≥": ">="}


def printable(text: str) -> str:
    """`text` on one line, with escape codes and other invisible characters spelled out."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def for_terminal(text: str) -> str:
    """`text` as standard output can hold it. On Windows a pipe has a narrow code page."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    if text.isascii():
        return text
    return "".join(
        char if char.encode(encoding, "ignore") else _SPELLED_OUT.get(char) or ascii(char)[1:-1]
        for char in text
    )


def encodable(text: str) -> str:
    """`text` without the lone surrogates that UTF-8 cannot hold."""
    return text if text.isascii() else text.encode("utf-8", "backslashreplace").decode()


def shorten(text: str, width: int = 120) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def table(rows: Iterable[Sequence[object]], indent: str = "") -> str:
    """Aligned columns. A column that holds a number is set to the right."""
    rows = list(rows)
    texts = [[_cell(value) for value in row] for row in rows]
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


def _cell(value: object) -> str:
    if _is_number(value):
        return f"{value:,}" if isinstance(value, int) else f"{value:g}"
    return "" if value is None else printable(str(value))

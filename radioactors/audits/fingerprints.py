"""Comparing values across processes, by digests of their content."""

import hashlib
import reprlib
from collections.abc import Iterator
from enum import Enum
from typing import Any

from radioactors.support.introspection import attributes_of


class Fingerprints:
    """Makes digests that are equal only for equal content and types, each shared tuple once."""

    def __init__(self) -> None:
        # Each entry keeps its value alive, so that the id cannot pass to another object.
        self._known: dict[int, tuple[object, bytes]] = {}
        self._enclosing: set[int] = set()

    def of(self, value: object) -> bytes:
        try:
            return self._digest(value)
        except RecursionError:
            self._enclosing.clear()
            for part in tuples_bottom_up(value):
                self._digest(part)
            return self._digest(value)

    def remember(self, value: object, digest: bytes) -> None:
        self._known[id(value)] = (value, digest)

    def _digest(self, value: Any) -> bytes:
        if known := self._known.get(id(value)):
            return known[1]
        if isinstance(value, tuple):
            self.remember(value, _hash(value, list(map(self._digest, value))))
            return self._known[id(value)][1]
        if isinstance(value, int):
            return _hash(value, [hex(value).encode()])
        if value is None or isinstance(value, str | bytes | float | Enum):
            return _hash(value, [ascii(value).encode()])
        if id(value) in self._enclosing:
            return b"a cycle"
        self._enclosing.add(id(value))
        if isinstance(value, list):
            parts = list(map(self._digest, value))
        elif isinstance(value, set | frozenset):
            parts = sorted(map(self._digest, value))
        else:
            fields = value if isinstance(value, dict) else attributes_of(value)
            parts = sorted(self._digest(key) + self._digest(item) for key, item in fields.items())
        self._enclosing.remove(id(value))
        return _hash(value, parts)


def _hash(value: object, parts: list[bytes]) -> bytes:
    content = b"".join([type(value).__name__.encode(), b":", *parts])
    return hashlib.blake2b(content, digest_size=16).digest()


def tuples_bottom_up(value: object) -> Iterator[tuple[Any, ...]]:
    """The tuples within tuples and lists, each after those inside it, without recursion."""
    seen: set[int] = set()
    pending = [(value, False)]
    while pending:
        part, opened = pending.pop()
        if opened and isinstance(part, tuple):
            yield part
        elif isinstance(part, tuple | list) and not opened and id(part) not in seen:
            seen.add(id(part))
            pending += [(part, True), *((item, False) for item in part)]


def brief(value: Any, depth: int = 2) -> str:
    """A short `repr`, in time that does not grow with the value."""
    if not isinstance(value, tuple):
        return "a very large number" if type(value) is int and value >> 999 > 0 else _plain(value)
    items = [brief(item, depth - 1) for item in value[:6]] if depth else []
    if names := getattr(value, "_fields", None):
        items = [f"{name}={item}" for name, item in zip(names, items, strict=False)]
    more = ["..."] if len(items) < len(value) else []
    return f"{type(value).__name__ if names else ''}({', '.join(items + more)})"


_repr = reprlib.Repr()
_repr.maxstring = _repr.maxother = 60
_plain = _repr.repr

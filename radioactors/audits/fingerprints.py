"""Comparing values across processes, by digests of their content."""

import hashlib
import reprlib
from collections.abc import Iterable, Iterator, MappingView
from enum import Enum
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any, cast

from radioactors.workers.user_code import is_users


class Fingerprints:
    """Makes digests that are equal only for equal content and types.

    The digests of tuples are cached, so a tuple that many messages share is hashed once.
    """

    def __init__(self) -> None:
        # Each entry keeps its value alive, so that the id cannot pass to another object.
        self._known: dict[int, tuple[object, bytes]] = {}
        self._enclosing: set[int] = set()
        self.incomparable: set[str] = set()
        """The types that were met whose content cannot be read. Their digests prove nothing."""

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
        if isinstance(value, tuple) and not hasattr(value, "__dict__"):
            self.remember(value, _hash(value, list(map(self._digest, value))))
            return self._known[id(value)][1]
        if type(value) in (int, bool):
            return _hash(value, [hex(value).encode()])
        if value is None or type(value) in (str, bytes, float) or isinstance(value, Enum):
            return _hash(value, [ascii(value).encode()])
        if id(value) in self._enclosing:
            return b"a cycle"
        self._enclosing.add(id(value))
        if type(value) in (set, frozenset):
            parts = sorted(map(self._digest, value))
        elif type(value) is dict:
            parts = sorted(self._digest(key) + self._digest(item) for key, item in value.items())
        else:
            try:
                content = _content_of(value)
            except Exception:
                self.incomparable.add(type(value).__name__)
                content = []
            parts = list(map(self._digest, content))
        self._enclosing.remove(id(value))
        return _hash(value, parts)


def _content_of(value: Any) -> list[Any]:
    """All that a check could learn from `value`. It raises if that is hidden, as in a generator."""
    if type(value) is list or isinstance(value, MappingView):
        return list(cast("Iterable[Any]", value))
    if isinstance(value, type | ModuleType):
        return [value.__name__]
    if isinstance(value, MappingProxyType):
        return [dict(value)]
    if isinstance(value, CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if isinstance(value, FunctionType):  # its answer may come from any variable that it names
        names = value.__code__.co_names if is_users(value) else ()
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        return [value.__code__, value.__defaults__, cells, list(map(value.__globals__.get, names))]
    if hasattr(value, "tolist"):  # an array
        return [value.tolist()]
    # What pickle would store: a name, or else a call, a state, and iterators over any items.
    if isinstance(reduced := value.__reduce_ex__(4), str):
        return [reduced]
    _, arguments, state, items, pairs = (*reduced, None, None, None)[:5]
    is_a_set = isinstance(value, set | frozenset)  # whose items come in no fixed order
    return [set(value) if is_a_set else arguments, state, list(items or ()), dict(pairs or ())]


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
_repr.maxstring = 60
_repr.maxother = 60
_plain = _repr.repr

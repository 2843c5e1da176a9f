"""Messages, outputs and notes as JSON, with each large value stored once."""

import hashlib
import math
from collections.abc import Callable, Iterable
from enum import Enum
from numbers import Integral, Real
from typing import Any

import msgspec

from radioactors.model.memo import IdentityMemo
from radioactors.support.display import encodable
from radioactors.support.introspection import attributes_of

_LARGE = 256  # characters of JSON, roughly
_REFERENCE_WEIGHT = 32
_MAX_DEPTH = 24  # what lies deeper is stored as a value of its own
_EXACT_INTEGERS = 2**53  # jq and JavaScript round larger ones, and pandas refuses them

Encoded = tuple[Any, int]
"""A JSON value, and about how long it is."""


class ValueEncoder:
    """Encodes the values of one trace. Large ones go to `store`, and are referred to."""

    def __init__(self, store: Callable[[int, Any], None]) -> None:
        self._store = store
        self._count = 0
        self._by_identity = IdentityMemo[dict[str, Any]](budget=20_000_000)
        self._by_content: dict[bytes, dict[str, Any]] = {}
        self._deferred: list[tuple[int, object]] = []
        self._enclosing: set[int] = set()

    def encode(self, value: object) -> Any:
        """Return the JSON form.

        A record such as a NamedTuple always shows its own type and fields.
        """
        if type(value) is int and -_EXACT_INTEGERS < value < _EXACT_INTEGERS:
            return value
        self._by_identity.next_job()
        encoded = self._encode(value, depth=0)[0]
        while self._deferred:
            number, deep_value = self._deferred.pop()
            self._store(number, self._inline(deep_value, depth=1)[0])
        return encoded

    def _encode(self, value: object, depth: int) -> Encoded:
        if known := self._by_identity.entries.get(id(value)):
            return known[1], _REFERENCE_WEIGHT
        if id(value) in self._enclosing:
            return {"cycle": type(value).__name__}, _REFERENCE_WEIGHT
        if depth > _MAX_DEPTH:
            reference = self._new_reference("nested deeply")
            self._deferred.append((reference["ref"], value))
            self._by_identity.remember(value, reference, _LARGE)
            return reference, _REFERENCE_WEIGHT

        encoded, weight = self._inline(value, depth)
        if weight < _LARGE or (depth == 0 and isinstance(encoded, dict) and "fields" in encoded):
            return encoded, weight
        digest = hashlib.blake2b(msgspec.json.encode(encoded), digest_size=16).digest()
        if digest not in self._by_content:
            self._by_content[digest] = self._new_reference(_about(value))
            self._store(self._count, encoded)
        if isinstance(value, tuple | str | bytes | int):
            self._by_identity.remember(value, self._by_content[digest], weight)
        return self._by_content[digest], _REFERENCE_WEIGHT

    def _new_reference(self, about: str) -> dict[str, Any]:
        self._count += 1
        return {"ref": self._count, "about": about}

    def _items(self, values: Iterable[Any], depth: int) -> tuple[list[Any], int]:
        items = []
        weight = 2
        for value in values:
            kind = type(value)
            if kind is str and len(value) < _LARGE and value.isascii():
                weight += len(value) + 3
            elif kind is bool or value is None or (kind is int and abs(value) < _EXACT_INTEGERS):
                weight += 5
            else:
                value, own_weight = self._encode(value, depth + 1)
                weight += own_weight
            items.append(value)
        return items, weight

    def _inline(self, value: Any, depth: int) -> Encoded:
        if isinstance(value, tuple):
            items, weight = self._items(value, depth)
            names = getattr(value, "_fields", None)
            return (items, weight) if names is None else _record(value, names, items, weight)
        if (scalar := _scalar(value)) is not None:
            return scalar
        self._enclosing.add(id(value))
        try:
            return self._container(value, depth)
        finally:
            self._enclosing.remove(id(value))

    def _container(self, value: Any, depth: int) -> Encoded:
        if isinstance(value, list):
            return self._items(value, depth)
        if isinstance(value, set | frozenset):  # sorted, as their order changes between processes
            items, weight = self._items(sorted(value, key=_stable_order), depth)
            return {"set": items}, weight
        if isinstance(value, dict):
            items, weight = self._items([list(pair) for pair in value.items()], depth)
            return {"dict": items}, weight
        fields = attributes_of(value)
        return _record(value, fields, *self._items(fields.values(), depth))


def _scalar(value: object) -> Encoded | None:
    if value is None or isinstance(value, bool):
        return value, 5
    if isinstance(value, Enum):
        return {"enum": value.name}, 20
    if isinstance(value, str):
        return encodable(str(value)), len(value) + 3
    if isinstance(value, bytes | bytearray):
        return {"bytes": value.hex()}, 2 * len(value) + 12
    if isinstance(value, Integral):
        whole = int(value)
        fits = abs(whole) < _EXACT_INTEGERS
        return (whole, 5) if fits else ({"int": hex(whole)}, whole.bit_length() // 4 + 12)
    if isinstance(value, Real):
        return (float(value), 12) if math.isfinite(value) else ({"float": str(value)}, 16)
    return None


def _record(value: object, names: Iterable[str], items: list[Any], weight: int) -> Encoded:
    fields = dict(zip(names, items, strict=True))
    return {"type": type(value).__name__, "fields": fields}, weight + 24 + 12 * len(items)


def _stable_order(value: object) -> bytes:
    return msgspec.json.encode(ValueEncoder(lambda *_: None).encode(value))


def _about(value: Any) -> str:
    if isinstance(value, str | bytes):
        return f"{len(value)} {'characters' if isinstance(value, str) else 'bytes'}"
    if type(value) in (tuple, list, set, frozenset, dict):
        return f"{len(value)} items"
    return type(value).__name__

"""A digest of code and data that depends on what they mean, and not on the process that holds them.

So it is the same under another hash seed, in a restarted notebook, and after lines have moved.
"""

import hashlib
from collections.abc import Iterator
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

from radioactors.isolation.user_code import is_record, is_users, parts_of, variables_of

_SCALARS = (str, bytes, float, complex, bool, type(None), type(...), range)


def digest_of_bytes(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]


def digest_of(value: object) -> str:
    """The user's code counts with all that it refers to, and a library's by its name."""
    return _Digester().digest(value)


class _Digester:
    def __init__(self) -> None:
        self._known: dict[int, tuple[object, str]] = {}  # a value stays alive, to keep its id

    def digest(self, value: Any) -> str:
        if type(value) is int:
            return hex(value)
        if type(value) in _SCALARS:
            return ascii(value)
        if id(value) not in self._known:
            self._known[id(value)] = value, f"a cycle through a {type(value).__name__}"
            words = [type(value).__name__, *self._words(value)]
            self._known[id(value)] = value, digest_of_bytes(ascii(words).encode())
        return self._known[id(value)][1]

    def _words(self, value: Any) -> Iterator[str]:
        parts = parts_of(value)
        if isinstance(value, FunctionType | BuiltinFunctionType | type | ModuleType):
            yield getattr(value, "__qualname__", value.__name__)
            if not is_users(value):
                yield str(getattr(value, "__module__", ""))
            elif isinstance(value, FunctionType):
                yield self.digest(value.__code__)
        elif not is_record(value):
            yield from self._content(value, has_parts=bool(parts))
        yield from map(self.digest, parts)
        for variable in variables_of(value, ""):
            yield from (variable.key, self.digest(variable.get()))

    def _content(self, value: Any, has_parts: bool) -> Iterator[str]:
        if isinstance(value, CodeType):
            shape = value.co_argcount, value.co_kwonlyargcount, value.co_varnames, value.co_names
            yield self.digest((value.co_code, value.co_consts, value.co_exceptiontable, shape))
        elif isinstance(value, tuple | list):
            yield from map(self.digest, value)
        elif isinstance(value, set | frozenset):
            yield from sorted(map(self.digest, value))
        elif isinstance(value, dict):
            yield from sorted(f"{self.digest(key)}: {self.digest(v)}" for key, v in value.items())
        elif hasattr(type(value), "adjacency"):  # a graph, which also keeps views of itself
            yield self.digest([list(value.nodes(data=True)), list(value.edges(data=True))])
        elif not has_parts or isinstance(value, int | str | float):
            yield self.digest(_state(value))


def _state(value: Any) -> object:
    """What a pickle would hold, if there can be one."""
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:
        return None
    if isinstance(reduced, str):
        return reduced
    return [list(part) if isinstance(part, Iterator) else part for part in reduced]

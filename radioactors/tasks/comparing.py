"""Comparing outputs with messages, more strictly than Python does: `True` is not 1, nor is 1.0."""

import reprlib
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from radioactors.model.messages import Message
from radioactors.support import display


def instead(output: object, expected: object) -> str:
    return f"output {reprlib.repr(output)}, not {reprlib.repr(expected)}"


def same(output: object, message: Message) -> bool:
    return output is message or _flat_key(output) == _flat_key(message)


def fault_of_collection(output: object, messages: Counter[Hashable], blanks: int) -> str:
    """Say why `output` is not a collection of exactly these messages, or return "" if it is.

    The order does not matter. It may also hold `None` up to `blanks` times, which is what a node
    without an input passes on.
    """
    if isinstance(output, str | bytes | bytearray | Mapping) or not isinstance(output, Iterable):
        return f"output {reprlib.repr(output)}, not a collection of messages"
    gathered = counted(output)
    if blanks:
        gathered -= counted([None] * blanks)
    if gathered.items() == messages.items():
        return ""
    missing = (messages - gathered).total()
    extra = (gathered - messages).total()
    return f"has {display.counted(missing, 'message')} too few, and {extra} that nobody had"


def counted(messages: Iterable[object]) -> Counter[Hashable]:
    return Counter(map(_flat_key, messages))


def _flat_key(value: object) -> Hashable:
    """Return a flat key that is equal exactly for equal messages. A NamedTuple counts as its tuple.

    It is built without recursion, since a message may be nested as deeply as the network is long.
    """
    if type(value) is str:
        return value
    parts: list[Hashable] = []
    unread = [value]
    while unread:
        part = unread.pop()
        if isinstance(part, tuple):
            parts.append(len(part))
            unread += part
        elif part is None or type(part) in (bool, int, str, bytes):
            parts.append((type(part), part))
        else:
            parts.append(object())  # it is no message, so it equals none
    return tuple(parts)


def not_truths(outputs: Mapping[Any, object]) -> dict[Any, str]:
    """Return the faults of the outputs that are not `True` or `False`, Python's or NumPy's."""
    return {
        node: f"output {reprlib.repr(output)}, not True or False"
        for node, output in outputs.items()
        if type(output).__name__ not in ("bool", "bool_")
    }

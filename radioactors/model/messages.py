"""What may be sent, and how many bits it takes.

A message is deeply immutable plain data, because a shared list would be a hidden channel. Its size
is the length of this encoding, in which ``gamma(k) = 2 * bit_length(k + 1) - 1`` bits hold a count:

==============  ===========================================================
every value     3 bits for its kind, and then
None            nothing
bool            1 bit
int             a sign bit and gamma(its absolute value)
bytes, str      gamma(length) and 8 bits a byte; text counts as UTF-8
tuple           gamma(length) and its items
NamedTuple      8 bits for its class, and the rest as a tuple
==============  ===========================================================
"""

from collections.abc import Iterator
from operator import is_
from typing import Any, TypeAlias

from radioactors.model.memo import IdentityMemo

Message: TypeAlias = bool | int | str | bytes | tuple[Any, ...]
"""What can be sent: deeply immutable plain data. Tuples may also hold `None`."""

DEFAULT_MESSAGE = "hello"

_KIND_BITS = 3
_CLASS_BITS = 8
# Both count the items visited while measuring. A smaller part is quicker to measure than to store.
_WORTH_REMEMBERING = 8
_MEMO_BUDGET = 2_000_000


class MessageError(TypeError):
    """A value is not a legal message."""


class MessageMeter:
    """Checks and sizes messages. It remembers large parts, so forwarding one costs O(1).

    >>> MessageMeter().bits((True, 5))
    19
    """

    def __init__(self) -> None:
        self._memo = IdentityMemo[int](_MEMO_BUDGET)
        self._header_bits: dict[type, int] = {tuple: _KIND_BITS}
        # The last message of each class, and its size. In a flood, the next is usually the same.
        self._last: dict[type, tuple[Any, int]] = {}

    def bits(self, message: Any) -> int:
        """Return the size of `message`. Raises `MessageError` if it is not one."""
        if type(message) is int:  # the commonest message needs no stack
            return _KIND_BITS + 2 * (abs(message) + 1).bit_length()
        kind = type(message)
        if known := self._last.get(kind):
            last, bits = known
            if message is last:
                return bits
            is_as_long = isinstance(message, tuple) and len(message) == len(last)
            if is_as_long and all(map(is_, message, last)):
                return bits
        if message is None:
            raise MessageError("None is silence, not a message; send True or () instead")
        bits = self._walk(message)
        self._last[kind] = message, bits
        return bits

    def _walk(self, message: object) -> int:
        """Depth first with an explicit stack: a chain of tuples may be as long as the network."""
        self._memo.next_job()
        remembered = self._memo.entries
        header_bits = self._header_bits
        open_tuples: list[tuple[object, Iterator[Any], int, int]] = []
        items: Iterator[Any] = iter((message,))
        bits = 0
        steps = 0
        while True:
            for item in items:
                steps += 1
                kind = type(item)
                if kind is int:
                    bits += _KIND_BITS + 2 * (abs(item) + 1).bit_length()
                elif (kind is str and item.isascii()) or kind is bytes:
                    bits += _string_bits(len(item))
                elif known := remembered.get(id(item)):
                    bits += known[1]
                elif kind is bool:
                    bits += _KIND_BITS + 1
                elif item is None:
                    bits += _KIND_BITS
                elif kind is str:
                    bits += self._measure_text(item)
                else:
                    header = header_bits.get(kind) or self._admit(kind)
                    open_tuples.append((item, items, bits, steps))
                    items = iter(item)
                    bits = header + _count_bits(len(item))
                    steps = 0
                    break
            else:
                if not open_tuples:
                    return bits
                finished, items, outer_bits, outer_steps = open_tuples.pop()
                if steps >= _WORTH_REMEMBERING:
                    self._memo.remember(finished, bits, steps)
                    steps = 0
                bits += outer_bits
                steps += outer_steps

    def _measure_text(self, text: str) -> int:
        bits = _string_bits(len(text.encode("utf-8", "surrogatepass")))
        if len(text) >= _WORTH_REMEMBERING:
            self._memo.remember(text, bits, weight=len(text) // 8)
        return bits

    def _admit(self, kind: type) -> int:
        """Check a class that is met for the first time, and return the bits of its header."""
        if kind.__name__ == "Collision":
            raise MessageError(
                "COLLISION is not a message, so it cannot be passed on; test for it first with "
                "`if heard is ra.COLLISION`, and to tell others of it send a message of your own"
            )
        if not (issubclass(kind, tuple) and hasattr(kind, "_fields")):
            raise MessageError(
                f"a message cannot hold a {kind.__name__}: it must be immutable plain data; "
                "use bool, int, str, bytes, and tuples or NamedTuples of these and None"
            )
        if kind.__dictoffset__:
            raise MessageError(
                f"a {kind.__name__} is mutable, as it accepts attributes; give it __slots__ = ()"
            )
        self._header_bits[kind] = _KIND_BITS + _CLASS_BITS
        return self._header_bits[kind]


def _count_bits(count: int) -> int:
    return 2 * (count + 1).bit_length() - 1


def _string_bits(length: int) -> int:
    return _KIND_BITS + _count_bits(length) + 8 * length

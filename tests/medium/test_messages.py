import enum
import sys
from collections import namedtuple
from typing import NamedTuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

from radioactors.model.labels import LabelReader, number
from radioactors.model.messages import MessageError, MessageMeter


class Pair(NamedTuple):
    left: object
    right: object


class Roomy(namedtuple("Roomy", "value")):
    """Without __slots__ it accepts attributes."""


class Color(enum.IntEnum):
    RED = 1


def gamma(count):
    return "0" * ((count + 1).bit_length() - 1) + f"{count + 1:b}"


def encoded_length(value):
    """The documented encoding, spelled out."""
    if value is None:
        return 3
    if isinstance(value, bool):
        return 4
    if isinstance(value, int):
        return 4 + len(gamma(abs(value)))
    if isinstance(value, str | bytes):
        data = value.encode() if isinstance(value, str) else value
        return 3 + len(gamma(len(data))) + 8 * len(data)
    return (
        3 + 8 * isinstance(value, Pair) + len(gamma(len(value))) + sum(map(encoded_length, value))
    )


values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text() | st.binary(),
    lambda inner: st.lists(inner, max_size=30).map(tuple) | st.builds(Pair, inner, inner),
)


@given(st.integers())
def test_a_bare_integer_follows_the_documented_encoding(message):
    assert MessageMeter().bits(message) == encoded_length(message)


@given(st.lists(values, max_size=40).map(tuple))
def test_sizes_follow_the_documented_encoding(message):
    meter = MessageMeter()
    assert meter.bits(message) == meter.bits(message) == encoded_length(message)


@pytest.mark.parametrize(
    "value", [[], {}, set(), frozenset(), 1.5, bytearray(), Roomy(1), Color.RED, len]
)
def test_anything_but_plain_immutable_data_is_refused(value):
    for message in (value, (1, Pair(None, value))):
        with pytest.raises(MessageError, match=type(value).__name__):
            MessageMeter().bits(message)


def test_a_deep_message_is_measured_without_recursion():
    message = ()
    for _ in range(50_000):
        message = (message,)
    assert MessageMeter().bits(message) == 4 + 6 * 50_000


def test_forwarding_does_not_look_inside_again():
    visits = []

    class Spy(namedtuple("Spy", "value")):
        __slots__ = ()

        def __iter__(self):
            visits.append(self)
            return super().__iter__()

    meter, payload = MessageMeter(), tuple(map(Spy, range(100)))
    for hop in range(10):
        meter.bits((hop, payload))
    assert len(visits) == 100


def test_old_messages_are_not_kept_alive_for_ever(monkeypatch):
    monkeypatch.setattr("radioactors.model.messages._MEMO_BUDGET", 1000)
    meter, first = MessageMeter(), tuple(range(100))
    references = sys.getrefcount(first)
    meter.bits(first)
    assert sys.getrefcount(first) > references
    for start in range(20):
        meter.bits(tuple(range(start, start + 100)))
    assert sys.getrefcount(first) == references


def test_labels_refuse_what_does_not_fit():
    with pytest.raises(ValueError, match="does not fit"):
        number(4, width=2)
    with pytest.raises(ValueError, match="too short"):
        LabelReader("10").bits(3)

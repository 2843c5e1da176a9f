"""Which labels would have made no difference to a run.

A node is a deterministic function of its label, its input and what it is told. So take a run, give
a node another label, and tell it what it was told in that run. If it asks for exactly the same, to
the end, then nothing in the network could have noticed the change. That holds for all nodes at
once, by induction on the rounds.

Nothing is assumed about when a node looks at its label. It may do so in its very first step.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from radioactors.medium.hosts import Hosts
from radioactors.medium.observers import Observer, Turn
from radioactors.medium.radio import NodeRadio, frequency_of, used_coins
from radioactors.medium.requests import LISTEN, Fail, Receive, Reply, Request, Sleep, Stop, Transmit
from radioactors.medium.setup import Setup


class Step(NamedTuple):
    round: int
    reply: Reply
    request: Request
    frequency: int


class Scripts(Observer):
    """What each node was told in a run, and what it then asked for."""

    wants_details = False

    def __init__(self, size: int) -> None:
        self.steps: list[list[Step]] = [[] for _ in range(size)]

    def on_turn(self, turn: Turn) -> None:
        for node, reply in zip(turn.nodes, turn.replies, strict=True):
            request, frequency = (
                turn.requests.get(node, LISTEN),
                turn.tuned[node] if turn.tuned else 0,
            )
            self.steps[node].append(Step(turn.round, reply, request, frequency))


def first_difference(setup: Setup, node: int, label: str, script: Sequence[Step]) -> int | None:
    """The round in which the node would leave its script if it had this label, if it ever would."""
    with _alone(setup, node, label) as hosts:
        radio = hosts.radios[0]
        for step in script:
            request = hosts.resume(0, step.reply)
            if isinstance(request, Fail) and isinstance(request.error, KeyboardInterrupt):
                raise request.error
            is_alike = _is_same_request(request, step.request)
            if not is_alike or frequency_of(radio) != step.frequency or used_coins(radio):
                return step.round
    return None


def raises_at_once(setup: Setup, node: int, label: str) -> bool:
    """Whether the node raises in its first step, before any other node can have had an effect."""
    return first_difference(setup, node, label, [Step(1, None, Fail(""), 0)]) is None


@contextmanager
def _alone(setup: Setup, node: int, label: str) -> Iterator[Hosts]:
    radio = NodeRadio(setup.inputs.get(node), 0, False, setup.conditions.frequencies)
    hosts = Hosts(setup.program, [radio], [label])
    try:
        yield hosts
    finally:
        hosts.close()


def _is_same_request(one: object, other: object) -> bool:
    match one, other:
        case Fail(), Fail():  # either way the run has failed
            return True
        case (Transmit(value), Transmit(another)) | (Stop(value), Stop(another)):
            try:
                return _is_identical(value, another)
            except RecursionError:
                return False
        case (Sleep(), Sleep()) | (Receive(), Receive()):
            return one == other
    return one is LISTEN and other is LISTEN


def _is_identical(one: Any, other: Any) -> bool:
    """Whether nothing could tell the two apart. A doubt counts as no, which only costs time."""
    if one is other:
        return True
    if type(one) is not type(other):
        return False
    if type(one) in (int, str, bytes):
        return bool(one == other)
    if type(one) is dict:
        return _is_identical(list(one.items()), list(other.items()))
    if type(one) is list or (isinstance(one, tuple) and not hasattr(one, "__dict__")):
        return len(one) == len(other) and all(map(_is_identical, one, other))
    return False

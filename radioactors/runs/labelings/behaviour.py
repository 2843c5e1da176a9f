"""Which labels would have made no difference to a run.

A node is a deterministic function of its label, its input and what it is told. So take a run, give
a node another label, and tell it what it was told in that run. If it asks for exactly the same, to
the end, then nothing in the network could have noticed the change. That holds for all nodes at
once, by induction on the rounds.

Nothing is assumed about when a node looks at its label. It may do so in its very first step.
"""

import copy
from collections.abc import Sequence
from contextlib import closing
from typing import Any

from radioactors.medium.observers import Observer, Turn
from radioactors.medium.replay import NodeStart, Step, replay_node
from radioactors.medium.requests import LISTEN, Fail, Receive, Reply, Sleep, Stop, Transmit
from radioactors.model.radio import NodeProgram


class Transcripts(Observer):
    """What each node was told in a run, and what it then asked for."""

    wants_details = False

    def __init__(self, size: int) -> None:
        self.replies: list[list[Reply]] = [[] for _ in range(size)]
        """The k-th reply of a node answers its k-th step."""
        self.steps: list[list[Step]] = [[] for _ in range(size)]

    def on_turn(self, turn: Turn) -> None:
        for node, reply in zip(turn.nodes, turn.replies, strict=True):
            if self.steps[node]:
                self.replies[node].append(reply)
            frequency = turn.tuned[node] if turn.tuned else 0
            request = turn.requests.get(node, LISTEN)
            # The task's check gets this very output, and may change it.
            if isinstance(request, Stop):
                request = Stop(_snapshot(request.output))
            self.steps[node].append(Step(turn.round, request, frequency))


def first_difference(
    program: NodeProgram, start: NodeStart, replies: Sequence[Reply], steps: Sequence[Step]
) -> int | None:
    """The first round in which a node that starts so would not take these steps, if any."""
    with closing(replay_node(program, start, replies)) as replayed:
        for recorded, step in zip(steps, replayed, strict=False):
            if isinstance(step.request, Fail) and isinstance(step.request.error, KeyboardInterrupt):
                raise step.request.error
            is_alike = _is_same_request(step.request, recorded.request)
            if not is_alike or step.frequency != recorded.frequency or step.has_used_coins:
                return recorded.round
    return None


def raises_at_once(program: NodeProgram, start: NodeStart) -> bool:
    """Whether the node raises in its first step, before any other node can have had an effect."""
    return first_difference(program, start, [], [Step(1, Fail(""), 0)]) is None


def _snapshot(output: object) -> object:
    try:
        return output if type(output) in (int, str, bool) else copy.deepcopy(output)
    except Exception:
        return object()  # which is identical to no output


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

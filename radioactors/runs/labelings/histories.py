"""What a node program does, as a tree of histories that is learnt from runs.

A node is a function of its label, its input and what it has heard. So what one node was seen to do
holds for every node that has the same input, whenever it gets that label and hears the same.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from radioactors.medium.replay import Step
from radioactors.medium.requests import Receive, Reply, Request, Stop, Transmit
from radioactors.model.radio import COLLISION


class ContradictionError(Exception):
    """A node did two different things after the same history."""


@dataclass(eq=False)
class History:
    """A label and all that a node has heard up to some round, with what it then asks for."""

    label: str
    round: int
    request: Request
    value: Hashable
    """The `key_of` its message or its output."""
    parent: "History | None" = None
    heard: Hashable = None
    """In the round before: `None` for silence, `COLLISION`, or the `key_of` a message."""
    children: "dict[tuple[int, Hashable], History]" = field(default_factory=dict)


class HistoryTree:
    """The known histories of the nodes that have one input."""

    def __init__(self) -> None:
        self.histories: list[History] = []
        self._roots: dict[str, History] = {}

    def learn(
        self, label: str, steps: Sequence[Step], replies: Sequence[Reply], last_round: int
    ) -> Iterator[History]:
        """Yield each history of a node's transcript, up to a round, and add those that are new."""
        parent = None
        for step, reply in zip(steps, [None, *replies], strict=False):
            if step.round > last_round:
                return
            history = History(label, step.round, step.request, _value_of(step.request), parent)
            if parent is None:
                known = self._roots.setdefault(label, history)
            else:
                signal: Any = reply
                if isinstance(parent.request, Receive) and signal is not None:
                    _, signal = signal
                history.heard = signal if signal is None or signal is COLLISION else key_of(signal)
                if signal is not None and history.heard is None:
                    return  # This message cannot be recognised again, so the rest stays unknown.
                known = parent.children.setdefault((step.round, history.heard), history)
            if known is history:
                self.histories.append(history)
            elif not _agree(known, history):
                raise ContradictionError
            yield known
            parent = known


def key_of(value: object) -> Hashable:
    """A key that is equal only for values that nothing can tell apart, or else `None`."""
    try:
        return _key_of(value)
    except (TypeError, RecursionError):
        return None


def _key_of(value: Any) -> Hashable:
    kind: Any = type(value)
    if value is None or kind in (bool, int, str, bytes):
        return kind, value
    if kind is dict:
        return kind, _key_of(list(value.items()))
    if kind is list or (isinstance(value, tuple) and not hasattr(value, "__dict__")):
        return kind, tuple(map(_key_of, value))
    raise TypeError(kind)


def _value_of(request: Request) -> Hashable:
    if isinstance(request, Transmit):
        return key_of(request.message)
    return key_of(request.output) if isinstance(request, Stop) else None


def _agree(one: History, other: History) -> bool:
    if type(one.request) is not type(other.request):
        return False
    lengths = (getattr(each.request, "rounds", None) for each in (one, other))
    return one.value == other.value and len(set(lengths)) == 1

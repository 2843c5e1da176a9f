"""The options of a run as types, so that editors complete them and type checkers check them.

`options.py` declares what they mean. A test keeps the two lists the same.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any, TypedDict

from radioactors.medium.channels.channel import Channel
from radioactors.model.messages import Message
from radioactors.networks.limits import Limits
from radioactors.support.files import PathLike
from radioactors.tasks.task import Task


class _Always(TypedDict, total=False):
    """What `run`, `emulate` and `sweep` all take in the same form."""

    inputs: Mapping[Any, Message | None] | None
    collision_detection: bool
    crashes: Mapping[Any, int] | None
    max_rounds: int | None
    params: Mapping[str, Any] | None
    wake: Mapping[Any, int] | None
    limits: Limits | None


class _WithATask(TypedDict, total=False):
    """What `emulate` does not take, since it has no oracle and no check."""

    root: Hashable
    sources: Collection[Hashable] | None
    message: Message | None
    oracle: str | None
    labels: Mapping[Any, str] | PathLike | None
    task: str | Task | None
    claims: Collection[str] | str | None
    find_labels: int | Sequence[str] | None
    label_budget: int | None


class EmulationKeywords(_Always, total=False):
    seed: int
    loss: float
    channel: str | Channel | None
    jam: float
    repeat: int
    frequencies: int
    dormant: bool


class RunKeywords(EmulationKeywords, _WithATask, total=False):
    pass


class SweepKeywords(_Always, _WithATask, total=False):
    """A sweep takes a list for some options, and makes a run for each value."""

    loss: float | Iterable[float]
    channel: str | Channel | Iterable[str | Channel] | None
    jam: float | Iterable[float]
    repeat: int | Iterable[int]
    frequencies: int | Iterable[int]
    dormant: bool | Iterable[bool]

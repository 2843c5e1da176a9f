"""An algorithm: a task, an oracle and a node program."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

from radioactors.model.radio import NodeProgram
from radioactors.support.errors import InputError, unknown
from radioactors.tasks.task import TASKS


@dataclass(frozen=True)
class Algorithm:
    """What `run`, `audit` and `sweep` take.

    >>> async def node(radio, label):
    ...     return int(label, 2)
    >>> def oracle(graph):
    ...     return {name: f"{len(graph):b}" for name in graph}
    >>> import radioactors as ra
    >>> ra.run(Algorithm("written", "size", oracle, node), "cycle:5").ok
    True
    """

    name: str
    task: str
    """size, topology, broadcast, acknowledged, stored-message or gather."""
    label: Callable[..., Mapping[Any, str]]
    """The oracle, from a graph to each node's bit string. If it has a parameter called `root`,
    `sources`, `message` or `seed`, it is given the run's."""
    node: NodeProgram
    """``async def node(radio, label)``, which returns the node's output."""
    _: KW_ONLY
    summary: str = ""
    decode: Callable[[str], object] | None = None
    """From a label to a NamedTuple or dict of its fields, for traces to show."""
    collision_detection: bool = False
    """Whether the node program needs it."""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise InputError(f"an algorithm's name is a string, not {self.name!r}")
        if self.task not in TASKS:
            raise unknown("task", self.task, TASKS)
        for role in ("label", "node"):
            if not callable(getattr(self, role)):
                raise InputError(f"{self.name}: `{role}` must be a function")

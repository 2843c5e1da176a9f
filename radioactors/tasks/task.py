"""The problems that algorithms solve: who gets which input, and which checker judges."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from radioactors.tasks import checkers


@dataclass(frozen=True)
class Task:
    goal: str
    """What a correct run has achieved. ``{n}`` stands for the number of nodes."""
    check: Callable[[checkers.Answers], checkers.Faults]
    inputs_at: Literal["nobody", "sources", "everybody"] = "nobody"
    has_message: bool = False
    rooted_at_hub: bool = False
    """Whether the default root is a node of the greatest degree, instead of the first node."""


TASKS = {
    "size": Task("every node answers {n}", checkers.check_size, rooted_at_hub=True),
    "topology": Task("every node has the graph and its own place in it", checkers.check_topology),
    "broadcast": Task("every node has the message", checkers.check_broadcast, "sources", True),
    "acknowledged": Task(
        "every node has the message and its levels, and all stop together",
        checkers.check_acknowledged,
        "sources",
        has_message=True,
    ),
    "stored-message": Task(
        "every node has the message that the labels hold", checkers.check_broadcast, "nobody", True
    ),
    "gather": Task("the root has all {n} messages", checkers.check_gather, "everybody"),
}

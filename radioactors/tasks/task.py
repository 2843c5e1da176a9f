"""A task: what the nodes are given, and what makes their outputs right."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from radioactors.claims.claims import claim_texts
from radioactors.model.messages import Message
from radioactors.support.errors import InputError


@dataclass(frozen=True)
class Task:
    """A problem for algorithms to solve.

    >>> import radioactors as ra
    >>> def odd_ones(graph, outputs):
    ...     return {v: "has another degree" for v in outputs if outputs[v] != graph.degree[v]}
    >>> async def guess(radio, label):
    ...     return 2
    >>> ra.run(ra.Algorithm("guess", Task("degree", odd_ones), None, guess), "path:4").faults
    {0: 'has another degree', 3: 'has another degree'}
    """

    name: str
    """What summaries and traces call it."""
    check: Callable[..., Mapping[Any, str] | bool]
    """From the graph and the outputs to ``{node: reason}`` for the wrong nodes, or to a bool for
    the whole run. It may ask for more by naming it as an argument; docs/tasks.md lists what."""
    _: KW_ONLY
    goal: str = ""
    """What a correct run has achieved, for the summary. ``{n}`` is the number of nodes."""
    inputs: Callable[..., Mapping[Any, Message]] | None = None
    """From the graph to each node's ``radio.input``. It may ask for more, as an oracle does."""
    takes_inputs: bool = True
    """Whether a run may give inputs of its own, which then override those of `inputs`."""
    root: Callable[[Any], Hashable] | None = None
    """From the graph to the root, if the run names none. By default that is the first node."""
    claims: Sequence[str] = ()
    """Texts such as "label_bits <= 3", which every algorithm for this task must keep."""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise InputError(f"a task's name is a string, not {self.name!r}")
        object.__setattr__(self, "claims", tuple(map(str, claim_texts(self.claims))))
        for role in ("check", "inputs", "root"):
            function = getattr(self, role)
            if not callable(function) and (function is not None or role == "check"):
                raise InputError(f"the task {self.name}: `{role}` must be a function")

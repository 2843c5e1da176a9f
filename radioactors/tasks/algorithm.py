"""An algorithm: a task, an oracle and a node program."""

from collections.abc import Callable, Coroutine, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

from radioactors.claims.claims import Theorem, claim_texts
from radioactors.medium.channels.channel import Channel
from radioactors.medium.channels.specs import channel_of
from radioactors.networks.graph import takes_network
from radioactors.support.errors import InputError
from radioactors.tasks.catalog import get_task
from radioactors.tasks.task import Task


class Bound(NamedTuple):
    """What an algorithm's `bound` may return in place of a bare number, to say more."""

    rounds: float
    """The most rounds that the run should take."""
    formula: str = ""
    """How the summary shows it, such as "3·ecc"."""
    basis: str = "claimed"
    """Why it should hold, such as "proved" or "measured"."""


@takes_network
def no_labels(graph: Any) -> dict[Any, str]:
    return dict.fromkeys(graph, "")


@dataclass(frozen=True)
class Algorithm:
    """An oracle and a node program for a task, to `run`, `search`, `audit` or `sweep`.

    A keyword-only argument of the oracle or the node program is a parameter, which a run may set.

    >>> async def node(radio, label):
    ...     return int(label, 2)
    >>> def oracle(graph):
    ...     return {name: f"{len(graph):b}" for name in graph}
    >>> import radioactors as ra
    >>> ra.run(Algorithm("written", "size", oracle, node), "cycle:5").ok
    True
    """

    name: str
    """What summaries and rows call it."""
    task: str | Task
    """A `Task`, or the name of a built-in one."""
    label: Callable[..., Mapping[Any, str]] | Any  # `None` is replaced by `no_labels`
    """The oracle, from a graph to each node's bit string. If it has an argument called `root`,
    `sources`, `message` or `seed`, it is given the run's. With `None`, every label is empty."""
    node: Callable[..., Coroutine[Any, Any, object]]
    """``async def node(radio, label)``, which returns the node's output."""
    _: KW_ONLY
    summary: str = ""
    """One line on what it does."""
    decode: Callable[[str], object] | None = None
    """From a label to a NamedTuple or dict of its fields, for traces to show."""
    collision_detection: bool = False
    """Whether the node program needs it."""
    channel: str | Channel | None = None
    """The channel that it is written for, and runs on unless told otherwise."""
    metrics: Callable[..., Mapping[str, Any]] | None = None
    """From the graph and the outputs to named measures. It may ask for more, as a check does."""
    bound: Callable[..., float | Bound | None] | None = None
    """From the graph to the most rounds that a run should take. It may ask for more too. A
    built-in's bound is only "claimed" for a copy with another task, oracle, node program, channel
    or list of claims."""
    claims: Sequence[str] = ()
    """Its theorem, as texts such as "label_bits <= 3", "rounds <= 3*ecc" and "failure <= 1/n"."""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise InputError(f"an algorithm's name is a string, not {self.name!r}")
        if self.label is None:
            object.__setattr__(self, "label", no_labels)
        get_task(self.task)
        channel_of(self.channel)
        for role in ("label", "node", "metrics", "bound"):
            function = getattr(self, role)
            if not callable(function) and (function is not None or role == "node"):
                raise InputError(f"{self.name}: `{role}` must be a function")
        # `dataclasses.replace` copies a built-in's theorems, but they are not about other parts.
        claims = [
            claim
            for claim in claim_texts(self.claims)
            if not isinstance(claim, Theorem) or claim.subject == subject_of(self)
        ]
        object.__setattr__(self, "claims", tuple(claims))


def subject_of(algorithm: Algorithm) -> tuple[object, ...]:
    """Return the parts of an algorithm that a theorem is about."""
    return algorithm.task, algorithm.label, algorithm.node, algorithm.channel


def has_borrowed_bound(algorithm: Algorithm) -> bool:
    """Whether its `bound` states a built-in's theorems, which are not about this algorithm."""
    own = {claim for claim in algorithm.claims if isinstance(claim, Theorem)}
    return not own.issuperset(getattr(algorithm.bound, "theorems", ()))

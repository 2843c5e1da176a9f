"""What goes into an emulation and what comes out. Nodes are numbered from 0."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from random import Random

from radioactors.medium.requests import Fail
from radioactors.model.messages import Message
from radioactors.model.radio import NodeProgram


@dataclass(frozen=True)
class Channel:
    """How the air behaves."""

    collision_detection: bool = False
    loss: float = 0.0
    """The probability that a reception becomes silence."""
    crashes: Mapping[int, int] = field(default_factory=dict)
    """For each node that crashes, the first round that it misses."""

    @property
    def is_perfect(self) -> bool:
        return not self.loss and not self.crashes


@dataclass(frozen=True)
class Setup:
    """Everything that determines a run."""

    names: Sequence[Hashable]
    neighbors: Sequence[Sequence[int]]
    program: NodeProgram
    labels: Sequence[str]
    inputs: Mapping[int, Message]
    coin_seeds: Sequence[int]
    loss_seeds: Sequence[int]
    """Each node's key to its losses. Empty on a channel without loss."""
    channel: Channel
    max_rounds: int | None
    tolerant: bool
    """Whether nodes that fail or never stop are counted, instead of ending the run in an error."""
    ranks: Sequence[int]
    """Each node's place in the user's order. Of several that fail at once, the first is named."""


def draw_seeds(purpose: str, seed: int, count: int) -> list[int]:
    """An independent 64-bit seed for each node. None of them reveals the node's number."""
    draw = Random(f"{purpose} {seed}").getrandbits
    return [draw(64) for _ in range(count)]


@dataclass
class Outcome:
    """What happened. A node is in `outputs`, `failures` or `crashed`, or else it is stuck."""

    last_rounds: list[int]
    """The last round in which each node took part."""
    rounds_asleep: list[int]
    outputs: dict[int, object] = field(default_factory=dict)
    failures: dict[int, Fail] = field(default_factory=dict)
    crashed: set[int] = field(default_factory=set)
    stuck: list[int] = field(default_factory=list)
    used_coins: set[int] = field(default_factory=set)
    rounds: int = 0
    busy_rounds: int = 0
    """The rounds that were played. In all others nobody acted, and they were skipped."""
    transmissions: int = 0
    largest_message_bits: int = 0

    def awake_rounds(self, node: int) -> int:
        return self.last_rounds[node] - self.rounds_asleep[node]

"""What goes into an emulation and what comes out. Nodes are numbered from 0."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from random import Random
from typing import Any, Literal, NamedTuple

from radioactors.medium.channels.channel import Channel
from radioactors.medium.requests import Fail
from radioactors.model.messages import Message
from radioactors.model.radio import NodeProgram
from radioactors.support.errors import EmulationError


@dataclass
class Conditions:
    """The channel, and what disturbs it."""

    channel: Channel
    collision_detection: bool = False
    sender_detection: bool = False
    """Whether a transmitter is told that something reached it."""
    loss: float = 0.0
    """The probability that a reception becomes silence."""
    jam: float = 0.0
    """The probability that a round is jammed."""
    crashes: Mapping[int, int] = field(default_factory=dict)
    """For each node that crashes, the first round that it misses."""
    wake: Mapping[int, int] = field(default_factory=dict)
    """For each node that starts late, its first round."""
    frequencies: int = 1
    dormant: bool = False
    """Whether a message can start a node. If so, a node that is not in `wake` waits for one."""
    jammed: frozenset[int] = frozenset()
    """The rounds that are jammed for certain, on every frequency."""

    @property
    def are_perfect(self) -> bool:
        is_disturbed = (
            self.loss or self.jam or self.jammed or self.crashes or self.wake or self.dormant
        )
        return self.channel.perfect and not is_disturbed


@dataclass
class Setup:
    """Everything that determines a run."""

    names: Sequence[Hashable]
    neighbors: Sequence[Sequence[int]]
    graph: Callable[[], Any]
    """Gives a NetworkX graph for the channel."""
    graph_nodes: Sequence[Hashable]
    """That graph's nodes, by rank. They are the `names`, unless an audit has renamed those."""
    ranks: Sequence[int]
    """Each node's place in the user's order. Of several that fail at once, the first is named."""
    program: NodeProgram
    labels: Sequence[str]
    inputs: Mapping[int, Message]
    seed: int
    coin_seeds: Sequence[int]
    conditions: Conditions
    max_rounds: int | None
    tolerant: bool
    """Whether nodes that fail or never stop are counted, instead of ending the run in an error."""
    repeat: int = 1
    """How many copies of each round the program plays."""
    receptions_kept: Literal["none", "first", "all", "with senders"] = "none"
    patience: int | None = None
    """How many rounds may be played without `max_rounds`. By default `termination.py` decides."""

    @property
    def is_clique(self) -> bool:
        """Whether all nodes are neighbours. Channels then avoid going through the n² links."""
        return all(map((len(self.names) - 1).__eq__, map(len, self.neighbors)))

    def first_local_round(self, woken_in: int) -> int:
        """The first value of ``radio.round`` at a node that a message starts in this round.

        That is 1, unless rounds are repeated. Then a node that missed the first copies of the
        message joins in the middle of its first block, as if each copy bore its number.
        """
        return (woken_in - 1) % self.repeat + 1


def draw_seeds(purpose: str, seed: int, count: int) -> Sequence[int]:
    """An independent 64-bit seed for each node. None of them reveals the node's number."""
    if count <= _FEW_SEEDS:
        return _first_seeds(purpose, seed)[:count]
    draw = Random(f"{purpose} {seed}").getrandbits
    return [draw(64) for _ in range(count)]


_FEW_SEEDS = 10  # a search makes thousands of runs with one seed, on networks no larger than this


@lru_cache(maxsize=4)
def _first_seeds(purpose: str, seed: int) -> tuple[int, ...]:
    return tuple(draw_seeds(purpose, seed, _FEW_SEEDS + 1))


class Receptions(NamedTuple):
    """The nodes that heard something in one round, and what each of them heard."""

    round: int
    listeners: list[int]
    messages: list[Message]
    senders: Sequence[int] = ()
    """Whom each of them heard, if that is kept. It is `JAMMED` for a jammer's beep."""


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
    woken: dict[int, int] = field(default_factory=dict)
    """For each node that a message started, the round."""
    never_woken: set[int] = field(default_factory=set)
    stuck_because: str = ""
    hit_round_limit: bool = False
    """Whether the stuck nodes were given up on. If not, nothing more could have happened."""
    used_coins: set[int] = field(default_factory=set)
    receptions: list[Receptions] = field(default_factory=list)
    rounds: int = 0
    busy_rounds: int = 0
    """The rounds that were played. In all others nobody acted, and they were skipped."""
    steps: int = 0
    """How often a node was resumed. It measures the run's work, the same on every machine."""
    transmissions: int = 0
    largest_message_bits: int = 0
    error: EmulationError | None = None
    """Why the run was cut short, if it was."""

    def awake_rounds(self, node: int) -> int:
        return self.last_rounds[node] - self.rounds_asleep[node]

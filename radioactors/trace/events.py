"""The lines of a trace, as the reader checks them.

A field that is `UNSET` by default is one that a line may lack, and is then left out on reading too.
"""

from typing import Annotated, Any, TypeAlias

from msgspec import UNSET, Meta, Struct, UnsetType, field

FORMAT = 5
"""The newest. A run is written in the oldest format that can hold it."""

Count: TypeAlias = Annotated[int, Meta(ge=0)]


class Line(Struct, tag_field="event", tag=str.lower, gc=False):
    """The base of all lines. The key `event` holds the name of the class, in lower case."""


class ChannelSettings(Struct):
    """The channel and the faults of a run, as its header records them."""

    collision_detection: bool = False
    loss: float = 0.0
    crashes: dict[str, int] = field(default_factory=dict)
    name: str | UnsetType = UNSET
    kind: str | UnsetType = UNSET
    """The name of a built-in channel, or "own"."""
    beeps: bool | UnsetType = UNSET
    sender_detection: bool | UnsetType = UNSET
    jam: float | UnsetType = UNSET
    wake: dict[str, int] | UnsetType = UNSET
    repeat: int | UnsetType = UNSET
    frequencies: int | UnsetType = UNSET
    dormant: bool | UnsetType = UNSET
    """If so, `wake` has every node that starts by itself, even in round 1."""
    every_round: bool | UnsetType = UNSET
    jammed: list[Count] | UnsetType = UNSET
    """The rounds that the run was told to jam. One that was skipped in silence has no line."""
    settings: dict[str, Annotated[float, Meta(gt=0)]] | UnsetType = UNSET
    points: dict[str, list[float]] | UnsetType = UNSET
    """Where the channel takes the nodes to be, if that is not at their positions."""


class Run(Line):
    """The header: the network, the labels and the settings of the run."""

    format: int
    algorithm: str
    labels: dict[str, str]
    edges: list[tuple[str, str]]
    task: str | None = None
    seed: Any = 0
    channel: ChannelSettings = field(default_factory=ChannelSettings)
    max_rounds: Any = None
    inputs: dict[str, Any] = field(default_factory=dict)
    positions: dict[str, list[float]] = field(default_factory=dict)
    label_fields: dict[str, dict[str, Any]] = field(default_factory=dict)
    sources: list[str] | UnsetType = UNSET
    params: dict[str, Any] | UnsetType = UNSET
    links: list[tuple[str, str, float | None]] | UnsetType = UNSET
    """On a directed network: from, to, and the delivery ratio if the channel uses one."""
    clique: bool | UnsetType = UNSET
    """Whether all pairs are edges, although none is listed."""
    own_task: bool | UnsetType = UNSET
    """Whether the task is the user's own, although it has the name of a built-in one."""
    obstacle: list[str] | UnsetType = UNSET
    """If it is proved that no labels work, a few nodes that no labeling serves together."""


class Value(Line):
    """A value that is stored once, so that later lines can refer to it by `id`."""

    id: int
    value: Any


class NodeEvent(Line):
    """The base of the events that happen to one node in one round."""

    round: Count
    node: str


class Transmit(NodeEvent):
    """The node transmits a message."""

    message: Any
    bits: Count
    procedure: str = "message"
    frequency: Count | UnsetType = UNSET


class Receive(NodeEvent):
    """The node receives the sender's message."""

    sender: str


class Lost(NodeEvent):
    """The sender's message would have reached the node, but is lost."""

    sender: str


class Collision(NodeEvent):
    """Several transmissions collide at the listening node."""


class Detect(NodeEvent):
    """A transmitter is told that something reached it."""


class Jam(Line):
    """The round is jammed, on one frequency or on all."""

    round: Count
    frequency: Count | UnsetType = UNSET


class Wake(NodeEvent):
    """A dormant node starts, woken by this sender or, if there is none, by itself."""

    sender: str | UnsetType = UNSET


class Tune(NodeEvent):
    """The node changes its frequency."""

    frequency: Count


class Sleep(NodeEvent):
    """The node turns its radio off until a later round."""

    until: Count


class Note(NodeEvent):
    """The node's program records a note."""

    text: str
    fields: dict[str, Any] = field(default_factory=dict)


class Output(NodeEvent):
    """The node's program returns its output."""

    value: Any = None


class Crash(NodeEvent):
    """The node crashes, as a fault of the run."""


class Fail(NodeEvent):
    """The node's program fails."""

    cause: str


class Abort(Line):
    """The run is stopped before all nodes have finished."""

    reason: str
    faults: dict[str, str] | UnsetType = UNSET


class Claim(Struct):
    """A claim, with the values that its two sides had in the run."""

    claim: str
    left: float | None
    right: float | None
    holds: bool | None
    text: str


class End(Line):
    """The last line of a finished run, with its totals and its verdict."""

    rounds: Count
    transmissions: Count | None = None
    ok: bool | None = None
    verdict: dict[str, int] | None = None
    faults: dict[str, str] = field(default_factory=dict)
    metrics: dict[str, Any] | UnsetType = UNSET
    claims: list[Claim] | UnsetType = UNSET


Event: TypeAlias = (
    Value
    | Transmit
    | Receive
    | Lost
    | Collision
    | Detect
    | Jam
    | Wake
    | Tune
    | Sleep
    | Note
    | Output
    | Crash
    | Fail
    | Abort
    | End
)

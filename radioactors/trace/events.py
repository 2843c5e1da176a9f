"""The lines of a trace, format 1, as the reader checks them."""

from typing import Annotated, Any, TypeAlias

from msgspec import Meta, Struct, field

FORMAT = 1

Count: TypeAlias = Annotated[int, Meta(ge=0)]


class Line(Struct, tag_field="event", tag=str.lower, gc=False):
    pass


class ChannelSettings(Struct):
    collision_detection: bool = False
    loss: float = 0.0
    crashes: dict[str, int] = field(default_factory=dict)


class Run(Line):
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


class Value(Line):
    id: int
    value: Any


class NodeEvent(Line):
    round: Count
    node: str


class Transmit(NodeEvent):
    message: Any
    bits: Count
    procedure: str = "message"


class Receive(NodeEvent):
    sender: str


class Lost(NodeEvent):
    sender: str


class Collision(NodeEvent):
    pass


class Sleep(NodeEvent):
    until: Count


class Note(NodeEvent):
    text: str
    fields: dict[str, Any] = field(default_factory=dict)


class Output(NodeEvent):
    value: Any = None


class Crash(NodeEvent):
    pass


class Fail(NodeEvent):
    cause: str


class Abort(Line):
    reason: str


class End(Line):
    rounds: Count
    transmissions: Count | None = None
    ok: bool | None = None
    verdict: dict[str, int] | None = None
    faults: dict[str, str] = field(default_factory=dict)


Event: TypeAlias = (
    Value
    | Transmit
    | Receive
    | Lost
    | Collision
    | Sleep
    | Note
    | Output
    | Crash
    | Fail
    | Abort
    | End
)

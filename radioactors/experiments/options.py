"""The options of a run, and their translation from the user's names to node numbers."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from radioactors.medium.setup import Channel
from radioactors.model.messages import Message, MessageError, MessageMeter
from radioactors.networks.graph import Network
from radioactors.oracles.choices import ORACLES, Choices
from radioactors.support.errors import InputError, require_integer, unknown
from radioactors.tasks.task import Task


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """`run` describes each of these."""

    seed: int = 0
    root: Hashable = None
    sources: Collection[Hashable] | None = None
    message: Message | None = None
    inputs: Mapping[Any, Message] | None = None
    oracle: str | None = None
    collision_detection: bool = False
    loss: float = 0.0
    crashes: Mapping[Any, int] | None = None
    max_rounds: int | None = None

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Self:
        known = [field.name for field in fields(cls)]
        for keyword in keywords.keys() - known:
            raise unknown("option", keyword, known)
        return cls(**keywords)

    def __post_init__(self) -> None:
        require_integer("seed", self.seed, minimum=0)
        if self.max_rounds is not None:
            require_integer("max_rounds", self.max_rounds, minimum=0)
        if self.oracle is not None and self.oracle not in ORACLES:
            raise unknown("oracle", self.oracle, ORACLES)
        if not isinstance(self.loss, int | float) or not 0 <= self.loss <= 1:
            raise InputError(f"loss is a probability, from 0 to 1, not {self.loss!r}")
        if self.sources is not None:
            if isinstance(self.sources, str) or not isinstance(self.sources, Collection):
                raise InputError(f"sources is a list of nodes; write sources=[{self.sources!r}]")
            if self.root is not None or not self.sources:
                raise InputError("give either a root, or at least one source")
        for name in ("inputs", "crashes"):
            if not isinstance(getattr(self, name) or {}, Mapping):
                raise InputError(f"{name} must be a dict with nodes as its keys")
        for round in (self.crashes or {}).values():
            require_integer("the round of a crash", round, minimum=1)
        _check_messages([self.message, *(self.inputs or {}).values()])

    def channel(self, network: Network, needs_collision_detection: bool = False) -> Channel:
        crashes = {network.find(name): round for name, round in (self.crashes or {}).items()}
        detection = bool(self.collision_detection or needs_collision_detection)
        return Channel(detection, float(self.loss), dict(sorted(crashes.items())))

    def numbered_inputs(self, network: Network) -> dict[int, Message]:
        return {network.find(name): value for name, value in (self.inputs or {}).items()}

    def choices(self, network: Network, task: Task) -> Choices:
        if self.message is not None and not task.has_message:
            raise InputError("this task has no message to choose")
        names = self.sources or ([] if self.root is None else [self.root])
        sources = tuple(dict.fromkeys(map(network.find, names)))
        if len(sources) > 1 and task.inputs_at != "sources":
            raise InputError("only a broadcast can have several sources")
        return Choices(
            sources=sources or (network.hub if task.rooted_at_hub else 0,),
            root_is_chosen=bool(sources),
            message=Choices.message if self.message is None else self.message,
            oracle=self.oracle or Choices.oracle,
            seed=self.seed,
        )


def _check_messages(values: list[Message | None]) -> None:
    meter = MessageMeter()
    try:
        for value in values:
            if value is not None:
                meter.bits(value)
    except MessageError as error:
        raise InputError(str(error)) from None

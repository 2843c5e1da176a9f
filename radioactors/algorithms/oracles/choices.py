"""What the user may choose about a run, with nodes as numbers."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from radioactors.model.messages import DEFAULT_MESSAGE, Message, MessageError, MessageMeter
from radioactors.support.errors import InputError, require_integer, unknown

ORACLES = ("greedy", "decay")


@dataclass
class Choices:
    """The user's choices that a labeling scheme may depend on."""

    sources: tuple[int, ...] = (0,)
    """The sources of a broadcast. Every other task has one, its root."""
    root_is_chosen: bool = False
    """False if the root is only the task's default, which an oracle may improve on."""
    message: Message = DEFAULT_MESSAGE
    oracle: str = "greedy"
    """How Executor's third rounds are planned: "greedy" or "decay"."""
    seed: int = 0

    @property
    def root(self) -> int:
        return self.sources[0]


def check_choices(sources: object, message: object, oracle: object, seed: object) -> None:
    """Refuse what a user gave, to a run or directly to an oracle, if it is of the wrong kind."""
    require_integer("seed", seed, minimum=0)
    if oracle is not None and oracle not in ORACLES:
        raise unknown("oracle", oracle, ORACLES)
    if sources is not None:
        if isinstance(sources, str) or not isinstance(sources, list | Collection):
            raise InputError(f"sources is a list of nodes; write sources=[{sources!r}]")
        if not sources:
            raise InputError("give either a root, or at least one source")
    if message is not None and type(message) is not str:
        check_messages([message])


def check_messages(values: Iterable[object]) -> None:
    """Refuse a value that could not be transmitted. `None` stands for no message."""
    meter = MessageMeter()
    try:
        for value in values:
            if value is not None:
                meter.bits(value)
    except MessageError as error:
        raise InputError(str(error)) from None

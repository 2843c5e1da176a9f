"""What the user may choose about a run, with nodes as numbers."""

from dataclasses import dataclass

from radioactors.model.messages import DEFAULT_MESSAGE, Message


@dataclass(frozen=True)
class Choices:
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

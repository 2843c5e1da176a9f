"""A batch of work, and the interface of the workers that run one."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

from radioactors.support.errors import InputError
from radioactors.workers.payloads import Payload
from radioactors.workers.server import Job


class Batch(NamedTuple):
    code: tuple[Payload, ...]
    work: Callable[[Any], Any]
    """It is called with each item, and what it returns must be plain enough to pickle."""
    items: Sequence[Any]
    time_limit: float | None = None
    """In seconds, for each item, or between two of its heartbeats."""
    is_fresh: bool = False
    """Whether it must be done whole, in a process that has made no other run."""

    def job(self, seconds: float, pack: Callable[[object], bytes]) -> bytes:
        try:
            return pack(Job(self.work, self.items, math.inf if self.is_fresh else seconds))
        except Exception as error:
            raise InputError(f"the run cannot be sent to a worker: {error}") from None


class Workers(Protocol):
    """Where batches are done: on this machine, or on a cluster."""

    def __len__(self) -> int: ...

    def outcomes(self, batch: Batch, seconds: float, is_unwanted: threading.Event) -> Iterator[Any]:
        """The outcomes of the first items: as many as are begun within `seconds`."""

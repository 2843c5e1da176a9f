"""A batch of work, and the interface of the workers that run one."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

from radioactors.support.errors import InputError
from radioactors.workers.payloads import Payload
from radioactors.workers.server import Job, Watch


class Batch(NamedTuple):
    """A function to call on each of some items in a worker, and the user's code that it needs."""

    code: tuple[Payload, ...]
    work: Callable[[Any], Any]
    """The worker calls this with each item. What it returns must be picklable."""
    items: Sequence[Any]
    time_limit: float | None = None
    """The seconds that an item may take, or that may pass between two of its heartbeats."""
    is_fresh: bool = False
    """Whether the batch must run in a process that has made no other run.

    Such a batch is not split, unless it has a `watch`.
    """
    watch: Watch | None = None
    """Once this finds that an item has left something behind, the rest go to another process."""

    def job(self, seconds: float, pack: Callable[[object], bytes]) -> bytes:
        """Pickle the work and the items with `pack`, as a job that starts items for `seconds`."""
        if self.is_fresh and not self.watch:
            seconds = math.inf
        try:
            return pack(Job(self.work, self.items, seconds, self.watch))
        except Exception as error:
            raise InputError(f"the run cannot be sent to a worker: {error}") from None


class Workers(Protocol):
    """A set of workers, on this machine or on a cluster. Its length is their number."""

    def __len__(self) -> int: ...

    def outcomes(self, batch: Batch, seconds: float, cancelled: threading.Event) -> Iterator[Any]:
        """Run the batch on one worker, and yield the outcomes of its first items.

        No item is started after `seconds`, or once `cancelled` is set, which also ends the one
        that is running. If the machine cuts an item short, the last outcome is a `MachineFault`.
        """

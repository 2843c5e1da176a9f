"""The runs that a sweep has yet to do, handed out in batches."""

from collections import deque
from collections.abc import Iterable, Sequence

from radioactors.sweeps.jobs import Job

_LARGEST_BATCH = 400
_GROWTH = 20  # a batch that was done in time is followed by one this many times as large
# A batch may carry this much of networks besides its first. Batching saves a fork for each run,
# which on a larger network is nothing beside the run itself.
_MOST_EXTRA_BYTES = 2**21


class Backlog:
    """The runs that remain. A worker does what it has time for, and gives the rest back."""

    def __init__(self, jobs: Iterable[Job]) -> None:
        self._jobs = deque(jobs)
        self._size = 1

    def __len__(self) -> int:
        return len(self._jobs)

    def take(self, workers: int) -> list[Job]:
        """The next runs, but few enough to leave some for the other workers."""
        most = min(self._size, max(1, len(self._jobs) // workers))
        batch = [self._jobs.popleft()]
        parcels, extra_bytes = set(batch[0].parcels), 0
        while self._jobs and len(batch) < most:
            new = set(self._jobs[0].parcels) - parcels
            if (extra_bytes := extra_bytes + sum(map(len, new))) > _MOST_EXTRA_BYTES:
                break
            parcels |= new
            batch.append(self._jobs.popleft())
        return batch

    def give_back(self, batch: Sequence[Job], done: int) -> None:
        self._jobs.extendleft(reversed(batch[done:]))
        self._size = min(_LARGEST_BATCH, max(1, done if done < len(batch) else _GROWTH * done))

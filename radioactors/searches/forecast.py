"""Estimating how long a search will still take, for its progress bar. No verdict depends on this.

A run on 100 nodes may cost a thousand times as much as one on 5, so a count of runs says little.
The estimate therefore waits for a stage that previews the large networks, and scales that up.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import NamedTuple


class Workload(NamedTuple):
    """The runs that a stage is expected to make."""

    runs: int
    is_a_preview: bool = False
    """Whether they are a few networks of growing size, like those of a later stage."""
    is_previewed: bool = False
    """Whether they are many networks of growing size. If not, all runs cost about the same."""


@dataclass
class Forecast:
    """Learns from the time of each run how long the stages that are left will take."""

    workloads: Sequence[Workload | None]
    """One for each stage. It is `None` if the stage decides as it goes how much to do."""
    workers: int
    _stage: int = 0
    _seconds: list[float] = field(default_factory=list)  # of each run of the current stage
    _preview: list[float] = field(default_factory=list)
    _small_run: float = 0  # the mean seconds of a run in the last stage where all cost the same
    _began: float = 0
    _runs_done: int = 0
    _seconds_done: float = 0

    def begin(self, stage: int) -> None:
        finished = self.workloads[self._stage]
        if finished and finished.is_a_preview:
            self._preview = self._seconds
        elif finished and self._seconds and not finished.is_previewed:
            self._small_run = fmean(self._seconds)
        self._stage = stage
        self._seconds = []

    def add(self, seconds: float) -> None:
        """Note that a worker has spent so long on a run."""
        self._began = self._began or time.monotonic()
        self._runs_done += 1
        self._seconds_done += seconds
        workload = self.workloads[self._stage]
        if workload and len(self._seconds) < workload.runs:
            self._seconds.append(seconds)

    def seconds_left(self) -> float | None:
        """The estimate, or `None` where there is nothing to base one on."""
        ahead = self.workloads[self._stage :]
        known = [each for each in ahead if each is not None and not each.is_a_preview]
        lacks_preview = not self._preview and any(each.is_previewed for each in known)
        if len(known) < len(ahead) or lacks_preview or not self._seconds:
            return None
        small_run = self._small_run if known[0].is_previewed else fmean(self._seconds)
        runs = 0
        work = 0.0
        for place, workload in enumerate(known):
            done = 0 if place else len(self._seconds)
            runs += workload.runs - done
            if workload.is_previewed and workload.runs:
                rest = self._preview[len(self._preview) * done // workload.runs :]
                work += (workload.runs - done) * fmean(rest or [0])
            else:
                work += (workload.runs - done) * small_run
        # Making the networks and passing them around takes a time that no worker measures.
        unmeasured = time.monotonic() - self._began - self._seconds_done / self.workers
        return work / self.workers + runs * max(0, unmeasured) / self._runs_done if runs else None

"""Sending nodes to be replayed alone, on all cores, and judging what comes back."""

import os
import pickle
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from queue import SimpleQueue

from radioactors.audits import cases
from radioactors.audits.comparisons import first_difference
from radioactors.audits.fingerprints import Fingerprints
from radioactors.audits.leftovers import Leftovers
from radioactors.audits.programs import Copied, Imported
from radioactors.audits.replayer import Replay
from radioactors.audits.report import Finding
from radioactors.audits.transcripts import Transcript
from radioactors.isolation.client import CleanProcess, JobError, usable_cores
from radioactors.runs.experiment import Experiment

# An oracle could leave n in any other variable. These are what an interpreter needs to start.
_ENVIRONMENT = (
    *("PATH", "HOME", "LANG", "LC_ALL", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"),
    *("SYSTEMROOT", "USERPROFILE", "PYTHONHOME", "PYTHONHASHSEED", "PYTHONDONTWRITEBYTECODE"),
)
_MOST_PROCESSES = 8
_NODES_WORTH_A_PROCESS = 50  # starting one takes as long as replaying about so many


def clean_environment() -> dict[str, str]:
    return {name: os.environ[name] for name in _ENVIRONMENT if name in os.environ}


def file_clock() -> int:
    """A time by the file system's clock, such that files written from now on are newer."""
    with tempfile.TemporaryFile() as marker:
        now = os.fstat(marker.fileno()).st_mtime_ns
    time.sleep(0.02)  # longer than a tick of that clock
    return now


@dataclass
class Replays:
    program: tuple[Imported | Copied, Leftovers]
    environment: dict[str, str]
    began: int
    """The `file_clock` from before the oracle ran."""
    experiment: Experiment
    transcripts: Sequence[Transcript]
    fingerprints: Fingerprints
    timeout: float
    replayed: int = 0
    emptied: frozenset[str] = frozenset()
    _stop: threading.Event = field(default_factory=threading.Event)
    _packing: threading.Lock = field(default_factory=threading.Lock)
    _untouched_files: set[str] = field(default_factory=set)

    def check(self, nodes: Sequence[int], progress: Callable[[int, int], None]) -> list[Finding]:
        """Replay `nodes`. One that hangs or kills its process ends the replays."""
        count = min(usable_cores(), _MOST_PROCESSES, 1 + len(nodes) // _NODES_WORTH_A_PROCESS)
        idle: SimpleQueue[CleanProcess] = SimpleQueue()

        def replay(node: int) -> list[Finding] | None:
            process = idle.get()
            try:
                return None if self._stop.is_set() else list(self._replay(node, process))
            finally:
                idle.put(process)

        findings: list[Finding] = []
        with ExitStack() as closing, ExitStack() as stopping:
            threads = stopping.enter_context(ThreadPoolExecutor(count))
            for _ in range(count):
                process = CleanProcess(
                    "radioactors.audits.replayer:load", self.program, self.environment
                )
                idle.put(closing.enter_context(process))
                stopping.callback(process.kill)
            stopping.callback(self._stop.set)
            for found in threads.map(replay, nodes):
                self.replayed += found is not None
                findings += found or []
                progress(self.replayed, len(nodes))
        return findings

    def _replay(self, node: int, process: CleanProcess) -> Iterator[Finding]:
        setup, transcript = self.experiment.setup, self.transcripts[node]
        name, case = (
            setup.names[node],
            cases.Case(
                setup.labels[node],
                setup.inputs.get(node),
                setup.coin_seeds[node],
                transcript.replies,
                self.experiment.node_params,
                self.experiment.problem.options.repeat,
                setup.conditions.wake.get(node, 1),
            ),
        )
        with self._packing:
            job = cases.pack(case, self.fingerprints)
        try:
            (answer,) = process.answers(job, self.timeout)
        except JobError as error:
            self._stop.set()
            yield Finding("replay", name, 1, f"it could not be replayed alone: {error}")
            return
        replay: Replay = pickle.loads(answer)
        self.emptied = replay.emptied
        if difference := first_difference(transcript, replay.actions, "alone"):
            yield Finding("replay", name, *difference)
        if replay.offence:
            round, offence = replay.offence
            yield Finding("files", name, round, f"it {offence}")
        elif path := self._written_since_the_oracle_began(replay.files_loaded):
            yield Finding("files", name, 1, f"its code loads {path!r}, written during the run")

    def _written_since_the_oracle_began(self, paths: set[str]) -> str | None:
        for path in sorted(paths - self._untouched_files):
            is_source = "__pycache__" not in path and os.path.isfile(path)
            if is_source and self.began < os.stat(path).st_mtime_ns <= time.time_ns():
                return path
            self._untouched_files.add(path)
        return None

"""Sending nodes to be replayed alone, on all cores, and judging what comes back."""

import os
import pickle
import threading
import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from queue import SimpleQueue
from typing import NamedTuple

from radioactors.audits import cases
from radioactors.audits.comparisons import first_difference
from radioactors.audits.programs import Copied, Imported
from radioactors.audits.replayer import Replay
from radioactors.audits.report import Finding
from radioactors.audits.transcripts import Transcriber, Transcript
from radioactors.isolation.client import CleanProcess, JobError, LoadError, usable_cores
from radioactors.runs.results import Result
from radioactors.support.errors import InputError
from radioactors.support.files import temporary_folder

# An oracle could leave n in any other variable. These are what an interpreter needs to start.
_ENVIRONMENT = (
    *("PATH", "HOME", "LANG", "LC_ALL", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"),
    *("SYSTEMROOT", "USERPROFILE", "PYTHONHOME", "PYTHONHASHSEED", "PYTHONDONTWRITEBYTECODE"),
)
_REPLAYER = "radioactors.audits.replayer:load"
_MOST_PROCESSES = 8
_NODES_WORTH_A_PROCESS = 50  # starting one takes as long as replaying about so many


def clean_environment() -> dict[str, str]:
    return {name: os.environ[name] for name in _ENVIRONMENT if name in os.environ}


def not_copyable(cause: Exception) -> InputError:
    return InputError(
        f"the node program cannot be copied to another process ({cause}); "
        "define it at the top level of a file that can be imported"
    )


def _file_clock() -> int:
    """A time by the file system's clock, such that files written from now on are newer."""
    with temporary_folder() as marker:
        now = os.stat(marker).st_mtime_ns
    time.sleep(0.02)  # longer than a tick of that clock
    return now


class Recorded(NamedTuple):
    """One node of a recorded run: all that it was given, packed for a replay, and what it did."""

    name: Hashable
    case: bytes
    transcript: Transcript


def recorded(result: Result, transcriber: Transcriber, node: int) -> Recorded:
    transcript = transcriber.transcripts[node]
    case = cases.pack(cases.case_of(result, node, transcript.replies), transcriber.fingerprints)
    return Recorded(result._setup.names[node], case, replace(transcript, replies=[]))


class Replays(ExitStack):
    """Clean processes that have loaded one node program. Leaving the ``with`` ends them."""

    def __init__(self, program: Imported | Copied, node_count: int) -> None:
        super().__init__()
        self.timeout = 0.0
        """The seconds that one node's replay may take."""
        self._began = _file_clock()  # this is before the oracle runs
        self._count = min(usable_cores(), _MOST_PROCESSES, 1 + node_count // _NODES_WORTH_A_PROCESS)
        self._idle: SimpleQueue[CleanProcess] = SimpleQueue()
        self._processes = [
            self.enter_context(CleanProcess(_REPLAYER, program, clean_environment()))
            for _ in range(self._count)
        ]
        for process in self._processes:
            self._idle.put(process)
        self._stop, self._packing = threading.Event(), threading.Lock()
        self._untouched_files: set[str] = set()

    def check(
        self, nodes: Iterable[Callable[[], Recorded]], setting: str = ""
    ) -> Iterator[list[Finding]]:
        """The findings at each node. One that hangs or kills its process ends the replays."""

        def replay(get_node: Callable[[], Recorded]) -> list[Finding] | None:
            if self._stop.is_set():
                return None
            with self._packing:  # packed only now, so that few cases are held at once
                node = get_node()
            process = self._idle.get()
            try:
                return list(self._replay(node, process, setting))
            finally:
                self._idle.put(process)

        with ThreadPoolExecutor(self._count) as threads:
            try:
                yield from (found for found in threads.map(replay, nodes) if found is not None)
            except BaseException:  # such as Ctrl-C: the threads must not wait for their answers
                self._stop.set()
                for process in self._processes:
                    process.kill()
                raise

    def _replay(self, node: Recorded, process: CleanProcess, setting: str) -> Iterator[Finding]:
        name = node.name
        if not node.transcript.actions:  # it never started
            return
        try:
            (answer,) = process.answers(node.case, self.timeout)
        except LoadError as error:
            raise not_copyable(error) from None
        except JobError as error:
            self._stop.set()
            yield Finding("replay", name, 1, f"{setting}it could not be replayed alone: {error}")
            return
        replay: Replay = pickle.loads(answer)
        difference = first_difference(node.transcript, replay.actions, "alone")
        if replay.offence:
            round, check, offence = replay.offence
            yield Finding(check, name, round, f"{setting}it {offence}")
            if check == "replay":
                return  # which is the cause of any difference
        elif path := self._written_since_the_oracle_began(replay.files_loaded):
            yield Finding("files", name, 1, f"its code loads {path!r}, written during the run")
        if difference:
            yield Finding("replay", name, difference[0], setting + difference[1])

    def _written_since_the_oracle_began(self, paths: set[str]) -> str | None:
        for path in sorted(paths - self._untouched_files):
            is_source = "__pycache__" not in path and os.path.isfile(path)
            if is_source and self._began < os.stat(path).st_mtime_ns <= time.time_ns():
                return path
            self._untouched_files.add(path)
        return None

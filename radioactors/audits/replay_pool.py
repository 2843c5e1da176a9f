"""Sending nodes to be replayed alone, on all cores, and judging what comes back."""

import os
import time
from collections import deque
from collections.abc import Hashable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

from radioactors.audits import replay_inputs, replay_worker
from radioactors.audits.comparisons import first_difference
from radioactors.audits.report import Difference
from radioactors.audits.transcripts import Transcriber, Transcript
from radioactors.runs.record import RunRecord
from radioactors.support.errors import InputError
from radioactors.support.files import temporary_folder
from radioactors.workers.payloads import Payload
from radioactors.workers.pool import Batch, Pool, usable_cores
from radioactors.workers.processes import WorkerConfig
from radioactors.workers.server import WorkerFailure

# An oracle could leave n in any other variable. These are what an interpreter needs to start.
_ENVIRONMENT = (
    *("PATH", "HOME", "LANG", "LC_ALL", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"),
    *("SYSTEMROOT", "USERPROFILE", "PYTHONHOME", "PYTHONHASHSEED", "PYTHONDONTWRITEBYTECODE"),
)
_MOST_WORKERS = 8


def not_copyable(cause: object) -> InputError:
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


class RecordedNode(NamedTuple):
    """One node of a recorded run: all that it was given, packed for a replay, and what it did."""

    name: Hashable
    replay_input: bytes
    transcript: Transcript


def recorded_node(record: RunRecord, transcriber: Transcriber, node: int) -> RecordedNode:
    transcript = transcriber.transcripts[node]
    replay_input = replay_inputs.pack(
        replay_inputs.replay_input_of(record, node, transcript.replies), transcriber.fingerprints
    )
    return RecordedNode(record.setup.names[node], replay_input, replace(transcript, replies=[]))


class ReplayPool(Pool):
    """A pool whose workers have loaded one node program, and nothing else."""

    def __init__(self, program: Payload, library: str, **environment: str) -> None:
        """`library` is the module to import ahead. Pools that agree on it share a template."""
        kept = {name: os.environ[name] for name in _ENVIRONMENT if name in os.environ}
        super().__init__(
            WorkerConfig((library,), kept | environment), min(usable_cores(), _MOST_WORKERS)
        )
        self.program = program
        self.timeout = 30.0
        self._code = (Payload.of_call(replay_worker.load, program),)
        self._began = _file_clock()  # this is before the oracle runs
        self._untouched_files: set[str] = set()

    def check(self, nodes: Iterable[RecordedNode], setting: str = "") -> Iterator[list[Difference]]:
        """The differences at each node. One that hangs or kills its process ends the replays."""
        sent: deque[RecordedNode] = deque()

        def batches() -> Iterator[Batch]:
            for node in nodes:
                sent.append(node)
                yield Batch(
                    self._code, replay_worker.replay, [node.replay_input], self.timeout, True
                )

        with closing(self.outcomes(batches())) as outcomes:
            for _, replay in outcomes:
                node = sent.popleft()
                if isinstance(replay, WorkerFailure) and replay.is_error:
                    raise not_copyable(replay.reason)
                if not node.transcript.actions:  # it never started
                    yield []
                elif isinstance(replay, WorkerFailure):
                    why = f"{setting}it could not be replayed alone: {replay.reason}"
                    yield [Difference("replay", node.name, 1, why)]
                    return
                else:
                    yield list(self._judge(node, replay, setting))

    def _judge(
        self, node: RecordedNode, replay: replay_worker.Replay, setting: str
    ) -> Iterator[Difference]:
        name = node.name
        difference = first_difference(node.transcript, replay.actions, "alone")
        if replay.violation:
            round, check, violation = replay.violation
            yield Difference(check, name, round, f"{setting}it {violation}")
            if check == "replay":
                return  # which is the cause of any difference
        elif path := self._written_since_the_oracle_began(replay.files_loaded):
            yield Difference("files", name, 1, f"its code loads {path!r}, written during the run")
        if difference:
            yield Difference("replay", name, difference[0], setting + difference[1])

    def _written_since_the_oracle_began(self, paths: set[str]) -> str | None:
        for path in sorted(paths - self._untouched_files):
            is_source = "__pycache__" not in path and os.path.isfile(path)
            if is_source and self._began < os.stat(path).st_mtime_ns <= time.time_ns():
                return path
            self._untouched_files.add(path)
        return None

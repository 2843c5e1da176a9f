"""Starting a clean process, and giving it jobs."""

import json
import os
import pickle
import select
import signal
import subprocess
import sys
import threading
from collections.abc import Generator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Self

from radioactors.isolation import frames
from radioactors.support.errors import InputError
from radioactors.support.files import occupy_closed_streams
from radioactors.support.user_files import IMPORTED_FILES

CAN_FORK = hasattr(os, "fork")

_LONGEST_POLL_SECONDS = 2_000_000  # `poll` takes its milliseconds as a 32-bit number
_INSIDE = "RADIOACTORS_CLEAN_PROCESS"
# The standard library goes first, so that a user's `json.py` cannot stand in for it.
_BOOT = (
    "import json, sys; "
    "standard = [p for p in sys.path if p.startswith(sys.base_prefix) and '-packages' not in p]; "
    "sys.path[:] = standard + json.loads(sys.argv.pop()); "
    "from radioactors.isolation.server import serve; serve()"
)


class JobError(Exception):
    """A job gave no answer: its code did not load, or its process died."""


class JobTimeoutError(JobError):
    pass


class LoadError(JobError):
    pass


class CleanProcess:
    """Calls ``loader(argument)`` in a new interpreter to get a handler of jobs.

    Each job is handled in a fork of that interpreter or, where there is no fork, in another new
    one. So no job sees this process, or any other job. Only one thread may use it at a time,
    though any may call `kill`.
    """

    def __init__(self, loader: str, argument: object, environment: Mapping[str, str]) -> None:
        if _INSIDE in os.environ:  # or else each import would start another process, without end
            raise InputError(
                "an algorithm's file starts an audit or a sweep when it is imported; "
                'put that call under `if __name__ == "__main__":`'
            )
        self._greeting = pickle.dumps((loader, argument, CAN_FORK, IMPORTED_FILES))
        self._environment = {**environment, _INSIDE: "1"}
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def warm_up(self) -> None:
        """Start the process ahead of its first job. If that fails, the job will say why."""
        try:
            if not self._process:
                self._start()
        except (JobError, InputError, EOFError, OSError):
            self.close()

    def answers(self, job: bytes, timeout: float | None) -> Generator[bytes, None, None]:
        """Send a job, and yield its answers. Each may take `timeout` seconds, start-up aside."""
        reusable = False
        try:
            if not self._process:
                self._start()
            frames.send(self._jobs, b"")
            frames.send(self._jobs, job)
            while answer := self._receive(timeout):
                yield answer
            reusable = CAN_FORK
        except (EOFError, OSError):
            raise JobError("its process died") from None
        finally:
            if not reusable:
                self.close()

    def _receive(self, timeout: float | None) -> bytes:
        if not timeout:
            return frames.receive(self._answers)
        if CAN_FORK:  # elsewhere a pipe cannot be waited for, so a timer has to end the wait
            waiting = select.poll()
            waiting.register(self._answers, select.POLLIN)
            if not waiting.poll(1000 * min(timeout, _LONGEST_POLL_SECONDS)):
                raise JobTimeoutError(f"passed its time limit of {timeout:g} s")
            return frames.receive(self._answers)
        expired = threading.Event()

        def expire() -> None:
            expired.set()
            self.kill()

        (timer := threading.Timer(timeout, expire)).start()
        try:
            return frames.receive(self._answers)
        finally:
            timer.cancel()
            timer.join()
            if expired.is_set():
                raise JobTimeoutError(f"passed its time limit of {timeout:g} s") from None

    def kill(self) -> None:
        if (process := self._process) and process.returncode is None:
            with suppress(OSError):
                if hasattr(os, "killpg"):
                    os.killpg(process.pid, signal.SIGKILL)
                else:
                    process.kill()

    def close(self) -> None:
        if self._process:
            with self._process:
                self.kill()
            self._process = None

    def _start(self) -> None:
        occupy_closed_streams()
        search_path = [*map(str, sys.path), str(Path(__file__).parents[2])]
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOT, json.dumps(search_path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=self._environment,
                start_new_session=True,
            )
        except OSError as error:  # no fault of the job's
            raise InputError(
                f"cannot start a process: {error.strerror}; use fewer workers, or raise the limit"
            ) from None
        pipes = (self._process.stdin, self._process.stdout)
        self._jobs, self._answers = (pipe.fileno() for pipe in pipes if pipe)
        frames.send(self._jobs, self._greeting)
        if complaint := frames.receive(self._answers):
            raise LoadError(f"it did not load: {complaint.decode().strip()}")


def usable_cores() -> int:
    """The cores that this process may use. Under SLURM or taskset, that is not all of them."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1

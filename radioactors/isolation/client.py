"""Starting a clean process, and giving it jobs."""

import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Self

from radioactors.isolation import frames
from radioactors.support.errors import InputError

CAN_FORK = hasattr(os, "fork")

_INSIDE = "RADIOACTORS_CLEAN_PROCESS"
_BOOT = (
    "import json, sys; sys.path[:] = json.loads(sys.argv.pop()); "
    "from radioactors.isolation.server import serve; serve()"
)


class JobError(Exception):
    """A job gave no answer: its code did not load, or its process died."""


class JobTimeoutError(JobError):
    pass


class CleanProcess:
    """Calls ``loader(argument)`` in a new interpreter to get a handler, from bytes to bytes.

    Each job is handled in a fork of that interpreter or, where there is no fork, in another new
    one. So no job sees this process, or any other job. For one thread at a time, apart from `kill`.
    """

    def __init__(self, loader: str, argument: object, environment: Mapping[str, str]) -> None:
        if _INSIDE in os.environ:  # or else each import would start another process, without end
            raise InputError(
                "an algorithm's file starts an audit or a sweep when it is imported; "
                'put that call under `if __name__ == "__main__":`'
            )
        self._greeting = pickle.dumps((loader, argument, CAN_FORK))
        self._environment = {**environment, _INSIDE: "1"}
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def call(self, job: bytes, timeout: float | None) -> bytes:
        """The handler's answer. The time to start the interpreter does not count."""
        expired = threading.Event()

        def expire() -> None:
            expired.set()
            self.kill()

        timer = threading.Timer(timeout or 0, expire)
        reusable = False
        try:
            if not self._process:
                self._start()
            if timeout:
                timer.start()
            frames.send(self._jobs, b"")
            frames.send(self._jobs, job)
            answer = frames.receive(self._answers)
            reusable = CAN_FORK
            return answer
        except (EOFError, OSError):
            if expired.is_set():
                raise JobTimeoutError(f"passed its time limit of {timeout:g} s") from None
            raise JobError("its process died") from None
        finally:
            timer.cancel()
            if timer.is_alive():
                timer.join()
            if expired.is_set() or not reusable:
                self.close()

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
        search_path = [*map(str, sys.path), str(Path(__file__).parents[2])]
        self._process = subprocess.Popen(
            [sys.executable, "-c", _BOOT, json.dumps(search_path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=self._environment,
            start_new_session=True,
        )
        pipes = (self._process.stdin, self._process.stdout)
        self._jobs, self._answers = (pipe.fileno() for pipe in pipes if pipe)
        frames.send(self._jobs, self._greeting)
        if complaint := frames.receive(self._answers):
            raise JobError(f"it did not load: {complaint.decode().strip()}")

"""What a replaying process does to itself: it watches for files and sockets, and skews its clocks.

Neither can be undone, so this is only for a process that is thrown away.
"""

import inspect
import os
import sys
import time
from collections.abc import Callable
from typing import Any

_FILE_EVENTS = ("open", "os.listdir", "os.scandir", "sqlite3.connect")
_SOCKET_EVENTS = ("socket.__new__", "socket.connect", "socket.send", "socket.getaddrinfo")
_PROCESS_EVENTS = ("subprocess.", "os.system", "os.exec", "os.fork", "os.posix_spawn")
_CLOCKS = ("time", "monotonic", "perf_counter", "process_time")


class Watch:
    """Records what is opened. Opening files in order to import a module is allowed."""

    def __init__(self) -> None:
        self.node_is_running = False
        self.offences: list[str] = []
        self.files_loaded: set[str] = set()
        """What was opened while code was being imported."""
        sys.addaudithook(self._on_event)

    def _on_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event in _FILE_EVENTS:
            target = arguments[0]
            if self.node_is_running and not _is_importing():
                self.offences.append(f"opens the file {target!r}")
            elif event == "open" and not isinstance(target, int):
                self.files_loaded.add(os.path.abspath(os.fsdecode(target)))
        elif self.node_is_running and event.startswith(_SOCKET_EVENTS):
            self.offences.append("opens a socket")
        elif self.node_is_running and event.startswith(_PROCESS_EVENTS) and not _is_importing():
            self.offences.append("starts a process")


def _is_importing() -> bool:
    frame = inspect.currentframe()
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    return frame is not None


def skew_clocks() -> None:
    """Make every clock leap ahead at random when it is read, so that steering by one shows."""
    lead = 0

    def skewed(read_nanoseconds: Callable[[], int], in_seconds: bool) -> Callable[[], float]:
        def read() -> float:
            nonlocal lead
            lead += int.from_bytes(os.urandom(6))  # up to three days
            now = read_nanoseconds() + lead
            return now / 1e9 if in_seconds else now

        return read

    for name in _CLOCKS:
        true_clock = getattr(time, f"{name}_ns")
        setattr(time, name, skewed(true_clock, in_seconds=True))
        setattr(time, f"{name}_ns", skewed(true_clock, in_seconds=False))

"""Monitoring what a replayed node touches, and skewing the clocks of its process.

Neither can be undone, so this is only for a process that is thrown away.
"""

import inspect
import os
import pickle
import random
import sys
import time
from collections.abc import Callable
from typing import Any

_FILE_EVENTS = ("open", "os.listdir", "os.scandir", "sqlite3.connect")
_SOCKET_EVENTS = ("socket.__new__", "socket.connect", "socket.send", "socket.getaddrinfo")
_PROCESS_EVENTS = ("subprocess.", "os.system", "os.exec", "os.fork", "os.posix_spawn")
_SOURCE_LOADERS = ("importlib._bootstrap", "_frozen_importlib", "linecache")
# To quote a syntax error, Python tries to open even these. Printing a traceback can cause one.
_NO_FILES = ("<unknown>", "<string>")
_FOREIGN_RANDOMNESS = "draws randomness that is not its own coins; use radio.random"
_CLOCKS = ("time", "monotonic", "perf_counter", "process_time")


class Monitor:
    """Records a node's use of files, sockets, processes, and randomness other than its coins."""

    def __init__(self) -> None:
        self.files_loaded: set[str] = set()
        """What was opened for reading while code was being imported."""
        self._node_is_running = False
        self._violations: list[tuple[str, str]] = []
        self._seeded: set[object] = set()  # the generators that the node itself has given a seed
        self._numpy_state = b""
        sys.addaudithook(self._on_event)
        self._watch_generators()

    def begin(self) -> None:
        """From now on, whatever runs is the node."""
        if numpy := sys.modules.get("numpy"):
            numpy.random.seed = _with_listener(
                numpy.random.seed, lambda *_: self._seeded.add("numpy")
            )
            self._numpy_state = pickle.dumps(numpy.random.get_state())
        self._node_is_running = True

    def first_violation(self) -> tuple[str, str] | None:
        """Return the name of the first check that the node violated, and what the node did."""
        is_watched = self._numpy_state and "numpy" not in self._seeded
        if (
            is_watched
            and pickle.dumps(sys.modules["numpy"].random.get_state()) != self._numpy_state
        ):
            self._record_violation("replay", _FOREIGN_RANDOMNESS)
        return self._violations[0] if self._violations else None

    def _record_violation(self, check: str, violation: str) -> None:
        if self._node_is_running and not self._violations and not _is_loading_source():
            self._violations.append((check, violation))

    def _on_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and arguments[0] in _NO_FILES:
            return
        if event in _FILE_EVENTS:
            self._record_violation("files", f"opens the file {arguments[0]!r}")
            if event == "open":
                file, _mode, flags = arguments
                # A file that is opened only for writing, as a log is, tells the program nothing.
                if not isinstance(file, int) and not flags & os.O_WRONLY:
                    self.files_loaded.add(os.path.abspath(os.fsdecode(file)))
        elif event.startswith(_SOCKET_EVENTS):
            self._record_violation("files", "opens a socket")
        elif event.startswith(_PROCESS_EVENTS):
            self._record_violation("files", "starts a process")

    def _watch_generators(self) -> None:
        """Comparing actions would miss a draw that seldom changes one, so watch the draw itself."""

        def on_seed(generator: object, seed: object = None, *_: object) -> None:
            if self._node_is_running and seed is not None:
                self._seeded.add(generator)
            else:
                self._seeded.discard(generator)

        def on_draw(generator: object = None, *_: object) -> None:
            if generator not in self._seeded:
                self._record_violation("replay", _FOREIGN_RANDOMNESS)

        listeners: dict[str, Callable[..., None]] = {
            "seed": on_seed,
            "setstate": on_seed,
            "random": on_draw,
            "getrandbits": on_draw,
        }
        for name, listener in listeners.items():
            # The module's own functions are the methods of one hidden generator.
            hidden = getattr(random, name).__self__
            setattr(random.Random, name, _with_listener(getattr(random.Random, name), listener))
            setattr(random, name, getattr(hidden, name))
        os.urandom = _with_listener(os.urandom, on_draw)
        vars(random)["_urandom"] = os.urandom  # `SystemRandom` draws through this alias


def _with_listener(function: Callable[..., Any], listener: Callable[..., None]) -> Any:
    """Wrap `function` so that `listener` is first called with the same arguments."""

    def tell_and_call(*arguments: object, **keywords: object) -> Any:
        listener(*arguments, *keywords.values())
        return function(*arguments, **keywords)

    return tell_and_call


def _is_loading_source() -> bool:
    """Whether Python itself is at work: importing a module, or quoting a line in a traceback."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__") not in _SOURCE_LOADERS:
        frame = frame.f_back
    return frame is not None


def skew_clocks() -> None:
    """Make every clock leap ahead at random when it is read, so that steering by one shows."""
    lead = 0
    random_bytes = os.urandom

    def skewed(read_nanoseconds: Callable[[], int], in_seconds: bool) -> Callable[[], float]:
        def read() -> float:
            nonlocal lead
            lead += int.from_bytes(random_bytes(6))  # up to three days
            now = read_nanoseconds() + lead
            return now / 1e9 if in_seconds else now

        return read

    for name in _CLOCKS:
        true_clock = getattr(time, f"{name}_ns")
        setattr(time, name, skewed(true_clock, in_seconds=True))
        setattr(time, f"{name}_ns", skewed(true_clock, in_seconds=False))

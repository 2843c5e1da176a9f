"""Process-wide settings that a run borrows and gives back."""

import re
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from radioactors.medium.hosts import Hosts
from radioactors.medium.rules import Medium

_NEVER_AWAITED = r"coroutine '(?:.*\.)?(.*)' was never awaited"


@contextmanager
def catch_dropped_calls(hosts: Hosts) -> Iterator[None]:
    """Charge Python's "never awaited" warning to the node that caused it."""
    with warnings.catch_warnings():
        warnings.filterwarnings("always", _NEVER_AWAITED, RuntimeWarning)
        show_otherwise = warnings.showwarning

        def show(message: Warning | str, *details: Any, **more: Any) -> None:
            match = re.match(_NEVER_AWAITED, str(message))
            if match and (node := hosts.running()) is not None:
                hosts.dropped_calls[node] = f"forgot an await; write `await {match[1]}(...)`"
            else:
                show_otherwise(message, *details, **more)

        warnings.showwarning = show
        yield


@contextmanager
def orderly_interrupts(medium: Medium, hosts: Hosts) -> Iterator[None]:
    """Let Ctrl-C break into a node's code, but never into an event loop's book-keeping."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def interrupt(*_: object) -> None:
        medium.endings.interrupted = True
        hosts.halt()
        if hosts.running() is not None:
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if medium.endings.interrupted:
        round = medium.roster.round
        raise KeyboardInterrupt(f"interrupted at the end of the run, in round {round}")


def inside_event_loop() -> bool:
    """Whether this thread is already running asyncio or trio, as in a notebook."""
    if (trio := sys.modules.get("trio")) and trio.lowlevel.in_trio_run():
        return True
    try:
        return "asyncio" in sys.modules and bool(sys.modules["asyncio"].get_running_loop())
    except RuntimeError:
        return False


def drive_on_thread(drive: Callable[[Medium, Hosts], None], medium: Medium, hosts: Hosts) -> None:
    """Give the run a thread, and so an event loop, of its own, and wait for it."""
    errors: list[BaseException] = []
    finished = threading.Event()

    def work() -> None:
        try:
            drive(medium, hosts)
        except BaseException as error:
            errors.append(error)
        finally:
            finished.set()

    thread = threading.Thread(target=work, name="radioactors", daemon=True)
    try:
        thread.start()
        finished.wait()
    except KeyboardInterrupt:
        medium.endings.interrupted = True
        hosts.halt()
        time.sleep(0.1)
        if hosts.running() is not None:
            _interrupt_thread(thread)
        if thread.is_alive():
            thread.join()
        if not errors:
            raise
    thread.join()
    if errors:
        raise errors.pop()


def _interrupt_thread(thread: threading.Thread) -> None:
    """Break into a node that loops without awaiting.

    Signals reach only the main thread, and Python has no other way to interrupt another. Without
    this, one endless loop in a node would cost the user of a notebook their kernel and its data.
    """
    import ctypes

    target = ctypes.c_ulong(thread.ident or 0)
    ctypes.pythonapi.PyThreadState_SetAsyncExc(target, ctypes.py_object(KeyboardInterrupt))

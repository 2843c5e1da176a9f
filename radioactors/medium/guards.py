"""Driving a run with handlers for Ctrl-C and for warnings, which are restored afterwards."""

import re
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable
from typing import Any

from radioactors.medium.coroutines import NodeCoroutines
from radioactors.medium.rules import Medium

_NEVER_AWAITED = re.compile(r"coroutine '(?:.*\.)?(.*)' was never awaited")


Drive = Callable[[Medium, NodeCoroutines], None]


def drive_guarded(
    drive: Drive, medium: Medium, coroutines: NodeCoroutines, uses_event_loop: bool
) -> None:
    """Run the nodes, and charge Python's "never awaited" warning to the node that causes it."""

    def show(message: Warning | str, *details: Any, **more: Any) -> None:
        match = _NEVER_AWAITED.match(str(message))
        node = coroutines.running() if match else None
        if match and node is not None:
            coroutines.dropped_calls[node] = f"forgot an await; write `await {match[1]}(...)`"
        else:
            show_otherwise(message, *details, **more)

    with warnings.catch_warnings():
        warnings.filterwarnings("always", _NEVER_AWAITED.pattern, RuntimeWarning)
        show_otherwise = warnings.showwarning
        warnings.showwarning = show
        if uses_event_loop and _inside_event_loop():
            _drive_on_thread(drive, medium, coroutines)
        elif uses_event_loop:
            _drive_with_orderly_interrupts(drive, medium, coroutines)
        else:
            _drive_without_an_event_loop(drive, medium, coroutines)


def _drive_without_an_event_loop(drive: Drive, medium: Medium, coroutines: NodeCoroutines) -> None:
    """With no event loop to protect, Ctrl-C may strike anywhere. Just add where the run was."""
    try:
        drive(medium, coroutines)
    except KeyboardInterrupt as interrupt:
        if interrupt.args or not medium.roster.running:
            raise
        raise medium.termination.interruption() from None


def _drive_with_orderly_interrupts(
    drive: Drive, medium: Medium, coroutines: NodeCoroutines
) -> None:
    """Let Ctrl-C break into a node's code, but never into an event loop's book-keeping."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        drive(medium, coroutines)
        return

    def interrupt(*_: object) -> None:
        medium.termination.interrupted = True
        coroutines.halt()
        if coroutines.running() is not None:
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        drive(medium, coroutines)
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if medium.termination.interrupted:
        round = medium.roster.round
        raise KeyboardInterrupt(f"interrupted at the end of the run, in round {round}")


def _inside_event_loop() -> bool:
    """Whether this thread is already running asyncio or trio, as in a notebook."""
    trio = sys.modules.get("trio")
    if trio and trio.lowlevel.in_trio_run():
        return True
    try:
        return "asyncio" in sys.modules and bool(sys.modules["asyncio"].get_running_loop())
    except RuntimeError:
        return False


def _drive_on_thread(drive: Drive, medium: Medium, coroutines: NodeCoroutines) -> None:
    """Give the run a thread, and so an event loop, of its own, and wait for it."""
    errors: list[BaseException] = []
    finished = threading.Event()

    def work() -> None:
        try:
            drive(medium, coroutines)
        except BaseException as error:
            errors.append(error)
        finally:
            finished.set()

    thread = threading.Thread(target=work, name="radioactors", daemon=True)
    try:
        thread.start()
        finished.wait()
    except KeyboardInterrupt:
        medium.termination.interrupted = True
        coroutines.halt()
        time.sleep(0.1)
        if coroutines.running() is not None:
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

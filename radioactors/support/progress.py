"""Progress on standard error: a live bar in a terminal, and otherwise a line now and then."""

import math
import sys
import threading
import time
from typing import Self

_QUIET_SECONDS = 1.0
_LOG_SECONDS = 10.0


class Progress:
    """Shows nothing for a short job. Workers set plain attributes, and a thread displays them."""

    def __init__(self, activity: str, is_shown: bool = True, deadline: float | None = None) -> None:
        """With a `deadline`, which may be infinite, it also tells how much time is left."""
        self._is_shown = is_shown
        self._deadline = deadline
        self._first: tuple[float, int] | None = None  # when it first counted, and how far it was
        self._state: tuple[str, int, int | None] = (activity, 0, None)
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._display, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()

    def update(self, activity: str, completed: int = 0, total: int | None = None) -> None:
        self._state = (activity, completed, total)
        self._first = self._first or (time.monotonic(), completed)

    def _text(self) -> str:
        activity, completed, total = self._state
        if total is None:
            return (
                f"{activity}: {completed:,} runs" if completed else activity
            ) + self._time_left()
        return f"{activity}: {completed:,} of {total:,}{self._time_left()}"

    def _time_left(self) -> str:
        if self._deadline is None or self._first is None:
            return ""
        (_, completed, total) = self._state
        (began, before) = self._first
        now = time.monotonic()
        left = max(0, self._deadline - now)
        if total is not None and completed > before:
            left = min(left, (total - completed) * (now - began) / (completed - before))
        for unit, seconds in (("h", 3600), ("min", 60)):
            if 2 * seconds <= left < math.inf:
                return f", about {left / seconds:,.0f} {unit} left"
        return f", about {left:.0f} s left" if left < math.inf else ""

    def _display(self) -> None:
        if not self._is_shown:
            return
        started = time.monotonic()
        if not sys.stderr.isatty():
            while not self._done.wait(_LOG_SECONDS):
                print(f"[{time.monotonic() - started:.0f} s] {self._text()}", file=sys.stderr)
        elif not self._done.wait(_QUIET_SECONDS):
            self._display_bar()

    def _display_bar(self) -> None:
        from rich import progress
        from rich.console import Console

        columns = (
            progress.BarColumn(bar_width=24),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.description}", markup=False),
        )
        with progress.Progress(
            *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
        ) as bar:
            task = bar.add_task(self._text(), total=None)
            while not self._done.wait(0.1):
                _, completed, total = self._state
                bar.update(task, description=self._text(), completed=completed, total=total)

"""Progress on standard error: a live bar in a terminal, and otherwise a line now and then."""

import math
import sys
import threading
import time
from collections.abc import Callable
from typing import Self

from radioactors.support.display import counted, shorten

_QUIET_SECONDS = 1.0
_LOG_SECONDS = 10.0


class Progress:
    """Shows nothing for a short job. Workers set plain attributes, and a thread displays them."""

    def __init__(self, activity: str, is_shown: bool = True, deadline: float | None = None) -> None:
        """With a `deadline`, which may be infinite, it also tells how much time is left."""
        self.estimate: Callable[[], float | None] = self._at_the_same_pace
        """Gives the seconds that are left. Replace it where the steps differ in cost."""
        self.detail: Callable[[], str] = str
        """Names what is taking long, if anything is."""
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
        if total is not None:
            activity = f"{activity}: {completed:,} of {total:,}"
        elif completed:
            activity = f"{activity}: {counted(completed, 'run')}"
        detail = shorten(self.detail(), 200)
        return activity + self._time_left() + (detail and f"; now on {detail}")

    def _time_left(self) -> str:
        if self._deadline is None:
            return ""
        estimate = self.estimate()
        limit = max(0, self._deadline - time.monotonic())
        if estimate is not None:
            return f", about {_duration(min(estimate, limit))} left"
        return f", at most {_duration(limit)} left" if limit < math.inf else ""

    def _at_the_same_pace(self) -> float | None:
        _, completed, total = self._state
        if self._first is None or total is None or completed <= self._first[1]:
            return None
        began, before = self._first
        return (total - completed) * (time.monotonic() - began) / (completed - before)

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


def _duration(seconds: float) -> str:
    for unit, length in (("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} s"

"""`mark`: hold one solution, or a whole class, to the teacher's rules."""

import os
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NoReturn, Unpack

from radioactors.marking.class_marker import ClassMarker, ResourceLimits
from radioactors.marking.exercise import exercise_of
from radioactors.runs.options import RunKeywords, RunOptions
from radioactors.support.errors import InputError, require_integer
from radioactors.support.files import PathLike, temporary_folder
from radioactors.support.flags import listed, takes
from radioactors.workers.pool import check_settings

_SECONDS = 120
_SECONDS_WITH_STATISTICS = 600
_NOT_FOR_MARKING = ("labels", "oracle")


@takes(RunOptions, leaving_out=_NOT_FOR_MARKING)
def mark(
    source: PathLike,
    *,
    output: PathLike | None = None,
    file: str = "",
    among: str | Iterable[str] | None = None,
    network: str | None = None,
    nodes: int = 60,
    runs: int | None = None,
    adversary: str | None = None,
    time_limit: float = 5,
    seconds: float | None = None,
    memory: int = 2000,
    fresh: bool = False,
    course_site: bool = True,
    workers: int | None = None,
    progress: bool = True,
    **options: Unpack[RunKeywords],
) -> list[dict[str, Any]]:
    """Search, audit and measure solutions, by your task, channel and claims alone.

    It is ``radioactors mark``, which docs/teaching.md describes. It is no sandbox.

    Args:
        source: One Python file, or a folder or an archive with an entry for each student.
        output: The folder in which the table and the pages are saved, and from which marking
            resumes. By default nothing is saved.
        file: ``NAME`` or ``NAME:OBJECT``, for the solution within an entry.
        among: Search only these networks or families.
        network: Where the costs are measured and the audit is made. By default, grid:5x6.
        nodes: The most nodes in the search.
        runs: The random networks in the search. By default, 1,000.
        adversary: The faults that the search may choose, such as ``"crash:2"``.
        time_limit: The seconds after which one run counts as a hang.
        seconds: The time for each student. By default 120, or 600 with a statistical claim.
        memory: The megabytes for each of a student's processes.
        fresh: Mark everybody again.
        course_site: Whether to recognise a course site's download by its names.
        workers: How many students are marked at once. By default, one on each core.
        progress: Whether to report on standard error.

    {options}

    Returns:
        A dict for each student, with the columns of marking.csv.

    >>> (row,) = mark("solution.py", task="tasks.py:BROADCAST")  # doctest: +SKIP
    >>> row["verdict"]  # doctest: +SKIP
    'passes'
    """
    check_settings(workers, None, time_limit=time_limit, seconds=seconds)
    require_integer("memory", memory, minimum=500)  # the library needs room of its own
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"mark takes the name of a file, a folder or an archive, not {source!r}")
    given = {name: value for name, value in options.items() if value is not None}
    if refused := [name for name in _NOT_FOR_MARKING if name in given]:
        raise InputError(f"mark takes no {refused[0]}, since each solution brings its own")
    networks = list(map(os.fspath, listed("networks", among))) if among else None
    network = network and os.fspath(network)
    exercise = exercise_of(given, networks, network, nodes, runs, file, time_limit, adversary)
    usual_seconds = _SECONDS_WITH_STATISTICS if exercise.claims_a_failure_rate else _SECONDS
    limits = ResourceLimits(seconds or usual_seconds, memory)
    with _cleaning_up_on_termination(), ExitStack() as stack:
        folder = Path(stack.enter_context(temporary_folder()) if output is None else output)
        marker = ClassMarker(exercise, limits, folder, progress)
        marks = marker.mark(Path(source), workers, fresh, course_site)
    rows = [each.row(list(exercise.claims)) for each in marks]
    for row in rows if output is None else ():  # The pages and the copies are gone.
        copy = folder / row["page"].removesuffix(".html")
        row["command"] = row["command"] and row["command"].replace(f"{copy}{os.sep}", "")
        row["page"] = None
    return rows


@contextmanager
def _cleaning_up_on_termination() -> Iterator[None]:
    """Let SIGTERM unwind the stack as Ctrl-C does, and only then end the process."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    was_terminated = False

    def interrupt(*_: object) -> NoReturn:
        nonlocal was_terminated
        was_terminated = True
        signal.signal(signal.SIGTERM, signal.SIG_IGN)  # A second one would stop the cleaning.
        raise KeyboardInterrupt

    signal.signal(signal.SIGTERM, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if was_terminated:
            signal.raise_signal(signal.SIGTERM)

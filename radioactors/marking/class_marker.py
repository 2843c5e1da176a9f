"""Marking a whole class, with one job for each student, and a log from which to resume."""

import json
import math
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from radioactors.audits.probes import ProbePool
from radioactors.marking.entries import Entry, entries_in
from radioactors.marking.exercise import Exercise
from radioactors.marking.marks import Mark
from radioactors.marking.pages import caption_of, class_page, plain_page
from radioactors.marking.solution_file import choose
from radioactors.marking.solution_marker import Submission, mark_submission
from radioactors.support.display import printable, shorten
from radioactors.support.errors import AmbiguityError, InputError, MachineError
from radioactors.support.files import Output, exclusively, explained, temporary_folder, write_whole
from radioactors.support.progress import Progress
from radioactors.sweeps.export import export_csv
from radioactors.workers.pool import Batch, Pool
from radioactors.workers.processes import WorkerConfig
from radioactors.workers.server import WorkerFailure
from radioactors.workers.user_code import digest_of_bytes

# All that marking a solution uses is imported once, for the whole class.
_MODULES = (mark_submission.__module__, ProbePool.__module__, "radioactors.runs.recorder")


class ResourceLimits(NamedTuple):
    """The time and the memory that the marking of one student may use."""

    seconds: float
    megabytes: int


class ClassMarker:
    """Marks all the entries of a class, and writes the table, the pages and the log."""

    def __init__(self, exercise: Exercise, limits: ResourceLimits, output: Path) -> None:
        self._exercise = exercise
        self._limits = limits
        self._output = output
        self._marks: dict[bytes, Mark] = {}
        self._earlier: dict[str, Mark] = {}

    def mark(self, source: Path, workers: int | None, fresh: bool) -> list[Mark]:
        """Each student's mark, by name. The table is written even if Ctrl-C ends the work early."""
        output = self._output
        record = self._output / "marking.jsonl"
        if output.resolve() == source.resolve():
            raise InputError("the marks need a folder of their own; name another with --output")
        with ExitStack() as stack:
            teachers_own = [output, *map(Path, self._exercise.paths)]
            entries = stack.enter_context(entries_in(source, teachers_own))
            if not entries:
                raise InputError(f"there is nothing to mark in {source}")
            with explained("make", output):
                output.mkdir(parents=True, exist_ok=True)
            stack.enter_context(exclusively(record, rival="another marking"))
            self._earlier = {} if fresh else _read_marks(record)
            self._record = stack.enter_context(Output(record, append=True))
            self._record.write(b"\n")  # in case the last line was torn
            try:
                self._mark_all(entries, workers)
            except KeyboardInterrupt:
                done = f"{len(self._marks):,} of {len(entries):,} marks are saved in {output}"
                raise KeyboardInterrupt(f"{done}; run the command again to go on") from None
            finally:
                marks = [self._marks[e.identity] for e in entries if e.identity in self._marks]
                claims = list(self._exercise.claims)
                export_csv([mark.row(claims) for mark in marks], output / "marking.csv")
                page = class_page(marks, self._exercise, len(entries))
                write_whole(output / "marking.html", page.encode())
        return marks

    def _mark_all(self, entries: list[Entry], workers: int | None) -> None:
        worker_config = WorkerConfig(_MODULES, memory=self._limits.megabytes * 2**20)
        with (
            temporary_folder() as workdirs,
            Pool(worker_config, workers) as pool,
            Progress("marked", deadline=math.inf) as self._bar,
        ):
            self._students = len(entries)
            self._bar.update("marked", 0, self._students)
            by_workdir = {
                Path(workdirs, str(k)).resolve(): entry for k, entry in enumerate(entries)
            }
            try:
                with closing(pool.as_finished(self._batches(by_workdir))) as outcomes:
                    for submission, outcome in outcomes:
                        mark, page = submission.saved()
                        if isinstance(outcome, WorkerFailure):
                            page = self._note_worker_failure(mark, outcome) or page
                        self._finish(by_workdir[submission.workdir], mark, page)
                        shutil.rmtree(submission.workdir, ignore_errors=True)
            except MachineError as error:
                left = [entry.name for entry in entries if entry.identity not in self._marks]
                error.add_note(f"Not marked: {shorten(', '.join(left))}")
                raise

    def _batches(self, by_workdir: dict[Path, Entry]) -> Iterator[Batch]:
        for workdir, entry in by_workdir.items():
            if submission := self._prepared(entry, workdir):
                yield Batch((), mark_submission, [submission], self._limits.seconds, is_fresh=True)
            else:
                shutil.rmtree(workdir, ignore_errors=True)

    def _prepared(self, entry: Entry, workdir: Path) -> Submission | None:
        """The student's job, unless the mark is known without one."""
        exercise = self._exercise
        folder = workdir / "work"
        mark = Mark(entry.name, _page_of(entry))
        folder.mkdir(parents=True)
        try:
            content = entry.copy_to(folder)
        except InputError as error:
            mark.verdict = "broken"
            mark.details = str(error)
            self._finish(entry, mark)
            return None
        mark.key = digest_of_bytes(
            ascii((entry.identity, str(entry.place), content, exercise.digest)).encode()
        )
        earlier = self._earlier.get(mark.key)
        if earlier and self._is_reusable(earlier):
            self._marks[entry.identity] = earlier
            return None
        is_one_file = not entry.is_folder and not entry.name.lower().endswith(".zip")
        try:
            path = choose(folder, exercise.file.partition(":")[0], is_one_file)
        except InputError as error:
            mark.verdict = "several" if isinstance(error, AmbiguityError) else "no solution"
            mark.details = str(error)
            self._finish(entry, mark)
            return None
        # A solution may import the task's file, which its author had but need not hand in.
        task_file = exercise.task_file
        if task_file and not path.with_name(task_file.name).exists():
            shutil.copyfile(task_file, path.with_name(task_file.name))
        mark.file = path.relative_to(folder).as_posix()
        return Submission(exercise, mark, path, _original(entry, mark.file), workdir)

    def _is_reusable(self, mark: Mark) -> bool:
        """Whether an earlier mark can be reused: its page exists, and no limit that it hit rose."""
        had = mark.ran_out_of or self._limits
        has_more_now = any(now > then for now, then in zip(self._limits, had, strict=True))
        return not has_more_now and (self._output / mark.page).exists()

    def _note_worker_failure(self, mark: Mark, failure: WorkerFailure) -> str:
        """Update the mark of a student whose process hung or died, and return any new page.

        A failure that was already found still stands, but no pass does.
        """
        mark.ran_out_of = self._limits
        seconds, megabytes = self._limits
        if mark.verdict == "fails":
            return ""
        mark.verdict = "broken"
        mark.correct = None
        mark.kept = {}
        if failure.is_hang:
            mark.details = f"it was not marked within {seconds:g} s"
        elif "memory" in failure.reason:
            mark.details = f"it needed more than {megabytes:,} MB of memory"
        else:
            mark.details = failure.reason if failure.is_error else "it ended its process"
        return plain_page(caption_of(mark, self._exercise))

    def _finish(self, entry: Entry, mark: Mark, page: str = "") -> None:
        page = page or plain_page(caption_of(mark, self._exercise))
        write_whole(self._output / mark.page, page.encode(errors="replace"))
        self._record.write(json.dumps(asdict(mark)).encode() + b"\n")
        self._marks[entry.identity] = mark
        self._bar.update("marked", len(self._marks), self._students)
        if not sys.stderr.isatty():  # in a terminal there is the bar
            print(f"{printable(mark.solution)}: {mark.verdict}", file=sys.stderr)


def _read_marks(record: Path) -> dict[str, Mark]:
    """The marks of earlier calls. One whose line is damaged is just made again."""
    marks = {}
    with explained("read", record):
        lines = record.read_bytes().splitlines() if record.exists() else []
    for line in lines:
        with suppress(ValueError, TypeError):
            mark = Mark(**json.loads(line))
            marks[mark.key] = mark
    return marks


def _page_of(entry: Entry) -> str:
    """Return the file name of the student's page.

    The digest keeps apart two names that differ only in what a file's name cannot hold.
    """
    readable = re.sub(r"\W+", "-", entry.name).strip("-")[:50]
    return f"marking-{readable}-{digest_of_bytes(entry.identity)[:6]}.html"


def _original(entry: Entry, file: str) -> str:
    """The solution where the teacher has it, if it can be run from there, or else its name."""
    place = entry.place and (entry.place / file if entry.is_folder else entry.place)
    is_usable = place and place.suffix == ".py" and str(place).isprintable() and place.is_file()
    return str(place) if is_usable else Path(file).name

"""Marking a whole class, with one job for each student, and a log from which to resume."""

import json
import math
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from radioactors.audits.probes import ProbePool
from radioactors.marking.entries import Entry, entries_in
from radioactors.marking.exercise import Exercise
from radioactors.marking.marks import Mark, Verdict
from radioactors.marking.pages import caption_of, class_page, plain_page
from radioactors.marking.sites import by_student, is_a_students_entry
from radioactors.marking.solution_file import NoSolutionError, solution_of
from radioactors.marking.solution_marker import Submission, mark_submission
from radioactors.marking.teachers_files import digest_of_file, files_read, make_importable
from radioactors.support.display import counted, printable, shorten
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
_PAGE = re.compile(r"marking-[\w-]*\.html")
_VERDICTS: dict[type, Verdict] = {AmbiguityError: "several", NoSolutionError: "no solution"}


class ResourceLimits(NamedTuple):
    """The time and the memory that the marking of one student may use."""

    seconds: float
    megabytes: int


class ClassMarker:
    """Marks all the entries of a class, and writes the table, the pages and the log."""

    def __init__(
        self, exercise: Exercise, limits: ResourceLimits, output: Path, progress: bool
    ) -> None:
        self._exercise = exercise
        self._limits = limits
        self._output = output
        self._progress = progress
        self._remark = ""
        self._marks: dict[bytes, Mark] = {}
        self._keys: dict[bytes, str] = {}

    def mark(self, source: Path, workers: int | None, fresh: bool, course_site: bool) -> list[Mark]:
        """Each student's mark, by name. The table is written even if Ctrl-C ends the work early."""
        output = self._output
        record = self._output / "marking.jsonl"
        if output.resolve() == source.resolve():
            raise InputError("the marks need a folder of their own; name another with --output")
        with ExitStack() as stack:
            entries = self._read_class(source, course_site, stack)
            with explained("make", output):
                output.mkdir(parents=True, exist_ok=True)
            stack.enter_context(exclusively(record, rival="another marking"))
            earlier = _read_marks(record)
            # This comes before any marking, so that Ctrl-C cannot cost the rows that still hold.
            self._reuse(entries, {} if fresh else earlier)
            self._remove_files_of_others(entries, earlier.values())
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
                page = class_page(marks, self._exercise, len(entries), self._remark)
                write_whole(output / "marking.html", page.encode())
        return marks

    def _read_class(self, source: Path, course_site: bool, stack: ExitStack) -> list[Entry]:
        teachers_own = [self._output, *map(Path, self._exercise.paths)]
        entries = stack.enter_context(
            entries_in(source, teachers_own, lambda name: course_site and is_a_students_entry(name))
        )
        if not entries:
            raise InputError(f"there is nothing to mark in {source}")
        if not course_site or entries[0].solution:
            return entries
        site, entries = by_student(entries, self._exercise.file_name)
        if site:
            students = counted(len(entries), "student")
            self._remark = f"This is read as a download from {site.name}, with {students}."
            if self._progress:
                print(f"{self._remark} If it is none, pass --no-course-site.", file=sys.stderr)
        return entries

    def _reuse(self, entries: list[Entry], earlier: dict[str, Mark]) -> None:
        """Work out each entry's key, and take over the earlier marks that still hold."""
        for entry in entries:
            try:
                content = entry.digest()
            except MachineError:
                raise
            except InputError:  # Its row will say why, and such a mark is never reused.
                continue
            key = ascii((*entry[:2], str(entry.place), content, self._exercise.digest))
            self._keys[entry.identity] = digest_of_bytes(key.encode())
            mark = earlier.get(self._keys[entry.identity])
            if mark and self._is_reusable(mark):
                self._marks[entry.identity] = mark

    def _is_reusable(self, mark: Mark) -> bool:
        """Whether its page and the files that it rests on are the same, and no limit of it rose."""
        had = mark.ran_out_of or self._limits
        has_more_now = any(now > then for now, then in zip(self._limits, had, strict=True))
        digests = {**mark.rests_on, str(self._output / mark.page): mark.page_digest}
        return not has_more_now and all(digest_of_file(f) == digests[f] for f in digests)

    def _remove_files_of_others(self, entries: list[Entry], earlier: Iterable[Mark]) -> None:
        """Remove the pages and the copies that we made for students who are no longer there."""
        for page in {mark.page for mark in earlier} - set(map(_page_of, entries)):
            if _PAGE.fullmatch(page):
                with explained("remove", self._output / page):
                    (self._output / page).unlink(missing_ok=True)
                shutil.rmtree(self._copy_for(page), ignore_errors=True)

    def _copy_for(self, page: str) -> Path:
        """Where a solution is unpacked for the teacher, if it cannot be run where it lies."""
        return self._output / page.removesuffix(".html")

    def _mark_all(self, entries: list[Entry], workers: int | None) -> None:
        worker_config = WorkerConfig(_MODULES, memory=self._limits.megabytes * 2**20)
        with (
            temporary_folder() as workdirs,
            Pool(worker_config, workers) as pool,
            Progress("marked", is_shown=self._progress, deadline=math.inf) as self._bar,
        ):
            self._students = len(entries)
            self._bar.update("marked", len(self._marks), self._students)
            by_workdir = {
                Path(workdirs, str(k)).resolve(): entry
                for k, entry in enumerate(entries)
                if entry.identity not in self._marks
            }
            try:
                with closing(pool.as_finished(self._batches(by_workdir))) as outcomes:
                    for submission, outcome in outcomes:
                        self._collect(by_workdir[submission.workdir], submission, outcome)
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
        folder = workdir / "work"
        mark = Mark(entry.name, _page_of(entry), self._keys.get(entry.identity, ""))
        try:
            path, needs_the_task_file = self._unpack(entry, folder)
        except MachineError:
            raise
        except InputError as error:
            mark.verdict = _VERDICTS.get(type(error), "broken")
            mark.details = str(error)
            self._finish(entry, mark)
            return None
        mark.file = path.relative_to(folder).as_posix()
        original = _original(entry, mark.file)
        if original and needs_the_task_file and not self._lies_beside_the_task(original):
            original = None
        named = original or self._copy_for(mark.page) / mark.file
        return Submission(self._exercise, mark, path, str(named), workdir)

    def _lies_beside_the_task(self, solution: Path) -> bool:
        task_file = self._exercise.task_file
        return task_file is not None and task_file.parent == solution.resolve().parent

    def _unpack(self, entry: Entry, folder: Path) -> tuple[Path, bool]:
        """Return the copy of the solution, and whether it may need the stand-in for the task."""
        with explained("write", folder):
            folder.mkdir(parents=True)
            entry.copy_to(folder)
            path = solution_of(entry, folder, self._exercise.file_name)
            task_file = self._exercise.task_file
            return path, task_file is not None and make_importable(task_file, path)

    def _collect(self, entry: Entry, submission: Submission, outcome: object) -> None:
        mark, page = submission.saved()
        if isinstance(outcome, WorkerFailure):
            page = self._note_worker_failure(mark, outcome) or page
        if mark.verdict != "passes":  # A lack of memory can show as any error, at any step.
            mark.ran_out_of = self._limits
        mark.rests_on = files_read(submission.log_of_reads)
        shutil.rmtree(submission.workdir, ignore_errors=True)
        self._finish(entry, mark, page, submission.original)

    def _note_worker_failure(self, mark: Mark, failure: WorkerFailure) -> str:
        """Update the mark of a student whose process hung or died, and return any new page.

        A failure that was already found still stands, but no pass does.
        """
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

    def _finish(self, entry: Entry, mark: Mark, page: str = "", in_command: str = "") -> None:
        """Save the mark and its page. `in_command` is the solution's path in the mark's command."""
        copy = self._copy_for(mark.page)
        shutil.rmtree(copy, ignore_errors=True)
        if mark.command and Path(in_command).is_relative_to(copy):
            self._unpack(entry, copy)
            mark.rests_on[in_command] = digest_of_file(in_command)
        content = (page or plain_page(caption_of(mark, self._exercise))).encode(errors="replace")
        write_whole(self._output / mark.page, content)
        mark.page_digest = digest_of_bytes(content)
        self._record.write(json.dumps(asdict(mark)).encode() + b"\n")
        self._marks[entry.identity] = mark
        self._bar.update("marked", len(self._marks), self._students)
        if self._progress and not sys.stderr.isatty():  # in a terminal there is the bar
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


def _original(entry: Entry, file: str) -> Path | None:
    """The solution where the teacher has it, if it can be run from there."""
    place = entry.place and (entry.place / file if entry.is_folder else entry.place)
    is_usable = place and place.suffix == ".py" and str(place).isprintable() and place.is_file()
    return place if is_usable else None

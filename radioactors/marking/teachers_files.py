"""The teacher's own files: letting a solution import them, and noting what their code reads."""

import inspect
import os
import sys
from collections.abc import Collection
from contextlib import suppress
from functools import cache
from pathlib import Path
from traceback import walk_stack
from typing import Any

from radioactors.support.user_files import IMPORTED_FILES
from radioactors.workers.user_code import digest_of_bytes

_STAND_IN = """\
# This stands for the teacher's file, which is run where it lies.
from pathlib import Path as _Path

from radioactors.support.user_files import import_file as _import_file

_members = vars(_import_file(_Path({path!a})))
globals().update({{k: v for k, v in _members.items() if k == "__all__" or k[:2] != "__"}})
"""


def make_importable(task_file: Path, solution: Path) -> bool:
    """Let a solution import the task's file, which its author had but need not hand in.

    A copy would miss the modules and the data beside the original, or take the student's for them.
    Returns whether any of the student's files mentions it.
    """
    target = solution.with_name(task_file.name)
    if target == solution or (target.exists() and target.read_bytes() != task_file.read_bytes()):
        return False
    target.unlink(missing_ok=True)
    sources = (file for file in solution.parent.rglob("*.py") if file.is_file())
    is_mentioned = any(os.fsencode(task_file.stem) in file.read_bytes() for file in sources)
    target.write_text(_STAND_IN.format(path=str(task_file)))
    return is_mentioned


@cache  # An audit hook cannot be removed, so it is added only once.
def note_what_is_read(teachers_files: Collection[str], log: Path) -> None:
    """From now on, write to the log each file that the teacher's code opens in this process."""
    installed = (sys.prefix, sys.base_prefix, "/dev/", "/proc/", "/sys/")
    seen = {str(log)}

    def is_teachers(module: str) -> bool:
        return str(IMPORTED_FILES.get(module.partition(".")[0])) in teachers_files

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event != "open" or isinstance(arguments[0], int):
            return
        path = os.path.abspath(os.fsdecode(arguments[0]))
        is_written = arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if path in seen or is_written or path.startswith(installed) or ".pyc" in path:
            return
        frames = walk_stack(inspect.currentframe())
        if any(is_teachers(str(frame.f_globals.get("__name__"))) for frame, _ in frames):
            seen.add(path)
            with log.open("ab") as file:
                file.write(os.fsencode(path) + b"\0")

    sys.addaudithook(hook)


def files_read(log: Path) -> dict[str, str]:
    """Return the digest of each file in the log, apart from those in the log's own folder."""
    paths = map(os.fsdecode, log.read_bytes().split(b"\0") if log.exists() else ())
    outside = {path for path in paths if path and not Path(path).is_relative_to(log.parent)}
    return {path: digest_of_file(path) for path in sorted(outside)}


def digest_of_file(path: str) -> str:
    """A file that cannot be read has the empty digest, which changes when it appears."""
    with suppress(OSError):
        if os.path.isfile(path):
            return digest_of_bytes(Path(path).read_bytes())
    return ""

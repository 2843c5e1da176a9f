"""Choosing the solution among the files of one entry. docs/teaching.md states the rule."""

import ast
import re
from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path

from radioactors.marking.entries import Entry
from radioactors.support.display import shorten
from radioactors.support.errors import AmbiguityError, InputError

# A course site or a mail program may add .txt, and some editors write capitals.
_PYTHON = re.compile(r"(.+)\.py(\.txt)?", re.IGNORECASE | re.DOTALL)
_TESTS = re.compile(
    r"(.*/)?(tests?/.*|test_[^/]*|[^/]*_test\.py|conftest\.py|setup\.py)", re.IGNORECASE
)


class NoSolutionError(InputError):
    """An entry holds no file that could be the solution."""


def solution_of(entry: Entry, folder: Path, wanted: str) -> Path:
    """The solution's file among the entry's files, which have been copied to `folder`."""
    if entry.solution:
        return _with_usual_ending(folder / entry.solution)
    is_one_file = not entry.is_folder and all(each.is_file() for each in folder.iterdir())
    return choose(folder, wanted, is_one_file)


def choose(folder: Path, wanted: str, is_one_file: bool) -> Path:
    """The solution's file. `wanted` is its name or a pattern for it, if the teacher gave one."""
    files = sorted(_with_usual_ending(file) for file in list(folder.rglob("*")) if file.is_file())
    sources = [file for file in files if file.suffix == ".py"]
    # An entry that is one file may have been renamed by the course site, so `wanted` cannot apply.
    if wanted and not is_one_file:
        patterns = wanted.lower(), f"*/{wanted.lower()}"
        names = {file: file.relative_to(folder).as_posix().lower() for file in sources}
        sources = [file for file in sources if any(fnmatchcase(names[file], p) for p in patterns)]
    else:
        untested = [f for f in sources if not _TESTS.fullmatch(f.relative_to(folder).as_posix())]
        if untested or not is_one_file:  # a lone file is the solution even if it looks like a test
            sources = [*filter(_makes_an_algorithm, untested)] or untested
    # The same file may have been handed in twice, as both inside a zip and beside it.
    distinct = list({file.read_bytes(): file for file in reversed(sources)}.values())[::-1]
    if distinct[1:]:
        raise AmbiguityError(f"it could be {_listed(folder, distinct)}; name one with --file")
    if not distinct:
        raise NoSolutionError(_why_none(folder, files, wanted))
    return distinct[0]


def _with_usual_ending(file: Path) -> Path:
    match = _PYTHON.fullmatch(file.name)
    usual = file.with_name(f"{match[1]}.py") if match else file
    return file if usual.exists() and not usual.samefile(file) else file.rename(usual)


def _makes_an_algorithm(file: Path) -> bool:
    """Whether it calls `Algorithm` by any name, or `replace` with another node or oracle."""
    source = file.read_bytes()
    try:
        parts = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return b"Algorithm(" in source  # it may still be the solution, and its row will say so
    imports = [part for part in parts if isinstance(part, ast.alias)]
    calls = [part for part in parts if isinstance(part, ast.Call)]
    aliases = {each.asname for each in imports if each.name == "Algorithm"}
    for call in calls:
        name = getattr(call.func, "attr", getattr(call.func, "id", ""))
        changes_the_code = any(keyword.arg in ("node", "oracle") for keyword in call.keywords)
        if name in ("Algorithm", *aliases) or (name == "replace" and changes_the_code):
            return True
    return False


def _why_none(folder: Path, files: list[Path], wanted: str) -> str:
    if notebooks := [file for file in files if file.suffix.lower() == ".ipynb"]:
        return f"a notebook is not run; export {_listed(folder, notebooks)} as a Python file"
    if not files:
        return "there is no file in it"
    what = f"no file called {wanted}" if wanted else "no Python file that could be one"
    return f"there is {what}, only {_listed(folder, files)}"


def _listed(folder: Path, files: Iterable[Path]) -> str:
    return shorten(" or ".join(file.relative_to(folder).as_posix() for file in files), 300)

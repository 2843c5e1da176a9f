"""What a class has handed in: the entries directly inside its folder, or its archive.

An entry is copied to a temporary folder of its own before anything in it is run. So no student's
files lie beside another's.
"""

import hashlib
import math
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from radioactors.marking.archives import Member, as_text, is_an_archive, members_of, too_large
from radioactors.support.errors import InputError, MachineError
from radioactors.support.files import explained, is_machine_fault

# These limits hold for each entry, once its archives are unpacked.
MOST_BYTES = 100 * 10**6
MOST_FILES = 2000
_MOST_NESTING = 3

_IGNORED = ("__macosx", "__pycache__")
_LIBRARIES = ("venv", "site-packages", "node_modules")


class Entry(NamedTuple):
    """What one student handed in: a file, a folder or an archive."""

    name: str
    """As text, whatever encoding it had."""
    identity: bytes
    """The name as it was stored. Two of those may give the same text."""
    is_folder: bool
    place: Path | None
    """Where it lies, unless that is inside an archive, or its files have other names there."""
    files: Callable[[], Iterable[Member]]
    solution: str = ""
    """The name of the solution's file, if that is known beforehand."""

    def copy_to(self, folder: Path) -> None:
        """Copy it, with its archives unpacked."""
        copier = _Copier(folder)
        with _unpacking():
            for file in self.files():
                copier.copy(file, depth=0)

    def digest(self) -> str:
        """Return a digest of the content as it was handed in. This unpacks nothing."""
        digest = hashlib.sha256()
        budget = _Budget()
        with _unpacking():
            for file in filter(_is_wanted_file, self.files()):
                digest.update(repr(file.parts).encode())
                for block in budget.blocks_of(file):
                    digest.update(block)
        return digest.hexdigest()


@contextmanager
def _unpacking(subject: str = "it") -> Iterator[None]:
    """Tell a fault of the machine from one of the archive, which may raise anything."""
    try:
        yield
    except (MachineError, MemoryError):
        raise
    except Exception as error:
        reason = (isinstance(error, OSError) and error.strerror) or error
        if is_machine_fault(error):
            raise MachineError(f"cannot copy a solution: {reason}") from None
        raise InputError(f"{subject} cannot be unpacked: {reason}") from None


@contextmanager
def entries_in(
    source: Path,
    leaving_out: Iterable[Path],
    is_a_student: Callable[[str], bool] = lambda name: False,
) -> Iterator[list[Entry]]:
    """Yield the entries, sorted by name, without the teacher's own paths in `leaving_out`.

    Packing a folder puts that folder inside the archive. So a sole folder there is taken for the
    class, unless its name shows that it `is_a_student`.
    """
    own = set(map(os.path.realpath, leaving_out))
    if source.is_dir():
        with explained("read", source):
            paths = [path for path in source.iterdir() if not _is_ignored(path.name)]
        yield sorted(_on_disk(path) for path in paths if os.path.realpath(path) not in own)
        return
    with explained("read", source):
        source.open("rb").close()
    if source.suffix.lower() == ".py":
        yield [_with_its_neighbors(source, own)]
        return
    with ExitStack() as stack:
        with _unpacking(f"{source} is neither a folder nor a zip or a tar that is whole, so it"):
            members = stack.enter_context(members_of(source, math.inf))
        members = [each for each in members if each.parts and not _is_ignored(each.parts[0])]
        tops = {each.parts[0] for each in members}
        is_one_folder = len(tops) == 1 and all(m.parts[1:] or not m.open for m in members)
        if is_one_folder and not is_a_student(*tops):
            members = [each._replace(parts=each.parts[1:]) for each in members if each.parts[1:]]
        yield entries_among(members)


def entries_among(members: Iterable[Member]) -> list[Entry]:
    """Make an entry of each name that begins a member's path."""
    students: dict[str, list[Member]] = {}
    for member in members:
        if not _is_ignored(member.parts[0]):
            students.setdefault(member.parts[0], []).append(member)
    entries = []
    for name, own in sorted(students.items()):
        is_folder = any(member.parts[1:] or not member.open for member in own)
        inside = [member._replace(parts=member.parts[1:] or member.parts) for member in own]
        entries.append(Entry(name, name.encode(), is_folder, None, partial(_files_among, inside)))
    return entries


def _on_disk(path: Path) -> Entry:
    name = _name_of(path.name)
    is_folder = os.path.isdir(path)

    def files() -> Iterator[Member]:
        if os.path.isfile(path):
            yield Member((name,), partial(_open, path))
        for folder, inner, names in os.walk(path):
            is_an_environment = "pyvenv.cfg" in names
            inner[:] = [] if is_an_environment else sorted(filter(_is_wanted, inner))
            for file in (Path(folder, each) for each in sorted(names) if not is_an_environment):
                # A link could lead to another student's work, and a pipe would never end.
                if file.is_file() and not file.is_symlink():
                    parts = tuple(map(_name_of, file.relative_to(path).parts))
                    yield Member(parts, partial(_open, file))

    return Entry(name, os.fsencode(path.name), is_folder, path, files)


def _with_its_neighbors(path: Path, leaving_out: set[str]) -> Entry:
    """One solution that was named by itself, with the modules beside it that it may import."""

    def files() -> Iterator[Member]:
        yield Member((_name_of(path.name),), partial(_open, path))
        for other in sorted(path.parent.iterdir()):
            if other.name == path.name or os.path.realpath(other) in leaving_out:
                continue
            if other.suffix == ".py" and other.is_file():
                yield from _on_disk(other).files()
            elif os.path.isfile(other / "__init__.py"):
                for file in _on_disk(other).files():
                    yield file._replace(parts=(other.name, *file.parts))

    return _on_disk(path)._replace(files=files, solution=_name_of(path.name))


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _name_of(name: str) -> str:
    return as_text(os.fsencode(name))


def _files_among(members: list[Member]) -> Iterator[Member]:
    environments = {parts[:-1] for parts, _ in members if parts[-1:] == ("pyvenv.cfg",)}
    for member in sorted(members, key=lambda each: each.parts):
        if member.open and not any(member.parts[: len(top)] == top for top in environments):
            yield member


class _Budget:
    """Enforces one entry's limits. It counts the bytes as they come, since a zip may lie."""

    def __init__(self) -> None:
        self._bytes = 0
        self._files = 0

    def blocks_of(self, file: Member) -> Iterator[bytes]:
        if self._files >= MOST_FILES:
            raise ValueError(f"it has more than {MOST_FILES:,} files")
        self._files += 1
        assert file.open
        with file.open() as source:
            while block := source.read(2**20):
                self._bytes += len(block)
                if self._bytes > MOST_BYTES:
                    raise too_large(MOST_BYTES)
                yield block


class _Copier:
    """Copies an entry's files to a folder, and unpacks its archives."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._budget = _Budget()

    def copy(self, file: Member, depth: int) -> None:
        if not _is_wanted_file(file):
            return
        target = self._folder.joinpath(*file.parts)
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("wb") as copy:
            copy.writelines(self._budget.blocks_of(file))
        if is_an_archive(target.name):
            self._unpack(file.parts, target, depth + 1)

    def _unpack(self, parts: tuple[str, ...], path: Path, depth: int) -> None:
        """Replace the archive at `path` by a folder of the same name that holds its files."""
        if depth > _MOST_NESTING:
            raise ValueError(f"it has zips within zips, more than {_MOST_NESTING} deep")
        packed = path.rename(path.with_name(f".{path.name[:100]}"))
        with members_of(packed, MOST_BYTES) as members:
            for file in _files_among([m._replace(parts=(*parts, *m.parts)) for m in members]):
                self.copy(file, depth)
        packed.unlink()


def _is_ignored(name: str) -> bool:
    return name.startswith(".") or name.lower() in _IGNORED


def _is_wanted(name: str) -> bool:
    return not _is_ignored(name) and name.lower() not in _LIBRARIES


def _is_wanted_file(file: Member) -> bool:
    return bool(file.parts) and all(map(_is_wanted, file.parts))

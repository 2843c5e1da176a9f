"""What a class has handed in. Each entry directly inside its folder, or its zip, is one student.

An entry is copied to a temporary folder of its own before anything in it is run. So no student's
files lie beside another's, and nothing is ever unpacked anywhere else.
"""

import hashlib
import os
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple
from zipfile import BadZipFile, ZipFile, ZipInfo

from radioactors.support.errors import InputError
from radioactors.support.files import explained

# These limits hold for each entry, once its zips are unpacked.
MOST_BYTES = 100 * 10**6
MOST_FILES = 2000
_MOST_NESTING = 3

_IGNORED = ("__macosx", "__pycache__")
_LIBRARIES = ("venv", "site-packages", "node_modules")
_NAME_IS_UTF8 = 0x800  # a flag of a zip's member


class _File(NamedTuple):
    """One file of an entry, on disk or in a zip: the parts of its path, and how to open it."""

    parts: tuple[str, ...]
    open: Callable[[], IO[bytes]]


class Entry(NamedTuple):
    """What one student handed in: a file, a folder or a zip."""

    name: str
    """As text, whatever encoding it had."""
    identity: bytes
    """The name as it was stored. Two of those may give the same text."""
    is_folder: bool
    place: Path | None
    """Where it lies, unless that is inside a zip."""
    files: Callable[[], Iterable[_File]]

    def copy_to(self, folder: Path) -> str:
        """Copy it, with its zips unpacked. Returns a digest of the content."""
        copier = _Copier(folder)
        try:
            for file in self.files():
                copier.copy(file, depth=0)
        except (OSError, BadZipFile, RuntimeError, EOFError, ValueError, zlib.error) as error:
            reason = (isinstance(error, OSError) and error.strerror) or error
            raise InputError(f"it cannot be unpacked: {reason}") from None
        return copier.digest.hexdigest()


@contextmanager
def entries_in(source: Path, leaving_out: Iterable[Path]) -> Iterator[list[Entry]]:
    """Yield the entries, sorted by name, without the teacher's own paths in `leaving_out`."""
    if source.is_dir():
        own = set(map(os.path.realpath, leaving_out))
        with explained("read", source):
            paths = [path for path in source.iterdir() if not _is_ignored(path.name)]
        yield sorted(_on_disk(path) for path in paths if os.path.realpath(path) not in own)
        return
    try:
        with explained("read", source):
            archive = ZipFile(source)
    except BadZipFile:
        raise InputError(f"{source} is neither a folder nor a zip") from None
    with archive:
        yield sorted(_in_a_zip(archive))


def _on_disk(path: Path) -> Entry:
    name = _as_text(path.name)
    is_folder = os.path.isdir(path)

    def files() -> Iterator[_File]:
        if os.path.isfile(path):
            yield _File((name,), partial(_open, path))
        for folder, inner, names in os.walk(path):
            is_an_environment = "pyvenv.cfg" in names
            inner[:] = [] if is_an_environment else sorted(filter(_is_wanted, inner))
            for file in (Path(folder, each) for each in sorted(names) if not is_an_environment):
                # A link could lead to another student's work, and a pipe would never end.
                if file.is_file() and not file.is_symlink():
                    parts = tuple(map(_as_text, file.relative_to(path).parts))
                    yield _File(parts, partial(_open, file))

    return Entry(name, os.fsencode(path.name), is_folder, path, files)


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _in_a_zip(archive: ZipFile) -> Iterator[Entry]:
    """Yield the entries in the zip of a whole class.

    Zipping a folder puts that folder inside the zip, so a sole folder is taken for the class.
    """
    listed = [(_parts_of(member), member) for member in archive.infolist()]
    listed = [(parts, member) for parts, member in listed if parts and not _is_ignored(parts[0])]
    tops = {parts[0] for parts, _ in listed}
    if len(tops) == 1 and all(parts[1:] or member.is_dir() for parts, member in listed):
        listed = [(parts[1:], member) for parts, member in listed if parts[1:]]
    students: dict[str, list[tuple[tuple[str, ...], ZipInfo]]] = {}
    for parts, member in listed:
        if not _is_ignored(parts[0]):
            students.setdefault(parts[0], []).append((parts, member))
    for name, members in students.items():
        is_folder = any(parts[1:] or member.is_dir() for parts, member in members)
        inside = [(parts[1:] or parts, member) for parts, member in members]
        yield Entry(name, name.encode(), is_folder, None, partial(_files_among, archive, inside))


def _files_among(
    archive: ZipFile, members: list[tuple[tuple[str, ...], ZipInfo]]
) -> Iterator[_File]:
    environments = {parts[:-1] for parts, _ in members if parts[-1:] == ("pyvenv.cfg",)}
    for parts, member in sorted(members, key=lambda each: each[0]):
        if not member.is_dir() and not any(parts[: len(top)] == top for top in environments):
            yield _File(parts, partial(archive.open, member))


def _parts_of(member: ZipInfo) -> tuple[str, ...]:
    """A path that stays inside the folder. Its ".." is later ignored, like any hidden name."""
    name = member.filename
    if not member.flag_bits & _NAME_IS_UTF8:  # many programs write UTF-8 without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    parts = name.replace("\\", "/").replace(":", "_").split("/")
    return tuple(part for part in parts if part not in ("", "."))


class _Copier:
    """Copies an entry's files to a folder, unpacks its zips, and enforces the limits.

    It counts the bytes as they come, since a zip may lie about its sizes.
    """

    def __init__(self, folder: Path) -> None:
        self.digest = hashlib.sha256()
        self._folder = folder
        self._bytes = 0
        self._files = 0

    def copy(self, file: _File, depth: int) -> None:
        if not file.parts or not all(map(_is_wanted, file.parts)):
            return
        if self._files >= MOST_FILES:
            raise ValueError(f"it has more than {MOST_FILES:,} files")
        self._files += 1
        target = self._folder.joinpath(*file.parts)
        target.parent.mkdir(parents=True, exist_ok=True)
        self.digest.update(repr(file.parts).encode())
        with file.open() as source, target.open("wb") as copy:
            while block := source.read(2**20):
                self._bytes += len(block)
                if self._bytes > MOST_BYTES:
                    raise ValueError(f"it takes more than {MOST_BYTES // 10**6} MB")
                self.digest.update(block)
                copy.write(block)
        if target.suffix.lower() == ".zip":
            self._unpack(file.parts, target, depth + 1)

    def _unpack(self, parts: tuple[str, ...], path: Path, depth: int) -> None:
        """Replace the zip at `path` by a folder of the same name that holds its files."""
        if depth > _MOST_NESTING:
            raise ValueError(f"it has zips within zips, more than {_MOST_NESTING} deep")
        packed = path.rename(path.with_name(f".{path.name[:100]}"))
        with ZipFile(packed) as archive:
            members = [((*parts, *_parts_of(member)), member) for member in archive.infolist()]
            for file in _files_among(archive, members):
                self.copy(file, depth)
        packed.unlink()


def _is_ignored(name: str) -> bool:
    return name.startswith(".") or name.lower() in _IGNORED


def _is_wanted(name: str) -> bool:
    return not _is_ignored(name) and name.lower() not in _LIBRARIES


def _as_text(name: str) -> str:
    """A name that is not UTF-8 is taken to be Latin-1, in which any bytes can be read."""
    try:
        return os.fsencode(name).decode()
    except UnicodeError:
        return os.fsencode(name).decode("latin-1")

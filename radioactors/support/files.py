"""Every write to a user's file goes through here, so that these rules hold for all of them.

1. An output is never an input, Python source, or a file that is marked read-only.
2. A file that is replaced keeps its permissions, and holds either the old content or all the new.
3. A file that the shell has opened for us, such as ``/dev/stdout``, is written where the shell
   left it. So ``>>`` appends.
4. A failure, such as a full disk, is one clear line.
"""

import csv
import errno
import io
import os
import re
import stat
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO, Self, TypeAlias

from radioactors.support.errors import InputError, MachineError

PathLike: TypeAlias = str | os.PathLike[str]

_NAMES_A_FORMAT = re.compile(
    r"\.([ct]sv|jsonl?|ndjson|ya?ml|toml|xml|html?|tex|md|rst|typ|pdf|svg|png|jpe?g|gif|xls[xm]?|ods"
    r"|docx?|parquet|feather|arrow|h5|hdf5|np[yz]|mat|pkl|pickle|db|sqlite3?|gz|bz2|xz|zip|py"
    r"|dot|gml|graphml|gexf)"
)
_MACHINE_FAULTS = {"ENOSPC", "EDQUOT", "EFBIG", "EIO", "EROFS", "EMFILE", "ENFILE", "ENOMEM"}
_OPEN_DESCRIPTOR = re.compile(rf"/(?:dev|proc/(?:self|{os.getpid()}))/fd/(\d+)")


@contextmanager
def explained(action: str, path: PathLike) -> Iterator[None]:
    """Turn an `OSError` into one clear line, which is a `MachineError` if it is the machine's."""
    try:
        yield
    except OSError as error:
        kind = MachineError if is_machine_fault(error) else InputError
        raise kind(f"cannot {action} {path}: {error.strerror or error}") from None


def is_machine_fault(error: BaseException) -> bool:
    """Whether the error comes of a full or failing machine, and not of any one file's content."""
    return isinstance(error, OSError) and errno.errorcode.get(error.errno or 0) in _MACHINE_FAULTS


def check_outputs(*outputs: PathLike | None, inputs: tuple[object, ...] = ()) -> None:
    """Refuse, before any work is done, outputs that cannot be written or would destroy something.

    Inputs that are no paths are passed over, and ``-`` is standard input.
    """
    taken = [source for source in inputs if isinstance(source, str | os.PathLike)]
    for output in (output for output in outputs if output is not None):
        if not isinstance(output, str | os.PathLike):
            raise InputError(f"an output is the name of a file, not {output!r}")
        with explained("write", output):
            _check_writable(Path(output))
        for source in taken:
            if _same_file(output, source):
                what = "the file on standard input" if source == "-" else source
                raise InputError(f"{output} would overwrite {what}; choose another name")
        taken.append(output)


def write_whole(path: PathLike, data: bytes) -> None:
    """Replace the file in one step."""
    check_outputs(path)
    with explained("write", path):
        before = _status(path)
        if _descriptor(path) is not None or (before and not stat.S_ISREG(before.st_mode)):
            with Output(path) as output:
                output.write(data)
            return
        target = Path(path).resolve()
        draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}")
        try:
            _write_draft(draft, data, before)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def warn_of_a_misleading_name(path: PathLike, format: str, *extensions: str) -> None:
    """Warn if the name belongs to another format than the one written, which has `extensions`."""
    extension = Path(path).suffix.lower()
    if extension not in extensions and _NAMES_A_FORMAT.fullmatch(extension):
        advice = f"end its name in {extensions[0]}"
        warnings.warn(f"{path} is written as {format}, not as {extension}; {advice}", stacklevel=3)


def write_csv(path: PathLike, rows: Iterable[Iterable[object]]) -> None:
    """Write the rows with commas between the cells, or with tabs if the name ends in ``.tsv``."""
    text = io.StringIO()
    csv.writer(text, delimiter="\t" if Path(path).suffix.lower() == ".tsv" else ",").writerows(rows)
    content = text.getvalue()
    # Without a byte-order mark, Excel reads UTF-8 as the local code page.
    write_whole(path, content.encode("ascii" if content.isascii() else "utf-8-sig", "replace"))
    warn_of_a_misleading_name(path, "CSV", ".csv", ".tsv")


class Output:
    """A file that is written as the work goes on. What has been written survives a kill."""

    def __init__(self, path: PathLike, append: bool = False) -> None:
        check_outputs(path)
        self._path = path
        with explained("write", path):
            descriptor = _descriptor(path)
            if descriptor is not None:
                sys.stdout.flush()
            self._file: BinaryIO = (
                open(path, "ab" if append else "wb", buffering=0)  # noqa: SIM115 - see `close`
                if descriptor is None
                else os.fdopen(os.dup(descriptor), "wb", buffering=0)
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def write(self, data: bytes) -> None:
        unwritten = memoryview(data)
        # A reader that has seen enough, as `head` has, does not change how the work ends.
        with explained("write", self._path), suppress(BrokenPipeError):
            while unwritten:
                unwritten = unwritten[self._file.write(unwritten) :]

    def sync(self) -> None:
        """Make what has been written survive a power cut too."""
        with explained("write", self._path):
            os.fsync(self._file.fileno())

    def close(self) -> None:
        with explained("write", self._path):
            self._file.close()


@contextmanager
def exclusively(path: PathLike, rival: str) -> Iterator[None]:
    """Lock a plain file against others, whom the error calls `rival`.

    The lock is a second file beside it, since `write_whole` replaces the file itself.
    """
    from filelock import FileLock, Timeout

    check_outputs(path)
    status = _status(path)
    if _descriptor(path) is not None or (status and not stat.S_ISREG(status.st_mode)):
        raise InputError(f"cannot write {path}: it is not a plain file")
    target = Path(path).resolve()
    lock = FileLock(target.with_name(f".{target.name}.lock"), timeout=0)
    # Some network file systems have no locks.
    with explained("write", path), suppress(NotImplementedError):
        try:
            lock.acquire()
        except Timeout:
            raise InputError(f"{rival} is writing to {path}") from None
    try:
        yield
    finally:
        lock.release()


def temporary_folder() -> TemporaryDirectory[str]:
    try:
        return TemporaryDirectory(ignore_cleanup_errors=True)
    except OSError as error:
        raise MachineError(
            "cannot make a temporary folder (set TMPDIR to a folder that can be written): "
            f"{error.strerror or error}"
        ) from None


def occupy_closed_streams() -> None:
    """Open the null device on any standard stream that the shell has closed, as by ``>&-``.

    Otherwise the next file to be opened would get that stream's number. If it were an event loop or
    a pipe to a worker, that would end the process.
    """
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)


def _check_writable(path: Path) -> None:
    if not path.parent.is_dir() or path.is_dir():
        raise OSError("it is a folder, or its folder does not exist")
    with suppress(FileNotFoundError):
        path.stat()  # which refuses a loop of symbolic links
    status = _status(path)
    if status is None or _descriptor(path) is not None:
        return
    if not status.st_mode & 0o222 or not os.access(path, os.W_OK):  # the first binds root too
        raise OSError("it is read-only")
    if path.resolve().suffix.lower() in (".py", ".ipynb"):
        raise OSError("that would overwrite Python source; choose another name")


def _write_draft(draft: Path, data: bytes, model: os.stat_result | None) -> None:
    mode = stat.S_IMODE(model.st_mode) if model else 0o666
    with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    if model:
        with suppress(AttributeError, OSError):  # not on Windows, and not for every user
            os.chown(draft, model.st_uid, model.st_gid)
        draft.chmod(mode)


def _status(file: PathLike | int) -> os.stat_result | None:
    try:
        return os.stat(file)
    except (OSError, ValueError):
        return None


def _same_file(output: PathLike, source: PathLike) -> bool:
    """Return whether writing one would destroy the other. A terminal or a pipe can be both."""
    written = _status(output)
    read = _status(0 if source == "-" else source)
    if written and read:
        return stat.S_ISREG(written.st_mode) and os.path.samestat(written, read)
    return os.path.realpath(output) == os.path.realpath(source)


def _descriptor(path: PathLike) -> int | None:
    """Return the descriptor that this process already has for writing to `path`, if any."""
    if named := _OPEN_DESCRIPTOR.fullmatch(os.path.abspath(path)):
        return int(named[1])
    if (status := _status(path)) and status.st_ino:
        for descriptor in (1, 2):
            if (own := _status(descriptor)) and os.path.samestat(status, own):
                return descriptor
    return None

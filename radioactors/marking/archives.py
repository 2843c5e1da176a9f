"""The files in a zip or a tar, with paths that stay inside the folder they are unpacked in."""

import gzip
import tarfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple
from zipfile import ZipFile, ZipInfo

from radioactors.support.files import temporary_folder

_ENDINGS = (".zip", ".tar", ".tar.gz", ".tgz")
_GZIP_MAGIC = b"\x1f\x8b"
_NAME_IS_UTF8 = 0x800  # a flag of a zip's member


class Member(NamedTuple):
    """A file or a folder, on disk or in an archive: the parts of its path, and how to open it."""

    parts: tuple[str, ...]
    open: Callable[[], IO[bytes]] | None
    """A folder has `None`."""


def is_an_archive(name: str) -> bool:
    return name.lower().endswith(_ENDINGS)


@contextmanager
def members_of(path: Path, most_bytes: float) -> Iterator[list[Member]]:
    """Yield the members, without links. The content says which kind of archive it is.

    A damaged archive may raise anything, since each decompressor has errors of its own.
    """
    with ExitStack() as stack:
        with path.open("rb") as file:
            start = file.read(512)
        if start.startswith(_GZIP_MAGIC):
            # A tar has no index, and would be decompressed again for every file that is read.
            plain = Path(stack.enter_context(temporary_folder()), "plain.tar")
            _decompress(path, plain, most_bytes)
            yield list(_in_a_tar(stack.enter_context(tarfile.open(plain, "r:"))))
        elif start[257:262] == b"ustar":
            yield list(_in_a_tar(stack.enter_context(tarfile.open(path, "r:"))))
        else:
            yield list(_in_a_zip(stack.enter_context(ZipFile(path))))


def too_large(most_bytes: float) -> ValueError:
    return ValueError(f"it takes more than {most_bytes // 10**6:.0f} MB")


def as_text(name: bytes) -> str:
    """A name that is not UTF-8 is taken to be Latin-1, in which any bytes can be read."""
    try:
        return name.decode()
    except UnicodeError:
        return name.decode("latin-1")


def _decompress(path: Path, target: Path, most_bytes: float) -> None:
    with gzip.open(path) as source, target.open("wb") as copy:
        while block := source.read(2**20):
            copy.write(block)
            if copy.tell() > most_bytes:
                raise too_large(most_bytes)


def _in_a_tar(archive: tarfile.TarFile) -> Iterator[Member]:
    def open_file(member: tarfile.TarInfo) -> IO[bytes]:
        file = archive.extractfile(member)
        assert file is not None
        return file

    for member in archive:
        parts = _parts_of(as_text(member.name.encode(archive.encoding, "surrogateescape")))
        if member.isdir():
            yield Member(parts, None)
        elif member.isfile():
            yield Member(parts, partial(open_file, member))
    # `tarfile` takes a damaged header for the end, and would drop the rest without a word.
    assert archive.fileobj
    archive.fileobj.seek(archive.offset)
    if any(archive.fileobj.read(tarfile.BLOCKSIZE)):
        raise tarfile.ReadError("it is damaged, or was cut short")


def _in_a_zip(archive: ZipFile) -> Iterator[Member]:
    for member in archive.infolist():
        opener = None if member.is_dir() else partial(archive.open, member)
        yield Member(_parts_of(_name_of(member)), opener)


def _name_of(member: ZipInfo) -> str:
    if not member.flag_bits & _NAME_IS_UTF8:  # many programs write UTF-8 without saying so
        with suppress(UnicodeError):
            return member.filename.encode("cp437").decode()
    return member.filename


def _parts_of(name: str) -> tuple[str, ...]:
    """A path that stays inside the folder. Its ".." is later ignored, like any hidden name."""
    parts = name.replace("\\", "/").replace(":", "_").split("/")
    return tuple(part for part in parts if part not in ("", "."))

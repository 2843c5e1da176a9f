"""Reading back a file that we wrote, after an editor, a shell or a spreadsheet has saved it
again."""

import codecs
import gzip
import io
import zlib
from collections.abc import Generator
from typing import Any

from radioactors.support.errors import InputError
from radioactors.support.files import PathLike, explained

_MARKS = (  # UTF-32 comes first, since its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_encoding(head: bytes) -> str | None:
    """Return the encoding that a file's first bytes show, by a byte-order mark or
    by UTF-16's zeros.
    """
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    return None


def lines_of(path: PathLike) -> Generator[str, None, None]:
    """Yield the lines of a file, gzipped or not.

    Each ends in "\\n", unless the file is cut off in it.

    A line that is not valid UTF-8 is taken to be in Windows-1252.
    """
    with explained("read", path), open(path, "rb") as file:
        yield from lines_in(file, path)


def lines_in(file: "io.BufferedReader[Any]", path: PathLike) -> Generator[str, None, None]:
    """Do what `lines_of` does, for a file or a pipe that is open already."""
    with explained("read", path):
        stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
        try:
            marked = marked_encoding(stream.peek(200)[:200])
            errors = "replace" if marked else "surrogateescape"
            with io.TextIOWrapper(stream, marked or "utf-8", errors) as text:
                for line in text:
                    yield line if line.isascii() else _repaired(line)
        except EOFError:
            return  # gzip data that was never closed, because its writer was killed
        except (gzip.BadGzipFile, zlib.error) as error:
            raise InputError(f"{path}: the gzip data is damaged: {error}") from None


def _repaired(line: str) -> str:
    """Return the line, read as Windows-1252 if it holds lone surrogates: bytes that
    were not UTF-8.
    """
    try:
        line.encode()
    except UnicodeEncodeError:
        return line.encode(errors="surrogateescape").decode("windows-1252", "replace")
    # Files that were joined end to end have a byte-order mark in the middle.
    return line.removeprefix("\ufeff")

"""From a file to clean text: the one place that unzips, decodes and unifies line ends.

The text is never held whole unless a reader asks, so memory follows the graph and not the file.
"""

import codecs
import gzip
import io
import os
import re
import sys
import unicodedata
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import IO, Self, TypeAlias

from radioactors.networks.limits import Limits, enforce
from radioactors.support.encodings import marked_encoding
from radioactors.support.errors import InputError

Content: TypeAlias = Callable[[], IO[bytes]]
"""Opens the same bytes afresh each time."""

_CHUNK = 2**20
_CODE_PAGES = ("windows-1252", "windows-1250", "mac-roman")  # the last gives every byte a meaning
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_BINARY = "this is a binary file, not a network in text"


@dataclass(frozen=True)
class Text:
    """A file's text, in which every line ends in a line feed and accents are composed."""

    content: Content
    encoding: str
    skipped: int = 0
    """So many lines at the top come out blank, which keeps the numbers of the others."""

    @classmethod
    def of(cls, content: Content, encoding: str | None = None) -> Self:
        """Find the encoding. What is not text is refused now, so that reading cannot fail later."""
        text = cls(content, encoding or _marked_encoding(content) or _guess_encoding(content))
        try:
            if any(_CONTROL.search(piece) for _, piece in text.pieces()):
                raise InputError(_BINARY)
        except LookupError:
            raise InputError(
                f"unknown encoding {text.encoding!r}; name another with --encoding"
            ) from None
        except UnicodeError:
            raise InputError(
                f"this is not {text.encoding} text: it is binary, cut short, or needs another "
                "--encoding"
            ) from None
        if not any(piece.strip() for _, piece in text.pieces()):
            raise InputError("the file is empty")
        return text

    def below(self, lines: int) -> Self:
        return replace(self, skipped=lines)

    def pieces(self) -> Iterator[tuple[int, str]]:
        """Runs of whole lines, each with the number of its first."""
        with self.content() as raw, io.TextIOWrapper(raw, self.encoding) as stream:
            blanks = "".join("\n" for _ in zip(range(self.skipped), stream, strict=False))
            number = 1
            while piece := blanks + stream.read(_CHUNK) + stream.readline():
                clean = piece.replace("\ufeff", "").removesuffix("\x1a")
                yield number, unicodedata.normalize("NFC", clean)
                number = number + piece.count("\n")
                blanks = ""

    def lines(self) -> Iterator[tuple[int, str]]:
        for first, piece in self.pieces():
            yield from enumerate(piece.removesuffix("\n").split("\n"), start=first)

    def whole(self) -> str:
        return "".join(piece for _, piece in self.pieces())

    @cached_property
    def head(self) -> str:
        """The first megabyte or so."""
        return next(self.pieces(), (0, ""))[1]


class AlreadyRead(str):
    """The name of a pipe, with what came through it. A pipe can be read only once."""

    data: bytes


def content_of(source: str, limits: Limits) -> Content:
    """Return a file, or standard input for ``-``, unzipped if it is gzipped."""
    content: Content = partial(open, source, "rb")  # type: ignore[assignment]
    with _readable():
        if isinstance(source, AlreadyRead):
            content = partial(io.BytesIO, source.data)
        elif source == "-":
            if sys.stdin is None:
                raise InputError("it is closed")
            content = _buffered(sys.stdin.buffer, limits)
        elif os.path.isfile(source):
            enforce(limits, bytes=os.path.getsize(source))
        else:
            with content() as pipe:
                content = _buffered(pipe, limits)
        if first_bytes(content).startswith(b"\x1f\x8b"):
            content = partial(_Unzipped, content)  # type: ignore[assignment]
            with content() as stream:
                while chunk := stream.read(_CHUNK):
                    enforce(limits, bytes=stream.tell())
                    if bytes(64) in chunk and not first_bytes(content).startswith(b"PK"):
                        raise InputError(_BINARY)
    return content


def first_bytes(content: Content) -> bytes:
    with content() as stream:
        return stream.read(200)


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


class _Unzipped(gzip.GzipFile):
    """A gzip stream that also closes the compressed stream beneath it."""

    def __init__(self, content: Content) -> None:
        self._zipped = content()
        super().__init__(fileobj=self._zipped)

    def close(self) -> None:
        super().close()
        self._zipped.close()


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("the gzip data is damaged or cut short") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def _buffered(stream: IO[bytes], limits: Limits) -> Content:
    """Keep what comes through a pipe, which can be read only once."""
    kept = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        kept.write(chunk)
        enforce(limits, bytes=kept.tell())
    return partial(io.BytesIO, kept.getvalue())


def _marked_encoding(content: Content) -> str | None:
    head = first_bytes(content)
    if encoding := marked_encoding(head):
        return encoding
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w.-]+)""", head, re.IGNORECASE)
    return declared[1].decode() if declared else None


def _guess_encoding(content: Content) -> str:
    if _is_in("utf-8", content):
        return "utf-8"
    with content() as raw, io.TextIOWrapper(raw, "utf-8", "surrogateescape") as stream:
        for number, line in enumerate(stream, start=1):
            if _CONTROL.search(line):
                raise InputError(_BINARY)
            # In a mixed file one name could come out in two spellings, and count as two nodes.
            if not line.isascii() and not re.search("[\udc80-\udcff]", line):
                raise InputError(
                    f"line {number} is UTF-8 but other lines are not: the file is cut short or "
                    "mixes encodings; save it again, or name one with --encoding"
                )
    return next(page for page in _CODE_PAGES if _is_in(page, content))


def _is_in(encoding: str, content: Content) -> bool:
    try:
        with content() as stream:
            for _ in codecs.iterdecode(iter(partial(stream.read, _CHUNK), b""), encoding):
                pass
    except UnicodeDecodeError:
        return False
    return True

"""From a file to clean text: the one place that unzips, decodes and unifies line ends."""

import codecs
import gzip
import io
import re
import sys
import unicodedata
import zlib
from pathlib import Path
from typing import BinaryIO

from radioactors.networks.limits import Limits, enforce
from radioactors.support.errors import InputError

_CHUNK = 2**20
_MARKS = (  # UTF-32 first: its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a\x1c-\x1f]")


def read_bytes(source: str, limits: Limits) -> bytes:
    """The content of a file, or of standard input for ``-``, unzipped if it is gzipped."""
    try:
        if source == "-":
            data = _read_all(sys.stdin.buffer, limits)
        else:
            enforce(limits, bytes=Path(source).stat().st_size)
            with Path(source).open("rb") as file:
                data = _read_all(file, limits)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    return _unzip(data, limits) if data.startswith(b"\x1f\x8b") else data


def _read_all(stream: BinaryIO, limits: Limits) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        content.write(chunk)
        enforce(limits, bytes=content.tell())
    return content.getvalue()


def _unzip(data: bytes, limits: Limits) -> bytes:
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            while chunk := stream.read(_CHUNK):  # measure first, so that a bomb takes no memory
                enforce(limits, bytes=stream.tell())
                if bytes(64) in chunk:
                    raise InputError("this is a binary file, not a network in text")
            stream.seek(0)
            return stream.read()
    except (OSError, EOFError, zlib.error):
        raise InputError("the gzip data is damaged or cut short") from None


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, with "\\n" for line ends and accents composed, and the encoding that was used."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a zip archive or a workbook; unpack it, or save the sheet as CSV")
    encoding = encoding or _marked_encoding(data) or _guess_encoding(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; name another with --encoding") from None
    except ValueError:
        raise InputError(
            f"this is not {encoding} text: it is binary, cut short, or needs another --encoding"
        ) from None
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    if _CONTROL.search(text):
        raise InputError("this is a binary file, not a network in text")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n")), encoding


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w.-]+)""", head, re.IGNORECASE)
    return declared[1].decode() if declared else None


def _guess_encoding(data: bytes) -> str:
    if _is_utf_8(data):
        return "utf-8"
    # In a mixed file one name could come out in two spellings, and count as two nodes.
    lines = [] if _CONTROL.search(data.decode("latin-1")) else data.splitlines()
    for number, line in enumerate(lines, start=1):
        if not line.isascii() and _is_utf_8(line):
            raise InputError(
                f"line {number} is UTF-8 but other lines are not: the file is cut short or "
                "mixes encodings; save it again, or name one with --encoding"
            )
    return "windows-1252"


def _is_utf_8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1

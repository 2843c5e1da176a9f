"""A private structlog pipeline into a JSON Lines file."""

import os
import zlib
from typing import Any

import msgspec
import structlog

from radioactors.support.files import Output, PathLike

_GZIP_FRAMING = 31  # with no name and no time in the header, so that equal traces are equal files


class Sink:
    """The file. Lines gather in memory until `flush`, after which they survive a kill."""

    def __init__(self, path: PathLike) -> None:
        self._lines: list[bytes] = []
        self.msg = self._lines.append
        zipped = os.fspath(path).lower().endswith(".gz")
        self._zipper = zlib.compressobj(3, wbits=_GZIP_FRAMING) if zipped else None
        self._file = Output(path)

    def flush(self, mode: int = zlib.Z_SYNC_FLUSH) -> None:
        data = b"\n".join([*self._lines, b""])
        self._lines.clear()
        if self._zipper and (data or mode == zlib.Z_FINISH):
            data = self._zipper.compress(data) + self._zipper.flush(mode)
        self._file.write(data)

    def close(self) -> None:
        with self._file:
            self.flush(zlib.Z_FINISH)


class Log(structlog.BoundLoggerBase):
    """Built directly, so it neither reads nor changes structlog's global configuration."""

    def __init__(self, sink: Sink) -> None:
        encode = msgspec.json.Encoder().encode
        # The context puts "event" first in every line.
        super().__init__(sink, [lambda _, __, line: encode(line)], {"event": None})

    def write(self, event: str, **fields: Any) -> None:
        rendered, _ = self._process_event("msg", event, fields)
        self._logger.msg(*rendered)

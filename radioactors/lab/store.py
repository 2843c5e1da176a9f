"""The file of a sweep's results: one JSON row a line, each on disk before the next is awaited."""

import json
import os
import sys
from collections.abc import Collection
from pathlib import Path
from typing import BinaryIO, Self

from radioactors.errors import InputError
from radioactors.files import PathLike, explained, write_whole
from radioactors.lab.rows import FORMAT, Row

_ROW_START = b'{"format": '


def read_sweep(path: PathLike) -> list[Row]:
    """All the rows of a results file, including those of algorithms that have since changed."""
    with explained("read", path):
        return _parse(Path(path).read_bytes(), path)


def _parse(data: bytes, path: PathLike) -> list[Row]:
    rows, lines = [], data.split(b"\n")
    for number, line in enumerate(lines, start=1):
        try:
            row = json.loads(line)
        except (ValueError, RecursionError):
            torn = number == len(lines) and _ROW_START.startswith(line[: len(_ROW_START)])
            if torn or not line.strip():
                continue  # the sweep was killed as it wrote; that run will be done again
            row = None
        version = row.get("format") if isinstance(row, dict) and "event" not in row else None
        if type(version) is int and version > FORMAT:
            raise InputError(
                f"{path} has results of format {version}, which is newer than the format {FORMAT} "
                "that this release reads; upgrade radioactors"
            )
        if version != FORMAT or not isinstance(row.get("key"), str) or "verdict" not in row:
            raise InputError(f"{path}: line {number} is not a row of sweep results")
        rows.append(row)
    return rows


class Store:
    """Holds the file open and locked, so that two sweeps cannot add the same row."""

    def __init__(self, path: PathLike) -> None:
        self._path = path
        self._file = self._open()
        try:
            self._file.seek(0)
            data = self._file.read()
            self.rows = {row["key"]: row for row in _parse(data, path)}
            if data and not data.endswith(b"\n"):
                self._rewrite()
        except BaseException:
            self._file.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def add(self, row: Row) -> None:
        """Save a row. It takes the place of an earlier try at the same run."""
        is_new = row["key"] not in self.rows
        self.rows[row["key"]] = row
        if not is_new:
            self._rewrite()
            return
        line = memoryview(_lines([row]))
        with explained("write", self._path):
            while line:
                line = line[self._file.write(line) :]
            os.fsync(self._file.fileno())

    def _rewrite(self) -> None:
        self._file.close()
        write_whole(self._path, _lines(self.rows.values()))
        self._file = self._open()

    def _open(self) -> BinaryIO:
        with explained("write", self._path):
            if os.path.exists(self._path) and not os.path.isfile(self._path):
                raise OSError("it is not a plain file")
            file = open(self._path, "a+b", buffering=0)  # noqa: SIM115 - see `__exit__`
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                file.close()
                raise InputError(f"another sweep is writing to {self._path}") from None
            except OSError:
                pass  # some network file systems have no locks
        return file


def _lines(rows: Collection[Row]) -> bytes:
    return "".join(json.dumps(row) + "\n" for row in rows).encode()

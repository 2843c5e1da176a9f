"""The file of a sweep's results: one JSON row a line, each written as soon as its run has ended.

Rows are only ever appended. A later row for the same run overrules the earlier one, which is
dropped from the file when the sweep ends.
"""

import json
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from radioactors.support.encodings import lines_of
from radioactors.support.errors import InputError
from radioactors.support.files import Output, PathLike, exclusively, write_whole
from radioactors.sweeps.rows import FORMAT, Row, completed

_ROW_START = '{"format": '
_SYNC_SECONDS = 1.0


def read_sweep(path: PathLike) -> list[Row]:
    """Read all the rows of a results file, including those of algorithms that have since changed.

    Args:
        path: The ``output`` of a sweep.

    Returns:
        A list with a dict for each run. The manual's page on sweeps lists the keys.

    >>> import pathlib, tempfile, radioactors as ra
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> rows = ra.sweep("executor", "path:3", output=folder / "rows.jsonl")
    >>> read_sweep(folder / "rows.jsonl") == rows
    True
    """
    return list({row["key"]: row for row, _ in _parse(lines_of(path), path)}.values())


class Store:
    """An open results file, which holds its rows by their keys and can append more."""

    def __init__(self, rows: list[Row], output: Output) -> None:
        self.rows = {row["key"]: row for row in rows}
        self.has_overruled_rows = len(self.rows) < len(rows)
        self._output = output
        self._synced = time.monotonic()

    def add(self, row: Row, in_place_of: str) -> None:
        """Append a row. `in_place_of` is the key, perhaps an old one, of any row it replaces."""
        self._output.write(json.dumps(row).encode() + b"\n")
        self.has_overruled_rows |= self.rows.pop(in_place_of, None) is not None
        self.rows[row["key"]] = row
        if time.monotonic() - self._synced > _SYNC_SECONDS:
            self._output.sync()
            self._synced = time.monotonic()


@contextmanager
def open_store(path: PathLike) -> Iterator[Store]:
    """Open the results file, and hold its lock so that two sweeps cannot lose or double a row."""
    with exclusively(path, rival="another sweep"):
        lines = list(lines_of(path)) if Path(path).exists() else []
        parsed = list(_parse(lines, path))
        # New rows can be added only to plain lines, so first mend a torn row or another encoding.
        plain = "".join(line for _, line in parsed).encode()
        if lines and Path(path).read_bytes() != plain:
            write_whole(path, plain)
        rows = [row for row, _ in parsed]
        del lines, parsed, plain
        with Output(path, append=True) as output:
            store = Store(rows, output)
            yield store
            output.sync()
        if store.has_overruled_rows:
            latest = {row["key"]: line for row, line in _parse(lines_of(path), path)}
            write_whole(path, "".join(v for k, v in latest.items() if k in store.rows).encode())


def _parse(lines: Iterable[str], path: PathLike) -> Iterator[tuple[Row, str]]:
    for number, line in enumerate(lines, start=1):
        try:
            row = json.loads(line)
        except (ValueError, RecursionError):
            torn = not line.endswith("\n") and _ROW_START.startswith(line[: len(_ROW_START)])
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
        yield completed(row), line.rstrip("\n") + "\n"

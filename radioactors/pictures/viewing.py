"""Making the page of a run as it ends, even if it ends in an error."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from radioactors.support.errors import EmulationError


@contextmanager
def viewed(page: Path | None, trace: Path | None) -> Iterator[Path | None]:
    """Yields where to record the run, and afterwards turns the record into `page`."""
    if page is None:
        yield trace
        return
    from radioactors.runs.traces import read_trace

    with TemporaryDirectory() as folder:
        recording = trace or Path(folder, "trace.jsonl")
        try:
            yield recording
        except EmulationError:
            read_trace(recording).view().save(page)
            raise
        read_trace(recording).view().save(page)

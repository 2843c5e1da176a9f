"""`read_trace`: the Python side of ``radioactors inspect``."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import msgspec

from radioactors.pictures.options import ViewOptions
from radioactors.support.display import Summarised
from radioactors.support.files import PathLike
from radioactors.support.flags import takes
from radioactors.trace import describe, queries
from radioactors.trace.events import End
from radioactors.trace.reader import TraceFile
from radioactors.trace.summary import summarize
from radioactors.trace.verify import verify

if TYPE_CHECKING:
    from radioactors.pictures.page import Page


class Trace(Summarised):
    """A recorded run. Each method streams the file, and returns what ``inspect --json`` prints.

    Every answer says whether the trace is ``complete``. Node names are strings. Print it, or
    show it in a notebook, for a summary.
    """

    def __init__(self, path: PathLike) -> None:
        self._file = TraceFile(path)

    @property
    def header(self) -> dict[str, Any]:
        """The first line: the algorithm, network, labels, inputs, seed and channel."""
        return dict(msgspec.to_builtins(self._file.run))

    @property
    def complete(self) -> bool:
        """False if the run was killed or ended in an error."""
        return any(isinstance(event, End) for _, event in self._file.events())

    def events(self) -> Iterator[dict[str, Any]]:
        """The lines after the first."""
        return (msgspec.to_builtins(event) for _, event in self._file.events())

    def summary(self) -> dict[str, Any]:
        """Totals, procedures, the busiest nodes, energy and message sizes."""
        return summarize(self._file)

    def node(self, name: object) -> dict[str, Any]:
        """One node's label, field by field, and all that it did and heard."""
        return queries.story(self._file, name)

    def rounds(self, first: int, last: int | None = None) -> dict[str, Any]:
        """The events of one round, or of the rounds from `first` to `last` inclusive."""
        return queries.rounds(self._file, first, first if last is None else last)

    def why(self, name: object) -> dict[str, Any]:
        """The chain of transmissions that led to the last message that the node heard."""
        return queries.why(self._file, name)

    def value(self, reference: int) -> Any:
        """The large value that ``{"ref": reference}`` stands for."""
        return queries.stored_value(self._file, reference)

    def verify(self) -> dict[str, Any]:
        """Recompute every reception and collision, and name the first line that disagrees."""
        return verify(self._file)

    @takes(ViewOptions)
    def view(self, **options: Any) -> "Page":
        """The run as a picture, which shows in a notebook and has ``.save`` and ``.draw``.

        {options}
        """
        from radioactors.pictures.page import Page
        from radioactors.pictures.scene import Scene
        from radioactors.pictures.view import View

        checked = ViewOptions.of(options)
        return Page(View.of(Scene(self._file), checked), self._file.path)

    @cached_property
    def _summary(self) -> dict[str, Any]:
        return self.summary()

    def _headline(self) -> str:
        return describe.headline(self._summary)

    def _details(self) -> list[tuple[str, ...]]:
        return describe.facts(self._summary)

    def _remarks(self) -> list[str]:
        return list(filter(None, [self._summary["incomplete_because"]]))


def read_trace(path: PathLike) -> Trace:
    """Open a trace, gzipped or not. An incomplete one opens up to its last whole line."""
    return Trace(path)

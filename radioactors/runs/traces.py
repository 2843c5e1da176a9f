"""`read_trace`: the Python side of ``radioactors inspect``."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

import msgspec

from radioactors.pictures.options import ViewKeywords, ViewOptions
from radioactors.support.display import Summarised
from radioactors.support.files import PathLike
from radioactors.support.flags import takes
from radioactors.support.numpy_values import without_numpy
from radioactors.trace import describe, queries
from radioactors.trace.events import End
from radioactors.trace.reader import TraceFile
from radioactors.trace.summary import summarize
from radioactors.trace.verify import verify

if TYPE_CHECKING:
    from radioactors.pictures.options import Opening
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
        """Count what happened in the whole run.

        Returns:
            A dict with the totals ``nodes``, ``edges``, ``rounds``, ``transmissions``,
            ``receptions``, ``collisions``, ``lost``, ``jammed``, ``crashed`` and ``stopped``; the
            costs ``label_bits``, ``distinct_labels``, ``message_bits`` and ``awake_rounds``; the
            tables ``procedures`` and ``busiest``; and ``algorithm``, ``params``, ``channel``,
            ``metrics``, ``claims``, ``ok`` and ``verdict``.
        """
        return summarize(self._file)

    def node(self, name: object) -> dict[str, Any]:
        """Tell one node's story.

        Args:
            name: The node.

        Returns:
            A dict with its ``label``, ``label_fields``, ``input``, ``neighbors``, ``awake_rounds``
            and ``fault``, and the list of its ``events``.
        """
        return queries.story(self._file, name)

    def rounds(self, first: int, last: int | None = None) -> dict[str, Any]:
        """List what happened in some rounds.

        Args:
            first: The first round to list.
            last: The last one. By default only `first` is listed.

        Returns:
            A dict with ``first``, ``last``, the ``rounds`` of the whole run, and the ``events``.
        """
        span = without_numpy((first, first if last is None else last))
        return queries.rounds(self._file, *span)

    def why(self, name: object) -> dict[str, Any]:
        """Explain the last message that a node heard, or why it heard none.

        Args:
            name: The node.

        Returns:
            A dict. Its ``chain`` lists the transmissions that led to that message. If there is
            none, ``missed`` lists the first rounds in which a neighbour transmitted, each with its
            ``round``, ``senders`` and ``cause``. ``collisions`` lists in the same form the first
            five collisions that the node was in, whether or not it heard anything. ``beeps`` says
            whether it heard them as beeps.
        """
        return queries.why(self._file, name)

    def value(self, reference: int) -> Any:
        """The large value that ``{"ref": reference}`` stands for."""
        return queries.stored_value(self._file, reference)

    def verify(self) -> dict[str, Any]:
        """Check everything that follows from the rest of the trace.

        Returns:
            A dict with ``ok``, the first ``line`` that disagrees and its ``problem``, the number of
            receptions ``checked``, and the list of what it ``cannot_check``. For a channel of your
            own, ``unchecked`` says that its rule was not recomputed.
        """
        return verify(self._file)

    @takes(ViewOptions)
    def view(self, **options: Unpack[ViewKeywords]) -> "Page":
        """The run as a picture, which shows in a notebook and has ``.save`` and ``.draw``.

        {options}
        """
        return page_of(self._file, ViewOptions.of(options))

    @cached_property
    def _summary(self) -> dict[str, Any]:
        return self.summary()

    def _headline(self) -> str:
        return describe.headline(self._summary)

    def _details(self) -> list[tuple[str, ...]]:
        return describe.facts(self._summary)

    def _remarks(self) -> list[str]:
        return list(filter(None, [self._summary["incomplete_because"]]))


def page_of(
    file: TraceFile, options: ViewOptions, opening: "Callable[[], Opening] | None" = None
) -> "Page":
    """The picture of a recorded run. The code that draws is loaded only now."""
    from radioactors.pictures.page import Page
    from radioactors.pictures.scene import Scene
    from radioactors.pictures.view import View

    return Page(View.of(Scene(file), options), file.path, opening)


def read_trace(path: PathLike) -> Trace:
    """Open the trace of a run. An incomplete trace opens up to its last whole line.

    Args:
        path: A file that ``trace=`` or ``--trace`` wrote, gzipped or not.

    Returns:
        A `Trace`, which answers questions about the run.

    >>> import pathlib, tempfile, radioactors as ra
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> _ = ra.run("executor", "path:3", trace=folder / "run.jsonl")
    >>> [link["node"] for link in read_trace(folder / "run.jsonl").why(2)["chain"]]
    ['0', '1']
    """
    return Trace(path)

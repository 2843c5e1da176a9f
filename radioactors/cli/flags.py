"""The arguments and options that several commands take."""

from collections.abc import Iterator
from inspect import Parameter
from typing import Annotated, Any, NamedTuple

from typer import Argument, Option

from radioactors.pictures.options import ViewOptions
from radioactors.readers.options import ReadOptions
from radioactors.runs.options import Role, RunOptions, options_with
from radioactors.support.flags import flagged

_OF_THE_CHANNEL = options_with(Role.CHANNEL, Role.DISTURBANCE)
_RUN = "The run"
_CHANNEL = "The channel, and what disturbs it"
_HEADINGS = {RunOptions: _RUN, ViewOptions: "The picture", ReadOptions: "Reading a network's file"}
HEADINGS = ("Arguments", "Options", _RUN, _CHANNEL, _HEADINGS[ViewOptions], _HEADINGS[ReadOptions])
"""In the order in which ``--help`` shows them."""


class Group(NamedTuple):
    """An annotation that expands one parameter of a command into the flags of an options class.

    The command receives the flags that were given as a dict of keywords.
    """

    options: type
    leaving_out: tuple[str, ...] = ()

    def parameters(self) -> Iterator[Parameter]:
        for field, flag in flagged(self.options):
            if field.name not in self.leaving_out:
                text = flag.help or field.metadata["help"]
                is_of_the_channel = field.name in _OF_THE_CHANNEL
                option = Option(
                    flag.name,
                    metavar=flag.metavar or None,
                    help=text,
                    rich_help_panel=_CHANNEL if is_of_the_channel else _HEADINGS[self.options],
                )
                annotation = Annotated[flag.kind | None, option]  # type: ignore[name-defined]
                yield Parameter(
                    field.name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation
                )

    def take(self, values: dict[str, Any]) -> dict[str, Any]:
        """Remove this group's values, and return those that were given."""
        flags = {field.name: flag for field, flag in flagged(self.options)}
        given = {name: values.pop(name) for name in flags if name not in self.leaving_out}
        return {name: flags[name].parse(v) for name, v in given.items() if v not in (None, [], ())}


Keywords = dict[str, Any]
RunFlags = Annotated[Keywords, Group(RunOptions)]
ReadFlags = Annotated[Keywords, Group(ReadOptions)]
ViewFlags = Annotated[Keywords, Group(ViewOptions)]

AlgorithmName = Annotated[
    str, Argument(metavar="ALGORITHM", help="A name from `list`, or file.py:OBJECT.")
]
NetworkName = Annotated[
    str,
    Argument(metavar="NETWORK", help="A file, - for standard input, or a spec like grid:30x30."),
]
Runtime = Annotated[str, Option(metavar="NAME", help="asyncio, trio or lockstep (the fastest).")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object.")]

Workers = Annotated[
    int | None, Option(metavar="N", help="Local workers; one for each core by default.")
]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="An existing Dask scheduler.")]

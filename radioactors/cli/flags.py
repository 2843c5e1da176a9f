"""The arguments and options that several commands take."""

from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from typer import Argument, Option

from radioactors.support.errors import InputError, unknown

if TYPE_CHECKING:
    from radioactors.networks.options import ReadOptions

AlgorithmName = Annotated[
    str, Argument(metavar="ALGORITHM", help="A name from `list`, or file.py:OBJECT.")
]
NetworkName = Annotated[
    str,
    Argument(metavar="NETWORK", help="A file, - for standard input, or a spec like grid:30x30."),
]
Runtime = Annotated[str, Option(metavar="NAME", help="asyncio, trio or lockstep (the fastest).")]
Seed = Annotated[int, Option(metavar="N", help="For coins, losses, Decay and random specs.")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object.")]


class RunFlags(NamedTuple):
    root: Annotated[str | None, Option(metavar="NODE", help="The root, or the one source.")] = None
    source: Annotated[
        list[str] | None, Option(metavar="NODE", help="A source of a broadcast; may be repeated.")
    ] = None
    message: Annotated[
        str | None, Option(metavar="TEXT", help="What to broadcast, or to store in the labels.")
    ] = None
    oracle: Annotated[
        str | None, Option(metavar="NAME", help="For Executor: greedy (the default) or decay.")
    ] = None
    collision_detection: Annotated[
        bool, Option("--collision-detection", help="Let nodes tell a collision from silence.")
    ] = False
    loss: Annotated[float, Option(metavar="P", help="The probability of losing a reception.")] = 0.0
    crash: Annotated[
        list[str] | None, Option(metavar="NODE@ROUND", help="Crash a node; may be repeated.")
    ] = None
    max_rounds: Annotated[int | None, Option(metavar="N", help="The last round to allow.")] = None

    def keywords(self) -> dict[str, Any]:
        """The options of `ra.run` that these flags stand for."""
        keywords = self._asdict()
        keywords["sources"] = keywords.pop("source") or None
        keywords["crashes"] = dict(
            _pair(text, "@", "--crash NODE@ROUND") for text in keywords.pop("crash") or ()
        )
        return keywords


class ReadFlags(NamedTuple):
    format: Annotated[
        str | None, Option(metavar="NAME", help="The file's format; `list` has the names.")
    ] = None
    range: Annotated[
        float | None, Option(metavar="R", help="The radio range, for a file of positions.")
    ] = None
    largest_component: Annotated[
        bool, Option("--largest-component", help="Keep only the largest connected piece.")
    ] = False
    header: Annotated[
        bool | None, Option("--header/--no-header", help="Whether the first row is a header.")
    ] = None
    columns: Annotated[
        str | None, Option(metavar="A,B", help="The columns to read, by name or number from 1.")
    ] = None
    delimiter: Annotated[
        str | None, Option(metavar="CHAR", help="Between cells: a character, tab or space.")
    ] = None
    skip_lines: Annotated[int, Option(metavar="N", help="Lines to pass over at the top.")] = 0
    encoding: Annotated[str | None, Option(metavar="NAME", help="The file's encoding.")] = None
    limit: Annotated[
        list[str] | None,
        Option(metavar="WHAT=N", help="Change the limit on bytes, nesting, nodes or edges."),
    ] = None

    def options(self) -> "ReadOptions":
        from radioactors.networks.limits import Limits
        from radioactors.networks.options import ReadOptions

        keywords = self._asdict()
        limits = dict(_pair(text, "=", "--limit nodes=N") for text in keywords.pop("limit") or ())
        for name in limits.keys() - vars(Limits()):
            raise unknown("limit", name, vars(Limits()))
        return ReadOptions(**keywords, limits=Limits(**limits))


def _pair(text: str, separator: str, usage: str) -> tuple[str, int]:
    name, _, number = text.rpartition(separator)
    if not name or not number.isdecimal():
        raise InputError(f"cannot read {text!r}; write {usage}")
    return name, int(number)

"""The options that settle how a file is read."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, Self, TypedDict

from radioactors.networks.limits import Limits
from radioactors.support.errors import InputError, require_integer, unknown
from radioactors.support.flags import Flag, changed, known_keywords, option, pairs_flag
from radioactors.support.numpy_values import convert_fields

_LIMIT = pairs_flag("--limit", "WHAT=N", "=", "Change the limit on bytes, nesting, nodes or edges.")


def _parse_limits(words: list[str]) -> Limits:
    limits: Any = _LIMIT.parse(words)
    for name in limits.keys() - vars(Limits()):
        raise unknown("limit", name, vars(Limits()))
    return Limits(**limits)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The options of `load_network`. Each is declared here, once, with its help and its flag."""

    format: str | None = option(
        None, "The file's format; `radioactors list` has the names.", Flag("--format", "NAME")
    )
    encoding: str | None = option(None, "The file's encoding.", Flag("--encoding", "NAME"))
    delimiter: str | None = option(
        None, "Between cells: a character, tab or space.", Flag("--delimiter", "CHAR")
    )
    header: bool | None = option(
        None, "Whether the first row is a header.", Flag("--header/--no-header", kind=bool)
    )
    skip_lines: int = option(0, "Lines to pass over at the top.", Flag("--skip-lines", "N", int))
    columns: Sequence[str | int] | None = option(
        None,
        "The two ends, or an id and coordinates: by name, or by number from 1.",
        Flag("--columns", "A,B", spell=lambda columns: [",".join(map(str, columns))]),
    )
    range: float | None = option(
        None,
        "The radio range, for positions; in metres for latitude and longitude.",
        Flag("--range", "R", float),
    )
    comments: str | None = option(
        None, "The characters that begin a table's comments, or none.", Flag("--comments", "CHARS")
    )
    sheet: str | None = option(None, "Which sheet of a workbook.", Flag("--sheet", "NAME"))
    node_key: str | None = option(
        None,
        "The key by which JSON's links refer to its nodes, or index.",
        Flag("--node-key", "KEY"),
    )
    quality: str | int | None = option(
        None,
        "The column or key of the links' quality: by name, or by number from 1.",
        Flag("--quality", "COLUMN"),
    )
    min_quality: float | None = option(
        None,
        "Keep only the links whose quality, in the file's own unit, is at least this.",
        Flag("--min-quality", "X", float),
    )
    both_directions: bool = option(
        False,
        "Keep only the links that are there, and good enough, in both directions.",
        Flag("--both-directions", kind=bool),
    )
    undirected: bool = option(
        False,
        "Let a link that is listed once go both ways, on a channel that has directions.",
        Flag("--undirected", kind=bool),
    )
    largest_component: bool = option(
        False, "Keep only the largest connected component.", Flag("--largest-component", kind=bool)
    )
    limits: Limits = option(
        Limits(),
        "Raises or lowers the limits on size.",
        _LIMIT._replace(parse=_parse_limits, spell=lambda limits: _LIMIT.spell(changed(limits))),
    )

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Self:
        return cls(**known_keywords(cls, keywords))

    def __post_init__(self) -> None:
        convert_fields(self)
        require_integer("--skip-lines", self.skip_lines, minimum=0)
        if self.range is not None and not 0 < self.range < math.inf:
            raise InputError(f"--range must be a positive distance, not {self.range}")
        least = self.min_quality
        if least is not None and not (isinstance(least, Real) and math.isfinite(least)):
            raise InputError(f"--min-quality must be a number, not {least!r}")
        if self.limits is None:
            object.__setattr__(self, "limits", Limits())
        if isinstance(self.columns, str):
            object.__setattr__(self, "columns", self.columns.split(","))


class ReadKeywords(TypedDict, total=False):
    """The same options as types, for editors and type checkers. A test keeps the two alike."""

    format: str | None
    encoding: str | None
    delimiter: str | None
    header: bool | None
    skip_lines: int
    columns: Sequence[str | int] | None
    range: float | None
    comments: str | None
    sheet: str | None
    node_key: str | None
    quality: str | int | None
    min_quality: float | None
    both_directions: bool
    undirected: bool
    largest_component: bool
    limits: Limits | None

"""What a picture shows. Each option is declared here, once, with its help and its flag."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Self, TypedDict

from radioactors.support.errors import InputError, require_integer
from radioactors.support.files import PathLike
from radioactors.support.flags import Flag, known_keywords, option
from radioactors.support.numpy_values import convert_fields

PAGES = (".html", ".htm", "")
FIGURES = (".svg", ".pdf", ".png", ".tex", ".gif")


@dataclass(frozen=True, kw_only=True)
class ViewOptions:
    """The options that choose what a picture shows."""

    round: int | None = option(
        None,
        "The round to show: by default the last in a figure, and 0 on the page. A GIF ends there.",
        Flag("--round", "R", int),
    )
    color: str | None = option(
        None,
        "Colour by a label's field, a noted field, output, energy, reached, label, class or state.",
        Flag("--color", "WHAT"),
    )
    tree: str | None = option(
        None,
        "Draw the tree of first receptions of this procedure, or of all.",
        Flag("--tree", "PROCEDURE"),
    )
    why: Hashable = option(
        None, "Draw what led to the last message that this node heard.", Flag("--why", "NODE")
    )
    timeline: bool = option(
        False, "Draw the nodes against the rounds, not the network.", Flag("--timeline", kind=bool)
    )

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Self:
        return cls(**known_keywords(cls, keywords))

    def __post_init__(self) -> None:
        convert_fields(self)
        if self.round is not None:
            require_integer("the round", self.round, minimum=0)

    def extension_of(self, path: PathLike) -> str:
        """Return the file's extension, or refuse one that cannot hold this picture.

        A name with no extension is a page.
        """
        extension = Path(path).suffix.lower()
        if extension not in PAGES + FIGURES:
            raise InputError(f"{path}: the name must end in one of .html, {', '.join(FIGURES)}")
        if self.timeline and extension == ".gif":
            raise InputError("a timeline shows all rounds at once; save it as .svg, .pdf or .png")
        return extension


class ViewKeywords(TypedDict, total=False):
    """The same options as types, for editors and type checkers. A test keeps the two alike."""

    round: int | None
    color: str | None
    tree: str | None
    why: Hashable
    timeline: bool


class Opening(NamedTuple):
    """Where a page opens, and what it says above the picture."""

    round: int = 0
    node: str | None = None
    caption: Sequence[str] = ()
    """Paragraphs. The first is a heading, and one that is indented is a command."""
    details: Sequence[str] = ()
    """More paragraphs and commands, which are folded away."""

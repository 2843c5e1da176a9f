"""A figure as plain shapes, in points from its lower left, for Matplotlib or TikZ to draw."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from radioactors.pictures.states import INK, PAPER, Mark, Point
from radioactors.support.display import printable

Segment = tuple[Point, Point]

_LEGEND_SIZE = 9
_LEGEND_LINE = 16


class Lines(NamedTuple):
    """Line segments of one colour and width."""

    segments: list[Segment]
    color: str
    width: float


class Shapes(NamedTuple):
    """One outline at several places."""

    centers: list[Point]
    corners: list[Point]
    """If there are no corners, the outline is a circle of the `radius`."""
    radius: float
    fill: str | None
    edge: str | None
    edge_width: float


class Words(NamedTuple):
    """A piece of text at a point."""

    at: Point
    text: str
    size: float
    align: Literal["left", "center", "right"] = "left"
    color: str = INK
    boxed: bool = False


@dataclass
class Sketch:
    """A drawing as a list of lines, shapes and texts, independent of any backend."""

    width: float
    top: float
    bottom: float = 0
    """A legend makes it negative."""
    parts: list[Lines | Shapes | Words] = field(default_factory=list)

    def lines(self, segments: Iterable[Segment], color: str, width: float) -> None:
        if listed := list(segments):
            self.parts.append(Lines(listed, color, width))

    def arrows(self, segments: Iterable[Segment], color: str, width: float, gap: float) -> None:
        """Draw an arrow along each segment. It stops `gap` short of the end, to spare the node."""
        strokes = []
        for start, end in segments:
            if (length := math.dist(start, end)) > 0:
                along = complex(end[0] - start[0], end[1] - start[1]) / length
                tip = complex(*end) - along * min(gap, length / 3)
                head = along * min(2 + 2.5 * width, 5 * width, length / 3)
                for tail in (complex(*start), tip - head * (1 + 0.5j), tip - head * (1 - 0.5j)):
                    strokes.append(((tail.real, tail.imag), (tip.real, tip.imag)))
        self.lines(strokes, color, width)

    def marks(
        self, at: Sequence[Point], mark: Mark, radius: float, fill: str | None = None
    ) -> None:
        """Draw the mark at each point.

        With a `fill`, the mark's own colour is at most its outline.
        """
        size = radius * mark.scale
        rim = max(0.3, radius / 6)
        edge = mark.color if fill or mark.hollow else None
        if at:
            corners = [(x * size, y * size) for x, y in mark.corners]
            inside = fill or (PAPER if mark.hollow else mark.color)
            self.parts.append(Shapes(list(at), corners, size, inside, edge, rim))

    def rings(self, at: Sequence[Point], radius: float) -> None:
        self.parts.append(Shapes(list(at), [], radius, None, INK, 0.8))

    def box(self, left: float, bottom: float, right: float, top: float, color: str) -> None:
        corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
        self.parts.append(Shapes([(0, 0)], corners, 0, color, None, 0))

    def words(self, words: Words) -> None:
        self.parts.append(words._replace(text=printable(words.text)))

    def legend_slots(self, heading: str, texts: Sequence[str]) -> list[Point]:
        """Write `texts` in rows below the figure, and return the places for their marks."""
        x = self.width
        slots = []
        for place, text in enumerate([heading, *texts] if heading else texts):
            is_heading = bool(heading) and not place
            needed = width_of(text, _LEGEND_SIZE) + (6 if is_heading else 26)
            if x + needed > self.width:
                x = 6
                self.bottom = self.bottom - _LEGEND_LINE
            y = self.bottom + _LEGEND_LINE / 2
            self.words(Words((x + (0 if is_heading else 16), y), text, _LEGEND_SIZE))
            if not is_heading:
                slots.append((x + 6, y))
            x += needed
        return slots


def width_of(text: str, size: float) -> float:
    """Estimate the width of this text, erring on the wide side."""
    return 0.58 * size * len(text)

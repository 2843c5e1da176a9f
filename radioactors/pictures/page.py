"""A run as a picture: one HTML file that plays it offline, a figure, or an animation."""

import html
import json
import math
import re
from collections.abc import Callable, Iterable
from functools import cached_property
from importlib.resources import files
from typing import TYPE_CHECKING

from radioactors.pictures.network_sketch import network_sketch
from radioactors.pictures.on_tikz import tikz_of
from radioactors.pictures.options import PAGES, Opening
from radioactors.pictures.page_data import page_data
from radioactors.pictures.sketches import Sketch
from radioactors.pictures.styles import save_figure
from radioactors.pictures.timeline_sketch import timeline_sketch
from radioactors.pictures.view import View
from radioactors.support.display import printable
from radioactors.support.files import PathLike, check_outputs, write_whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SCRIPTS = (
    "run.js",
    "pens.js",
    "drawing.js",
    "timeline.js",
    "values.js",
    "panel.js",
    "controls.js",
)
_MOST_FRAMES = 200


def paragraphs(lines: Iterable[str], first_tag: str = "h2") -> str:
    """The lines of an `Opening` as HTML, in which all that a user wrote stays text."""
    elements = []
    for place, line in enumerate(lines):
        tag = "pre" if line.startswith("  ") else "p" if place else first_tag
        elements.append(f"<{tag}>{html.escape(printable(line.strip()))}</{tag}>")
    return "".join(elements)


class Page:
    """What ``.view()`` returns. In a notebook it shows itself, as the page that plays the run."""

    def __init__(
        self, view: View, trace: PathLike, opening: Callable[[], Opening] | None = None
    ) -> None:
        self._view = view
        self._trace = trace
        # This is a function because it takes time, and a static picture does not need it.
        self._opening = opening or Opening

    @cached_property
    def html(self) -> str:
        """The whole page."""
        viewer = files(__package__) / "viewer"
        opening = self._opening()
        parts = {
            "CAPTION": paragraphs(opening.caption),
            "DETAILS": paragraphs(opening.details, first_tag="p"),
            "STYLE": (viewer / "style.css").read_text("utf-8"),
            "SCRIPT": "\n".join((viewer / name).read_text("utf-8") for name in _SCRIPTS),
            # With no "<" in it, no name or message can close the element that holds the data.
            "DATA": json.dumps(page_data(self._view, opening), separators=(",", ":")).replace(
                "<", "\\u003c"
            ),
        }
        template = (viewer / "page.html").read_text("utf-8")
        return re.sub(r"@@(\w+)@@", lambda match: parts[match[1]], template)

    def save(self, path: PathLike) -> None:
        """Save it as ``.html``, ``.svg``, ``.pdf``, ``.png``, ``.tex`` or ``.gif``, by the name."""
        extension = self._view.options.extension_of(path)
        check_outputs(path, inputs=(self._trace,))
        if extension in PAGES:
            write_whole(path, self.html.encode())
        elif extension == ".tex":
            write_whole(path, tikz_of(self._sketch()).encode())
        else:
            from radioactors.pictures.on_matplotlib import figure_of, gif_of

            if extension == ".gif":
                frames = (network_sketch(self._view, round, True) for round in self._frames())
                write_whole(path, gif_of(frames))
            else:
                save_figure(figure_of(self._sketch()), path, dpi=150)

    def draw(self, axes: "Axes | None" = None) -> "Axes":
        """Draw the figure on Matplotlib's `axes`, or on those of a new figure, and return them."""
        from radioactors.pictures.on_matplotlib import draw, figure_of

        if axes is None:
            return figure_of(self._sketch()).axes[0]
        draw(self._sketch(), axes)
        return axes

    def _sketch(self) -> Sketch:
        view = self._view
        return timeline_sketch(view) if view.options.timeline else network_sketch(view, view.round)

    def _frames(self) -> list[int]:
        """The rounds that a GIF shows: one for each silence, and a sample of a long run."""
        last = self._view.round
        rounds = [0, *(first for first, _ in self._view.scene.columns if first < last)]
        step = math.ceil(len(rounds) / _MOST_FRAMES)
        return [*rounds[::step], last] if last else [0]

    def _repr_html_(self) -> str:
        return (
            '<iframe sandbox="allow-scripts" style="width:100%;height:720px;border:0" '
            f'title="A run of a radio network" srcdoc="{html.escape(self.html)}"></iframe>'
        )

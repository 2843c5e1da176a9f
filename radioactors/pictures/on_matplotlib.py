"""Drawing a sketch with Matplotlib: on an `Axes`, in a file, or as the frames of a GIF."""

import io
import math
from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from PIL import Image

from radioactors.pictures.sketches import Lines, Shapes, Sketch
from radioactors.pictures.states import FAINT, PAPER

_POINTS_AN_INCH = 72
_CIRCLE = np.array([(math.cos(k * math.pi / 16), math.sin(k * math.pi / 16)) for k in range(32)])
_FRAME_MILLISECONDS = 500
_LONGEST_GIF_MILLISECONDS = 20_000
_LAST_FRAME_MILLISECONDS = 2000


def figure_of(sketch: Sketch, dpi: int = 100) -> Figure:
    size = sketch.width / _POINTS_AN_INCH, (sketch.top - sketch.bottom) / _POINTS_AN_INCH
    figure = Figure(size, dpi)
    FigureCanvasAgg(figure)
    draw(sketch, figure.add_axes((0, 0, 1, 1)))
    return figure


def draw(sketch: Sketch, axes: Axes) -> None:
    """Draw the sketch on `axes`, scaling lines and letters to the size that the axes have now."""
    axes.set(xlim=(0, sketch.width), ylim=(sketch.bottom, sketch.top), aspect="equal")
    axes.set_axis_off()
    axes.apply_aspect()
    scale = axes.bbox.width * _POINTS_AN_INCH / axes.figure.dpi / sketch.width
    for order, part in enumerate(sketch.parts):
        if isinstance(part, Lines):
            width = part.width * scale
            lines = LineCollection(part.segments, colors=part.color, linewidths=width, zorder=order)
            axes.add_collection(lines, autolim=False)
        elif isinstance(part, Shapes):
            corners = np.array(part.corners) if part.corners else part.radius * _CIRCLE
            shapes = PolyCollection(
                list(np.array(part.centers).reshape(-1, 1, 2) + corners),
                facecolors=part.fill or "none",
                edgecolors=part.edge or "none",
                linewidths=part.edge_width * scale,
                zorder=order,
            )
            axes.add_collection(shapes, autolim=False)
        else:
            box = {"boxstyle": "round,pad=0.15", "fc": PAPER, "ec": FAINT, "lw": 0.4 * scale}
            axes.text(
                *part.at,
                part.text,
                fontsize=part.size * scale,
                color=part.color,
                ha=part.align,
                va="center_baseline",
                bbox=box if part.boxed else None,
                parse_math=False,
                usetex=False,
                zorder=order,
            )


def gif_of(sketches: Iterable[Sketch]) -> bytes:
    frames = []
    for sketch in sketches:
        canvas = FigureCanvasAgg(figure_of(sketch, dpi=110))
        pixels, size = canvas.print_to_buffer()  # type: ignore[no-untyped-call]
        frame = Image.frombytes("RGBA", size, pixels).convert("RGB")
        frames.append(frame.quantize(64, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE))
    each = min(_FRAME_MILLISECONDS, _LONGEST_GIF_MILLISECONDS // len(frames))
    durations = [each] * (len(frames) - 1) + [_LAST_FRAME_MILLISECONDS]
    content = io.BytesIO()
    frames[0].save(
        content, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0
    )
    return content.getvalue()

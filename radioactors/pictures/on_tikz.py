"""Writing a sketch as TikZ."""

import unicodedata
from collections.abc import Iterator

from radioactors.pictures.sketches import Lines, Shapes, Sketch, Words
from radioactors.pictures.states import Point

# The file can be \input where TikZ is loaded, and it also compiles by itself.
_BEFORE = r"""\ifdefined\tikzpicture\def\radioactorsend{}\else
\documentclass{article}\usepackage[margin=1cm]{geometry}\usepackage{tikz}\pagestyle{empty}
\def\radioactorsend{\end{document}}\begin{document}\noindent\fi
\begin{tikzpicture}[x=1pt, y=1pt, line join=round, inner sep=0pt]"""
_AFTER = "\\end{tikzpicture}%\n\\radioactorsend\n"

_ESCAPES = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{character: rf"\texttt{{\char{ord(character)}}}" for character in '\\^~<>|"`'},
    "-": "-{}",
    "…": r"\dots{}",
}
_ANCHORS = {"left": "west", "center": "center", "right": "east"}


def tikz_of(sketch: Sketch) -> str:
    frame = (
        rf"\useasboundingbox {_at((0, sketch.bottom))} rectangle {_at((sketch.width, sketch.top))};"
    )
    commands = (command for part in sketch.parts for command in _commands(part))
    return "\n".join([_BEFORE, frame, *commands, _AFTER])


def _commands(part: Lines | Shapes | Words) -> Iterator[str]:
    if isinstance(part, Words):
        font = rf"font=\sffamily\fontsize{{{part.size:g}}}{{{part.size:g}}}\selectfont"
        box = ", fill=white, draw=black!25, inner sep=1pt" if part.boxed else ""
        style = f"anchor={_ANCHORS[part.align]}, text={_color(part.color)}, {font}{box}"
        yield rf"\node[{style}] at {_at(part.at)} {{{escaped(part.text)}}};"
    elif isinstance(part, Lines):
        yield rf"\begin{{scope}}[draw={_color(part.color)}, line width={part.width:.2f}pt]"
        yield from (rf"\draw {_at(start)} -- {_at(end)};" for start, end in part.segments)
        yield r"\end{scope}"
    else:
        paints = {"fill": part.fill, "draw": part.edge}
        style = ", ".join(f"{key}={_color(color)}" for key, color in paints.items() if color)
        outline = " -- ".join(f"+{_at(corner)}" for corner in part.corners)
        shape = f"{outline} -- cycle" if outline else f"circle ({part.radius:.2f})"
        for center in part.centers:
            yield rf"\path[{style}, line width={part.edge_width:.2f}pt] {_at(center)} {shape};"


def escaped(text: str) -> str:
    r"""Escape text for LaTeX. A character that pdfLaTeX lacks is written as its code point.

    >>> print(escaped("$a_é^中"))
    \$a\_é\texttt{\char94}[U+4E2D]
    """
    return "".join(_ESCAPES.get(character) or _letter(character) for character in text)


def _letter(character: str) -> str:
    base, *accents = list(unicodedata.normalize("NFD", character))
    is_latin = (
        base.isascii() and len(accents) < 2 and ord(character) < 0x180 and "\u0328" not in accents
    )
    return character if is_latin or character in "ßæÆøØłŁ" else f"[U+{ord(character):04X}]"


def _at(point: Point) -> str:
    return f"({point[0]:.2f},{point[1]:.2f})"


def _color(code: str) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"

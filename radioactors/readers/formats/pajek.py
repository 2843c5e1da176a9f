"""Pajek: *Vertices, then any of *Edges, *Arcs, *Edgeslist, *Arcslist and *Matrix."""

from collections.abc import Iterator
from itertools import groupby

from radioactors.networks.limits import enforce
from radioactors.readers.builder import Builder, names_for
from radioactors.readers.formats.lines import Line, lines_of
from radioactors.readers.text import Text
from radioactors.support.errors import InputError

_LINK_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_Link = tuple[str, str, dict[str, str]]


def read(text: Text, builder: Builder) -> None:
    sections = groupby(_under_headings(text), key=lambda pair: pair[0])
    vertices, lines = next(sections)
    size = vertices.count_at(1)
    enforce(builder.limits, nodes=size)
    listed = {line.node_at(0, size): line.words for _, line in lines if line is not vertices}
    labels: dict[str, str | None] = dict.fromkeys(map(str, range(1, size + 1)))
    labels.update({key: words[1] for key, words in listed.items() if len(words) > 1})
    names = names_for(labels, builder)
    for key, name in names.items():
        builder.node(name)
        builder.place(name, listed.get(key, [])[2:4])

    heading = vertices
    for heading, lines in sections:
        section = heading.words[0].lower()
        below = (ln for h, ln in lines if ln is not h)
        is_matrix = section == "*matrix"
        two_mode = len(vertices.words) > 2
        builder.directed = not section.startswith("*edges") and not (is_matrix and two_mode)
        builder.mirrored |= is_matrix
        links = _matrix(heading, below, vertices) if is_matrix else _listed(section, below, size)
        for source, target, values in links:
            builder.link(names[source], names[target], values)
    if heading is vertices and size > 1:
        raise InputError("no *Edges or *Arcs follow the vertices; the file is cut short")


def _under_headings(text: Text) -> Iterator[tuple[Line, Line]]:
    """Yield each line with its section's heading, and each heading with itself."""
    heading = None
    for line in lines_of(text, comments=("%", "#")):
        first = line.words[0].lower()
        if heading and first in ("*partition", "*vector"):
            return  # a project file goes on with data about the nodes
        if first in (_LINK_SECTIONS if heading else ("*vertices",)):
            heading = line
        if heading and (heading is line or not first.startswith("*")):
            yield heading, line
        elif heading or first != "*network":
            line.refuse(f"unexpected {line.words[0][:20]!r}; a Pajek file holds one network")
    if heading is None:
        raise InputError("a Pajek file needs a *Vertices line")


def _listed(section: str, lines: Iterator[Line], size: int) -> Iterator[_Link]:
    many_a_line = section.endswith("list")
    for line in lines:
        for place in range(1, len(line.words) if many_a_line else 2):
            values = {} if many_a_line else line.weight_at(2)
            yield line.node_at(0, size), line.node_at(place, size), values


def _matrix(heading: Line, lines: Iterator[Line], vertices: Line) -> Iterator[_Link]:
    """Yield the links of a *Matrix. In a two-mode network, rows and columns are different nodes."""
    size = vertices.count_at(1)
    rows = list(lines)
    before = vertices.count_at(2) if len(vertices.words) > 2 and len(rows) != size else 0
    height = before or size
    width = size - before
    if len(rows) != height or any(len(row.words) != width for row in rows):
        heading.refuse(f"the matrix is not {height} by {width}")
    for source, row in enumerate(rows, start=1):
        for column in range(width):
            if not row.is_zero_from(column, column + 1):
                yield str(source), str(before + column + 1), row.weight_at(column)

"""Pajek: *Vertices, then any of *Edges, *Arcs, *Edgeslist, *Arcslist and *Matrix."""

from radioactors.networks.builder import Builder, names_for
from radioactors.networks.formats.lines import Line, lines_of
from radioactors.networks.limits import enforce
from radioactors.support.errors import InputError

_LINK_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read(text: str, builder: Builder) -> None:
    (heading, vertices), *link_sections = _sections(text)
    size = heading.count_at(1)
    enforce(builder.limits, nodes=size)
    if not link_sections and size > 1:
        raise InputError("no *Edges or *Arcs follow the vertices; the file is cut short")

    listed = {line.node_at(0, size): line.words for line in vertices}
    labels: dict[str, str | None] = dict.fromkeys(map(str, range(1, size + 1)))
    labels.update({key: words[1] for key, words in listed.items() if len(words) > 1})
    names = names_for(labels, builder)
    for key, name in names.items():
        builder.node(name)
        builder.place(name, listed.get(key, [])[2:4])

    for heading, lines in link_sections:
        section = heading.words[0].lower()
        builder.directed |= bool(lines) and not section.startswith("*edges")
        builder.mirrored |= section == "*matrix"
        for source, target in (_matrix if section == "*matrix" else _listed)(heading, lines, size):
            builder.link(names[source], names[target])


def _sections(text: str) -> list[tuple[Line, list[Line]]]:
    """The vertices, and then the link sections: each heading with its lines."""
    sections: list[tuple[Line, list[Line]]] = []
    for line in lines_of(text, comments=("%", "#")):
        first = line.words[0].lower()
        if sections and first in ("*partition", "*vector"):
            break  # a project file goes on with data about the nodes
        if first in (_LINK_SECTIONS if sections else ("*vertices",)):
            sections.append((line, []))
        elif sections and not first.startswith("*"):
            sections[-1][1].append(line)
        elif sections or first != "*network":
            line.refuse(f"unexpected {line.words[0][:20]!r}; a Pajek file holds one network")
    if not sections:
        raise InputError("a Pajek file needs a *Vertices line")
    return sections


def _listed(heading: Line, lines: list[Line], size: int) -> list[tuple[str, str]]:
    many_a_line = heading.words[0].lower().endswith("list")
    return [
        (line.node_at(0, size), line.node_at(place, size))
        for line in lines
        for place in range(1, len(line.words) if many_a_line else 2)
    ]


def _matrix(heading: Line, rows: list[Line], size: int) -> list[tuple[str, str]]:
    if len(rows) != size or any(len(row.words) != size for row in rows):
        heading.refuse(f"the matrix is not {size} by {size}")
    return [
        (str(source), str(column + 1))
        for source, row in enumerate(rows, start=1)
        for column in range(size)
        if not row.is_zero_from(column, column + 1)
    ]

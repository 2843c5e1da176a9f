"""TSPLIB: lines of ``KEY : VALUE``, then sections. Most files hold positions, and some edges."""

import math

from radioactors.readers.builder import Builder
from radioactors.readers.formats.lines import Line, declare_nodes, lines_of
from radioactors.readers.numbers import to_number
from radioactors.readers.text import Text
from radioactors.support.display import counted
from radioactors.support.errors import InputError

_POSITIONS = ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION")


def read(text: Text, builder: Builder) -> None:
    settings: dict[str, str] = {}
    section = ""
    sections = set()
    for line in lines_of(text, comments=("#",)):
        key, _, value = " ".join(line.words).upper().partition(":")
        if key.strip() == "EOF":
            break
        if key[:1].isalpha():
            section = key.strip()
            settings[section] = value.strip()
            sections.add(section)
        elif section in _POSITIONS and (section == _POSITIONS[0] or _POSITIONS[0] not in sections):
            _place(line, settings.get("EDGE_WEIGHT_TYPE", ""), builder)
        elif section == "EDGE_DATA_SECTION":
            _link(line, Line(line.number, [settings.get("DIMENSION", "")]).count_at(0), builder)
    builder.needs_range = "EDGE_DATA_SECTION" not in sections
    if builder.needs_range and not builder.positions:
        raise InputError("this TSPLIB file has neither coordinates nor edges, only distances")
    if (size := settings.get("DIMENSION")) and to_number(size) != len(builder.numbers):
        found = counted(len(builder.numbers), "node")
        raise InputError(f"DIMENSION is {size}, but the file has {found}")
    metric = settings.get("EDGE_WEIGHT_TYPE", "EUC")
    if builder.needs_range and not metric.startswith(("EUC", "CEIL", "GEO")):
        builder.warnings.append(f"the range is measured in a straight line, and not as {metric}")


def _place(line: Line, metric: str, builder: Builder) -> None:
    position = list(map(to_number, line.words[1:]))
    if metric.startswith("GEO") and all(map(math.isfinite, position)):
        builder.geographic = True
        if metric == "GEO":  # DDD.MM: degrees, and minutes after the point
            position = [int(value) + (value - int(value)) * 100 / 60 for value in position]
        position.reverse()
    if not builder.place(str(line.count_at(0)), position):
        line.refuse("expected a node's number and its coordinates")


def _link(line: Line, size: int, builder: Builder) -> None:
    """Read an edge, or a node and its neighbours. A -1 ends the list."""
    if not builder.numbers:
        declare_nodes(size, builder)
    builder.directed = False
    builder.mirrored = True
    for place, word in enumerate(line.words[1:], start=1):
        if word != "-1":
            builder.link(line.node_at(0, size), line.node_at(place, size))

"""The topology files of TOSSIM, ns-2 and Sinalgo."""

import math
import re
from itertools import dropwhile

from radioactors.readers.builder import Builder
from radioactors.readers.formats.lines import lines_of
from radioactors.readers.numbers import to_number
from radioactors.readers.text import Text
from radioactors.support.errors import InputError

_NS2_COORDINATE = re.compile(r'\$(\w+?)_?(?:\(([^)]*)\))?\s+set\s+([XYZ])_\s+([^\s";]+)')


def read_tossim(text: Text, builder: Builder) -> None:
    """Read ``gain SENDER RECEIVER DB`` for each link, and ``noise MOTE FLOOR VARIANCE``."""
    builder.directed = True
    builder.mirrored = True
    for line in lines_of(text, comments=("#", "%", "//")):
        kind = line.words[0].lower()
        if kind == "noise":
            builder.node(str(line.count_at(1)))
        elif kind == "gain" and len(line.words) == 4 and not math.isnan(to_number(line.words[3])):
            builder.link(str(line.count_at(1)), str(line.count_at(2)), {"gain": line.words[3]})
        else:
            line.refuse("expected `gain SENDER RECEIVER DB` or `noise MOTE ...`, as in TOSSIM")


def read_ns2(text: Text, builder: Builder) -> None:
    """Read ``$node_(7) set X_ 1.5``, and likewise Y and Z. Later changes are movement."""
    places: dict[tuple[str, str], dict[str, str]] = {}
    moves = False
    for number, line in text.lines():
        if line.lstrip().startswith("#"):
            continue
        moves |= "setdest" in line
        for array, index, axis, value in _NS2_COORDINATE.findall(line):
            if "$" in index or math.isnan(to_number(value)):
                raise InputError(f"line {number}: this position is computed, and Tcl is not run")
            place = places.setdefault((array, index), {})
            moves |= place.setdefault(axis, value) != value
    one_array = len({array for array, _ in places}) == 1
    for (array, index), place in places.items():
        name = (index if one_array else index and f"{array}({index})") or array
        if not builder.place_by(name, place):
            raise InputError(f"node {name} lacks X_ or Y_; the file is cut short")
    builder.needs_range = True
    if moves:
        builder.warnings.append("the nodes move; took their first positions")


def read_sinalgo(text: Text, builder: Builder) -> None:
    """Skip to the line that marks the start, and then read ``x, y, z`` for the nodes from 1 on."""
    lines = dropwhile(lambda line: "start of node pos" not in line[1], text.lines())
    for number, line in lines:
        if line.strip() and not line.lstrip().startswith("#"):
            cells = line.split(",")
            if len(cells) > 3 or not builder.place(str(len(builder.numbers) + 1), cells):
                raise InputError(f"line {number}: expected x, y, z, as Sinalgo writes them")
    builder.needs_range = True

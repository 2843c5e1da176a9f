"""Matrix Market, in coordinate or array form. An entry that is not zero is a link."""

from collections.abc import Iterator

from radioactors.readers.builder import Builder
from radioactors.readers.formats.lines import Line, declare_nodes, lines_of
from radioactors.readers.text import Text
from radioactors.support.errors import InputError


def read(text: Text, builder: Builder) -> None:
    banner = text.head.lstrip().partition("\n")[0].lower().split()
    lines = lines_of(text, comments=("%", "#"))
    sizes = next(lines, None)
    if sizes is None:
        raise InputError("the line with the matrix's size is missing; the file is cut short")
    size = sizes.count_at(0)
    if sizes.count_at(1) != size:
        sizes.refuse("an adjacency matrix is square, and this one is not")
    declare_nodes(size, builder)
    builder.directed = "general" in banner
    builder.mirrored = builder.directed

    if "array" in banner:
        # Column by column. A symmetric matrix gives its lower triangle; a skew one, no diagonal.
        skew = "skew-symmetric" in banner
        promised = size**2 if "general" in banner else size * (size + 1) // 2 - skew * size
        cells = (
            (str(row), str(column))
            for column in range(1, size + 1)
            for row in range(1 if "general" in banner else column + skew, size + 1)
        )
        for line, ends in zip(_promised(lines, promised, sizes), cells, strict=True):
            if not line.is_zero_from(0):
                builder.link(*ends, line.weight_at(0))
    else:
        for line in _promised(lines, sizes.count_at(2), sizes):
            if not line.is_zero_from(2):
                builder.link(line.node_at(0, size), line.node_at(1, size), line.weight_at(2))


def _promised(lines: Iterator[Line], promised: int, sizes: Line) -> Iterator[Line]:
    count = 0
    for count, line in enumerate(lines, start=1):
        if count <= promised:
            yield line
    if count != promised:
        entries = "1 entry is" if promised == 1 else f"{promised} entries are"
        sizes.refuse(f"{entries} promised, but {count} follow{'s' * (count == 1)}")

"""Matrix Market, in coordinate or array form. An entry that is not zero is a link."""

from collections.abc import Iterator

from radioactors.networks.builder import Builder
from radioactors.networks.formats.lines import Line, lines_of
from radioactors.networks.limits import enforce
from radioactors.support.errors import InputError


def read(text: str, builder: Builder) -> None:
    banner = text.lstrip().partition("\n")[0].lower().split()
    lines = lines_of(text, comments=("%", "#"))
    sizes = next(lines, None)
    if sizes is None:
        raise InputError("the line with the matrix's size is missing; the file is cut short")
    size = sizes.count_at(0)
    if sizes.count_at(1) != size:
        sizes.refuse("an adjacency matrix is square, and this one is not")
    enforce(builder.limits, nodes=size)
    builder.directed = builder.mirrored = "general" in banner

    if "array" in banner:
        # Column by column. A symmetric matrix gives its lower triangle; a skew one, no diagonal.
        skew = "skew-symmetric" in banner
        promised = size**2 if "general" in banner else size * (size + 1) // 2 - skew * size
        cells: Iterator[tuple[int, int]] = (
            (row, column)
            for column in range(1, size + 1)
            for row in range(1 if "general" in banner else column + skew, size + 1)
        )
        entries = _promised(lines, promised, sizes)
        links = [
            (str(row), str(column))
            for line, (row, column) in zip(entries, cells, strict=True)
            if not line.is_zero_from(0)
        ]
    else:
        enforce(builder.limits, edges=sizes.count_at(2))
        links = [
            (line.node_at(0, size), line.node_at(1, size))
            for line in _promised(lines, sizes.count_at(2), sizes)
            if not line.is_zero_from(2)
        ]
    for node in range(1, size + 1):
        builder.node(str(node))
    for link in links:
        builder.link(*link)


def _promised(lines: Iterator[Line], promised: int, sizes: Line) -> list[Line]:
    entries = list(lines)
    if len(entries) != promised:
        sizes.refuse(f"{promised} entries are promised, but {len(entries)} follow")
    return entries

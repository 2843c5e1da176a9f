"""Text that could be read as a table, and would then give a network that nobody meant."""

import re

from radioactors.readers.text import line_at
from radioactors.support.errors import InputError

_SHOWG = r"Graph \d+, order \d+\.\n"
_PLANTRI = r"\d+ [a-z]+(,[a-z]+){2,}\s*"
_SHELL = r"(\S+: )+(line \d+: )?(\S+: )?(command not found|not found|No such file or directory)"
_SIGNATURES = {
    rf"(?s)\s*{_SHOWG}(\d+ \d+\n|.*?{_SHOWG})": (
        "what nauty's `showg` prints for people to read; pass the graph6 that it was given instead"
    ),
    rf"\s*({_PLANTRI})+\Z": "plantri's ascii code, which is not read; `plantri -g` writes graph6",
    rf"\s*{_SHELL}": "an error message from the shell, and no network",
}
_LINES_LOOKED_AT = 5000


def refuse_lookalikes(head: str) -> None:
    for pattern, what in _SIGNATURES.items():
        if found := re.match(pattern, head):
            raise InputError(f"line {line_at(head, found.end() - 1)}: this is {what}")
    if line := _second_matrix(head):
        raise InputError(
            f"line {line}: a second matrix begins here; give each a file of its own, or write "
            "them as lines of graph6"
        )


def _second_matrix(head: str) -> int | None:
    """Return the line at which one whole adjacency matrix is followed by another, if it is."""
    rows = []
    for number, line in enumerate(head.split("\n", _LINES_LOOKED_AT)[:_LINES_LOOKED_AT], start=1):
        cells = re.split(r"[\s,;]+", line.strip())
        # Counts, titles and blank lines may stand between the matrices.
        if len(cells) > 2 and all(re.fullmatch(r"[\d.]+", cell) for cell in cells):
            rows.append((number, cells))
        if len(rows) == 1 and rows[0][1][0].strip("0."):
            return None  # which spares an ordinary list of edges the rest

    def size_at(first: int) -> int:
        size = len(rows[first][1]) if first < len(rows) else 0
        block = [cells for _, cells in rows[first : first + size]]
        is_square = len(block) == size and all(len(cells) == size for cells in block)
        is_symmetric = is_square and block == list(map(list, zip(*block, strict=True)))
        is_hollow = is_square and not "".join(row[k] for k, row in enumerate(block)).strip("0.")
        return size if is_symmetric and is_hollow else 0

    size = size_at(0)
    return rows[size][0] if size and size_at(size) else None

"""A first line that counts the nodes and edges: ``n m``, ``n n m``, or one of the two alone."""

from collections.abc import Callable, Iterable, Sequence

from radioactors.networks.limits import Limits, enforce
from radioactors.readers.numbers import is_whole
from radioactors.readers.tables.cells import Row
from radioactors.support.display import counted

_SETTLE = "pass --header if it gives counts, or --no-header if it is an edge"


class _RowStats:
    """Statistics of the rows below a line, to compare with the counts that the line may give."""

    def __init__(self, rows: Iterable[Row], ends: tuple[int, int]) -> None:
        self.rows = 0
        self.pairs = set[frozenset[str]]()
        self.widths = set[int]()
        for row in rows:
            self.rows += 1
            self.pairs.add(frozenset(filter(None, map(row.cell, ends))))
            self.widths.add(len(row.cells))
        self.names = {name for pair in self.pairs for name in pair}
        self.numbers = {int(name) for name in self.names if is_whole(name)}
        self.highest = max(self.numbers) if len(self.numbers) == len(self.names) > 0 else None

    def fits_nodes(self, size: int) -> bool:
        count = len(self.names)
        return size == count or (self.highest is not None and size >= max(self.highest, count))

    def fits_edges(self, count: int) -> bool:
        return count == self.rows or (2 * count == self.rows and count == len(self.pairs))


def declared_by_counts(
    row: Row,
    sample: Sequence[Row],
    below: Callable[[], Iterable[Row]],
    ends: tuple[int, int],
    forced: bool,
    limits: Limits,
) -> list[str] | None:
    """If `row` gives counts, return the nodes that it declares beyond those below, else `None`."""
    row = Row(row.line, " ".join(row.cells).split())  # the counts may have a delimiter of their own
    if not sample or len(row.cells) > 3 or not all(map(is_whole, row.cells)):
        return None
    size, *others = map(int, row.cells)
    if len(others) == 1 and not forced:
        _refuse_a_second_table(row, sample, ends)
    some = _RowStats(sample, ends)
    if others and some.highest is not None and size < min(some.highest, len(some.names)):
        return None  # as for most first edges, which spares reading the file twice
    stats = _RowStats(below(), ends)
    count = len(stats.names)
    if not others:
        lone = len(sample[0].cells) == 1  # the count of edges may follow on a line of its own
        return [] if size in (count, count - lone, stats.rows) else None
    if len(others) == 2 and others[0] != size:
        return None
    if not (stats.fits_nodes(size) and stats.fits_edges(others[-1])):
        if not forced:
            _refuse_if_suspicious(row, stats, limits)
        return None
    if not forced and _could_be_edge(row, stats):
        row.refuse(f"{row.shown()} could be an edge, or count the nodes and edges; {_SETTLE}")
    if size == count:
        return []
    enforce(limits, nodes=size)
    first = 0 if 0 in stats.numbers else 1
    return [str(node) for node in range(first, first + size) if node not in stats.numbers]


def _refuse_a_second_table(row: Row, below: Sequence[Row], ends: tuple[int, int]) -> None:
    """Refuse a file that goes on, after its counts, to a list of nodes or to another graph."""
    size, count = map(int, row.cells)
    numbers = [cells[0] for _, cells in below[:size]]
    if (
        len(below) == size + count > size > 1
        and len(below[0].cells) > 2
        and any(numbers == [str(first + k) for k in range(size)] for first in (0, 1))
    ):
        below[size].refuse(
            f"a list of {counted(size, 'node')} seems to end here, and one of links to begin; "
            f"pass --skip-lines {below[size].line - 1} to read the links alone"
        )
    if 1 < count < len(below) and len(_RowStats(below[:count], ends).names) == size:
        after = below[count]
        is_set_apart = after.line > below[count - 1].line + 1 or len(below[0].cells) > 2
        if is_set_apart and len(after.cells) == 2 and all(map(is_whole, after.cells)):
            after.refuse(
                f"the links end here, as line {row.line} counts {count}, so a second graph may "
                "begin; keep one graph in a file, or pass --no-header if all rows are links"
            )


def _could_be_edge(row: Row, stats: _RowStats) -> bool:
    """Return whether reading matching counts as an edge would give another, equally
    likely, graph.
    """
    (source, target) = row.cells[:2]
    names = stats.names
    return (
        source != target
        and (target in names or (int(target) < int(source) and source in names))
        and len(row.cells) in stats.widths
        and {source, target} not in stats.pairs
    )


def _refuse_if_suspicious(row: Row, stats: _RowStats, limits: Limits) -> None:
    """Refuse counts that do not match, as in a cut-off file, lest they pass for an edge."""
    names = stats.names
    highest = stats.highest
    low, high = sorted((int(row.cells[0]), int(row.cells[-1])))
    if highest is None:
        suspicious = not stats.numbers
    elif len(row.cells) == 3:
        suspicious = int(row.cells[0]) >= highest and high >= len(names) - 1
    else:
        dense = highest <= 2 * len(names)
        suspicious = dense and low >= highest and high > highest + 2
    if suspicious:
        enforce(limits, nodes=int(row.cells[0]))
        row.refuse(
            f"{row.shown()} looks like counts of nodes and edges, but the rest does not match; "
            f"if the file is whole, {_SETTLE}"
        )

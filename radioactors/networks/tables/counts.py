"""A first line that counts the nodes and edges: ``n m``, ``n n m``, or one of the two alone."""

from collections.abc import Sequence

from radioactors.networks.limits import Limits, enforce
from radioactors.networks.tables.cells import Row

_SETTLE = "pass --header if it gives counts, or --no-header if it is an edge"


def declared_by_counts(
    row: Row, below: Sequence[Row], names: set[str], forced: bool, limits: Limits
) -> list[str] | None:
    """If `row` gives counts, the nodes that it declares beyond `names`. Otherwise `None`."""
    if not below or len(row.cells) > 3 or not all(map(_is_whole, row.cells)):
        return None
    size, *others = map(int, row.cells)
    if not others:
        lone = len(below[0].cells) == 1  # the count of edges may follow on a line of its own
        return [] if size in (len(names), len(names) - lone, len(below)) else None
    if len(others) == 2 and others[0] != size:
        return None

    numbers = [int(name) for name in names if _is_whole(name)]
    highest = max(numbers) if len(numbers) == len(names) else None
    fits_nodes = size == len(names) or (highest is not None and size >= max(highest, len(names)))
    if not (fits_nodes and _counts_edges(others[-1], below)):
        if not forced:
            _refuse_if_suspicious(row, names, highest, limits)
        return None
    if not forced and _could_be_edge(row, below, names):
        row.refuse(f"{row.shown()} could be an edge, or count the nodes and edges; {_SETTLE}")
    if size == len(names):
        return []
    enforce(limits, nodes=size)
    first = 0 if 0 in numbers else 1
    return [str(node) for node in sorted(set(range(first, first + size)) - set(numbers))]


def _is_whole(cell: str) -> bool:
    return cell.isascii() and cell.isdigit() and len(cell) < 19 and cell == str(int(cell))


def _counts_edges(count: int, rows: Sequence[Row]) -> bool:
    if count == len(rows):
        return True
    return 2 * count == len(rows) and count == len({frozenset(cells[:2]) for _, cells in rows})


def _could_be_edge(row: Row, below: Sequence[Row], names: set[str]) -> bool:
    """Whether reading matching counts as an edge would give another, equally likely, graph."""
    source, target = row.cells[:2]
    return (
        source != target
        and (target in names or (int(target) < int(source) and source in names))
        and any(len(cells) == len(row.cells) for _, cells in below)
        and not any({source, target} == set(cells[:2]) for _, cells in below)
    )


def _refuse_if_suspicious(row: Row, names: set[str], highest: int | None, limits: Limits) -> None:
    """Counts that do not match, as in a file that is cut short, must not pass for an edge."""
    low, high = sorted((int(row.cells[0]), int(row.cells[-1])))
    if highest is None:
        suspicious = not any(map(_is_whole, names))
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

"""Adjacency lists, and how they differ from a list of edges with further columns."""

from collections.abc import Sequence

from radioactors.readers.builder import Builder
from radioactors.readers.numbers import is_number
from radioactors.readers.tables.cells import SPACE, Row, Table

_SETTLE = "pass --format edgelist or --format adjlist"


def read_adjacency(table: Table, builder: Builder, has_relation: bool = False) -> None:
    """Read each row as a node and its neighbours. In SIF a word for the relation comes between."""
    first = table.rows[0]
    header = builder.options.header
    heading = [cell.lower().strip(":") for cell in first.cells[:2]]
    skips = bool(header or (header is None and _is_adjacency_heading(heading)))
    if skips:
        builder.facts["header"] = first.cited()
    colons = all(map(_has_colon, table.rows[skips:]))

    def cells_of(row: Row) -> list[str]:
        return _after_colon(row, table.delimiter) if colons else row.cells

    builder.mirrored = True
    for row, _ in table.tallies_from(first.line + skips):
        if not cells_of(row)[0] or (has_relation and len(row.cells) == 2):
            row.refuse("a node's name is missing")
        builder.node(cells_of(row)[0])
    for row, times in table.tallies_from(first.line + skips):
        node, *neighbors = cells_of(row)
        for neighbor in filter(None, neighbors[has_relation:]):
            builder.link(node, neighbor, times=times)


def _is_adjacency_heading(words: Sequence[str]) -> bool:
    return len(words) == 2 and words[1].startswith(("neighbor", "neighbour", "adjacen"))


def _has_colon(row: Row) -> bool:
    return row.cells[0].endswith(":") or ": " in row.cells[0] or row.cells[1:2] == [":"]


def _after_colon(row: Row, delimiter: str) -> list[str]:
    node, _, neighbors = (delimiter.join(row.cells) + " ").partition(": ")
    return [node.strip(), *(cell.strip() for cell in neighbors.split(delimiter))]


def is_adjacency_list(table: Table) -> bool:
    """Return whether the rows can only be an adjacency list."""
    rows = table.rows
    if all(map(_has_colon, rows)) and any(len(row.cells) > 1 for row in rows):
        return True
    widths = {len(cells) for _, cells in rows}
    if len(widths) == 1:  # three cells could as well be an edge and its weight
        return max(widths) > 3 and _is_symmetric(rows) and _lists_each_once(rows)
    lists = {cells[0]: cells[1:] for _, cells in rows}
    closed = all(cell in lists for neighbors in lists.values() for cell in neighbors)
    if _lists_each_once(rows) and closed and (1 in widths or _is_symmetric(rows)):
        return True
    heading = [cell.lower() for cell in rows[0].cells[:2]]
    return _is_adjacency_heading(heading) and max(widths) > len(rows[0].cells)


def _lists_each_once(rows: Sequence[Row]) -> bool:
    """Return whether each node has one row, and no row has a name twice, as a row
    of a matrix would.
    """
    has_repeats = any(len(set(cells[1:])) < len(cells) - 1 for _, cells in rows)
    return len({cells[0] for _, cells in rows}) == len(rows) and not has_repeats


def refuse_a_second_graph(table: Table) -> None:
    """Refuse adjacency lists that start over, which would merge two graphs into a third."""
    nodes = [cells[0].partition(":")[0] for _, cells in table.rows]
    first_lines: dict[str, int] = {}
    lists_several = any(len(row.cells) > 2 for row in table.rows)  # and is no list of edges
    for before, node, row in zip([None, *nodes], nodes, table.rows, strict=False):
        if first_lines.setdefault(node, row.line) != row.line and node != before and lists_several:
            row.refuse(
                f"node {node!r} already has a list on line {first_lines[node]}, so a second graph "
                "may begin here; keep one graph in a file, or pass --format adjlist to merge them"
            )


def _is_symmetric(rows: Sequence[Row], is_sample: bool = False) -> bool:
    arcs = {(cells[0], cell) for _, cells in rows for cell in cells[1:]}
    if is_sample:
        listed = {cells[0] for _, cells in rows}
        arcs = {(source, target) for source, target in arcs if target in listed}
    return bool(arcs) and all(one != other and (other, one) in arcs for one, other in arcs)


def check_further_columns(table: Table, rows: Sequence[Row], certain: bool) -> None:
    """Check that the cells after the second, which are not read as nodes, are indeed not nodes."""
    wide = [row for row in rows if len(row.cells) > 2]
    if not wide:
        return
    names = {cell for _, cells in rows for cell in cells[:2]}
    further = [cell for _, cells in wide for cell in cells[2:] if cell and cell[0] != "{"]
    words = {cell for cell in further if not is_number(cell)}
    widths = {len(cells) for _, cells in rows}
    one_row_each = len({cells[0] for _, cells in rows}) == len(rows)
    if all(map(is_number, names)):
        like_names = bool(further) and all(cell.isdigit() for cell in further)
    else:
        like_names = bool(words)
    uneven = len(widths) > 1 and like_names
    are_remarks = table.delimiter != SPACE and words and not names.intersection(further)
    are_remarks = are_remarks and (len(words) < len(further) or any(" " in w for w in words))
    if not certain and (
        (uneven and one_row_each and not are_remarks)
        or (uneven and max(widths) > 3 and names.issuperset(further))
        or (one_row_each and (_is_symmetric(rows, not table.is_whole) or words & names))
    ):
        wide[0].refuse(f"the cells after the second could be data, or more neighbours; {_SETTLE}")
    if words and ((uneven and table.delimiter == SPACE) or words & names):
        wide[0].refuse(
            f"{wide[0].shown()} has more than two names; quote names with spaces, "
            f"choose the ends with --columns, or {_SETTLE}"
        )

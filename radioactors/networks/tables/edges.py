"""Edge lists and adjacency lists, and telling one from the other."""

import unicodedata
from collections.abc import Sequence

from radioactors.networks.builder import Builder
from radioactors.networks.options import ReadOptions
from radioactors.networks.tables.cells import SPACE, Row, Table, is_number, to_number
from radioactors.networks.tables.first_rows import Body, find_body

_ARROWS = frozenset(("-", "--", "->", "<->", "→", "–"))
_SETTLE = "pass --format edgelist or --format adjlist"


def read_adjacency(table: Table, options: ReadOptions, builder: Builder) -> None:
    """Each row is a node and its neighbours, with or without a colon after the node."""
    rows = table.rows
    heading = [cell.lower().strip(":") for cell in rows[0].cells[:2]]
    if options.header or (options.header is None and _is_adjacency_heading(heading)):
        builder.facts["header"] = rows[0].cited()
        rows = rows[1:]
    colons = all(_has_colon(row) for row in rows)
    lists = [_after_colon(row, table.delimiter) if colons else row.cells for row in rows]
    builder.mirrored = True
    for row, (node, *_) in zip(rows, lists, strict=True):
        if not node:
            row.refuse("the node's name is missing")
        builder.node(node)
    for node, *neighbors in lists:
        for neighbor in filter(None, neighbors):
            builder.link(node, neighbor)


def _is_adjacency_heading(words: Sequence[str]) -> bool:
    return len(words) == 2 and words[1].startswith(("neighbor", "neighbour", "adjacen"))


def _has_colon(row: Row) -> bool:
    return row.cells[0].endswith(":") or ": " in row.cells[0] or row.cells[1:2] == [":"]


def _after_colon(row: Row, delimiter: str) -> list[str]:
    node, _, neighbors = (delimiter.join(row.cells) + " ").partition(": ")
    return [node.strip(), *(cell.strip() for cell in neighbors.split(delimiter))]


def is_adjacency_list(table: Table) -> bool:
    """Whether the rows can only be an adjacency list."""
    rows = table.rows
    if all(map(_has_colon, rows)) and any(len(row.cells) > 1 for row in rows):
        return True
    widths = {len(cells) for _, cells in rows}
    if len(widths) == 1:
        return False
    lists = {cells[0]: cells[1:] for _, cells in rows}
    closed = all(cell in lists for neighbors in lists.values() for cell in neighbors)
    if len(lists) == len(rows) and closed and (1 in widths or _is_symmetric(rows)):
        return True
    heading = [cell.lower() for cell in rows[0].cells[:2]]
    return _is_adjacency_heading(heading) and max(widths) > len(rows[0].cells)


def _is_symmetric(rows: Sequence[Row]) -> bool:
    arcs = {(cells[0], cell) for _, cells in rows for cell in cells[1:]}
    return all(source != target and (target, source) in arcs for source, target in arcs)


def read_edges(table: Table, options: ReadOptions, builder: Builder, certain: bool) -> None:
    """Each row is an edge. Unless a name or an option makes it `certain`, a doubt is refused."""
    body = find_body(table, options, builder)
    if not body.labelled and all(cells[1:2] and cells[1] in _ARROWS for _, cells in body.rows):
        body.ends, body.labelled = (0, 2), True
    if options.format is None:
        _check_against_header(body, table.delimiter)
        if not body.labelled and body.rows:
            if not certain:
                _check_not_matrix(body.rows)
                _check_not_positions(body.rows)
            _check_further_columns(body.rows, table.delimiter, certain)
    builder.facts["columns"] = "{} and {}".format(*(end + 1 for end in body.ends))

    # KONECT numbers each side of a bipartite network from 1.
    two_sided = any(cells[:2] == ["%", "bip"] for _, cells in table.comments[:1])
    left, right = ("left ", "right ") if two_sided else ("", "")
    start, end = body.ends
    lone: list[tuple[Row, str]] = []
    linked: set[str] = set()
    for row in body.rows:
        source = row.cells[start] if start < len(row.cells) else ""
        target = row.cells[end] if end < len(row.cells) else ""
        if "\n" in source or "\n" in target:
            row.refuse("a quote runs on over the end of the line")
        if source and target:
            builder.link(left + source, right + target)
            linked.update((source, target))
        else:
            lone.append((row, source or target))
    if lone and not linked and not (body.labelled or certain):
        lone[0][0].refuse("an edge needs two names; if the cells run together, pass --delimiter")
    _declare_lone_nodes(lone, linked, builder)
    _warn_of_lookalikes(linked, builder)
    for name in body.declared:
        builder.node(name)
    for comment in table.comments:
        if comment.cells[0] in linked and len(comment.cells) > 1:
            comment.refuse(
                f"{comment.cells[0]!r} is a node, but begins a comment; put it in quotes"
            )


def _warn_of_lookalikes(names: set[str], builder: Builder) -> None:
    """A slip of the hand in one row makes a new node, and the network is still connected."""
    first_spelling: dict[str, str] = {}
    for name in sorted(name for name in names if not (name.isascii() and name.isdigit())):
        plain = unicodedata.normalize("NFKC", name).casefold()
        twin = first_spelling.setdefault(plain, name)
        for likeness in (plain, name.partition(" #")[0].rstrip()):  # a remark is no part of a name
            twin = likeness if likeness != name and likeness in names else twin
        if twin != name:
            builder.warnings.append(f"kept {name!r} and {twin!r} as different nodes")
            return


def _declare_lone_nodes(lone: list[tuple[Row, str]], linked: set[str], builder: Builder) -> None:
    for row, name in lone:
        if not name or name in linked:
            row.refuse(
                f"{row.shown()} lacks an end of its edge, or the file is cut short; "
                "if the line only declares a node, pass --format adjlist"
            )
        builder.node(name)
    if lone:
        builder.warnings.append(
            f"took {len(lone)} line(s) with one name, first line {lone[0][0].line}, "
            "for nodes without links"
        )


def _check_against_header(body: Body, delimiter: str) -> None:
    if body.header is None:
        return
    width = len(body.header.cells)
    for row in body.rows:
        surplus = row.cells[width:]
        if surplus and not all(is_number(cell) or cell.startswith("{") for cell in surplus):
            holds = "spaces" if delimiter == SPACE else repr(delimiter)
            row.refuse(
                f"there are more cells than the header has; quote names that hold {holds}, "
                "or pass --format edgelist to ignore the rest"
            )


def _check_not_matrix(rows: Sequence[Row]) -> None:
    width = max(len(cells) for _, cells in rows)
    if width < 4 or not 3 <= len(rows) <= width + 2:
        return
    entries = [cell for _, cells in rows[1:] for cell in cells[1:]]
    if 3 * sum(cell in ("", "0", "1", "0.0", "1.0") for cell in entries) > 2 * len(entries):
        rows[0].refuse(
            "this looks like a matrix, but its names do not match or an entry is no number; "
            "pass --format matrix to learn which, or --format edgelist"
        )


def _check_not_positions(rows: Sequence[Row]) -> None:
    if len(rows) < 2 or not all(len(cells) in (3, 4) for _, cells in rows):
        return
    names = {cells[0] for _, cells in rows}
    if len(names) < len(rows) or not all(is_number(c) for _, cells in rows for c in cells[1:3]):
        return
    fractions = any(not to_number(cells[1]).is_integer() for _, cells in rows)
    if not any(map(is_number, names)) or (fractions and sum(r.cells[1] in names for r in rows) < 2):
        rows[0].refuse(
            "these look like positions; give a radio range with --range, or pass --format edgelist"
        )


def _check_further_columns(rows: Sequence[Row], delimiter: str, certain: bool) -> None:
    """Cells after the second are ignored, so make sure that they are not nodes."""
    wide = [row for row in rows if len(row.cells) > 2]
    if not wide:
        return
    names = {cell for _, cells in rows for cell in cells[:2]}
    further = {cell for _, cells in wide for cell in cells[2:] if cell and cell[0] != "{"}
    words = {cell for cell in further if not is_number(cell)}
    widths = {len(cells) for _, cells in rows}
    one_row_each = len({cells[0] for _, cells in rows}) == len(rows)
    if all(map(is_number, names)):
        like_names = bool(further) and all(cell.isdigit() for cell in further)
    else:
        like_names = bool(words)
    uneven = len(widths) > 1 and like_names
    if not certain and (
        (uneven and one_row_each and (delimiter == SPACE or further & names or not words))
        or (uneven and max(widths) > 3 and further <= names)
        or (one_row_each and (_is_symmetric(rows) or words & names))
    ):
        wide[0].refuse(f"the cells after the second could be data, or more neighbours; {_SETTLE}")
    if words and ((uneven and delimiter == SPACE) or words & names):
        wide[0].refuse(
            f"{wide[0].shown()} has more than two names; quote names with spaces, "
            f"choose the ends with --columns, or {_SETTLE}"
        )

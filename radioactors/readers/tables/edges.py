"""Edge lists: a row for each link."""

import math
import re
import unicodedata
from collections.abc import Sequence

from radioactors.readers.builder import Builder
from radioactors.readers.headings import plain
from radioactors.readers.numbers import is_number, to_number
from radioactors.readers.qualities import TWO_WAY, UNNAMED
from radioactors.readers.tables.adjacency import check_further_columns
from radioactors.readers.tables.cells import SPACE, Row, Table
from radioactors.readers.tables.ends import find_ends
from radioactors.readers.tables.first_rows import Body, find_body
from radioactors.support.cells import unguarded
from radioactors.support.display import counted

_EDGE_DATA = re.compile(r"""["'](\w+)["']: *(?:np\.\w+\()?([-+.\de]+)""")  # as NetworkX writes it


def read_edges(table: Table, builder: Builder, certain: bool) -> None:
    """Read each row as a link.

    A doubtful table is refused, unless its name or an option makes it `certain` to be an edge list.
    """
    body = find_body(table, builder)
    if not body.labelled and body.rows:
        _choose_ends(table, body, builder, certain)
    builder.facts["columns"] = "{} and {}".format(*(end + 1 for end in body.ends))
    builder.zero_may_be_no_link = True

    # KONECT numbers each side of a bipartite network from 1.
    two_sided = any(cells[:2] == ["%", "bip"] for _, cells in table.comments[:1])
    further = _further_columns(body, builder)
    is_read = not two_sided and _link_all_at_once(table, body, further, builder)
    lone = {} if is_read else _link_row_by_row(table, body, further, two_sided, builder)
    linked = set(map(str, builder.numbers))
    if lone and not linked and not (body.labelled or certain):
        next(iter(lone.values())).refuse(
            "an edge needs two names; if the cells run together, pass --delimiter"
        )
    _declare_lone_nodes(lone, linked, builder)
    _warn_of_lookalikes(linked, builder)
    _check_comments(table, body, linked, builder)
    for name in body.declared:
        builder.node(name)
    if body.header and body.header.cells[:2] == ["source", "target"]:  # as `network -o` writes
        builder.rename(unguarded)


def _link_all_at_once(table: Table, body: Body, further: dict[str, int], builder: Builder) -> bool:
    """Record all links at once if the table is long and plain, and return whether it is."""
    if not body.rows or any(plain(name) in TWO_WAY for name in further):
        return False
    columns = table.columns_from(body.rows[0].line)
    if not columns or max(*body.ends, *further.values()) >= len(columns):
        return False
    header = body.header.cells if body.header else None
    if header and (len(header) < len(columns) or header[body.ends[0]] in columns[body.ends[0]]):
        return False
    values = {name: columns[place] for name, place in further.items()}
    builder.link_all(columns[body.ends[0]], columns[body.ends[1]], values)
    return True


def _link_row_by_row(
    table: Table, body: Body, further: dict[str, int], two_sided: bool, builder: Builder
) -> dict[str, Row]:
    """Record each row's link. Returns the rows that have only one name, by that name."""
    left, right = ("left ", "right ") if two_sided else ("", "")
    (start, end) = body.ends
    header = body.header and body.header.cells
    lone: dict[str, Row] = {}
    for row, times in table.tallies_from(body.rows[0].line) if body.rows else ():
        source = row.cell(start)
        target = row.cell(end)
        if "\n" in source or "\n" in target:
            row.refuse("a quote runs on over the end of the line")
        if header and len(row.cells) > len(header) and builder.options.format is None:
            _check_surplus(row, len(header), table.delimiter)
        if not (source and target):
            lone.setdefault(source or target, row)
        elif row.cells != header:
            values = {name: row.cell(place) for name, place in further.items()}
            if row.cells[-1].startswith("{"):
                values.update(_EDGE_DATA.findall(row.cells[-1]))
            builder.link(left + source, right + target, values, times)
    return lone


def _choose_ends(table: Table, body: Body, builder: Builder, certain: bool) -> None:
    if not certain:
        _check_not_matrix(body.rows)
        _check_not_positions(body.rows)
    is_ragged = len({len(cells) for _, cells in body.rows}) > 1
    is_checked = builder.options.format is None and not body.header
    if is_checked and is_ragged:
        check_further_columns(table, body.rows, certain)
    body.ends = find_ends(body.rows, body.header, sure=certain)
    if body.ends != (0, 1):
        builder.warnings.append(
            "took columns {} and {} for the ends of the links".format(*(e + 1 for e in body.ends))
        )
    elif is_checked:
        check_further_columns(table, body.rows, certain)
    *others, last = body.rows
    word = last.cell(body.ends[0]).lower().strip(":")
    if word in ("total", "sum", "count") and not any(last.cells[0] in row.cells for row in others):
        last.refuse(f"{last.shown()} looks like a sum; remove it, or keep it with --columns")


def _further_columns(body: Body, builder: Builder) -> dict[str, int]:
    """Return the columns that may hold the links' quality, by name."""
    measurements = builder.measurements
    chosen = builder.measurements.chosen or ""
    cells = body.header.cells if body.header else []
    if chosen.isdecimal() and chosen not in cells and 0 < int(chosen) <= len(cells):
        measurements.chosen = cells[int(chosen) - 1]
    if cells:
        named = {name: place for place, name in enumerate(cells) if place not in body.ends}
        wanted = any(map(measurements.wants, named))
        return named if wanted or chosen else {}
    if chosen.isdecimal():
        return {f"{UNNAMED}{int(chosen)}": int(chosen) - 1} if int(chosen) else {}
    place = max(body.ends) + 1
    is_numeric = any(not math.isnan(to_number(row.cell(place))) for row in body.rows[:20])
    return {f"{UNNAMED}{place + 1}": place} if is_numeric else {}


def _check_comments(table: Table, body: Body, linked: set[str], builder: Builder) -> None:
    """Make sure that a comment which looks like one more edge is not dropped in silence."""
    widths = {len(cells) for _, cells in body.rows}
    alike = []
    numeric = bool(table.comments) and all(map(is_number, linked))
    for comment in table.comments if builder.options.comments is None else ():
        if body.header and body.header.line == comment.line:
            continue
        marked, *others = comment.cells
        if marked in linked and others:
            comment.refuse(f"{marked!r} is a node, but begins a comment; pass --comments none")
        bare = Row(comment.line, [cell for cell in (marked.lstrip("#% "), *others) if cell])
        source, target = map(bare.cell, body.ends)
        fits = len(bare.cells) in widths or any(cell.startswith("{") for cell in bare.cells[2:3])
        if not fits:
            continue
        is_name = marked[1:2].isalnum() and not (numeric and not is_number(source))
        if is_name and target in linked and source not in linked and not numeric:
            comment.refuse(
                f"{marked!r} could be a node, or begin a comment; pass --comments none if it is "
                f"a node, or else --comments '{marked[0]}'"
            )
        has_a_node = not linked.isdisjoint((source, target))
        is_alike = has_a_node and (not numeric or is_number(source + target))
        if is_alike and (is_name or linked.issuperset((source, target))):
            alike.append(comment.line)
    if alike:
        builder.warnings.append(
            f"took {counted(len(alike), 'line')} in the form of a link, first line {alike[0]}, "
            "for comments"
        )


def _warn_of_lookalikes(names: set[str], builder: Builder) -> None:
    """Warn of names that differ only by a slip of the hand, which would make an extra node."""
    first_spelling: dict[str, str] = {}
    for name in sorted(name for name in names if not (name.isascii() and name.isdigit())):
        plain = unicodedata.normalize("NFKC", name).casefold()
        twin = first_spelling.setdefault(plain, name)
        for likeness in (plain, name.partition(" #")[0].rstrip()):  # a remark is no part of a name
            twin = likeness if likeness != name and likeness in names else twin
        if twin != name:
            builder.warnings.append(f"kept {name!r} and {twin!r} as different nodes")
            return


def _declare_lone_nodes(lone: dict[str, Row], linked: set[str], builder: Builder) -> None:
    for name, row in lone.items():
        if not name or name in linked:
            row.refuse(
                f"{row.shown()} lacks an end of its edge, or the file is cut short; "
                "if the line only declares a node, pass --format adjlist"
            )
        if " " in name and not any(" " in other for other in linked):
            row.refuse(f"{row.shown()} looks like the title of another table; keep one in a file")
        builder.node(name)
    if lone:
        builder.warnings.append(
            f"took {counted(len(lone), 'line')} with one name, "
            f"first line {min(lone.values()).line}, "
            "for nodes without links"
        )


def _check_surplus(row: Row, width: int, delimiter: str) -> None:
    if not all(is_number(cell) or cell.startswith("{") for cell in row.cells[width:]):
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
    is_unrelated = sum(row.cells[1] in names for row in rows) < 2
    if fractions and is_unrelated and any(to_number(row.cells[2]) % 1 for row in rows):
        rows[0].refuse(
            "these look like positions; give a radio range with --range, or pass --format edgelist"
        )

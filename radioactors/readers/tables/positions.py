"""Tables of node positions."""

import re
from collections.abc import Sequence

from radioactors.readers.builder import Builder
from radioactors.readers.headings import (
    PositionColumns,
    axis_of,
    is_id,
    is_time,
    position_columns,
)
from radioactors.readers.numbers import is_number, is_whole, to_number
from radioactors.readers.tables.cells import TITLE_ROWS, Row, Table
from radioactors.readers.tables.first_rows import chosen_columns
from radioactors.support.display import counted
from radioactors.support.errors import InputError

_Layout = tuple[Row | None, list[Row], PositionColumns]
_UNKNOWN = re.compile(r"|n/?a|nan|null|none|-", re.IGNORECASE)


def read_positions(table: Table, builder: Builder) -> None:
    """Read each row as a node and its coordinates."""
    options = builder.options
    header, rows, columns = (
        _layout_from_options(table, builder) if options.columns else _detect_layout(table, builder)
    )
    if header:
        builder.facts["header"] = header.cited()
        builder.warnings += table.titles_above(header)
    builder.needs_range = True
    builder.geographic = columns.geographic or options.format == "latlon"
    axes = columns.axes[1::-1] if builder.geographic else columns.axes
    clock = next(
        (p for p, cell in enumerate(header.cells if header else ()) if is_time(cell)), None
    )
    width = len((header or rows[0]).cells)
    times = dict[str, float]()
    marks = set[str]()
    if options.columns and table.delimiter != ",":
        width = max(len(cells) for _, cells in rows)  # further cells can be no decimal commas
    moves = False
    for number, row in enumerate(table.rows_from(rows[0].line)):
        name = str(number) if columns.name is None else row.cell(columns.name)
        texts = list(map(row.cell, axes))
        marks.update(mark for mark in ".," for text in texts if mark in text)
        _check(row, name, width, marks)
        node = builder.node(name)
        before = builder.positions.get(node)
        if header and all(map(_UNKNOWN.fullmatch, texts)):
            continue
        if not builder.place(name, texts) or len(builder.positions[node]) < len(axes):
            row.refuse(
                f"expected a name and {counted(len(axes), 'number')}, but found {row.shown()}; "
                "if this is a header, pass --header"
            )
        if builder.geographic and abs(latitude := builder.positions[node][1]) > 90:
            row.refuse(f"{latitude:g} is no latitude")
        time = 0 if clock is None else to_number(row.cell(clock))
        if before and before != builder.positions[node]:
            if clock is None:
                row.refuse(f"{name!r} has a second position; choose another id with --columns")
            moves = True
        if before and not time < times[name]:
            builder.positions[node] = before
        else:
            times[name] = time
    _check_comments(table, rows[0].line, axes, builder)
    if moves:
        builder.warnings.append("the nodes move; took their first positions")


def _check_comments(table: Table, first_line: int, axes: Sequence[int], builder: Builder) -> None:
    """Warn if a comment looks like one more node, whose name happens to begin with its mark."""
    for row in table.comments:
        if row.line > first_line - 2 and all(is_number(row.cell(axis)) for axis in axes if axis):
            builder.warnings.append(
                f"took line {row.line}, which is like the others, for a comment"
            )
            return


def _check(row: Row, name: str, width: int, marks: set[str]) -> None:
    if len(row.cells) > width:
        row.refuse("there are too many cells; quote names, and numbers with a decimal comma")
    if not name:
        row.refuse(f"{row.shown()} lacks the node's name")
    if len(marks) == 2:
        row.refuse("the numbers mix points and commas; write them without thousands marks")
    if name.lower().strip(":") in ("total", "sum", "mean", "average"):
        row.refuse(f"{name!r} looks like a sum and not a node; remove or rename it")


def _layout_from_options(table: Table, builder: Builder) -> _Layout:
    """Use the columns that the user chose.

    Words such as x,y,z that no header has give their roles.
    """
    options = builder.options
    words = [str(column) for column in options.columns or ()]
    try:
        header, rows, places = chosen_columns(table.rows, words, options.header)
    except InputError:
        if not position_columns(words) or not all(axis_of(w) or is_id(w) for w in words):
            raise
        header = None
        rows = table.rows[bool(options.header) :]
        places = list(range(len(words)))
    else:
        if header is None and options.header is None and position_columns(rows[0].cells):
            header, *rows = rows
        words = [header.cell(place) for place in places] if header else words
    known = position_columns(words)
    if known and (len(places) > 2 or axis_of(words[0])):
        name = next((place for at, place in enumerate(places) if at not in known.axes), None)
        columns = PositionColumns(name, tuple(places[at] for at in known.axes), known.geographic)
    else:
        name = places[0] if len(places) > 2 else None
        columns = PositionColumns(name, tuple(places[name is not None :]), geographic=False)
    if len(columns.axes) not in (2, 3) or not rows:
        raise InputError("--columns takes two or three coordinates, after a name if any: id,x,y")
    return header, rows, columns


def _detect_layout(table: Table, builder: Builder) -> _Layout:
    """Work out the columns from the header or, if there is none, from the cells."""
    rows = table.rows
    has_header = builder.options.header
    if has_header is not False:
        commented = [
            Row(line, [cell for cell in (first.lstrip("#% "), *others) if cell])
            for line, (first, *others) in table.comments
            if line < rows[0].line and len(others) <= len(rows[0].cells)
        ]
        for header in rows[:TITLE_ROWS] + commented:
            if columns := position_columns(header.cells):
                if below := [row for row in rows if row.line > header.line]:
                    return header, below, columns
                header.refuse("no positions follow the header")

    rows = rows[1:] if has_header else rows
    if has_header is None and rows[1:] and not any(map(is_number, rows[0].cells)):
        builder.warnings.append(f"took line {rows[0].line}, {rows[0].shown()}, for a heading")
        rows = rows[1:]
    if not rows or len(rows[0].cells) not in (2, 3, 4):
        table.rows[0].refuse("expected id, x, y and perhaps z; choose the columns with --columns")
    width = len(rows[0].cells)
    if width == 3 and not _begins_with_names(rows):
        rows[0].refuse(
            "three numbers could be two things; pass --columns id,x,y or --columns x,y,z"
        )
    axes = (0, 1) if width == 2 else tuple(range(1, width))
    coordinates = ["latitude", "longitude"] if builder.options.format == "latlon" else list("xyz")
    roles = (["id"] if width > 2 else []) + coordinates[: len(axes)]
    builder.notes.append(f"took the columns for {', '.join(roles)}")
    return None, rows, PositionColumns(None if width == 2 else 0, axes, geographic=False)


def _begins_with_names(rows: list[Row]) -> bool:
    """Return whether the first column holds names and not a coordinate.

    Words are names. So are numbers that count upwards, and whole numbers beside fractions.
    """
    firsts = [cells[0] for _, cells in rows]
    if not all(map(is_number, firsts)):
        return True
    values = list(map(to_number, firsts))
    if any(value % 1 for value in values):
        return False
    if max(values) - min(values) < 2 * len(values):
        return True
    is_flat = len({row.cell(2) for row in rows}) == 1 < len(rows)
    beside_fractions = any(not is_whole(cell) for _, cells in rows for cell in cells[1:])
    return all(map(str.isdigit, firsts)) and (beside_fractions or not is_flat)

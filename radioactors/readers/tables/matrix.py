"""Adjacency matrices, with or without names along the top and down the side."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from radioactors.readers.builder import Builder
from radioactors.readers.numbers import is_number, to_number
from radioactors.readers.qualities import ENTRY
from radioactors.readers.tables.cells import Row, Table

_TRUTH = {"": 0.0, "-": 0.0, "false": 0.0, "true": 1.0, "x": 1.0}


class _Matrix(NamedTuple):
    """An adjacency matrix, split into its entries and the names of its columns and rows."""

    top: list[str] | None
    side: list[str] | None
    rows: list[Row]
    """The entries alone."""

    @property
    def width(self) -> int:
        return len(self.top) if self.top else max(len(cells) for _, cells in self.rows)


def _value(cell: str) -> float:
    return _TRUTH.get(cell.lower(), math.nan) if not is_number(cell) else to_number(cell)


def _without_titles(rows: list[Row]) -> list[Row]:
    width = len(rows[-1].cells)
    for place, (_, cells) in enumerate(rows[:12]):
        if cells[0] == "" or len(cells) >= max(2, width - 1) or is_number(cells[0]):
            return rows[place:]
    return rows


def _split_off_names(rows: list[Row], header: bool | None) -> _Matrix:
    """Separate the names along the top and down the side from the entries."""
    rows = _without_titles(rows)
    first, *below = rows
    down = [cells[0] for _, cells in below]
    widest = max((len(cells) for _, cells in below), default=0)
    if below and header is not False:
        # With a corner cell, or without one, as R writes it. A cut-off file lacks the last rows.
        for top in (first.cells[1:], first.cells):
            named = len(set(top)) == len(top) >= widest - 1 and len(set(down)) == len(down)
            whole = len(down) == len(top) or not first.cells[0] or not is_number(down[0])
            if named and whole and set(down) <= set(top) and not _is_plain_square(rows):
                return _Matrix(top, down, [Row(line, cells[1:]) for line, cells in below])
        wordy = all(math.isnan(_value(cell)) for cell in first.cells[1:])
        if header or wordy or len(set(first.cells)) == len(below) == widest:
            return _Matrix(first.cells, None, below)
    side = [first.cells[0], *down]
    if widest - 1 == len(rows) == len(set(side)) or math.isnan(_value(first.cells[0])):
        return _Matrix(None, side, [Row(line, cells[1:]) for line, cells in rows])
    return _Matrix(None, None, rows)


def _is_plain_square(rows: Sequence[Row]) -> bool:
    """Return whether the rows are square, numeric and zero on the diagonal, and so
    hold no names.
    """
    return all(
        len(cells) == len(rows) and cells[place] != "" and _value(cells[place]) == 0
        for place, (_, cells) in enumerate(rows)
    ) and is_number(rows[0].cells[0])


def is_matrix(table: Table, header: bool | None) -> bool:
    """Return whether the rows are a matrix, or what is left of one, and not a list with columns."""
    if len(table.rows) > 20 + 2 * max(len(cells) for _, cells in table.rows[:20]):
        return False
    matrix = _split_off_names(table.rows, header)
    values = [[_value(cell) for cell in cells] for _, cells in matrix.rows]
    if matrix.top and matrix.side and _has_short_rows_of_names(matrix, table):
        return False
    if matrix.top and matrix.side and (matrix.width > 3 or not table.rows[0].cells[0]):
        return not any(math.isnan(value) for value in values[0])
    if any(math.isnan(value) for row in values for value in row):
        return False
    if matrix.width < (2 if matrix.top or matrix.side else 3):
        return False
    if not (matrix.top and matrix.side) and len({len(row) for row in values[:-1]}) > 1:
        return False
    square = all(len(row) == len(values) for row in values)
    binary = len(values) > 1 and all(value in (0, 1) for row in values for value in row)
    hollow = not any(row[place] for place, row in enumerate(values) if place < len(row))
    symmetric = square and values == [list(column) for column in zip(*values, strict=True)]
    if matrix.width > 3:
        return binary or symmetric or (hollow and len(values) > 2)
    if matrix.side and not matrix.top:
        return symmetric and hollow and table.rows[0].cells[0] not in table.rows[1].cells
    return (symmetric and hollow) or (binary and (square or not matrix.top))


def _has_short_rows_of_names(matrix: _Matrix, table: Table) -> bool:
    """Return whether this is an adjacency list that only looks like a matrix.

    A list that begins with a hub has every name in its first row, as a matrix has.

    But the rows of a matrix have their full length, unless a spreadsheet left cells empty or only
    a triangle is written out. A triangle holds its entries more than once, or holds no names.
    """
    names = set(table.rows[0].cells)
    is_short = any(len(cells) < matrix.width for _, cells in matrix.rows)
    return (
        is_short
        and all(
            names.issuperset(cells) and len(set(cells)) == len(cells) for _, cells in table.rows
        )
        and "" not in names
    )


def read_matrix(table: Table, builder: Builder) -> None:
    matrix = _split_off_names(list(table.rows_from(1)), builder.options.header)
    size = matrix.width
    last = matrix.rows[-1]
    builder.warnings += table.titles_above(_without_titles(table.rows)[0])
    # A row of empty cells was dropped as blank, so only named rows may leave cells empty.
    short = [row for row in matrix.rows if len(row.cells) < size and not matrix.side]
    long = [row for row in matrix.rows if len(row.cells) > size]
    if len(matrix.rows) != size or short or long:
        (short or long or [last])[0].refuse(
            f"this looks like a matrix of {size} columns, but it is not square or is cut short; "
            "if it is a list of edges, pass --format edgelist"
        )
    across = matrix.top or matrix.side or [str(node) for node in range(size)]
    if len(set(across) - {""}) < size or (matrix.side and set(matrix.side) != set(across)):
        table.rows[0].refuse("the names of the matrix's nodes are missing, or are repeated")
    if matrix.top:
        builder.facts["header"] = "the nodes' names"
    builder.directed = True
    builder.mirrored = True
    for name in across:
        builder.node(name)
    for source, row in zip(matrix.side or across, matrix.rows, strict=True):
        for target, cell in zip(across, row.cells, strict=False):
            value = _value(cell)
            if math.isnan(value):
                row.refuse(f"the matrix holds {cell[:20]!r}, which is not a number")
            if value:
                builder.link(source, target, {ENTRY: value})

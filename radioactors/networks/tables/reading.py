"""Choosing among the readers of tables."""

from radioactors.networks.builder import Builder
from radioactors.networks.options import ReadOptions
from radioactors.networks.tables import cells, edges as lists, matrix
from radioactors.networks.tables.first_rows import TITLE_ROWS
from radioactors.networks.headings import edge_columns, position_columns

TABLE_FORMATS = ("edgelist", "adjlist", "matrix", "positions", "latlon")


def read_table(text: str, format: str | None, options: ReadOptions, builder: Builder) -> str:
    """Read `text` as `format`, or as what its cells suggest. Returns the format that was used."""
    table = cells.split(text, options)
    builder.facts["delimiter"] = cells.DELIMITER_NAMES.get(table.delimiter, table.delimiter)
    builder.facts["header"] = "none"
    chosen = format or _kind(table, options)
    if chosen == "edgelist":
        lists.read_edges(table, options, builder, certain=format is not None)
    elif chosen == "adjlist":
        lists.read_adjacency(table, options, builder)
    elif chosen == "matrix":
        matrix.read_matrix(table, options, builder)
    else:
        from radioactors.networks.tables.positions import read_positions  # loads SciPy

        read_positions(table, options, builder)
    return chosen


def _kind(table: cells.Table, options: ReadOptions) -> str:
    if options.columns:
        return "positions" if len(options.columns) > 2 else "edgelist"
    if matrix.is_matrix(table, options):
        return "matrix"
    if lists.is_adjacency_list(table):
        return "adjlist"
    last = table.rows[-1].cells
    for _, heading in table.rows[:TITLE_ROWS]:
        if edge_columns(heading):
            break
        columns = position_columns(heading) if len(heading) > 2 else None
        if columns and all(
            axis < len(last) and cells.is_number(last[axis]) for axis in columns.axes
        ):
            return "positions"
    return "edgelist"

"""Choosing among the readers of tables."""

import json
import math
import re
from contextlib import suppress

from radioactors.readers.builder import Builder
from radioactors.readers.headings import edge_columns, position_columns
from radioactors.readers.numbers import to_number
from radioactors.readers.tables import adjacency, edges, matrix, positions
from radioactors.readers.tables.cells import DELIMITER_NAMES, SPACE, TITLE_ROWS, Table
from radioactors.readers.tables.ends import begin_with_the_same_nodes
from radioactors.readers.text import Text, line_at
from radioactors.support.display import counted
from radioactors.support.errors import InputError

TABLE_FORMATS = ("edgelist", "adjlist", "sif", "matrix", "positions", "latlon")
_SAVED = re.compile('# source target\n"')  # quotes show that the names are not plain
# An item of a list, a key with another indented below it, or a key with a list in brackets.
_YAML = re.compile(
    r"^ *- +(?:\[|\{|[\w\"']+:\s)|^( *)[^\s#%][^\n:]*: *\n(?:\1 +[\w\"']+: |\1 *- )|^ *\w+: *[\[{]",
    re.MULTILINE,
)


def read_table(text: Text, format: str | None, builder: Builder, delimiter: str | None) -> str:
    """Read `text` as `format`, or as what its cells suggest. Returns the format that was used."""
    if format is None and _SAVED.match(text.head):  # as `network -o` writes it
        format = "edgelist"
        delimiter = SPACE
    if format is None and (yaml := _YAML.search(text.head)):
        raise InputError(
            f"line {line_at(text.head, yaml.start())}: this looks like YAML, which is not read; "
            "save it as JSON, or if it is a table, name its kind with --format"
        )
    table = Table(text, builder.options, delimiter)
    if builder.range is not None and format is None:
        format = "positions"
    chosen = format or _kind(table, builder)
    if chosen == "edgelist":
        table = _split_at_spaces_if_better(text, table, builder)
    elif format is None and chosen != "positions":
        builder.notes.append(
            f"read it as {'a matrix' if chosen == 'matrix' else 'adjacency lists'}"
        )
    builder.facts["delimiter"] = DELIMITER_NAMES.get(table.delimiter, table.delimiter)
    builder.facts["header"] = "none"
    if chosen == "edgelist":
        edges.read_edges(table, builder, certain=format is not None)
    elif chosen in ("adjlist", "sif"):
        adjacency.read_adjacency(table, builder, has_relation=chosen == "sif")
    elif chosen == "matrix":
        matrix.read_matrix(table, builder)
    else:
        positions.read_positions(table, builder)
    return chosen


def read_k7(text: Text, builder: Builder) -> None:
    """Read a connectivity trace: one line of JSON, and then a table of measurements."""
    number, first = next(line for line in text.lines() if line[1].strip())
    try:
        promised = json.loads(first).get("node_count")
    except (ValueError, AttributeError):
        raise InputError(f"line {number}: a k7 trace begins with a JSON object") from None
    builder.directed = True
    builder.mirrored = True
    edges.read_edges(Table(text.below(number), builder.options), builder, certain=True)
    if isinstance(promised, int) and promised != len(builder.numbers):
        found = counted(len(builder.numbers), "node")
        builder.warnings.append(f"node_count is {promised}, but the file has {found}")


def _kind(table: Table, builder: Builder) -> str:
    options = builder.options
    if options.columns:
        has_axes = position_columns(list(map(str, options.columns)))
        return "positions" if len(options.columns) > 2 or has_axes else "edgelist"
    if adjacency.is_adjacency_list(table):
        adjacency.refuse_a_second_graph(table)
        return "adjlist"
    if matrix.is_matrix(table, options.header):
        return "matrix"
    for heading in table.rows[:TITLE_ROWS]:
        if edge_columns(heading.cells):
            break
        if (columns := position_columns(heading.cells)) and any(
            all(math.isfinite(to_number(row.cell(axis))) for axis in columns.axes)
            for row in table.rows[-TITLE_ROWS:]
        ):
            return "positions"
    return "edgelist"


def _split_at_spaces_if_better(text: Text, table: Table, builder: Builder) -> Table:
    """Split the table at spaces instead, if its commas turn out to lie inside the names."""
    has_spaces = all(any(" " in cell for cell in cells) for _, cells in table.rows)
    if table.delimiter in ",;|" and has_spaces and not table.is_delimiter_stated:
        with suppress(InputError):
            spaced = Table(text, builder.options, SPACE)
            if begin_with_the_same_nodes(spaced.rows) and not begin_with_the_same_nodes(table.rows):
                builder.notes.append(f"split at spaces, as the names hold {table.delimiter!r}")
                return spaced
    return table

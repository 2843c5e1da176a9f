"""Finding where the edges of an edge list begin: below titles, a header, or a line of counts."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from string import digits

from radioactors.readers.builder import Builder
from radioactors.readers.headings import edge_columns
from radioactors.readers.numbers import is_number
from radioactors.readers.tables.cells import TITLE_ROWS, Row, Table
from radioactors.readers.tables.counts import declared_by_counts
from radioactors.readers.tables.ends import find_ends
from radioactors.support.display import counted
from radioactors.support.errors import InputError

_SETTLE = "pass --header if it is a header or a title, or --no-header if it is an edge"

_HEADING_WORD = re.compile(r"[^\W\d_]..|[ijs-z]$")  # a word, or a letter that stands for a variable


@dataclass
class Body:
    """The rows of an edge list that hold edges, and what the rows above say about them."""

    rows: list[Row]
    """The first ones, if the table is long."""
    ends: tuple[int, int] = (0, 1)
    header: Row | None = None
    labelled: bool = False
    """Whether the header, or the user, has said which columns hold the ends."""
    declared: list[str] = field(default_factory=list)


def find_body(table: Table, builder: Builder) -> Body:
    rows = table.rows
    options = builder.options
    if options.columns:
        header, rows, places = chosen_columns(rows, options.columns, options.header)
        if len(places) != 2:
            raise InputError("--columns takes two columns for an edge list, such as from,to")
        body = Body(rows, (places[0], places[1]), header, labelled=True)
    elif options.header is False:
        body = Body(rows)
    else:
        body = _under_known_header(table, options.header, builder) or Body(rows)
    if body.header:
        builder.warnings += table.titles_above(body.header)
    elif options.header is not False:
        _drop_first_rows(body, table, builder)
    if body.header:  # files that were joined end to end repeat it
        repeats = sum(row.cells == body.header.cells for row in rows if row.line > body.header.line)
        if repeats:
            builder.warnings.append(f"passed over the header {counted(repeats, 'more time')}")
        body.rows = [row for row in body.rows if row.cells != body.header.cells]
        builder.facts["header"] = body.header.cited()
    return body


def chosen_columns(
    rows: list[Row], columns: Sequence[str | int], header: bool | None
) -> tuple[Row | None, list[Row], list[int]]:
    """Return the header, the rows below it, and the places of `columns`: names, or
    numbers from 1.
    """
    wanted = [str(column).strip().lower() for column in columns]
    if len(set(wanted)) < len(wanted):
        raise InputError("--columns names one column twice")
    for place, row in enumerate(rows[:TITLE_ROWS]):
        words = [cell.lower() for cell in row.cells]
        is_numbered = all(re.fullmatch("[1-9][0-9]{0,5}", word) for word in wanted)
        if is_numbered:
            places = [int(word) - 1 for word in wanted]
            if header and max(places) >= len(words) and rows[place + 1 :]:
                continue  # a title
            return (row, rows[place + 1 :], places) if header else (None, rows, places)
        if header is not False and set(wanted) <= set(words):
            return row, rows[place + 1 :], [words.index(word) for word in wanted]
    raise InputError(f"no header has the columns {', '.join(wanted)}; or number them, from 1")


def _names(rows: Sequence[Row], ends: tuple[int, int]) -> set[str]:
    return {cells[end] for _, cells in rows for end in ends if end < len(cells)}


def _heads_numbers(row: Row, below: Sequence[Row], ends: tuple[int, int]) -> bool:
    """Return whether some cell of `row` is a word on top of a further column that
    holds only numbers.
    """
    return any(
        cell[:1].isalpha()
        and place not in ends
        and cell.lower() not in ("na", "n/a", "nan", "null", "none", "inf", "infinite")
        and (column := [cells[place] for _, cells in below[:500] if place < len(cells)])
        and all(map(is_number, column))
        for place, cell in islice(enumerate(row.cells), 20)
    )


def _under_known_header(table: Table, forced: bool | None, builder: Builder) -> Body | None:
    rows = table.rows
    for place, row in enumerate(rows[:TITLE_ROWS]):
        if not (ends := edge_columns(row.cells)):
            continue
        below = [other for other in rows[place + 1 :] if other.cells != row.cells]
        names = _names(below, ends)
        if any(_is_edge_among(above, row, names) for above in rows[:place]):
            return None  # edges come before it, so it is an edge too
        if any(edge_columns(other.cells) for other in below[:2] if _is_sentence(row, other)):
            continue  # a title such as "links from A to B"
        is_header = forced or _heads_numbers(row, below, ends)
        if is_header or not _could_be_edge(row, ends, names, builder):
            return Body(below, ends, row, labelled=True)
        return None
    return _under_commented_header(table)


def _is_edge_among(above: Row, row: Row, names: set[str]) -> bool:
    """Return whether a row above a would-be header has a node's name, or one made
    like the header's.
    """
    if all(len(cell) == 1 for cell in above.cells[:2] + row.cells[:2]) and len(above.cells) > 1:
        return True  # among nodes that are named by letters, `i j` is an edge like the others
    stems = {cell.rstrip(digits) for cell in row.cells[:2] if cell[-1:].isdigit()}
    return len(above.cells) > 1 and any(
        cell in names or (cell[-1:].isdigit() and cell.rstrip(digits) in stems)
        for cell in above.cells[:2]
    )


def _is_sentence(row: Row, below: Row) -> bool:
    return len(row.cells) > len(below.cells)


def _could_be_edge(row: Row, ends: tuple[int, int], names: set[str], builder: Builder) -> bool:
    """Return whether a row that reads like a header is more likely an edge.

    Refuses if it is a toss-up.
    """
    words = [row.cells[end] for end in ends]
    stem = words[0][:-1]
    recurs = bool(names.intersection(words))
    if stem and stem == words[1][:-1]:  # node1, node2: are the other nodes named likewise?
        alike = recurs or any(re.fullmatch(re.escape(stem) + r"(\d+|\w)", name) for name in names)
    else:
        alike = recurs and all(len(name) == 1 for name in (*words, *names))
    if not names and (len(words[0]) == 1 or words[0][-1].isdigit()):
        return True
    if alike:
        builder.warnings.append(
            f"read line {row.line} as an edge; if it is a header, pass --header"
        )
    elif recurs:
        row.refuse(f"{row.shown()} reads like a header, but names a node too; {_SETTLE}")
    return alike


def _under_commented_header(table: Table) -> Body | None:
    first = table.rows[0]
    for line, (marked, *others) in reversed([c for c in table.comments if c.line < first.line]):
        cells = [word for word in [marked.lstrip("#% ")] if word] + others
        if len(cells) == len(first.cells) and (ends := edge_columns(cells)):
            return Body(table.rows, ends, Row(line, cells), labelled=True)
    return None


def _drop_first_rows(body: Body, table: Table, builder: Builder) -> None:
    """Take off a line of counts, and titles or a header in words that we do not know."""
    forced = bool(builder.options.header)
    if not body.labelled:  # a first guess, from the rows that are surely below any header
        with suppress(InputError):
            lower = body.rows[min(TITLE_ROWS, len(body.rows) // 3 + 1) :]
            body.ends = find_ends(lower, None, sure=True) if lower[1:] else (0, 1)
    for _ in range(TITLE_ROWS):
        first, *below = body.rows
        rest = partial(table.rows_from, first.line + 1)
        declared = declared_by_counts(first, below, rest, body.ends, forced, builder.limits)
        if declared is not None:
            body.declared = declared
            builder.facts["header"] = f"line {first.line}: the counts {first.shown()}"
            if not forced:
                builder.notes.append(f"took line {first.line} for counts")
        elif forced or _is_heading(first, body, builder):
            builder.facts["header"] = first.cited()
            if below and len(first.cells) == max(len(cells) for _, cells in below):
                body.header = first
            if not forced:
                builder.warnings.append(f"took line {first.line}, {first.shown()}, for a heading")
        else:
            return
        body.rows = below
        is_last = body.header is first if declared is None else len(first.cells) > 1
        if not below or (is_last and (forced or declared is not None)):
            return
        forced = False  # that was a title, and a header may follow


def _is_heading(row: Row, body: Body, builder: Builder) -> bool:
    """Return whether the row, in words that we do not know, is a title or a header
    and not an edge.
    """
    below = body.rows[1:]
    words = [cell for cell in map(row.cell, body.ends) if cell] or row.cells
    names = _names(below, body.ends)
    if not below:
        return False
    if _heads_numbers(row, below, body.ends):
        return True
    if names.intersection(words) and not (len(row.cells) > 2 and _is_prose(row, below)):
        return False
    past_titles = below[TITLE_ROWS:] or below[-1:]
    numeric_below = all(is_number(name) for name in _names(past_titles, body.ends))
    if numeric_below and not all(map(is_number, words)):
        return True
    if len(row.cells) == 1 and " " in words[0]:
        return True
    is_wordy = len(below) > 1 and all(map(_HEADING_WORD.match, words))
    # Where no name occurs twice, the first row is no odder than the others.
    is_odd = len(names) < 2 * len(below) or len(below) < 4
    doubtful = len(words) == 1 or (is_wordy and is_odd and not _is_named_like(words, names))
    if doubtful and names and not builder.options.largest_component:
        row.refuse(
            f"{row.shown()} names nodes that occur nowhere else; {_SETTLE}, "
            "which leaves the network disconnected (see --largest-component)"
        )
    return False


def _is_named_like(words: Sequence[str], names: set[str]) -> bool:
    stems = {name.rstrip(digits) for name in names if name[-1:].isdigit()}
    return all(word[-1].isdigit() and word.rstrip(digits) in stems for word in words)


def _is_prose(row: Row, below: Sequence[Row]) -> bool:
    """Return whether the row is a title, such as "Lab 3 sensors" above rows of numbers."""
    numeric = all(is_number(cell) for _, cells in below for cell in cells)
    return numeric and sum(not is_number(cell) for cell in row.cells) > 1

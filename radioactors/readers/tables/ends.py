"""Which two columns hold the ends of the links, when neither a header nor an option names them.

By custom they are the first two. A column is passed over only if it plainly holds no names: if it
is a keyword, a time, a row index or a measurement. The two columns that remain are then the
reading. What they look like may get the file refused, but it never leads to another reading.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from radioactors.readers.headings import names_no_nodes
from radioactors.readers.numbers import is_whole, to_number
from radioactors.readers.tables.cells import Row

_DATE_OR_TIME = re.compile(
    r"\d{4}[-/]\d\d?[-/]\d\d?(?:\b|T).*|\d\d?[./-]\d\d?[./-]\d{4}\b.*|\d\d?:\d\d(?::[\d.]+)?"
)
_KEYWORDS = re.compile(r"e|edge|link|arc|gain|pp|pd|to|[-–<=>→]+", re.IGNORECASE)
_NODE_KEYWORDS = ("v", "n", "node", "vertex", "noise", "t", "p")
_MOST_KEYWORDS = 4  # a column with more different words than this may well hold names
_FIRST_UNIX_TIME = 10**8  # March 1973, in seconds
_SHORTEST_TICK = 5  # names go up by ones or twos, and a clock in larger, even steps
_UNLIKE = "no two columns look like the same nodes"
_ROWS_EXAMINED = 5000
_COLUMNS_EXAMINED = 12


@dataclass(eq=False)
class _Column:
    """One column of the sampled rows, and the tests for what it might hold."""

    place: int
    cells: list[str]

    @cached_property
    def names(self) -> set[str]:
        return set(self.cells)

    @cached_property
    def values(self) -> list[float]:
        """The cells as numbers, with NaN for one that is not a number."""
        return list(map(to_number, self.cells))

    @cached_property
    def is_numeric(self) -> bool:
        return 2 * sum(map(math.isnan, self.values)) < len(self.cells)

    @cached_property
    def is_measurement(self) -> bool:
        """Whether it holds dates, edge data, numbers with fractions, or mostly negative ones."""
        odd = sum(not c or c[0] == "{" or bool(_DATE_OR_TIME.fullmatch(c)) for c in self.cells)
        negative = sum(value < 0 for value in self.values)
        has_fractions = self.is_numeric and (
            any(value % 1 > 0 for value in self.values) or all("." in cell for cell in self.cells)
        )
        return has_fractions or 2 * max(odd, negative) > len(self.cells)

    @property
    def counts_the_rows(self) -> bool:
        first = self.values[0]
        count = len(self.cells)
        return count > 2 and first in (0, 1) and self.values == [first + k for k in range(count)]

    @property
    def never_falls(self) -> bool:
        return all(map(is_whole, self.cells)) and self.values == sorted(self.values)

    @property
    def ticks(self) -> bool:
        """Whether it goes up as a clock does, by multiples of one step."""
        if not self.never_falls or len(self.names) < 3:
            return False
        steps = (int(later - earlier) for earlier, later in pairwise(self.values))
        return math.gcd(*steps) >= _SHORTEST_TICK

    def shares_names_with(self, other: "_Column") -> bool:
        return not self.names.isdisjoint(other.names)

    def repeats_in_a_row(self, other: "_Column") -> bool:
        return any(one == another for one, another in zip(self.cells, other.cells, strict=True))

    def pairs_with(self, other: "_Column") -> bool:
        """Return whether they look like two columns of the same nodes."""
        return self.shares_names_with(other) and not self.repeats_in_a_row(other)


def find_ends(rows: Sequence[Row], header: Row | None, sure: bool) -> tuple[int, int]:
    """Return the places of the two columns that hold the ends.

    Unless the caller is `sure` that the rows are edges, any doubt about them is an error.
    """
    widths = sorted(len(cells) for _, cells in rows if len(cells) > 1)
    if not widths:
        return 0, 1
    # A few rows may lack their last cells, or hold only a node.
    width = min(widths[len(widths) // 10], _COLUMNS_EXAMINED)
    full = [row for row in rows if len(row.cells) >= width][:_ROWS_EXAMINED]
    columns = [_Column(place, [row.cells[place] for row in full]) for place in range(width)]
    first, second = columns[:2]
    are_whole = all(value.is_integer() for value in first.values + second.values)
    if first.is_measurement and second.is_measurement and (are_whole or first.pairs_with(second)):
        return 0, 1  # names such as 1.1 and 1.2, or whole numbers that were saved as 1.0 and 2.0
    _refuse_rows_of_several_kinds(columns, full)
    kept = [
        column
        for column in columns
        if not column.is_measurement
        and not (header and width > 2 and names_no_nodes(header.cell(column.place)))
    ]
    while len(kept) > 2 and (surplus := _plainly_no_end(*kept[:3])):
        kept.remove(surplus)
    objection = _objection(columns, *kept) if len(kept) > 1 else _UNLIKE
    if header and len(kept) > 2 and _is_word_between_numbers(*kept[:3]):
        objection = objection or "the second column could be an end, or a keyword"
    if objection and not sure:
        full[0].refuse(
            f"in rows such as {full[0].shown()}, {objection}; choose the ends with "
            f"--columns{_choices(kept)}, or for positions give a radio range with --range"
        )
    return (kept[0].place, kept[1].place) if len(kept) > 1 else (0, 1)


def _plainly_no_end(first: _Column, second: _Column, third: _Column) -> _Column | None:
    """Return the first or the second column, if it is a keyword, a time or a row index."""
    for column, others in ((first, (second, third)), (second, (first, third))):
        if _is_keyword(column, *others) or _is_time(column, *others):
            return column
    return first if _is_index(first, second, third) else None


def _is_keyword(column: _Column, one: _Column, other: _Column) -> bool:
    """Return whether the column has one word in every row, or a few as in `a likes b`."""
    if column.is_numeric or column.shares_names_with(one) or column.shares_names_with(other):
        return False
    if len(column.names) > 1:
        is_between_words = one.place < column.place and not one.is_numeric
        return is_between_words and len(column.names) <= _MOST_KEYWORDS and one.pairs_with(other)
    if len(one.names) == 1 and column.place < one.place:
        return bool(_KEYWORDS.fullmatch(column.cells[0]))  # else a hub, as in `hub likes a`
    # The hub of a star is in every row too. But it has each leaf once, and no leaf follows that.
    is_no_star = (
        len(one.names) < len(one.cells) == len(set(zip(one.cells, other.cells, strict=True)))
    )
    is_no_star = is_no_star and one.is_numeric == other.is_numeric and len(other.names) > 1
    return bool(_KEYWORDS.fullmatch(column.cells[0])) or one.pairs_with(other) or is_no_star


def _is_time(column: _Column, one: _Column, other: _Column) -> bool:
    """Return whether the column holds times.

    It does if it has Unix times and the other two do not, or if it ticks like a clock in front of
    two columns of the same nodes.
    """
    if all(value >= _FIRST_UNIX_TIME for value in column.values):
        return not any(value >= _FIRST_UNIX_TIME for value in one.values + other.values)
    is_clock = column.never_falls and (column.ticks or not one.is_numeric)
    is_in_front = column.place < one.place and not column.pairs_with(one)
    return is_clock and is_in_front and one.pairs_with(other)


def _is_index(column: _Column, second: _Column, third: _Column) -> bool:
    """Return whether the column numbers the rows.

    The first column of a weighted path also counts upwards, so that case must be ruled out.
    """
    if not column.counts_the_rows or second.repeats_in_a_row(third):
        return False
    if not (second.is_numeric or third.is_numeric):
        return len(second.names) > 1 or len(third.names) == len(third.cells)
    if not second.shares_names_with(third):
        return column.repeats_in_a_row(second) and second.is_numeric == third.is_numeric
    outruns_the_names = len(column.cells) > 1.25 * len(second.names | third.names) + 1
    return not column.pairs_with(second) or (
        outruns_the_names and not _has_one_link_each(column, second)
    )


def _has_one_link_each(column: _Column, other: _Column) -> bool:
    """Return whether the two columns list a path, a cycle or a tree, with one row for each node."""
    steps = [there - here for here, there in zip(column.values, other.values, strict=True)]
    return all(step > 0 for step in steps[:-1]) or all(step < 0 for step in steps[1:])


def _objection(columns: list[_Column], first: _Column, second: _Column, *further: _Column) -> str:
    """Say what speaks against taking `first` and `second` for the ends, if anything does."""
    third = further[0] if further else None
    if third and second.pairs_with(third):
        if first.counts_the_rows and not _has_one_link_each(first, second):
            return "the first column could be an end, or a row index"
        is_apart = len(first.names) > 1 and not first.shares_names_with(second)
        if is_apart and first.never_falls and first.values[0] > max(second.values + third.values):
            return "the first column could be an end, or a time"
        if is_apart and not third.is_numeric:
            return "the first column could be an end, or a keyword"
    if len(columns) > 3 and first.repeats_in_a_row(second) and _are_coordinates(columns[2:4]):
        return "the columns could be a node, a time and its position"
    if first.shares_names_with(second):
        return ""
    is_unlike = first.is_numeric != second.is_numeric
    if (
        is_unlike
        and len(first.names) > 1
        and any(map(second.shares_names_with, columns[second.place + 1 :][:1]))
    ):
        return "the first column could be an end, or a keyword"
    is_star = min(len(first.names), len(second.names)) == 1
    if third and first.pairs_with(third) and not (third.is_numeric and second.is_numeric):
        return "the second column could be an end, or a keyword"
    has_measurement_between = any(c.is_measurement for c in columns[first.place : second.place])
    is_matching = len(first.names) == len(second.names) == len(first.cells) > 1
    if (is_unlike and is_matching) or (has_measurement_between and not is_star):
        return _UNLIKE
    return ""


def _is_word_between_numbers(first: _Column, second: _Column, third: _Column) -> bool:
    """Return whether the rows are like `3,cable,4`, in which the word may be a node
    or a kind of link.
    """
    has_few_words = not second.is_numeric and 1 < len(second.names) <= _MOST_KEYWORDS
    return has_few_words and first.is_numeric and third.is_numeric


def _are_coordinates(columns: list[_Column]) -> bool:
    return all(c.is_measurement and min(c.values) >= 0 and max(c.values) > 1 for c in columns)


def _choices(kept: list[_Column]) -> str:
    if len(kept) < 3:
        return ""
    a, b, c = (column.place + 1 for column in kept[:3])
    return f" {a},{b} or --columns {a},{c} or --columns {b},{c}"


def _refuse_rows_of_several_kinds(columns: list[_Column], rows: Sequence[Row]) -> None:
    """Refuse a file that mixes records, such as `v 1 0` for a node and `e 1 2` for a link."""
    first, second, *further = columns
    has_keywords = 1 < len(first.names) <= _MOST_KEYWORDS and not first.shares_names_with(second)
    for row in rows if further and has_keywords and second.is_numeric else ():
        if row.cells[0].lower() in _NODE_KEYWORDS:
            row.refuse(f"{row.shown()} is not a link like the other rows; keep only the links")


def begin_with_the_same_nodes(rows: Sequence[Row]) -> bool:
    """Return whether the first two cells of the rows look like two columns of the same nodes."""
    first, second = (_Column(k, [row.cell(k) for row in rows[:_ROWS_EXAMINED]]) for k in (0, 1))
    return first.pairs_with(second)

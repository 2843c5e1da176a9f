"""Which two columns hold the ends of the links, when nothing names them.

They must look like two columns of the same nodes: they share names, no row has one name in both,
and they hang together. A number with a fraction, a time or a keyword is no end. The first two
columns have the custom on their side, so they yield only to better evidence.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NoReturn

from networkx.utils import UnionFind

from radioactors.readers.headings import names_no_nodes
from radioactors.readers.numbers import to_number
from radioactors.readers.tables.cells import Row

_TIME = re.compile(
    r"\d{4}[-/]\d\d?[-/]\d\d?\b.*|\d\d?[./-]\d\d?[./-]\d{4}\b.*|\d\d?:\d\d(?::[\d.]+)?|\d{4}-\d\d-\d\dT.*"
)
# Words that begin every row, or stand between its ends. They matter in a star, whose hub does too.
_KEYWORDS = re.compile(r"e|edge|link|arc|gain|pp|pd|to|[-–<=>→]+", re.IGNORECASE)
_NODE_KEYWORDS = frozenset(("v", "n", "node", "vertex", "noise", "t", "p"))
_ROWS, _COLUMNS = 5000, 12


@dataclass
class _Column:
    place: int
    cells: list[str]

    @cached_property
    def names(self) -> set[str]:
        return set(self.cells)

    @cached_property
    def values(self) -> list[float]:
        return list(map(to_number, self.cells))

    @cached_property
    def kind(self) -> str:
        """ "whole" numbers and "words" may be names. "data" may not."""
        numbers = [value for value in self.values if value == value]
        others = sum(
            not cell or cell[0] == "{" or bool(_TIME.fullmatch(cell)) for cell in self.cells
        )
        if 2 * others > len(self.cells):
            return "data"
        if 2 * len(numbers) <= len(self.cells):
            return "words"
        is_measure = any(value % 1 for value in numbers) or 2 * sum(v < 0 for v in numbers) > len(
            numbers
        )
        return "data" if is_measure else "whole"

    @property
    def is_constant(self) -> bool:
        return len(self.names) == 1 < len(self.cells)

    @property
    def is_index(self) -> bool:
        first, count = self.values[0], len(self.cells)
        return count > 2 and first in (0, 1) and self.values == [first + k for k in range(count)]


@dataclass
class _Pair:
    left: _Column
    right: _Column
    is_sample: bool

    @property
    def places(self) -> tuple[int, int]:
        return self.left.place, self.right.place

    @cached_property
    def arcs(self) -> Counter[tuple[str, str]]:
        return Counter(zip(self.left.cells, self.right.cells, strict=True))

    @cached_property
    def names(self) -> set[str]:
        return self.left.names | self.right.names

    @cached_property
    def overlap(self) -> float:
        return len(self.left.names & self.right.names) / len(self.names)

    @cached_property
    def has_loops(self) -> bool:
        return any(source == target for source, target in self.arcs)

    @property
    def is_mostly_loops(self) -> bool:
        return 3 * sum(source == target for source, target in self.arcs) > 2 * len(self.arcs)

    @property
    def has_repeats(self) -> bool:
        return len(self.arcs) < len(self.left.cells)

    @cached_property
    def is_connected(self) -> bool:
        joined: UnionFind[str] = UnionFind()
        for arc in self.arcs:
            joined.union(*arc)
        return len(list(joined.to_sets())) == 1

    @property
    def is_sound(self) -> bool:
        return not self.has_loops and (self.is_connected or self.is_sample)

    @property
    def flaws(self) -> int:
        return self.has_loops + self.has_repeats + (not (self.is_sample or self.is_connected))

    @property
    def is_alike(self) -> bool:
        return self.left.kind == self.right.kind

    @property
    def is_one_series(self) -> bool:
        """Whether the names are numbered through, as 4 5 6 or n4 n5 n6, or nearly so."""
        parts = [re.fullmatch(r"(\D*)(\d{1,9})", name) for name in self.names]
        numbers = [int(part[2]) for part in parts if part]
        is_dense = len(numbers) == len(parts) > max(numbers, default=0) - min(numbers, default=0)
        return is_dense and len({part[1] for part in parts if part}) == 1

    def differs_from(self, other: "_Pair") -> bool:
        return set(map(frozenset, self.arcs)) != set(map(frozenset, other.arcs))


def find_ends(
    rows: Sequence[Row], header: Row | None, is_sample: bool, sure: bool
) -> tuple[int, int]:
    """Refuses where two readings remain, unless it is `sure` that the custom holds."""
    widths = sorted(len(cells) for _, cells in rows if len(cells) > 1)
    if not widths:
        return 0, 1
    width = min(widths[len(widths) // 10], _COLUMNS)
    full = [row for row in rows if len(row.cells) >= width]
    is_sample, full = is_sample or len(full) > _ROWS, full[:_ROWS]
    columns = [_Column(place, [row.cells[place] for row in full]) for place in range(width)]
    custom = _Pair(columns[0], columns[1], is_sample)
    if custom.overlap and custom.left.kind == custom.right.kind == "data" and custom.is_sound:
        return 0, 1  # names such as 1.1 and 1.2
    usable = [
        column
        for column in columns
        if column.kind != "data"
        and not (header and width > 2 and names_no_nodes(header.cell(column.place)))
        and not (width > 2 and len(column.names) == 1 and _KEYWORDS.fullmatch(column.cells[0]))
    ]
    pairs = [_Pair(left, right, is_sample) for left, right in combinations(usable, 2)]
    pairs = [pair for pair in pairs if not pair.is_mostly_loops] or pairs
    readings = (_with_shared_names(pairs) or _as_two_sides(pairs)) if pairs else []
    readings[1:] = [pair for pair in readings[1:] if pair.differs_from(readings[0])]
    _check_keywords(columns, full)
    if len(readings) == 1 and not _has_keyword(readings[0], columns):
        return readings[0].places
    if sure and (not readings or (0, 1) in [pair.places for pair in readings]):
        return 0, 1
    return _refuse(full[0], readings if readings[1:] else [])


def _with_shared_names(pairs: list[_Pair]) -> list[_Pair]:
    first, *others = pairs
    rivals = sorted((p for p in others if p.overlap), key=lambda pair: (pair.flaws, -pair.overlap))
    sound = [pair for pair in rivals if pair.is_sound]
    for index in (column for column in (first.left, first.right) if column.is_index):
        apart = [pair for pair in sound if index.place not in pair.places]
        if apart:
            return [first, apart[0]] if first.overlap and first.is_sound else _best(apart)
        if index is first.left and others and first.overlap and not first.is_sound:
            return []
    if first.overlap:
        return [first, *(pair for pair in others if _is_better(pair, first))][:2]
    if not sound:
        return []
    # The first two share no name. They may still be a star, or two sides of a network.
    hub = next((column for column in (first.left, first.right) if column.is_constant), None)
    is_keyword = hub and not first.is_one_series and (hub.kind == "words" or len(hub.cells) > 2)
    is_possible = first.is_alike and first.is_connected and not is_keyword
    return [sound[0], first] if is_possible else _best(sound)


def _is_better(rival: _Pair, first: _Pair) -> bool:
    if first.has_loops and not rival.flaws and rival.is_one_series:
        return True
    if rival.overlap < 0.2 or rival.has_loops > first.has_loops:
        return False
    if rival.flaws < first.flaws:
        return 2 * rival.overlap >= first.overlap
    return rival.flaws == first.flaws and rival.overlap > first.overlap


def _best(ranked: list[_Pair]) -> list[_Pair]:
    best = ranked[0]
    return [p for p in ranked if p.flaws == best.flaws and 2 * p.overlap > best.overlap]


def _as_two_sides(pairs: list[_Pair]) -> list[_Pair]:
    """No two columns share names soundly, as in a star, or between gateways and their sensors."""
    first, rows = pairs[0], len(pairs[0].left.cells)
    if rows == 1 or len(pairs) == 1:
        is_matching = rows > 2 and len(first.names) == 2 * rows and not first.is_sample
        return [] if is_matching or not (first.is_alike or first.is_connected) else [first]
    joined = [pair for pair in pairs if pair.is_connected and not pair.has_loops]
    if any(pair.overlap and not pair.has_loops for pair in pairs) and not first.is_one_series:
        return joined[:1] + [pair for pair in pairs if pair.overlap][:1] if joined else []
    for test in (lambda p: p.is_alike, lambda p: not p.has_repeats, lambda p: p.is_one_series):
        joined = list(filter(test, joined)) or joined
    return joined


def _check_keywords(columns: list[_Column], rows: Sequence[Row]) -> None:
    """Rows may be of several kinds, each under its keyword."""
    first, *others = columns
    if len(others) > 1 and 1 < len(first.names) < 5 and first.names.isdisjoint(others[0].names):
        for row in rows:
            if row.cells[0].lower() in _NODE_KEYWORDS and others[0].kind == "whole":
                row.refuse(f"{row.shown()} is not a link like the other rows; keep only the links")


def _has_keyword(pair: _Pair, columns: list[_Column]) -> bool:
    """Whether the pair shares no names, while a column of a few words heads rows that might."""
    first = columns[0]
    is_keyword = first.kind == "words" and len(first.names) < 5 and not first.is_constant
    if pair.overlap or len(columns) < 3 or not (is_keyword or not pair.is_alike):
        return False
    return not columns[1].names.isdisjoint(columns[2].names)


def _refuse(row: Row, readings: list[_Pair]) -> NoReturn:
    choices = [f"--columns {left + 1},{right + 1}" for left, right in (p.places for p in readings)]
    if choices:
        row.refuse(f"the ends of the links could be in two ways; pass {' or '.join(choices[:3])}")
    row.refuse(
        f"in rows such as {row.shown()}, no two columns look like the same nodes; choose the ends "
        "with --columns, or for positions give a radio range with --range"
    )


def evidence(rows: Sequence[Row]) -> tuple[bool, float]:
    """How much the first two columns look like the same nodes, to compare two ways of splitting."""
    if any(len(cells) < 2 for _, cells in rows):
        return False, 0
    left, right = (_Column(place, [row.cells[place] for row in rows[:_ROWS]]) for place in (0, 1))
    pair = _Pair(left, right, is_sample=True)
    return bool(pair.overlap) and pair.is_sound, pair.overlap

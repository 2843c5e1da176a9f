"""What a file says of its links' quality: gathered for each direction, and averaged."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from radioactors.readers.headings import RATIO, WEIGHT, plain, quality_kind
from radioactors.readers.numbers import to_number
from radioactors.support.errors import InputError, unknown

Arc: TypeAlias = tuple[int, int]

UNNAMED = "column "
"""Begins the name of a column that has no header."""
ENTRY = "the entries"
"""What a matrix has in place of a column."""

# Pairs of keys that give a link's two directions in one record.
TWO_WAY = {"sourcetq": "targettq", "lq": "nlq"}


class Qualities(NamedTuple):
    """The quality of each directed link, and the column that it came from."""

    column: str
    values: dict[Arc, float]
    ratios: dict[Arc, float]
    """The delivery ratios, from 0 to 1, where the file has them."""
    remark: str


class Measurements:
    """Keeps the columns that may be the quality, until all rows have been seen."""

    def __init__(self, chosen: str | None) -> None:
        self.chosen = chosen
        self._columns: dict[str, dict[Arc, float]] = {}
        self._counts: dict[str, dict[Arc, int]] = {}  # only where a total has several terms
        self._seen: dict[str, bool] = {}

    def wants(self, key: str) -> bool:
        if (wanted := self._seen.get(key)) is None:
            wanted = self._kind(key) is not None or self._is_chosen(key)
            self._seen[key] = wanted
        return wanted

    def add(self, arc: Arc, values: Mapping[str, object], times: int = 1) -> bool:
        """Record one row's values. Returns whether they tell of the reverse direction too."""
        two_way = False
        for key, cell in values.items():
            if self.wants(key):
                self._add(key, arc, cell, times)
                if other := TWO_WAY.get(plain(key)):
                    back = next((values[k] for k in values if plain(k) == other), None)
                    two_way |= self._add(key, (arc[1], arc[0]), back, times)
        return two_way

    def add_column(self, key: str, arcs: Sequence[Arc], cells: Sequence[str]) -> None:
        """Call `add` for a whole column, whose key describes one direction only."""
        if not self.wants(key):
            return
        numbers = {cell: to_number(cell) for cell in set(cells)}
        totals = dict(zip(arcs, map(numbers.__getitem__, cells), strict=True))
        if len(totals) == len(arcs) and not any(map(math.isnan, numbers.values())):
            self._columns[key] = totals
            return
        for arc, cell in zip(arcs, cells, strict=True):
            self._add(key, arc, cell, 1)

    def choose(self) -> Qualities | None:
        """Return the column that the user chose, or else the most telling one."""
        ranked = sorted(self._columns, key=lambda key: (self._kind(key) is None, self._kind(key)))
        column = next((key for key in ranked if self.chosen is None or self._is_chosen(key)), None)
        if column is None:
            if self.chosen is None:
                return None
            if any(map(self._is_chosen, self._seen)):
                raise InputError(f"--quality {self.chosen}: there are no numbers in it")
            if not self._seen:
                raise InputError(f"--quality {self.chosen}: these links have no such values")
            raise unknown("column for --quality", self.chosen, self._seen)
        values = self._means(column)
        if self.chosen is None and self._kind(column) == WEIGHT and set(values.values()) == {1}:
            return None  # a weight of 1 on every link says nothing
        source = ranked[0] if self._kind(ranked[0]) == RATIO != self._kind(column) else column
        ratios, how = self._as_ratios(source, values if source == column else self._means(source))
        if how == "1/" and self.chosen is None:
            column = f"1/{column}"
            source = column
            values = ratios
            how = ""
        named = "" if source == column else f" {source}"
        remark = {"": "", "1/": " as its inverse"}.get(how, f" out of {how}")
        remark = f", and{named}{remark} for the delivery ratio" if ratios else ""
        return Qualities(column, values, ratios, f"took {column} for the links' quality{remark}")

    def _add(self, key: str, arc: Arc, cell: object, times: int) -> bool:
        value = to_number(cell)
        if math.isnan(value):
            return False
        totals = self._columns.setdefault(key, {})
        if arc in totals or times > 1:
            counts = self._counts.setdefault(key, {})
            counts[arc] = counts.get(arc, arc in totals) + times
        totals[arc] = totals.get(arc, 0.0) + value * times
        return True

    def _means(self, key: str) -> dict[Arc, float]:
        """Return each link's mean, rounded so that 0.7 measured three times meets a
        threshold of 0.7.
        """
        totals = self._columns[key]
        means = {arc: totals[arc] / count for arc, count in self._counts.get(key, {}).items()}
        rounded = {value: float(f"{value:.15g}") for value in {*totals.values(), *means.values()}}
        return {arc: rounded[value] for arc, value in (totals | means).items()}

    def _is_chosen(self, key: str) -> bool:
        return self.chosen is not None and plain(self.chosen) in (plain(key), _short(key))

    def _kind(self, key: str) -> int | None:
        return WEIGHT if key.startswith((UNNAMED, ENTRY)) else quality_kind(_short(key))

    def _as_ratios(self, key: str, values: dict[Arc, float]) -> tuple[dict[Arc, float], str]:
        """Return the values as probabilities if that is what they are, and the
        scale that they had.
        """
        low = min(values.values())
        high = max(values.values())
        is_named = self._kind(key) == RATIO
        may_be = (
            key.startswith((UNNAMED, ENTRY))
            or self._is_chosen(key)
            or plain(key).endswith("quality")
        )
        if low < 0 or not (is_named or may_be):
            return {}, ""
        if high <= 1:
            return values, ""
        if plain(key) == "tq" and low >= 1 and not all(v.is_integer() for v in values.values()):
            return {arc: 1 / value for arc, value in values.items()}, "1/"  # as batman-adv's maps
        scale = 255 if _short(key) in ("tq", "lq") else 100
        if is_named and high <= scale:
            return {arc: value / scale for arc, value in values.items()}, str(scale)
        return {}, ""


def _short(key: str) -> str:
    """Return the column's name as ``--quality`` takes it: `tq` for `source_tq`, 3
    for ``column 3``.
    """
    return "tq" if plain(key) == "sourcetq" else plain(key.removeprefix(UNNAMED))

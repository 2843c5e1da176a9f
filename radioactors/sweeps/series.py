"""From a sweep's rows to the points of a plot or a table: choosing rows, and grouping them.

Whatever could make a point look better than it is gets a warning here.
"""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from radioactors.claims.conditions import FAILURE
from radioactors.claims.formulas import Formula, UndefinedError
from radioactors.networks.measures import COLUMNS, MEASURES, diameter
from radioactors.readers.loading import is_spec, load
from radioactors.readers.options import ReadOptions
from radioactors.runs.options import SWEEP_AXES
from radioactors.support.display import cell, counted
from radioactors.support.errors import InputError, unknown
from radioactors.support.numpy_values import without_numpy
from radioactors.sweeps.rows import GROUPS, NODE_STATUSES, Row, flattened, with_distinct_names

INDEX = "index"
"""The x against which a metric that is a list is plotted."""
_SETTINGS = (
    *("algorithm", "family", "size"),
    *(name for name in SWEEP_AXES if name != "seed"),
    "jammed",
)
_FROM_COLUMNS = {measure: column for column, measure in COLUMNS.items()}
_DIGESTS = ("algorithm_digest", "channel_digest")
_DEPEND_ON_THE_SEED = ("seed", "key", "options", "command")


class Dataset:
    """The rows to sum up, with a column for each parameter and metric."""

    def __init__(self, rows: list[Any]) -> None:
        if not rows:
            raise InputError("there are no rows to plot or sum up")
        self._rows = flattened(with_distinct_names(rows))
        self._columns = dict.fromkeys(column for row in self._rows for column in row)
        given = [
            f"{group}.{name}"
            for group in ("params", "channel_settings")
            for name in dict.fromkeys(name for row in rows for name in row.get(group) or ())
        ]
        self._in_full = [f"{g}.{name}" for row in rows for g in GROUPS for name in row.get(g) or ()]
        self._settings = [*_SETTINGS, *map(self.column, given), *_DIGESTS]

    def column(self, name: str) -> str:
        """The column that `name` means. A parameter `p` may also be called `params.p`."""
        group, _, member = name.partition(".")
        spellings = [name, member] if group in GROUPS else [name]
        for spelling in spellings:
            if spelling in self._columns or spelling == INDEX:
                return spelling
        raise unknown("column", name, self._columns)

    def columns(self, names: str | Sequence[str] | None) -> list[str]:
        return [self.column(name) for name in ([names] if isinstance(names, str) else names or ())]

    def axis(self, text: str) -> str:
        """The column for an axis. A formula's values become a column, with its text as the name."""
        with suppress(InputError):
            return self.column(text)
        formula = Formula.read(text)
        formula.require_among([*self._columns, *self._in_full, *MEASURES, FAILURE])
        for row in self._rows:
            row[text] = self._value(formula, row)
        self._columns[text] = None
        return text

    def _value(self, formula: Formula, row: Row) -> float | None:
        if formula.text == FAILURE:  # a truth value, so that it gets the interval of a share
            verdict = row.get("verdict")
            return None if verdict == "undecided" else verdict not in ("correct", "broken")
        measures = {name: self._measure(name, row) for name in formula.names}
        for name, value in measures.items():
            if not isinstance(value, int | float | None):
                raise formula.fault(name, f"{name} is a {type(value).__name__}, and not a number")
        try:
            value = formula.value(measures.get)
        except UndefinedError:
            return None
        return value if math.isfinite(value) else None

    def _measure(self, name: str, row: Row) -> Any:
        """As in a claim, a measure of the network comes before a parameter of the same name."""
        if name in _FROM_COLUMNS:
            return row.get(_FROM_COLUMNS[name])
        if name in ("lg", "x"):
            number = row.get("nodes" if name == "lg" else "max_degree")
            return None if number is None else int(number).bit_length()
        if name == "diameter" and name not in self._columns:
            return _diameter_of(row)
        if name == FAILURE and name not in self._columns:
            raise InputError(f"{FAILURE} is a share of many runs; give it alone, not in a formula")
        return row.get(self.column(name))

    def usable(
        self, x: str, y: str, where: Mapping[str, object] | None, stat: str, mark: str
    ) -> list[Row]:
        """The chosen rows that have both values. A list gives a row for each of its items.

        The warning of wrong runs names the `stat` that they are in, and says how they are marked.
        """
        rows = self._rows
        for name, value in without_numpy(where or {}).items():
            column = self.column(name)
            rows = [row for row in rows if _matches(row.get(column), value)]
        is_curve = x == INDEX and INDEX not in self._columns
        needed = [y] if is_curve else [x, y]
        unusable = ["undecided"]
        if not counts_failures(y):
            unusable += ["error", "timeout", "no labels"]
        kept = [
            row
            for row in rows
            if all(_has_value(row.get(column)) for column in needed)
            and row.get("verdict") not in unusable
        ]
        if not kept:
            chosen = " of those chosen" if where else ""
            raise InputError(f"no finished run{chosen} has {' and '.join(needed)}")
        if len(kept) < len(rows):
            left_out = f"{len(rows) - len(kept)} of {counted(len(rows), 'run')} are left out"
            _warn(f"{left_out}: they broke off, or have no {' or '.join(needed)}")
        wrong = sum(map(is_wrong, kept))
        if wrong and not counts_failures(y):
            _warn(
                f"{wrong} of the {len(kept)} runs in the {stat} of {y} are wrong, and {mark}; "
                "to leave them out, pass --where ok=true"
            )
        return _item_by_item(kept, y) if is_curve else _numeric(kept, y)

    def warn_of_mixing(self, rows: list[Row], columns: list[str]) -> None:
        points = grouped(rows, columns).values()
        for setting in self._settings:
            if any(len({repr(row.get(setting)) for row in point}) > 1 for point in points):
                advice = "tell them apart with `by` or `where`"
                _warn(f"a point averages runs that differ in {setting}; {advice}")
                return


def _has_value(value: object) -> bool:
    return value is not None and (not isinstance(value, float) or math.isfinite(value))


def _diameter_of(row: Row) -> int | None:
    """A row does not store the diameter, which can cost more than the run. A spec gives it back."""
    network = str(row.get("network"))
    if row.get("network_digest") or not is_spec(network):
        raise InputError(f"the rows do not hold the diameter of {network}; make it a metric")
    return diameter(load(network, ReadOptions(), row.get("seed") or 0).network)


def counts_failures(y: str) -> bool:
    return y in ("ok", FAILURE, *NODE_STATUSES)


def is_wrong(row: Row) -> bool:
    return row.get("ok") is False


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=4)


def _matches(value: object, wanted: object) -> bool:
    """Whether a cell has the wanted value, which is text if it came from the command line."""
    return value == wanted or str(wanted).lower() in (str(value).lower(), cell(value).lower())


def _numeric(rows: list[Row], y: str) -> list[Row]:
    if any(isinstance(row[y], list) for row in rows):
        raise InputError(f"{y} is a list; plot it against `{INDEX}`")
    if not all(isinstance(row[y], int | float) for row in rows):
        raise InputError(f"{y} is not a number, so it has no mean")
    return rows


def _item_by_item(rows: list[Row], y: str) -> list[Row]:
    """Return a row for each item of the lists in the column `y`.

    A list that is shorter than the longest keeps its last value, as a finished run would. Dropping
    it instead would leave only the slowest runs at the end of the curve.
    """
    if not all(isinstance(row[y], list) for row in rows):
        raise InputError(f"{y} is not a list of numbers, so it has no `{INDEX}`")
    length = max(len(row[y]) for row in rows)
    if short := sum(len(row[y]) < length for row in rows):
        _warn(f"{short} of {len(rows)} lists have fewer than {length} items; each keeps its last")
    items = [
        row | {INDEX: index, y: value}
        for row in rows
        for index, value in enumerate(row[y] + row[y][-1:] * (length - len(row[y])))
        if value is not None
    ]
    if not items:
        raise InputError(f"every list of {y} is empty")
    return _numeric(items, y)


def grouped(rows: Iterable[Row], columns: Sequence[str]) -> dict[str, list[Row]]:
    """The rows by their values in these columns, under a name that is fit for a legend."""

    def words(column: str, value: object) -> str:
        if value is None:
            return f"no {column.replace('_', ' ')}"
        return (
            value if value and isinstance(value, str) else f"{column.replace('_', ' ')} = {value!r}"
        )

    groups: dict[str, list[Row]] = {}
    for row in rows:
        # Beside other columns, a parameter that this algorithm lacks goes without saying.
        known = [column for column in columns if row.get(column) is not None] or columns
        name = ", ".join(words(column, row.get(column)) for column in known)
        groups.setdefault(name, []).append(row)
    return groups


def sample_of(runs: list[Row], y: str) -> list[float]:
    """The values of `y`. Runs that never used their seed are one run, however often it was made."""
    values = []
    seen = set()
    for row in runs:
        if row.get("used_seed") is False:
            same_run = repr([value for key, value in row.items() if key not in _DEPEND_ON_THE_SEED])
            if same_run in seen:
                continue
            seen.add(same_run)
        values.append(row[y])
    return values

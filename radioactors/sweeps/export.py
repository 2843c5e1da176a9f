"""Rows as CSV, for spreadsheets."""

import re
from collections.abc import Sequence

from radioactors.support.files import PathLike, write_csv
from radioactors.sweeps.rows import Row, flattened

# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_PLAIN_TEXT = re.compile(
    r"\s*[=+\-@].*|[\t\r].*|\s*[.,]?\d[\d\s.,:/%e+-]*|true|false"
    r"|\d*[- ]?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- ]?\d+",
    re.IGNORECASE | re.DOTALL,
)


def export_csv(rows: Sequence[Row], path: PathLike) -> None:
    """Write rows as CSV, with a column for each parameter and metric.

    Text that a spreadsheet would change gets an apostrophe in front.
    """
    flat = flattened(rows)
    columns = list(dict.fromkeys(column for row in flat for column in row))
    write_csv(path, [columns, *([_cell(row.get(column)) for column in columns] for row in flat)])


def _cell(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _NOT_PLAIN_TEXT.fullmatch(value) else value

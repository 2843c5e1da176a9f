"""Rows as CSV, for spreadsheets."""

import csv
import io
import re
from collections.abc import Sequence

from radioactors.lab.rows import Row
from radioactors.support.files import PathLike, write_whole

# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_PLAIN_TEXT = re.compile(
    r"\s*[=+\-@].*|[\t\r].*|\s*[.,]?\d[\d\s.,:/%e+-]*|true|false"
    r"|\d*[- ]?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- ]?\d+",
    re.IGNORECASE | re.DOTALL,
)


def export_csv(rows: Sequence[Row], path: PathLike) -> None:
    """Write rows as CSV. Text that a spreadsheet would change gets an apostrophe in front."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(column for row in rows for column in row)))
    writer.writeheader()
    writer.writerows({column: _cell(value) for column, value in row.items()} for row in rows)
    content = text.getvalue()
    # Without a byte-order mark, Excel reads UTF-8 as the local code page.
    write_whole(path, content.encode("ascii" if content.isascii() else "utf-8-sig", "replace"))


def _cell(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _NOT_PLAIN_TEXT.fullmatch(value) else value

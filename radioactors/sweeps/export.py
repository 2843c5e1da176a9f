"""Rows as CSV, for spreadsheets, and back again."""

import ast
import csv
import re
from collections.abc import Sequence

from radioactors.support.encodings import lines_of
from radioactors.support.errors import InputError
from radioactors.support.files import PathLike, write_csv
from radioactors.sweeps.rows import Row, flattened
from radioactors.sweeps.store import read_sweep

# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_PLAIN_TEXT = re.compile(
    r"'.*|\s*[=+\-@].*|[\t\r].*|\s*[.,]?\d[\d\s.,:/%e+-]*|true|false"
    r"|\d*[- ]?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- ]?\d+",
    re.IGNORECASE | re.DOTALL,
)

_WORDS = {"": None, "true": True, "false": False}


def export_csv(rows: Sequence[Row], path: PathLike) -> None:
    """Write rows as CSV, with a column for each parameter and metric.

    Text that a spreadsheet would change gets an apostrophe in front.

    Args:
        rows: From `sweep` or `read_sweep`.
        path: The file to write. If its name ends in ``.tsv``, tabs separate the cells.

    >>> import pathlib, tempfile, radioactors as ra
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> export_csv([{"network": "=1+1", "params": {"p": 0.5}}], folder / "rows.csv")
    >>> (folder / "rows.csv").read_text().split()
    ['network,p', "'=1+1,0.5"]
    """
    flat = flattened(rows)
    columns = list(dict.fromkeys(column for row in flat for column in row))
    write_csv(path, [columns, *([_cell(row.get(column)) for column in columns] for row in flat)])


def _cell(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _NOT_PLAIN_TEXT.fullmatch(value) else value


def read_rows(path: PathLike) -> list[Row]:
    """The rows of a results file, or of the CSV that `export_csv` made of it."""
    lines = lines_of(path)
    heading = next((line for line in lines if line.strip()), "")
    if not heading:
        raise InputError(f"{path} has no rows")
    if heading.lstrip().startswith("{"):
        lines.close()
        return read_sweep(path)
    delimiter = max(",;\t", key=heading.count)
    try:
        columns, *cells = filter(any, csv.reader([heading, *lines], delimiter=delimiter))
    except (csv.Error, ValueError) as error:
        raise InputError(f"{path} is not the CSV of a sweep: {error}") from None
    if "verdict" not in columns or any(len(row) != len(columns) for row in cells):
        raise InputError(f"{path} is neither the results of a sweep nor the whole CSV of one")
    has_decimal_commas = delimiter == ";"
    return [
        {name: _value(text, has_decimal_commas) for name, text in zip(columns, row, strict=True)}
        for row in cells
    ]


def _value(text: str, has_decimal_commas: bool) -> object:
    """The reverse of `_cell`."""
    if text.startswith("'") and _NOT_PLAIN_TEXT.fullmatch(text[1:]):
        return text[1:]
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    try:
        is_list = text.startswith("[")
        value = ast.literal_eval(
            text.replace(",", ".") if has_decimal_commas and not is_list else text
        )
    except (ValueError, SyntaxError, RecursionError):
        return text
    return value if isinstance(value, int | float | list) else text

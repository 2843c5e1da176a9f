"""One sheet of an Excel workbook, as the text of a table."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

from radioactors.networks.limits import enforce
from radioactors.readers.builder import Builder
from radioactors.readers.headings import edge_columns, position_columns
from radioactors.readers.tables.cells import TITLE_ROWS
from radioactors.readers.text import Content, Text, first_bytes
from radioactors.support.errors import InputError, unknown

_NOT_XLSX = "this is a zip archive or a workbook that is no whole .xlsx; save the sheet as CSV"


def is_workbook(content: Content) -> bool:
    return first_bytes(content).startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def as_text(content: Content, builder: Builder) -> Text:
    """Return the chosen sheet as text, in which line k is the sheet's row k."""
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            "to read a workbook, install the extra `xlsx`, or save the sheet as CSV"
        ) from None
    table = io.StringIO()
    try:
        with content() as file, warnings.catch_warnings(action="ignore"):  # of styles and such
            sizes = (entry.file_size for entry in zipfile.ZipFile(file).infolist())
            enforce(builder.limits, bytes=sum(sizes))
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheet = _choose({sheet.title: sheet for sheet in book.worksheets}, builder)
            rows = islice(_rows(sheet), builder.options.skip_lines, None)
            table.write("\n" * builder.options.skip_lines)
            csv.writer(table, delimiter="\t", lineterminator="\n").writerows(rows)
    except (InputError, MemoryError):
        raise
    except Exception:  # a damaged workbook can fail anywhere in the library
        raise InputError(_NOT_XLSX) from None
    return Text.of(partial(io.BytesIO, table.getvalue().encode()), "utf-8")


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs write wrong ones
    for row in sheet.iter_rows(values_only=True):
        wholes = (int(c) if isinstance(c, float) and c.is_integer() else c for c in row)
        yield ["" if cell is None else str(cell) for cell in wholes]


def _choose(sheets: dict[str, Any], builder: Builder) -> Any:
    if (name := builder.options.sheet) is None:
        tops = {title: list(islice(_rows(sheet), TITLE_ROWS)) for title, sheet in sheets.items()}
        filled = [title for title, rows in tops.items() if any(map(any, rows))] or list(sheets)[:1]
        heads = edge_columns if builder.range is None else position_columns
        fitting = [title for title in filled if any(map(heads, tops[title]))] or filled
        if len(fitting) > 1:
            raise InputError(f"choose a sheet with --sheet: {', '.join(map(repr, fitting))}")
        name = fitting[0]
        if len(filled) > 1:
            builder.warnings.append(f"read only the sheet {name!r}")
    if name not in sheets:
        raise unknown("sheet", name, sheets)
    builder.facts["sheet"] = name
    return sheets[name]

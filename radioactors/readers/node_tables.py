"""Tables with a row for each node: its label or its output. They are CSV, TSV or JSON."""

import csv
import io
import json
import os
import re
from collections.abc import Mapping
from itertools import islice
from typing import NamedTuple

from radioactors.model.labels import is_bit_string
from radioactors.networks.limits import Limits
from radioactors.readers.text import Text, content_of
from radioactors.support.cells import guarded, unguarded, without_formula
from radioactors.support.errors import InputError
from radioactors.support.files import PathLike, write_csv, write_whole

_LABEL_HEADINGS = ("label", "labels", "bits")  # the likeliest first
_NODE_HEADINGS = ("node", "nodes", "vertex", "name", "id")
_MOST_TITLE_LINES = 20


class LabelTable(dict[str, str]):
    """Labels by the nodes' names as text, and the file that they came from."""

    path = ""


def write_table(path: PathLike, column: str, values: Mapping[str, object]) -> None:
    if os.fspath(path).lower().endswith(".json"):
        write_whole(path, json.dumps(values, indent=1, default=repr).encode())
        return
    rows = ([guarded(name), without_formula(str(value))] for name, value in values.items())
    write_csv(path, [["node", column], *rows])


def read_labels(path: PathLike) -> LabelTable:
    try:
        text = Text.of(content_of(os.fspath(path), Limits())).whole()
        table = LabelTable(_from_json(text) if text.lstrip().startswith("{") else _from_rows(text))
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from None
    table.path = os.fspath(path)
    return table


def _from_json(text: str) -> dict[str, str]:
    try:
        return dict(json.loads(text))
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not JSON: {error}") from None


class _Header(NamedTuple):
    """Where a table's header is, and which columns it names. Lines count from 1, columns from 0."""

    line: int
    delimiter: str
    node: int
    label: int
    width: int
    names_the_nodes: bool = False


def _from_rows(text: str) -> dict[str, str]:
    # The fences of a table that was pasted from Markdown count as blank lines.
    lines = ["\n" if re.fullmatch(r"```\w*\s*", line) else line for line in io.StringIO(text)]
    header = _find_header(lines)
    reader = csv.reader(lines[header.line :], delimiter=header.delimiter, skipinitialspace=True)
    labels: dict[str, str] = {}
    for row in reader:
        if not any(map(str.strip, row)):
            continue
        line = header.line + reader.line_num
        cells = row + [""] * header.width  # an empty label at the end of a row may be left out
        name = unguarded(cells[header.node].strip())
        label = cells[header.label].strip().removeprefix("'")
        if any(map(str.strip, row[header.width :])):
            raise InputError(
                f"line {line} is not a node and its bit string, such as 7,0101; further columns "
                "need a header that names them all, such as node,label,note"
            )
        if not is_bit_string(label):
            raise InputError(f"line {line} is not a node and its bit string, such as 7,0101")
        if labels.setdefault(name, label) != label:
            raise InputError(f"line {line} gives node {name!r} a second label")
    return labels


def _find_header(lines: list[str]) -> _Header:
    """Find the header below any title. Without one, the columns are the node and its label."""
    filled = ((number, line) for number, line in enumerate(lines, 1) if line.strip())
    top = list(islice(filled, _MOST_TITLE_LINES))
    number, first = top[0] if top else (0, "")
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', first, re.IGNORECASE)
    delimiters = declared[1] if declared else "\t;,| "
    headers = [each for mark in delimiters for row in top if (each := _as_header(*row, mark))]
    if headers:  # a title may have the word "label" in it too
        return max(headers, key=lambda each: (each.delimiter != " ", each.names_the_nodes))
    if declared:
        return _Header(number, declared[1], node=0, label=1, width=2)
    delimiter = next((mark for mark in "\t;," if mark in first), " ")
    return _Header(0, delimiter, node=0, label=1, width=2)


def _as_header(number: int, line: str, delimiter: str) -> _Header | None:
    """Read the line as a header, if it has a column for the labels and another for the nodes."""
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    headings = [cell.strip().lower() for cell in cells]
    label = next((headings.index(word) for word in _LABEL_HEADINGS if word in headings), None)
    others = [column for column in range(len(headings)) if column != label]
    if label is None or not others:
        return None
    if headings.count(headings[label]) > 1:
        raise InputError(f"line {number} has two columns called {headings[label]!r}")
    named = [headings.index(word) for word in _NODE_HEADINGS if word in headings]
    # A column with no heading is the index that pandas writes, unless there is no other.
    node, *_ = named or [column for column in others if headings[column]] or others
    return _Header(number, delimiter, node, label, len(headings), bool(named))

"""Tables with a row for each node: its label or its output. They are CSV, TSV or JSON."""

import csv
import io
import json
import os
from collections.abc import Mapping

from radioactors.model.labels import is_bit_string
from radioactors.networks.limits import Limits
from radioactors.readers.text import Text, content_of
from radioactors.support.cells import guarded, unguarded, without_formula
from radioactors.support.errors import InputError
from radioactors.support.files import PathLike, write_csv, write_whole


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


def _from_rows(text: str) -> dict[str, str]:
    first_line = text.lstrip().partition("\n")[0]
    delimiter = next((mark for mark in "\t;," if mark in first_line), " ")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    labels: dict[str, str] = {}
    order = slice(None)
    has_header = False
    for row in filter(any, reader):
        name, label, *more = [*row, ""][order] if len(row) == 1 else row[order]
        if (
            not labels
            and not has_header
            and {name.strip().lower(), label.strip().lower()} & {"label", "bits"}
        ):
            order = slice(1, None, -1) if name.strip().lower() in ("label", "bits") else order
            has_header = True
            continue
        label = label.strip().removeprefix("'")
        name = unguarded(name)
        if any(more) or not is_bit_string(label):
            raise InputError(
                f"line {reader.line_num} is not a node and its bit string, such as 7,0101"
            )
        if labels.setdefault(name, label) != label:
            raise InputError(f"line {reader.line_num} gives node {name!r} a second label")
    return labels

"""Splitting text into rows of cells."""

import csv
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

from radioactors.networks.limits import enforce
from radioactors.networks.options import ReadOptions
from radioactors.networks.headings import edge_columns, position_columns
from radioactors.support.errors import InputError

SPACE = " "
DELIMITER_NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", SPACE: "space"}

_NUMBER = re.compile(r"[-+−]?(?:\d++(?:\.\d*|,\d+)?|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
# A word of a line that is split at spaces: quoted, a tuple, NetworkX's edge data, or bare.
_WORD = re.compile(r""""((?:[^"]|"")*+)"(?!\S)|'([^']*+)'(?!\S)|(\([^()]*+\)(?!\S)|\{.*|\S+)""")
_PROTECTED = re.compile(r'"[^"]*+"|\([^()]*+\)|\{.*|\s[#%]\s.*')
_SAMPLE = 200
_SPARE_LINES = 100_000  # for comments and blanks


class Row(NamedTuple):
    line: int
    cells: list[str]

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"line {self.line}: {cause}")

    def shown(self) -> str:
        return repr(" ".join(self.cells)[:60])

    def cited(self) -> str:
        return f"line {self.line}: {self.shown()}"


@dataclass
class Table:
    rows: list[Row]
    """Without blank rows, comments, empty trailing cells, or spaces round cells."""
    comments: list[Row]
    delimiter: str


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def to_number(cell: str) -> float:
    """The value of a cell with a decimal point or comma, or NaN."""
    return float(cell.replace(",", ".").replace("−", "-")) if is_number(cell) else math.nan


def split(text: str, options: ReadOptions) -> Table:
    # A row is an edge or a node, so too many can be refused before each takes an object.
    enforce(options.limits, edges=text.count("\n") - options.limits.nodes - _SPARE_LINES)
    lines = text.split("\n")
    lines[: options.skip_lines] = [""] * min(options.skip_lines, len(lines))
    delimiter = _named_delimiter(options.delimiter) if options.delimiter else None
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE):
        delimiter, lines[0] = delimiter or declared[1], ""

    remarks = []
    for place, line in enumerate(lines):
        if line.lstrip().startswith(("#", "%", "```")) and not _is_numbering_heading(line):
            remarks.append((place + 1, line.strip()))
            lines[place] = ""
    delimiter = delimiter or _find_delimiter(lines)
    comments = [Row(number, _split_line(line, delimiter)) for number, line in remarks]
    rows = list(_spaced_rows(lines) if delimiter == SPACE else _delimited_rows(lines, delimiter))
    if not rows:
        raise InputError("the file has no rows, apart from comments")
    if delimiter != ";" and all(row.cells[-1].endswith(";") for row in rows):
        rows = [Row(line, _trim([*cells[:-1], cells[-1][:-1]]) or cells) for line, cells in rows]
    return Table(rows, comments, delimiter)


def _is_numbering_heading(line: str) -> bool:
    """A header whose first column is called "#" is no comment."""
    return bool(re.match(r"#[,;]\s*\w", line))


def _named_delimiter(name: str) -> str:
    by_name = {word: character for character, word in DELIMITER_NAMES.items()} | {"\\t": "\t"}
    delimiter = by_name.get(name.lower(), name)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(f"--delimiter takes one character, `tab` or `space`, not {name!r}")
    return delimiter


def _find_delimiter(lines: Sequence[str]) -> str:
    sample: list[Row] = []  # each with the whole line as its one cell
    for number, line in enumerate(lines, start=1):
        if line.strip(" \t,;|"):
            sample.append(Row(number, [line]))
            if len(sample) == _SAMPLE:
                break
    texts = [row.cells[0] for row in sample]
    for line in texts[:10]:  # a header that we know settles it
        for delimiter in DELIMITER_NAMES:
            cells = _split_line(line, delimiter)
            if (edge_columns(cells) or position_columns(cells)) and _splits(texts[-1], delimiter):
                return delimiter

    bare = [_PROTECTED.sub("_", line).strip() for line in texts]
    likely = [mark for mark in "\t;|," if _separates(mark, bare)]
    usage = {mark: sum(mark in line for line in bare) for mark in likely}
    likely = [mark for mark in likely if 2 * usage[mark] >= max(usage.values())]
    if likely == [";", ","]:
        everywhere = [mark for mark in likely if all(mark in line for line in bare[1:] or bare)]
        if _commas_are_decimal(bare, ";"):
            return ";"
        if len(everywhere) != 1:
            sample[-1].refuse("commas or semicolons could separate the cells; pass --delimiter")
        return everywhere[0]
    return likely[0] if likely else SPACE


def _splits(line: str, delimiter: str) -> bool:
    return delimiter in line or delimiter == SPACE


def _separates(mark: str, lines: Sequence[str]) -> bool:
    """Whether `mark` lies between cells, and not within them, in most of the lines."""
    holding = [line for line in lines if mark in line.rstrip(mark)]
    many_words = [line for line in lines if len(line.split()) > 1 and mark not in line]
    in_last = bool(holding) and holding[-1] is lines[-1]
    if not holding or (len(holding) <= len(many_words) and not in_last):
        return False
    if len(holding) < len(many_words) - 2 or (mark in ";|" and 2 * len(holding) < len(lines) - 2):
        return False
    if mark == "\t":
        padding = all(re.search(r"[,;] *\t|\t *[,;]", line) for line in holding)
        numeric = all(is_number(word) for line in holding for word in line.split())
        mixed = many_words and len({len(line.split()) for line in lines}) == 1
        return not (padding or mixed or (numeric and any(SPACE in line for line in holding)))
    return mark != "," or not (
        all(len(line.split()) > 2 for line in holding) and _commas_are_decimal(holding, None)
    )


def _commas_are_decimal(lines: Sequence[str], delimiter: str | None) -> bool:
    return all(
        place > 0 and is_number(cell.strip())
        for line in lines
        for place, cell in enumerate(line.split(delimiter))
        if "," in cell
    )


def _split_line(line: str, delimiter: str) -> list[str]:
    """A quick split, for looking at one line by itself."""
    cells = line.split(None if delimiter == SPACE else delimiter)
    return _trim([cell.strip().strip('"') for cell in cells])


def _trim(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _spaced_rows(lines: Sequence[str]) -> Iterator[Row]:
    special = re.compile(r"""["'({#%]""").search
    for number, line in enumerate(lines, start=1):
        cells = list(_words(Row(number, [line]))) if special(line) else line.split()
        if cells:
            yield Row(number, cells)


def _words(row: Row) -> Iterator[str]:
    for place, (double, single, bare) in enumerate(_WORD.findall(row.cells[0])):
        if bare in ("#", "%") or (place >= 2 and bare.startswith("#")):
            return
        if bare.startswith('"'):
            row.refuse("a quote is never closed")
        yield double.replace('""', '"') or single or bare


def _delimited_rows(lines: Sequence[str], delimiter: str) -> Iterator[Row]:
    mark = re.escape(delimiter)
    blank = "[ \xa0]" if delimiter == "\t" else "[ \t\xa0]"
    padding = re.compile(rf'(?<="){blank}++(?={mark}|$)|(?:^|(?<={mark})){blank}++(?=")')
    tidy = (padding.sub("", line) if '"' in line else line for line in lines)
    reader = csv.reader((line + "\n" for line in tidy), delimiter=delimiter, strict=True)
    start = 1
    try:
        for cells in reader:
            if cells := _trim(cells):
                yield Row(start, cells)
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {start}: a quote is misplaced or never closed ({error})") from None

"""Splitting text into rows of cells."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple, NoReturn

from radioactors.readers.headings import edge_columns, position_columns
from radioactors.readers.numbers import is_number
from radioactors.readers.options import ReadOptions
from radioactors.readers.text import Text
from radioactors.support.display import counted
from radioactors.support.errors import InputError

SPACE = " "
TITLE_ROWS = 12
"""How far down a header is looked for."""
DELIMITER_NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", SPACE: "space"}

# A word of a line that is split at spaces: quoted, a tuple, NetworkX's edge data, or bare.
_WORD = re.compile(r""""((?:[^"]|"")*+)"(?!\S)|'([^']*+)'(?!\S)|(\([^()]*+\)(?!\S)|\{.*|\S+)""")
_PROTECTED = re.compile(r'"[^"]*+"|\([^()]*+\)|\{.*|\s[#%]\s.*')
_SPECIAL = re.compile(r"""["'({#%]""")
# A header whose first column is called "#", or a spreadsheet's error in a first cell.
_NO_COMMENT = re.compile(r"#(?:[,;]\s*\w|DIV/0!|N/A\b|REF!|VALUE!|NAME\?)")
_SAMPLE = 200
_KEPT_ROWS = 20_000
_MOST_ROWS_AT_ONCE = 3_000_000  # a longer file may repeat one link without end, so it is streamed


class Row(NamedTuple):
    """The cells of one row of a table, with its line number."""

    line: int
    cells: list[str]

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"line {self.line}: {cause}")

    def shown(self) -> str:
        return repr(" ".join(self.cells)[:60])

    def cited(self) -> str:
        return f"line {self.line}: {self.shown()}"


class Table:
    """The rows of a text. The first ones are kept, to decide how to read it; the rest stream."""

    def __init__(self, text: Text, options: ReadOptions, delimiter: str | None = None) -> None:
        given = "" if options.comments == "none" else options.comments
        self._text = text
        self._marks = ("#", "%", "```") if given is None else tuple(given)
        first = text.head.lstrip("\n").partition("\n")[0]
        declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', first, re.IGNORECASE)
        if declared:
            self._text = text.below(text.head.count("\n", 0, text.head.index(first)) + 1)
        stated = options.delimiter and _named_delimiter(options.delimiter)
        self.is_delimiter_stated = bool(stated or declared)
        self.delimiter = stated or delimiter or (declared and declared[1]) or self._find_delimiter()
        self.comments = [
            Row(number, _split_line(line.strip(), self.delimiter))
            for number, line in islice(self._text.lines(), _KEPT_ROWS)
            if self._is_comment(line)
        ]
        self._ends_in_semicolons = False
        rows = self._stream()
        self.rows = list(islice(rows, _KEPT_ROWS))
        """Without blank rows, comments, empty trailing cells, or spaces round cells."""
        if not self.rows:
            raise InputError("the file has no rows, apart from comments")
        if len({cells[0] for _, cells in self.rows}) == _KEPT_ROWS and self._is_ragged():
            self.rows += rows  # a row for each node, which only the whole can tell from edges
        self.is_whole = next(rows, None) is None
        """Whether `rows` has them all."""
        if self.delimiter != ";" and all(row.cells[-1].endswith(";") for row in self.rows):
            self._ends_in_semicolons = True
            self.rows = list(map(_without_semicolon, self.rows))

    def rows_from(self, line: int) -> Iterator[Row]:
        return (row for row in (self.rows if self.is_whole else self._stream()) if row.line >= line)

    def titles_above(self, first: Row) -> list[str]:
        """Return the warning, if any is due, that the rows above `first` are no
        part of the table.
        """
        titles = [row for row in self.rows[:TITLE_ROWS] if row.line < first.line]
        if not titles:
            return []
        return [f"took {counted(len(titles), 'row')} for a title, first {titles[0].cited()}"]

    def columns_from(self, line: int) -> list[list[str]] | None:
        """Return all the columns from this line on at once, which is far faster than row by row.

        It gives `None` unless the table is long and perfectly plain: every row has the same number
        of cells, and no cell is empty or holds a space, a quote, a bracket or a comment's mark.
        """
        if self.is_whole or self._ends_in_semicolons:
            return None
        width = len(self.rows[-1].cells)
        mark = re.escape(self.delimiter)
        cell = rf"""[^\s"'({{#%{re.escape("".join(self._marks))}{mark}]++"""
        plain_rows = re.compile(rf"(?:{cell}(?:{mark}{cell}){{{width - 1}}}\n)*+")
        columns: list[list[str]] = [[] for _ in range(width)]
        spelled_once: dict[str, str] = {}  # so that memory follows the names, and not the text
        for first, piece in self._text.pieces():
            rows = piece.split("\n", max(0, line - first))[-1].rstrip("\n") + "\n"
            if not plain_rows.fullmatch(rows) or len(columns[0]) > _MOST_ROWS_AT_ONCE:
                return None
            cells = rows.replace(self.delimiter, "\n").split()
            cells = list(map(spelled_once.setdefault, cells, cells))
            for place, column in enumerate(columns):
                column += cells[place::width]
        return columns

    def tallies_from(self, line: int) -> Iterator[tuple[Row, int]]:
        """Yield the rows from this line on.

        Equal rows that lie close may come once, with their count.
        """
        if self.is_whole or any('"' in piece for _, piece in self._text.pieces()):
            yield from ((row, 1) for row in self.rows_from(line))
            return
        for first, piece in self._text.pieces():
            skipped = max(0, line - first)
            lines = piece.split("\n")[skipped:]
            numbers = dict(
                zip(reversed(lines), range(first + skipped + len(lines) - 1, 0, -1), strict=False)
            )
            counts = Counter(lines)
            for row in self._split((numbers[text], text) for text in counts):
                yield row, counts[lines[row.line - first - skipped]]

    def _stream(self) -> Iterator[Row]:
        return self._split(self._text.lines())

    def _split(self, lines: Iterable[tuple[int, str]]) -> Iterator[Row]:
        kept = ((number, "" if self._is_comment(line) else line) for number, line in lines)
        spaced = self.delimiter == SPACE
        rows = _spaced_rows(kept) if spaced else _delimited_rows(kept, self.delimiter)
        return map(_without_semicolon, rows) if self._ends_in_semicolons else rows

    def _is_comment(self, line: str) -> bool:
        return line.lstrip().startswith(self._marks) and not _NO_COMMENT.match(line)

    def _is_ragged(self) -> bool:
        """Return whether the rows differ in length, as those of an adjacency list do.

        Such a list may have even rows for a long way, but if it gives each link once, its last row
        is a lone node.
        """
        widths = {len(cells) for _, cells in self.rows[TITLE_ROWS:]}
        if len(widths) > 1:
            return True
        ((_, ending),) = deque(self._text.pieces(), maxlen=1)
        return len(_split_line(ending.strip().rpartition("\n")[2], self.delimiter)) < 2

    def _find_delimiter(self) -> str:
        filled = (
            Row(number, [line])
            for number, line in self._text.lines()
            if line.strip(" \t,;|") and not self._is_comment(line)
        )
        return _likeliest_delimiter(list(islice(filled, _SAMPLE)))


def _without_semicolon(row: Row) -> Row:
    *cells, last = row.cells
    return Row(row.line, _trim([*cells, last.removesuffix(";")]) or row.cells)


def _named_delimiter(name: str) -> str:
    by_name = {word: character for character, word in DELIMITER_NAMES.items()} | {"\\t": "\t"}
    delimiter = by_name.get(name.lower(), name)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(f"--delimiter takes one character, `tab` or `space`, not {name!r}")
    return delimiter


def _likeliest_delimiter(sample: Sequence[Row]) -> str:
    """Return the mark that separates the cells.

    Each row of `sample` is a whole line, not yet split.
    """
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
    """Return whether `mark` lies between cells, and not within them, in most of the lines."""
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
    """Split one line quickly, without regard to the others."""
    cells = line.split(None if delimiter == SPACE else delimiter)
    return _trim([cell.strip().strip('"') for cell in cells])


def _trim(cells: list[str]) -> list[str]:
    cells = list(map(str.strip, cells))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _spaced_rows(lines: Iterable[tuple[int, str]]) -> Iterator[Row]:
    for number, line in lines:
        cells = list(_words(Row(number, [line]))) if _SPECIAL.search(line) else line.split()
        if cells:
            yield Row(number, cells)


def _words(row: Row) -> Iterator[str]:
    for place, (double, single, bare) in enumerate(_WORD.findall(row.cells[0])):
        if bare in ("#", "%") or (place >= 2 and bare.startswith("#")):
            return
        if bare.startswith('"'):
            row.refuse("a quote is never closed")
        yield double.replace('""', '"') or single or bare


def _delimited_rows(lines: Iterator[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    for number, line in lines:
        if '"' in line:
            cells = _quoted_cells(Row(number, [line]), lines, delimiter)
        else:
            cells = line.split(delimiter)
        if cells := _trim(cells):
            yield Row(number, cells)


def _quoted_cells(row: Row, below: Iterator[tuple[int, str]], delimiter: str) -> list[str]:
    """Return the cells of a row that has quotes. A quote may run on into the lines `below`."""
    mark = re.escape(delimiter)
    blank = "[ \xa0]" if delimiter == "\t" else "[ \t\xa0]"
    padding = re.compile(rf'(?<="){blank}++(?={mark}|$)|(?:^|(?<={mark})){blank}++(?=")')
    lines = (padding.sub("", line) + "\n" for line in chain(row.cells, (text for _, text in below)))
    try:
        return next(csv.reader(lines, delimiter=delimiter, strict=True))
    except csv.Error as error:
        row.refuse(f"a quote is misplaced or never closed ({error})")

"""`table`: a sweep's rows summed up, for a terminal, a spreadsheet or a paper."""

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from radioactors.support import display
from radioactors.support.errors import InputError
from radioactors.support.files import PathLike, check_outputs, write_whole
from radioactors.sweeps.export import export_csv, read_rows
from radioactors.sweeps.rows import Row
from radioactors.sweeps.series import Dataset, counts_failures, is_wrong, sample_of
from radioactors.sweeps.statistics import SHARES, Statistic, title_of

_EXTENSIONS = (".csv", ".tsv", ".md", ".tex", ".txt")
_MOST_DECIMALS = 8
_OWN_KEYS = ("runs", "low", "high", "wrong_runs")
_LATEX = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    # In braces, since after the end of a line LaTeX would take these for its arguments.
    **{char: f"{{{char}}}" for char in "[]*"},
    **{char: f"${char}$" for char in "<>|"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "Δ": r"$\Delta$",
    "·": r"$\cdot$",
    "×": r"$\times$",
    "−": "$-$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "²": "$^2$",
    "₂": "$_2$",
}
# The accented letters that pdflatex can set without any package.
_LATIN = re.compile("[À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿĆćČčĚěŁłŃńŐőŘřŚśŠšŰűŹ-ž]")


class Table(list[Row]):
    """The list of dicts that `table` returns. It prints as a table."""

    def __init__(self, lines: Iterable[Row], headings: Mapping[str, str], stat: str) -> None:
        """`headings` has the keys to show, and `stat` is the key of the values."""
        super().__init__(lines)
        self._headings = headings
        self._stat = stat
        values = [line[stat] for line in self]
        # All values get the same decimals, which give the least of them three digits.
        least = min(filter(None, map(abs, values)), default=1)
        self._decimals = max(0, 2 - math.floor(math.log10(least)))
        if all(type(value) is int for value in values):
            self._decimals = 0

    def __str__(self) -> str:
        cells = [list(map(display.for_terminal, line)) for line in self._cells()]
        return "\n".join("  ".join(line).rstrip() for line in self._padded(cells))

    def to_markdown(self) -> str:
        """The table in GitHub's Markdown."""
        escaped = [
            [re.sub(r"[\\`*_\[\]<>|&$~]", r"\\\g<0>", text) for text in line]
            for line in self._cells()
        ]
        rule = ["---:" if is_right else ":---" for is_right in self._alignment()]
        lines = self._padded([escaped[0], rule, *escaped[1:]])
        return "".join(f"| {' | '.join(line)} |\n" for line in lines)

    def to_latex(self) -> str:
        """The table as a ``tabular``, which needs the package booktabs."""
        escaped = [list(map(_for_latex, line)) for line in self._cells()]
        heading, *body = (" & ".join(line) + r" \\" for line in self._padded(escaped))
        columns = "".join("r" if is_right else "l" for is_right in self._alignment())
        lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", heading, r"\midrule", *body]
        return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])

    def _repr_markdown_(self) -> str:
        return self.to_markdown()

    def _cells(self) -> list[list[str]]:
        """The headings and the lines, as plain text."""
        cells = [[display.printable(heading) for heading in self._headings.values()]]
        cells += [[self._text(line, key) for key in self._headings] for line in self]
        return cells

    def _text(self, line: Row, key: str) -> str:
        if key == "low":
            ends = [self._round(line, end) for end in ("low", "high") if line[end] is not None]
            return " to ".join(ends)
        return self._round(line, key) if key == self._stat else display.cell(line[key])

    def _round(self, line: Row, key: str) -> str:
        is_tiny = self._decimals > _MOST_DECIMALS
        return f"{line[key]:.3g}" if is_tiny else f"{line[key]:,.{self._decimals}f}"

    def _alignment(self) -> list[bool]:
        """Whether each column is aligned to the right, as numbers are."""
        return [not any(isinstance(line[key], str) for line in self) for key in self._headings]

    def _padded(self, cells: list[list[str]]) -> list[list[str]]:
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        aligners = [str.rjust if is_right else str.ljust for is_right in self._alignment()]
        return [
            [align(text, width) for align, text, width in zip(aligners, line, widths, strict=True)]
            for line in cells
        ]


def table(
    rows: Iterable[Mapping[str, Any]] | PathLike,
    x: str,
    y: str,
    *,
    by: str | Sequence[str] = (),
    where: Mapping[str, object] | None = None,
    stat: str = "mean",
    confidence: float = 0.95,
    output: PathLike | None = None,
) -> Table:
    """Sum up `y` at each `x`, over the seeds. Each line is a point that `plot` would draw.

    Columns, formulas, the shares `ok` and `failure`, and the warnings are all as in `plot`.

    Args:
        rows: From `sweep`, or a file of them, as JSON Lines or CSV.
        x: The column or formula whose values get a line each.
        y: The column or formula to sum up.
        by: Further columns whose values get lines of their own.
        where: Keep only the rows that have these values.
        stat: "mean", "median", "max", or a percentile such as "p95".
        confidence: Of the intervals.
        output: A file to write: .csv, .tsv, .md, .txt, or .tex for LaTeX with booktabs.

    Returns:
        A list that prints as a table, and has ``to_markdown()`` and ``to_latex()``. Each line is a
        dict of the columns `by` and `x`, of ``runs``, of the value under the name of its `stat`, of
        the interval's ends ``low`` and ``high``, which may be `None`, and of ``wrong_runs``.

    >>> rows = [{"p": p, "slots": slots} for p, slots in [(1, 4), (1, 6), (2, 3), (2, 4)]]
    >>> print(table(rows, "p", "slots", stat="max"))
    p  runs  max slots
    1     2          6
    2     2          4
    """
    if output is not None:
        check_outputs(output, inputs=(rows,))
        if Path(output).suffix.lower() not in _EXTENSIONS:
            raise InputError(f"the name of {output} must end in one of {', '.join(_EXTENSIONS)}")
    statistic = Statistic(stat, confidence)
    dataset = Dataset(read_rows(rows) if isinstance(rows, str | os.PathLike) else list(rows))
    x = dataset.axis(x)
    y = dataset.axis(y)
    columns = list(dict.fromkeys([*dataset.columns(by), x]))
    statistic.check_suits(y)
    kept = dataset.usable(x, y, where, stat, mark="the table counts them")
    dataset.warn_of_mixing(kept, columns)
    result = _summed_up(kept, columns, y, statistic)
    if output is not None:
        _write(result, output)
    return result


def _summed_up(rows: list[Row], columns: list[str], y: str, statistic: Statistic) -> Table:
    # A parameter may be called `runs`, and must not be overwritten by the count.
    keys = {c: f"{c} (column)" if c in (*_OWN_KEYS, statistic.name) else c for c in columns}
    lines = []
    for runs in _groups(rows, columns):
        point = statistic.of(sample_of(runs, y))
        line = {key: runs[0].get(column) for column, key in keys.items()}
        line |= {"runs": len(runs), statistic.name: point.value}
        line |= {"low": point.low, "high": point.high, "wrong_runs": sum(map(is_wrong, runs))}
        lines.append(line)
    headings = {key: title_of(column) for column, key in keys.items()}
    headings["runs"] = "runs"
    headings[statistic.name] = SHARES.get(y, f"{statistic.name} {title_of(y)}")
    if any(line["low"] is not None for line in lines):
        headings["low"] = f"{100 * statistic.confidence:g}% interval"
    if any(line["wrong_runs"] for line in lines) and not counts_failures(y):
        headings["wrong_runs"] = "wrong runs"
    return Table(lines, headings, statistic.name)


def _groups(rows: list[Row], columns: list[str]) -> list[list[Row]]:
    """The rows of each line. Numbers rise, and other values stay in the order of the rows."""
    if not columns:
        return [rows]
    column = columns[0]
    numbers: dict[float, list[Row]] = {}
    others: dict[str, list[Row]] = {}
    for row in rows:
        value = row.get(column)
        if isinstance(value, int | float):
            numbers.setdefault(value, []).append(row)
        else:
            others.setdefault(repr(value), []).append(row)
    parts = [*(numbers[number] for number in sorted(numbers)), *others.values()]
    return [group for part in parts for group in _groups(part, columns[1:])]


def _write(result: Table, output: PathLike) -> None:
    extension = Path(output).suffix.lower()
    if extension in (".csv", ".tsv"):
        export_csv(result, output)
        return
    texts = {".md": result.to_markdown(), ".tex": result.to_latex(), ".txt": f"{result}\n"}
    write_whole(output, texts[extension].encode())


def _for_latex(text: str) -> str:
    """Escape the text. A character that would stop pdflatex is written as its code point."""

    def escaped(char: str) -> str:
        is_safe = char.isascii() or _LATIN.match(char)
        return _LATEX.get(char, char if is_safe else f"(U+{ord(char):04X})")

    return re.sub("-(?=-)", "-{}", "".join(map(escaped, text)))  # or else two would make a dash

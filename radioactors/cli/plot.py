"""``radioactors plot`` and ``radioactors table``."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from radioactors.cli.common import print_json
from radioactors.cli.flags import AsJson
from radioactors.support.errors import InputError

Results = Annotated[Path, Argument(metavar="FILE", help="The results of a sweep.")]
X = Annotated[str, Option("-x", "--x", metavar="COLUMN", help="A column, or a formula of them.")]
Y = Annotated[str, Option("-y", "--y", metavar="COLUMN", help="The same; `ok` gives a share.")]
By = Annotated[
    list[str] | None, Option(metavar="A,B", help="A line for each value of these columns.")
]
Where = Annotated[
    list[str] | None, Option(metavar="COLUMN=VALUE", help="Keep only such rows; may be repeated.")
]
Stat = Annotated[
    str, Option(metavar="NAME", help="mean, median, max, or a percentile such as p95.")
]
Confidence = Annotated[float, Option(metavar="P", help="Of the intervals.")]


def plot(
    results: Results,
    x: X,
    y: Y,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help=".pdf, .svg or .png.")],
    by: By = None,
    panels: Annotated[str | None, Option(metavar="COLUMN", help="A panel for each value.")] = None,
    where: Where = None,
    stat: Stat = "mean",
    fit: Annotated[
        str | None, Option(metavar="FORMULA", help="Also draw the closest multiple of this.")
    ] = None,
    xlabel: Annotated[str | None, Option(metavar="TEXT", help="The title of the x axis.")] = None,
    ylabel: Annotated[str | None, Option(metavar="TEXT", help="The title of the y axis.")] = None,
    logx: Annotated[bool, Option("--logx", "--log-x", help="A logarithmic x axis.")] = False,
    logy: Annotated[bool, Option("--logy", "--log-y", help="A logarithmic y axis.")] = False,
    lines: Annotated[bool, Option("--lines/--no-lines", help="Join the points.")] = True,
    confidence: Confidence = 0.95,
) -> bool:
    """Plot a sweep's results, with means and confidence intervals over the seeds."""
    import radioactors as ra

    ra.plot(
        results,
        x,
        y,
        by=_columns(by),
        panels=panels,
        where=_conditions(where),
        stat=stat,
        fit=fit,
        xlabel=xlabel,
        ylabel=ylabel,
        logx=logx,
        logy=logy,
        lines=lines,
        confidence=confidence,
        output=output,
    )
    return True


def table(
    results: Results,
    x: X,
    y: Y,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Write .csv, .tsv, .md, .tex or .txt."),
    ] = None,
    by: By = None,
    where: Where = None,
    stat: Stat = "mean",
    confidence: Confidence = 0.95,
    as_json: AsJson = False,
) -> bool:
    """Sum a sweep's results up over the seeds, for the terminal or as CSV, Markdown or LaTeX."""
    import radioactors as ra

    lines = ra.table(
        results,
        x,
        y,
        by=_columns(by),
        where=_conditions(where),
        stat=stat,
        confidence=confidence,
        output=output,
    )
    if as_json:
        print_json({"rows": lines})
    elif output is None:
        print(lines)
    return True


def _columns(by: list[str] | None) -> list[str]:
    return [name for names in by or () for name in names.split(",")]


def _conditions(where: list[str] | None) -> dict[str, str]:
    conditions = [condition.partition("=") for condition in where or ()]
    for column, equals, _ in conditions:
        if not equals:
            raise InputError(f"cannot read {column!r}; write --where COLUMN=VALUE")
    return {column: value for column, _, value in conditions}

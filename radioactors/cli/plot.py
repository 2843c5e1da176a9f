"""``radioactors plot``."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from radioactors.support.errors import InputError


def plot(
    results: Annotated[Path, Argument(metavar="FILE", help="The results of a sweep.")],
    x: Annotated[
        str, Option("-x", "--x", metavar="COLUMN", help="A column, or a formula of them.")
    ],
    y: Annotated[str, Option("-y", "--y", metavar="COLUMN", help="The same; `ok` gives a share.")],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help=".pdf, .svg or .png.")],
    by: Annotated[
        list[str] | None, Option(metavar="A,B", help="A line for each value of these columns.")
    ] = None,
    panels: Annotated[str | None, Option(metavar="COLUMN", help="A panel for each value.")] = None,
    where: Annotated[
        list[str] | None,
        Option(metavar="COLUMN=VALUE", help="Keep only such rows; may be repeated."),
    ] = None,
    logx: Annotated[bool, Option("--logx", "--log-x", help="A logarithmic x axis.")] = False,
    logy: Annotated[bool, Option("--logy", "--log-y", help="A logarithmic y axis.")] = False,
    lines: Annotated[bool, Option("--lines/--no-lines", help="Join the points.")] = True,
    confidence: Annotated[float, Option(metavar="P", help="Of the intervals.")] = 0.95,
) -> bool:
    """Plot a sweep's results, with means and confidence intervals over the seeds."""
    import radioactors as ra

    conditions = [condition.partition("=") for condition in where or ()]
    for column, equals, _ in conditions:
        if not equals:
            raise InputError(f"cannot read {column!r}; write --where COLUMN=VALUE")
    ra.plot(
        results,
        x,
        y,
        by=[name for names in by or () for name in names.split(",")],
        panels=panels,
        where={column: value for column, _, value in conditions},
        logx=logx,
        logy=logy,
        lines=lines,
        confidence=confidence,
        output=output,
    )
    return True

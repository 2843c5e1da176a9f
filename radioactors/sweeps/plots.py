"""`plot`: one column of a sweep's rows against another."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from radioactors.pictures.styles import COLORS, extension_of, save_figure
from radioactors.support.display import printable
from radioactors.support.errors import InputError
from radioactors.support.files import PathLike, check_outputs
from radioactors.support.numpy_values import without_numpy
from radioactors.sweeps.export import read_rows
from radioactors.sweeps.rows import Row
from radioactors.sweeps.series import (
    INDEX,
    Table,
    counts_failures,
    estimate,
    grouped,
    is_wrong,
    sample_of,
)

_MARKERS = "os^Dv<Xp*"
_LINES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_WRONG_RUNS_LABEL = "includes wrong runs"
_WARNING_RED = "#c1121f"


def plot(
    rows: Iterable[Mapping[str, Any]] | PathLike,
    x: str,
    y: str,
    *,
    by: str | Sequence[str] = (),
    panels: str | None = None,
    where: Mapping[str, object] | None = None,
    logx: bool = False,
    logy: bool = False,
    lines: bool = True,
    confidence: float = 0.95,
    output: PathLike | None = None,
    axes: Axes | None = None,
) -> Figure:
    """Plot the mean of `y` at each `x`, with its confidence interval over the seeds.

    A column may be any of a row's, a parameter or a metric, and an axis may be a formula of them,
    such as "rounds / ecc". With ``y="ok"`` the plot shows the share of runs that are correct, and
    with ``y="failure"`` of those that fail. With ``x="index"`` it shows a list, as a curve.

    Runs that broke off count only for `ok` and the counts of nodes. A point that includes wrong
    runs is crossed. A warning tells of both, and of a point that mixes more than seeds.

    Args:
        rows: From `sweep`, or a file of them, as JSON Lines or CSV.
        x: The column or formula to go across.
        y: The column or formula to go up.
        by: The column, or columns, whose values get a line each.
        panels: The column whose values get a panel each.
        where: Keep only the rows that have these values.
        logx: A logarithmic axis. With zeros on it, it is linear up to the least other value.
        logy: The same for `y`.
        lines: Whether to join the points.
        confidence: Of the intervals: Student's, or for a share Wilson's.
        output: A .pdf, .svg or .png file to write.
        axes: Where to draw, instead of in a new figure.

    Returns:
        The Matplotlib `Figure`.

    >>> rows = [{"p": p, "slots": slots} for p, slots in [(1, 4), (1, 6), (2, 3), (2, 4)]]
    >>> plot(rows, "p", "slots").axes[0].lines[0].get_ydata().tolist()
    [5.0, 3.5]
    """
    where = without_numpy(where)
    confidence = without_numpy(confidence)
    if output is not None:
        check_outputs(output, inputs=(rows,))
        extension_of(output)
    if not 0 < confidence < 1:
        raise InputError(f"the confidence lies between 0 and 1, such as 0.95, not {confidence}")
    if axes is not None and panels:
        raise InputError("panels need a figure of their own, so no axes")
    table = Table(read_rows(rows) if isinstance(rows, str | os.PathLike) else list(rows))
    x = table.axis(x)
    y = table.axis(y)
    panels = panels and table.column(panels)
    series = [table.column(name) for name in ([by] if isinstance(by, str) else by or ())]
    kept = table.usable(x, y, where or {})
    table.warn_of_mixing(kept, [x, *series, *filter(None, [panels])])

    by_panel = grouped(kept, [panels] if panels else [])
    all_axes = [axes] if axes is not None else _new_axes(len(by_panel))
    if not all(isinstance(row[x], int | float) for row in kept):
        _as_categories(kept, x, all_axes)
    names = list(grouped(kept, series))
    styles = dict(zip(names, zip(cycle(COLORS), cycle(_MARKERS), cycle(_LINES)), strict=False))
    for own_axes, (title, own) in zip(all_axes, by_panel.items(), strict=True):
        for name, runs in grouped(own, series).items():
            color, marker, line = styles[name]
            style = {"color": color, "marker": marker, "linestyle": line if lines else "none"}
            _draw(own_axes, runs, x, y, confidence, style | {"label": _escaped(name)})
        _label_axes(own_axes, title, x, y)
    for axis, column, is_logarithmic in (("x", x, logx), ("y", y, logy)):
        _scale(all_axes, axis, [row[column] for row in kept], is_logarithmic)
    figure: Any = all_axes[0].figure
    _legend(all_axes, has_series=bool(series), is_own_figure=axes is None)
    if output is not None:
        save_figure(figure, output)
    return figure  # type: ignore[no-any-return]


def _new_axes(count: int) -> list[Axes]:
    columns = 2 if count == 4 else min(count, 3)
    lines = math.ceil(count / columns)
    figure = Figure((max(6.4, 3.7 * columns), 1.2 + 2.9 * lines), layout="constrained")
    first = figure.add_subplot(lines, columns, 1)
    return [
        first,
        *(figure.add_subplot(lines, columns, k, sharey=first) for k in range(2, count + 1)),
    ]


def _draw(
    axes: Axes, runs: list[Row], x: str, y: str, confidence: float, style: dict[str, Any]
) -> None:
    at_each_x: dict[Any, list[Row]] = {}
    for row in runs:
        at_each_x.setdefault(row[x], []).append(row)
    is_numeric = not isinstance(runs[0][x], str)
    xs = sorted(at_each_x) if is_numeric else list(at_each_x)
    points = [estimate(sample_of(at_each_x[at], y), confidence) for at in xs]
    means, lows, highs = zip(*points, strict=True)
    if x == INDEX:  # a curve has too many points for markers and bars
        style["marker"] = ""
        axes.errorbar(xs, means, **style)
        axes.fill_between(xs, lows, highs, color=style["color"], alpha=0.2, linewidth=0)
    else:
        bar_lengths = [[p.mean - p.low for p in points], [p.high - p.mean for p in points]]
        errors = bar_lengths if any(map(any, bar_lengths)) else None
        style = style if is_numeric else style | {"linestyle": "none"}
        axes.errorbar(xs, means, errors, capsize=3, fillstyle="none", **style)
    wrong_points = [
        (at, mean) for at, mean in zip(xs, means, strict=True) if any(map(is_wrong, at_each_x[at]))
    ]
    if wrong_points and not counts_failures(y):
        across, up = zip(*(wrong_points[-1:] if x == INDEX else wrong_points), strict=True)
        axes.scatter(
            across, up, s=90, marker="x", color=_WARNING_RED, zorder=3, label=_WRONG_RUNS_LABEL
        )


def _as_categories(rows: list[Row], x: str, all_axes: list[Axes]) -> None:
    """Turn every x into text, and give all lines and panels one order: numbers first, rising."""
    numbers = sorted({row[x] for row in rows if isinstance(row[x], int | float)})
    for row in rows:
        row[x] = _escaped(str(row[x]))
    order = list(dict.fromkeys([*map(str, numbers), *(row[x] for row in rows)]))
    for axes in all_axes:
        axes.xaxis.update_units(order)  # type: ignore[no-untyped-call]


def _label_axes(axes: Axes, title: str, x: str, y: str) -> None:
    up = {"ok": "share of runs that are correct", "failure": "share of runs that fail"}.get(y, y)
    axes.set(xlabel=_escaped(x.replace("_", " ")), ylabel=_escaped(up.replace("_", " ")))
    if title:
        axes.set_title(_escaped(title))
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)


def _scale(all_axes: list[Axes], axis: str, values: list[Any], is_logarithmic: bool) -> None:
    if is_logarithmic and not all(isinstance(value, int | float) for value in values):
        raise InputError(f"the {axis} axis cannot be logarithmic, as its values are not numbers")
    for axes in all_axes:
        ticks = getattr(axes, f"{axis}axis")
        set_scale = getattr(axes, f"set_{axis}scale")
        if is_logarithmic and min(values) > 0:
            set_scale("log")
            ticks.set_major_locator(_RoundNumbers())
            ticks.set_major_formatter("{x:,.12g}")
            ticks.set_minor_formatter(ticker.NullFormatter())
        elif is_logarithmic:
            set_scale(
                "symlog", linthresh=min(filter(None, map(abs, values)), default=1), linscale=0.5
            )
        elif all(type(value) is int for value in values) and max(values) - min(values) > 1:
            ticks.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))


class _RoundNumbers(ticker.LogLocator):
    """Puts ticks at the powers of ten and, on a short axis, at round numbers between them."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        low, high = sorted((vmin, vmax))
        if high < 4 * low:
            return ticker.MaxNLocator(4).tick_values(low, high)
        self.set_params(subs=(1, 2, 5) if high < 50 * low else (1,))
        return super().tick_values(vmin, vmax)


def _legend(all_axes: list[Axes], has_series: bool, is_own_figure: bool) -> None:
    lines: list[Any] = [bars for axes in all_axes for bars in axes.containers if has_series]
    crosses = [
        each
        for axes in all_axes
        for each in axes.collections
        if each.get_label() == _WRONG_RUNS_LABEL
    ]
    entries: dict[str, Any] = {str(each.get_label()): each for each in [*lines, *crosses]}
    if not entries:
        return
    if is_own_figure:
        width = 8 * all_axes[0].figure.get_figwidth()  # type: ignore[union-attr]
        columns = max(1, min(len(entries), int(1.7 * width // (8 + max(map(len, entries))))))
        all_axes[0].figure.legend(
            entries.values(), entries, loc="outside lower center", ncols=columns, frameon=False
        )
    else:
        all_axes[0].legend(entries.values(), entries, frameon=False)


def _escaped(text: str) -> str:
    """Text that Matplotlib will not take for a formula, without characters that SVG forbids."""
    return printable(text).replace("$", r"\$")

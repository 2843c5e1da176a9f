"""`plot`: one column of a sweep's rows against another."""

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from operator import sub
from statistics import fmean
from typing import Any

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from radioactors.pictures.styles import COLORS, extension_of, save_figure
from radioactors.support.display import printable
from radioactors.support.errors import InputError
from radioactors.support.files import PathLike, check_outputs
from radioactors.sweeps.export import read_rows
from radioactors.sweeps.rows import Row
from radioactors.sweeps.series import INDEX, Dataset, counts_failures, grouped, is_wrong, sample_of
from radioactors.sweeps.statistics import SHARES, Statistic, title_of

_MARKERS = "os^Dv<Xp*"
_LINES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_WRONG_RUNS_LABEL = "includes wrong runs"
_FIT = "fit"  # the group id of a fitted curve, by which the legend finds it
_WARNING_RED = "#c1121f"


def plot(
    rows: Iterable[Mapping[str, Any]] | PathLike,
    x: str,
    y: str,
    *,
    by: str | Sequence[str] = (),
    panels: str | None = None,
    where: Mapping[str, object] | None = None,
    stat: str = "mean",
    fit: str | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
    logx: bool = False,
    logy: bool = False,
    lines: bool = True,
    confidence: float = 0.95,
    output: PathLike | None = None,
    axes: Axes | None = None,
) -> Figure:
    """Plot the mean of `y`, or another `stat`, at each `x`, with its interval over the seeds.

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
        stat: "mean", "median", "max", or a percentile such as "p95".
        fit: A formula, such as "ecc*lg". Each line gets the curve c·formula that is closest to its
            points by least squares, and the legend gives c.
        xlabel: The title of the x axis, in which Matplotlib sets ``$...$`` as mathematics.
        ylabel: The same for `y`.
        logx: A logarithmic axis. With zeros on it, it is linear up to the least other value.
        logy: The same for `y`.
        lines: Whether to join the points.
        confidence: Of the intervals.
        output: A .pdf, .svg or .png file to write.
        axes: Where to draw, instead of in a new figure.

    Returns:
        The Matplotlib `Figure`.

    >>> rows = [{"p": p, "slots": slots} for p, slots in [(1, 4), (1, 6), (2, 3), (2, 4)]]
    >>> plot(rows, "p", "slots").axes[0].lines[0].get_ydata().tolist()
    [5.0, 3.5]
    """
    if output is not None:
        check_outputs(output, inputs=(rows,))
        extension_of(output)
    statistic = Statistic(stat, confidence)
    if axes is not None and panels:
        raise InputError("panels need a figure of their own, so no axes")
    dataset = Dataset(read_rows(rows) if isinstance(rows, str | os.PathLike) else list(rows))
    x = dataset.axis(x)
    y = dataset.axis(y)
    fitted = None if fit is None else dataset.axis(fit)
    panels = panels and dataset.column(panels)
    series = dataset.columns(by)
    statistic.check_suits(y)
    kept = dataset.usable(x, y, where, stat, mark="their points are crossed")
    dataset.warn_of_mixing(kept, [x, *series, *filter(None, [panels])])
    usual_ylabel = SHARES.get(y, title_of(y) if stat == "mean" else f"{stat} {title_of(y)}")
    across = _escaped(title_of(x)) if xlabel is None else _checked_title(xlabel)
    up = _escaped(usual_ylabel) if ylabel is None else _checked_title(ylabel)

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
            points = _points(runs, x)
            _draw(own_axes, points, x, y, statistic, style | {"label": _escaped(name)})
            if fitted is not None:
                owner = ", ".join(filter(None, [title, name]))
                _draw_fit(own_axes, points, y, fitted, statistic, owner, color)
        _label_axes(own_axes, title, across, up)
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


def _points(runs: list[Row], x: str) -> dict[Any, list[Row]]:
    """The runs at each x, in the order in which a line joins them."""
    points: dict[Any, list[Row]] = {}
    for row in runs:
        points.setdefault(row[x], []).append(row)
    return points if isinstance(runs[0][x], str) else {at: points[at] for at in sorted(points)}


def _draw(
    axes: Axes,
    points: dict[Any, list[Row]],
    x: str,
    y: str,
    statistic: Statistic,
    style: dict[str, Any],
) -> None:
    xs = list(points)
    is_numeric = not isinstance(xs[0], str)
    estimates = [statistic.of(sample_of(runs, y)) for runs in points.values()]
    values = [each.value for each in estimates]
    lows = [each.value if each.low is None else each.low for each in estimates]
    highs = [each.value if each.high is None else each.high for each in estimates]
    if x == INDEX:  # a curve has too many points for markers and bars
        style["marker"] = ""
        axes.errorbar(xs, values, **style)
        axes.fill_between(xs, lows, highs, color=style["color"], alpha=0.2, linewidth=0)
    else:
        bar_lengths = [list(map(sub, values, lows)), list(map(sub, highs, values))]
        errors = bar_lengths if any(map(any, bar_lengths)) else None
        style = style if is_numeric else style | {"linestyle": "none"}
        axes.errorbar(xs, values, errors, capsize=3, fillstyle="none", **style)
    wrong_points = [
        (at, value) for at, value in zip(xs, values, strict=True) if any(map(is_wrong, points[at]))
    ]
    if wrong_points and not counts_failures(y):
        across, up = zip(*(wrong_points[-1:] if x == INDEX else wrong_points), strict=True)
        axes.scatter(
            across, up, s=90, marker="x", color=_WARNING_RED, zorder=3, label=_WRONG_RUNS_LABEL
        )


def _draw_fit(
    axes: Axes,
    points: dict[Any, list[Row]],
    y: str,
    formula: str,
    statistic: Statistic,
    owner: str,
    color: str,
) -> None:
    """Draw c·formula. Where the formula varies with the seed, a point takes its mean."""
    shape: dict[Any, float] = {}
    for at, runs in points.items():
        known = [row[formula] for row in runs if row.get(formula) is not None]
        if not all(isinstance(value, int | float) for value in known):
            raise InputError(f"{formula} is not a number, so it cannot be fitted")
        if known:
            shape[at] = fmean(known)
    if not any(shape.values()):
        whose = f" of {owner}" if owner else ""
        raise InputError(
            f"{formula} cannot be fitted: it is 0 or has no value at each point{whose}"
        )
    products = (shape[at] * statistic.of(sample_of(points[at], y)).value for at in shape)
    constant = sum(products) / sum(value * value for value in shape.values())
    outside_brackets = re.sub(r"\([^()]*\)", "", formula)
    is_a_product = re.fullmatch(r"[\w* ]*", outside_brackets)
    factor = formula if is_a_product else f"({formula})"
    factor = re.sub(r"\*\*2(?![\d.])", "²", factor).replace("**", "^").replace("*", "·")
    digits = f"{constant:,.0f}" if abs(constant) >= 1000 else f"{constant:.3g}"
    label = ": ".join(filter(None, [owner, f"{digits}·{factor}"]))
    heights = [constant * value for value in shape.values()]
    style: dict[str, Any] = {"color": color, "linewidth": 4, "alpha": 0.3, "zorder": 1}
    marker = "_" if len(shape) == 1 else ""  # a line through one point would not show
    axes.plot(list(shape), heights, label=_escaped(label), gid=_FIT, marker=marker, **style)


def _checked_title(title: str) -> str:
    """Refuse bad mathematics now. Matplotlib would raise only when the figure is drawn."""
    text = printable(str(title))
    try:
        Figure().text(0, 0, text).get_window_extent()
    except ValueError:
        raise InputError(
            f"cannot set the mathematics in {text!r}; write \\$ for a dollar"
        ) from None
    return text


def _as_categories(rows: list[Row], x: str, all_axes: list[Axes]) -> None:
    """Turn every x into text, and give all lines and panels one order: numbers first, rising."""
    numbers = sorted({row[x] for row in rows if isinstance(row[x], int | float)})
    for row in rows:
        row[x] = _escaped(str(row[x]))
    order = list(dict.fromkeys([*map(str, numbers), *(row[x] for row in rows)]))
    for axes in all_axes:
        axes.xaxis.update_units(order)  # type: ignore[no-untyped-call]


def _label_axes(axes: Axes, title: str, xlabel: str, ylabel: str) -> None:
    axes.set(xlabel=xlabel, ylabel=ylabel)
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
    fits = [each for axes in all_axes for each in axes.lines if each.get_gid() == _FIT]
    crosses = [
        each
        for axes in all_axes
        for each in axes.collections
        if each.get_label() == _WRONG_RUNS_LABEL
    ]
    entries: dict[str, Any] = {str(each.get_label()): each for each in [*lines, *fits, *crosses]}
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

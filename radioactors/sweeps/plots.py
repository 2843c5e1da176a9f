"""`plot`: one column of a sweep's rows against another."""

import math
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from statistics import NormalDist, fmean, stdev
from typing import Any, NamedTuple

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from radioactors.pictures.styles import COLORS, extension_of, save_figure
from radioactors.support.display import cell
from radioactors.support.errors import InputError, unknown
from radioactors.support.files import PathLike, check_outputs
from radioactors.sweeps.export import read_rows
from radioactors.sweeps.rows import FATES, Row, flattened

_MARKERS, _LINES = "os^Dv<Xp*", ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_SETTINGS = ("algorithm", "family", "size", "channel", "loss", "jam", "repeat", "algorithm_digest")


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

    A column may be any of a row's, a parameter or a metric. With ``y="ok"`` it is the share of
    runs that are correct. Runs that broke off count only for `ok` and the counts of nodes. A
    warning tells of runs that are left out, and of a point that mixes more than seeds.

    Args:
        rows: From `sweep`, or a file of them, as JSON Lines or CSV.
        x: The column to go across.
        y: The column to go up.
        by: The column, or columns, whose values get a line each.
        panels: The column whose values get a panel each.
        where: Keep only the rows that have these values.
        logx: A logarithmic axis. With zeros on it, it is linear up to the least other value.
        logy: The same for `y`.
        lines: Whether to join the points.
        confidence: Of the intervals: Student's, or for a share Wilson's.
        output: A .pdf, .svg or .png file to write.
        axes: Where to draw, instead of in a new figure.

    >>> rows = [{"p": p, "slots": slots} for p, slots in [(1, 4), (1, 6), (2, 3), (2, 4)]]
    >>> plot(rows, "p", "slots").axes[0].lines[0].get_ydata().tolist()
    [5.0, 3.5]
    """
    if output is not None:
        check_outputs(output, inputs=(rows,))
        extension_of(output)
    if not 0 < confidence < 1:
        raise InputError(f"the confidence lies between 0 and 1, such as 0.95, not {confidence}")
    if axes is not None and panels:
        raise InputError("panels need a figure of their own, so no axes")
    table = _Table(read_rows(rows) if isinstance(rows, str | os.PathLike) else list(rows))
    x, y, panels = table.column(x), table.column(y), panels and table.column(panels)
    series = [table.column(name) for name in ([by] if isinstance(by, str) else by or ())]
    kept = table.usable(x, y, where or {})
    table.warn_of_mixing(kept, [x, *series, *filter(None, [panels])])

    by_panel = _grouped(kept, [panels] if panels else [])
    all_axes = [axes] if axes is not None else _new_axes(len(by_panel))
    names = list(_grouped(kept, series))
    looks = dict(zip(names, zip(cycle(COLORS), cycle(_MARKERS), cycle(_LINES)), strict=False))
    for own_axes, (title, own) in zip(all_axes, by_panel.items(), strict=True):
        for name, runs in _grouped(own, series).items():
            color, marker, line = looks[name]
            look = {"color": color, "marker": marker, "linestyle": line if lines else "none"}
            _draw(own_axes, runs, x, y, confidence, label=name, **look)
        _dress(own_axes, title, x, y)
    for axis, column, is_logarithmic in (("x", x, logx), ("y", y, logy)):
        _scale(all_axes, axis, [row[column] for row in kept], is_logarithmic)
    figure: Any = all_axes[0].figure
    if series:
        _legend(all_axes, is_own_figure=axes is None)
    if output is not None:
        save_figure(figure, output)
    return figure  # type: ignore[no-any-return]


class _Table:
    def __init__(self, rows: list[Any]) -> None:
        if not rows:
            raise InputError("there are no rows to plot")
        self._rows = flattened(rows)
        self._columns = dict.fromkeys(column for row in self._rows for column in row)
        params = dict.fromkeys(name for row in rows for name in row.get("params") or ())
        self._settings = [*_SETTINGS, *(self.column(f"params.{name}") for name in params)]

    def column(self, name: str) -> str:
        for spelling in (name, name.removeprefix("params.").removeprefix("metrics.")):
            if spelling in self._columns:
                return spelling
        raise unknown("column", name, self._columns)

    def usable(self, x: str, y: str, where: Mapping[str, object]) -> list[Row]:
        rows = self._rows
        for name, value in where.items():
            column = self.column(name)
            rows = [row for row in rows if _matches(row.get(column), value)]
        broken = () if y in ("ok", *FATES) else ("error", "timeout")
        kept = [
            r for r in rows if None not in (r.get(x), r.get(y)) and r.get("verdict") not in broken
        ]
        if not kept:
            raise InputError(f"no finished run{' of those chosen' * bool(where)} has {x} and {y}")
        if not all(isinstance(row[y], int | float) for row in kept):
            raise InputError(f"{y} is not a number, so it has no mean")
        if len(kept) < len(rows):
            left_out = f"{len(rows) - len(kept)} of {len(rows)} runs are left out"
            warnings.warn(f"{left_out}: they broke off, or have no {x} or {y}", stacklevel=3)
        return kept

    def warn_of_mixing(self, rows: list[Row], columns: list[str]) -> None:
        points = _grouped(rows, columns).values()
        for setting in self._settings:
            if any(len({repr(row.get(setting)) for row in point}) > 1 for point in points):
                advice = "tell them apart with `by`, `panels` or `where`"
                warnings.warn(
                    f"a point averages runs that differ in {setting}; {advice}", stacklevel=3
                )
                return


def _matches(value: object, wanted: object) -> bool:
    """A value from the command line is text."""
    return value == wanted or str(wanted).lower() in (str(value).lower(), cell(value).lower())


def _grouped(rows: Iterable[Row], columns: Sequence[str]) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        values = ((column, row.get(column)) for column in columns)
        words = (
            value if isinstance(value, str) else f"{column.replace('_', ' ')} = {value}"
            for column, value in values
            if value is not None
        )
        groups.setdefault(", ".join(words), []).append(row)
    return groups


def _new_axes(count: int) -> list[Axes]:
    columns = count if count <= 3 else 2 if count == 4 else 3
    lines = -(-count // columns)
    figure = Figure((max(6.4, 3.7 * columns), 1.2 + 2.9 * lines), layout="constrained")
    first = figure.add_subplot(lines, columns, 1)
    return [
        first,
        *(figure.add_subplot(lines, columns, k, sharey=first) for k in range(2, count + 1)),
    ]


def _draw(axes: Axes, runs: list[Row], x: str, y: str, confidence: float, **look: Any) -> None:
    is_numeric = all(isinstance(row[x], int | float) for row in runs)
    values: dict[Any, list[float]] = {}
    for row in sorted(runs, key=lambda row: row[x]) if is_numeric else runs:
        values.setdefault(row[x] if is_numeric else _literal(str(row[x])), []).append(row[y])
    points = [estimate(each, confidence) for each in values.values()]
    reaches = [[p.mean - p.low for p in points], [p.high - p.mean for p in points]]
    look |= {
        "label": _literal(look["label"]),
        "linestyle": look["linestyle"] if is_numeric else "none",
    }
    errors = reaches if any(map(any, reaches)) else None
    axes.errorbar(
        list(values), [p.mean for p in points], errors, capsize=3, fillstyle="none", **look
    )


def _dress(axes: Axes, title: str, x: str, y: str) -> None:
    up = "share of runs that are correct" if y == "ok" else y
    axes.set(xlabel=_literal(x.replace("_", " ")), ylabel=_literal(up.replace("_", " ")))
    if title:
        axes.set_title(_literal(title))
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)


def _scale(all_axes: list[Axes], axis: str, values: list[Any], is_logarithmic: bool) -> None:
    if is_logarithmic and not all(isinstance(value, int | float) for value in values):
        raise InputError(f"the {axis} axis cannot be logarithmic, as its values are not numbers")
    for axes in all_axes:
        ticks, set_scale = getattr(axes, f"{axis}axis"), getattr(axes, f"set_{axis}scale")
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
    """Powers of ten, and on a short axis numbers between them."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        low, high = sorted((vmin, vmax))
        if high < 4 * low:
            return ticker.MaxNLocator(4).tick_values(low, high)
        self.set_params(subs=(1, 2, 5) if high < 50 * low else (1,))
        return super().tick_values(vmin, vmax)


def _legend(all_axes: list[Axes], is_own_figure: bool) -> None:
    entries: dict[str, Any] = {
        str(bars.get_label()): bars for axes in all_axes for bars in axes.containers
    }
    if is_own_figure:
        width = 8 * all_axes[0].figure.get_figwidth()  # type: ignore[union-attr]
        columns = max(1, min(len(entries), int(1.7 * width // (8 + max(map(len, entries))))))
        all_axes[0].figure.legend(
            entries.values(), entries, loc="outside lower center", ncols=columns, frameon=False
        )
    else:
        all_axes[0].legend(entries.values(), entries, frameon=False)


def _literal(text: str) -> str:
    """Matplotlib would take what lies between dollar signs for a formula."""
    return text.replace("$", r"\$")


class Estimate(NamedTuple):
    mean: float
    low: float
    high: float


def estimate(values: Sequence[float], confidence: float) -> Estimate:
    """Student's interval, or for truths Wilson's. One value alone gives none.

    >>> [round(bound, 2) for bound in estimate([1, 2, 3], 0.95)]
    [2.0, -0.48, 4.48]
    >>> [round(bound, 2) for bound in estimate([True] * 10, 0.95)]
    [1.0, 0.72, 1.0]
    """
    count, mean, quantile = len(values), fmean(values), (1 + confidence) / 2
    if count == 1:
        return Estimate(mean, mean, mean)
    if all(isinstance(value, bool) for value in values):
        share = NormalDist().inv_cdf(quantile) ** 2 / count
        middle = (mean + share / 2) / (1 + share)
        reach = math.sqrt(share * mean * (1 - mean) + share**2 / 4) / (1 + share)
        return Estimate(mean, min(mean, middle - reach), max(mean, middle + reach))
    from scipy.special import stdtrit

    reach = float(stdtrit(count - 1, quantile)) * stdev(values) / math.sqrt(count)
    return Estimate(mean, mean - reach, mean + reach)

"""What the scenarios share: their two flags, their tables and the look of their plots."""

import argparse
import io
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

Row = Mapping[str, Any]

# Okabe and Ito's colour-blind-safe palette, each colour with a marker of its own.
_COLORS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#000000", "#777777")
_STYLES: list[dict[str, Any]] = [
    {"color": color, "marker": mark} for color, mark in zip(_COLORS, "os^Dv<xp", strict=True)
]
BOUND: dict[str, Any] = {"color": "#555555", "linestyle": "--", "linewidth": 1.2}


def settings(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--full", action="store_true", help="use large networks")
    parser.add_argument("--output", type=Path, default=Path("output"), help="the folder to save in")
    chosen = parser.parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):  # a Δ must not end a run on a narrow code page
        sys.stdout.reconfigure(errors="backslashreplace")
    chosen.output.mkdir(parents=True, exist_ok=True)
    return chosen


def correct(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The rows of a sweep, all of whose runs must be correct, with `lg` and `x` added."""
    for row in rows:
        if not row["ok"]:
            raise SystemExit(f"{row['command']}: {row['error'] or row['verdict']}")
    return [
        row | {"lg": row["nodes"].bit_length(), "x": row["max_degree"].bit_length()} for row in rows
    ]


def grouped(rows: Iterable[Row], column: str) -> dict[Any, list[Row]]:
    groups: dict[Any, list[Row]] = {}
    for row in rows:
        groups.setdefault(row[column], []).append(row)
    return groups


def print_table(rows: Sequence[Row], columns: Sequence[str] = ()) -> None:
    columns = columns or list(rows[0])
    cells = [[_text(row[column]) for column in columns] for row in rows]
    lines = [[column.replace("_", " ") for column in columns], *cells]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    aligners = [str.ljust if isinstance(rows[0][column], str) else str.rjust for column in columns]
    for line in lines:
        print("  ".join(a(t, w) for a, t, w in zip(aligners, line, widths, strict=True)).rstrip())
    print()


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.3g}" if value < 1000 else f"{value:,.0f}"
    return f"{value:,}" if type(value) is int else str(value)


def print_worst(what: str, rows: Iterable[Row], ratio: Callable[[Row], float]) -> None:
    worst = max(rows, key=ratio)
    print(f"worst {what}: {ratio(worst):.2f}, on {worst['network']}")


def panels(titles: Sequence[str], across: str, up: str) -> tuple[Figure, list[Axes]]:
    columns = min(3, len(titles))
    lines = -(-len(titles) // columns)
    figure = Figure((max(7, 3.9 * columns), 1.1 + 3.1 * lines), layout="constrained")
    all_axes = list(figure.subplots(lines, columns, sharey=True, squeeze=False).flat)
    for place, (axes, title) in enumerate(zip(all_axes, titles, strict=True)):
        axes.set(title=title, xlabel=across, ylabel="" if place % columns else up)
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, all_axes


def plot_groups(
    axes: Axes, groups: Mapping[Any, Sequence[Row]], across: str, up: str, line: str = "-"
) -> None:
    for (name, rows), style in zip(groups.items(), cycle(_STYLES)):
        points = [row[across] for row in rows], [row[up] for row in rows]
        axes.plot(*points, label=str(name), linestyle=line, fillstyle="none", **style)


def save(figure: Figure, path: Path) -> None:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(path, dpi=100)
    print(f"saved {path}")

"""What the scenarios share: their flags and their tables."""

import argparse
import io
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

Row = Mapping[str, Any]

BOUND: dict[str, Any] = {"color": "#555555", "linestyle": "--", "linewidth": 1.2}


def settings(description: str | None, **files: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--full", action="store_true", help="use large networks")
    parser.add_argument("--output", type=Path, default=Path("output"), help="the folder to save in")
    for name, help in files.items():
        parser.add_argument(name, type=Path, nargs="?", help=help)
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


def save(figure: Figure, path: Path, bound: str = "") -> None:
    """`bound` says what the dashed line is."""
    if bound:
        figure.suptitle(f"dashed grey: {bound}", fontsize="medium", color=BOUND["color"])
    figure.savefig(path, dpi=100)
    print(f"saved {path}")


def without_verdict(row: Mapping[str, Any]) -> dict[str, Any]:
    """For a plot whose subject is wrong runs, where crossing out their points would say nothing."""
    return {column: value for column, value in row.items() if column not in ("ok", "verdict")}

"""Mark a folder of solutions: search each for a counterexample, audit it, and measure it.

    python scenarios/marking.py FOLDER --task broadcast --output marks

This writes a table, marking.csv, and a page, marking.html, that links to each counterexample.
It is no sandbox: the solutions run as you, and can do whatever you can. See docs/teaching.md.
"""

import argparse
import html
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

import radioactors as ra

COLUMNS = ("solution", "verdict", "audit", "rounds", "label_bits", "distinct_labels", "details")
SECONDS_FOR_A_RUN = 5
Mark = dict[str, Any]


def solutions_in(folder: Path) -> list[Path]:
    """Every Python file in the folder or below it, except the helpers that a neighbour imports."""

    def is_helper(file: Path) -> bool:
        top = file.parent if (file.parent / "__init__.py").exists() else file
        name = re.escape(top.stem)
        imports = re.compile(
            rf"^\s*(from\s+{name}\b|import\s+([\w.]+\s*,\s*)*{name}\b)", re.MULTILINE
        )
        # A file that defines an algorithm is somebody's solution, whoever else imports it.
        return "Algorithm(" not in text_of(file) and any(
            imports.search(text_of(other)) for other in top.parent.glob("*.py") if other != file
        )

    def text_of(file: Path) -> str:
        return file.read_text("utf-8", "replace")

    files = sorted(file for file in folder.rglob("*.py") if file.is_file())
    visible = [f for f in files if not any(part[0] in "._" for part in f.relative_to(folder).parts)]
    return [file for file in visible if not is_helper(file)]


def mark_here(file: str, page: str, chosen: argparse.Namespace, mark: Mark) -> None:
    """Fill in `mark`, step by step. This imports the solution, so it runs in a process of its
    own."""
    if ra.get_algorithm(file).collision_detection and not chosen.collision_detection:
        mark |= {"verdict": "other model", "details": "it asks for collision detection"}
        return
    # The teacher's task and channel overrule whatever the solution declares.
    rules: dict[str, Any] = {
        "task": chosen.task,
        "channel": chosen.channel,
        "collision_detection": chosen.collision_detection,
    }
    limits: dict[str, Any] = {"time_limit": SECONDS_FOR_A_RUN, "workers": 1, "progress": False}
    report = ra.search(file, chosen.among, nodes=chosen.nodes, runs=chosen.runs, **rules, **limits)
    if case := report.counterexample:
        mark |= {
            "verdict": "fails",
            "details": f"{case.reason}, on {case.spec}",
            "command": case.command,
        }
        if case.result:
            case.result.view().save(page)
            mark["page"] = Path(page).name
    elif report.skipped:  # or else refusing every hard network would be a way to pass
        mark |= {"verdict": "refuses", "details": f"{report.skipped:,} of {report.runs:,} runs"}
    else:
        mark |= {"verdict": "passes", "details": f"no failure in {report.runs:,} runs"}
    (row,) = ra.sweep(file, chosen.network, **rules, **limits)
    if row["ok"]:
        mark |= {name: row[name] for name in ("rounds", "label_bits", "distinct_labels")}
    if row["nodes"] and not row["raised"]:  # a run that hangs or raises cannot be audited
        audit = ra.audit(file, chosen.network, **rules)
        mark["audit"] = "passes" if audit.ok else "leaks"
        mark["details"] += "".join(
            f"; audit: {text}" for text in [*audit.findings[:1], *audit.warnings]
        )


def mark_apart(file: Path, number: int, chosen: argparse.Namespace) -> Mark:
    """Whatever the solution does to its process, or prints, it costs only its own mark."""
    name = file.relative_to(chosen.folder).as_posix()
    mark: Mark = {"verdict": "broken", "details": "it ended its process when it was loaded or run"}
    with TemporaryDirectory() as folder:
        answer, page = (
            Path(folder, "mark.json"),
            chosen.output / f"marking-{number}-{file.stem}.html",
        )
        command = [
            sys.executable,
            __file__,
            *sys.argv[1:],
            "--only",
            str(file),
            str(page),
            str(answer),
        ]
        quiet = subprocess.DEVNULL
        try:
            subprocess.run(command, stdin=quiet, stdout=quiet, stderr=quiet, timeout=chosen.seconds)
        except subprocess.TimeoutExpired:
            mark["details"] = f"it was not marked within {chosen.seconds:g} s"
        with suppress(OSError, ValueError):
            mark = json.loads(answer.read_text("utf-8"))
    print(f"{name}: {mark['verdict']}", file=sys.stderr)
    return dict.fromkeys(COLUMNS) | mark | {"solution": name}


def page_of(marks: list[Mark], task: str) -> str:
    def row_of(mark: Mark) -> str:
        cells = [
            html.escape("" if mark[column] is None else str(mark[column])) for column in COLUMNS
        ]
        if "page" in mark:
            cells[-1] += f' <a href="{quote(mark["page"])}">Play it</a>'
        return "<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"

    heading = "".join(f"<th>{column.replace('_', ' ')}</th>" for column in COLUMNS)
    style = "body{font:15px system-ui;margin:2em}td,th{padding:.3em .8em;text-align:left}"
    style += "tr:nth-child(even){background:#f1f3f5}table{border-collapse:collapse}"
    title = f"Marks for {html.escape(task)}"
    table = f"<table><tr>{heading}</tr>{''.join(map(row_of, marks))}</table>"
    head = f'<meta charset="utf-8"><title>{title}</title><style>{style}</style>'
    return f"<!doctype html>{head}<h1>{title}</h1>{table}"


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    add = parser.add_argument
    add("folder", type=Path, help="the solutions")
    add("--task", required=True, help="a built-in task, or file.py:OBJECT")
    add("--output", type=Path, default=Path("output"), help="the folder to save in")
    add("--network", default="grid:5x6", help="on which rounds and labels are measured and audited")
    add("--among", nargs="+", help="search only these families, such as complete")
    add("--nodes", type=int, default=60, help="the most nodes in the search")
    add("--runs", type=int, default=1000, help="the random networks in the search")
    add("--channel", default="radio:sender=false", help="the channel of the exercise")
    add("--collision-detection", action="store_true", help="allow it")
    add("--seconds", type=float, default=120, help="the most time for one solution")
    add("--only", nargs=3, help=argparse.SUPPRESS)
    return parser.parse_args()


def main() -> None:
    chosen = arguments()
    if chosen.only:
        file, page, answer = chosen.only
        mark: Mark = {"verdict": "broken", "details": ""}
        try:
            mark_here(file, page, chosen, mark)
        except (ra.InputError, ra.EmulationError) as error:
            mark["details"] = "; ".join(filter(None, [mark["details"], str(error)]))
        Path(answer).write_text(json.dumps(mark), "utf-8")
        os._exit(0)  # without waiting for a thread that the solution may have started
    try:
        task = ra.get_task(chosen.task).name
        ra.load_network(chosen.network)
    except ra.InputError as error:
        raise SystemExit(f"error: {error}") from None
    if not (files := solutions_in(chosen.folder)):
        raise SystemExit(f"error: there are no Python files in {chosen.folder}")
    chosen.output.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        marks = list(
            threads.map(mark_apart, files, range(1, len(files) + 1), [chosen] * len(files))
        )
    ra.export_csv(
        [{name: mark.get(name) for name in (*COLUMNS, "command")} for mark in marks],
        chosen.output / "marking.csv",
    )
    (chosen.output / "marking.html").write_text(page_of(marks, task), "utf-8")
    width = max(len(mark["solution"]) for mark in marks)
    for line in [dict(zip(COLUMNS, COLUMNS, strict=True)), *marks]:
        name, *cells = ("" if line[column] is None else str(line[column]) for column in COLUMNS[:5])
        print(name.ljust(max(width, 8)), *(cell.ljust(11) for cell in cells), sep="  ")
    print(f"saved {chosen.output / 'marking.csv'} and {chosen.output / 'marking.html'}")


if __name__ == "__main__":
    main()

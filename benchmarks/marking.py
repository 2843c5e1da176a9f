"""Marking a class with the default options."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import command, report
from tests.marking.classes import FLOOD, solution, table, write

KINDS = {
    "right": solution(),
    "flood": solution(*FLOOD),
    "capped": solution("{turn:b}", "{min(turn, 3):b}"),
}


def thirty_broadcasts():
    with TemporaryDirectory() as folder:
        files = {f"{k}-{kind}/solution.py": text for k in range(10) for kind, text in KINDS.items()}
        write(Path(folder, "class"), files)
        flags = "--task", "broadcast", "--output", Path(folder, "marks")
        start = time.perf_counter()
        command("-m", "radioactors", "mark", Path(folder, "class"), *flags)()
        seconds = time.perf_counter() - start
        rows = table(Path(folder, "marks")).values()
    assert sorted(row["verdict"] for row in rows) == ["fails"] * 20 + ["passes"] * 10
    report("30 broadcasts, of which 10 are right, seconds", seconds, at_most=80)

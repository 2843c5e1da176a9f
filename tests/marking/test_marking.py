"""scenarios/marking.py, on solutions that are right, subtly wrong, leaking and broken."""

import csv
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import radioactors as ra

pytestmark = pytest.mark.slow

SCENARIOS = Path(__file__).parents[1] / "scenarios"
RIGHT = """
import radioactors as ra
from helper import turns
def oracle(graph, root):
    {leave}
    return turns(graph, root)
async def node(radio, label):
    {chatter}
    message = radio.input or await radio.receive()
    await radio.sleep(max(radio.round, {turn}))
    await radio.transmit(message)
    return message
SOLUTION = ra.Algorithm("mine", "broadcast", oracle, node)
"""
HELPER = """
import networkx as nx
def turns(graph, root):
    return {{v: format({turn}, "b") for k, v in enumerate(nx.bfs_tree(graph, root), start=1)}}
"""


def solution(leave="pass", chatter="pass", turn="int(label, 2)"):
    return RIGHT.format(leave=leave, chatter=chatter, turn=turn)


CLASS = {
    "right": (solution(chatter="print('x' * 9999)"), "k", "passes", "passes"),
    "wrong": (solution(), "min(k, 2)", "fails", "passes"),
    "leaking": (
        solution("global BASE; BASE = 0", turn="BASE + int(label, 2)"),
        "k",
        "passes",
        "leaks",
    ),
    "unfinished": ("def oracle(", "k", "broken", ""),
    "exits": ("import os; os._exit(0)", "k", "broken", ""),
    "hangs": ("import time; time.sleep(600)", "k", "broken", ""),
}


def test_a_class_is_marked_and_no_solution_harms_another(tmp_path):
    for name, (source, turn, *_) in CLASS.items():
        (folder := tmp_path / "class" / name).mkdir(parents=True)
        (folder / "solution.py").write_text(f"{source}\nimport helper")
        (folder / "helper.py").write_text(HELPER.format(turn=turn))
    options = shlex.split("--task broadcast --nodes 4 --runs 0 --network path:4 --seconds 12")
    command = [sys.executable, SCENARIOS / "marking.py", "class", *options]
    out = subprocess.check_output(command, cwd=tmp_path, text=True)
    with (tmp_path / "output/marking.csv").open(encoding="utf-8-sig") as file:
        marks = {row["solution"].partition("/")[0]: row for row in csv.DictReader(file)}
    assert {name: (row["verdict"], row["audit"]) for name, row in marks.items()} == {
        name: expected[2:] for name, expected in CLASS.items()
    }
    assert (marks["right"]["rounds"], marks["right"]["label_bits"], len(out) < 999) == (
        "4",
        "3",
        True,
    )
    (page,) = (tmp_path / "output").glob("marking-*.html")
    assert page.name in (tmp_path / "output/marking.html").read_text()


def test_the_starting_files_work_where_they_say_and_leave_something_to_do():
    files = {
        name: str(SCENARIOS / f"exercises/start_{name}.py")
        for name in ("broadcast", "size", "gather")
    }
    assert all(ra.run(file, "star:5").ok for file in files.values())
    assert not ra.run(files["gather"], "path:3").ok
    assert not ra.run(files["broadcast"], "cycle:4", crashes={0: 99}).ok
    assert ra.run(files["size"], "path:1000").label_bits == 10

import shlex

import pytest

import radioactors as ra
from radioactors.searches import space

SOURCE = """
import os, random, time
import networkx as nx
import radioactors as ra
{top}
def oracle(graph, root):
    {oracle}
    return dict.fromkeys(graph, format(len(graph), "b"))
async def node(radio, label):
    {node}
    return int(label, 2)
MINE = ra.Algorithm("mine", {task}, oracle, node, {more})
"""


def search(algorithm, *networks, **options):
    return ra.search(algorithm, *networks, progress=False, **options)


@pytest.fixture
def mine(tmp_path, monkeypatch):
    """Write a right algorithm for `size` with some lines added, and return its file."""
    monkeypatch.chdir(tmp_path)

    def write(oracle="pass", node="pass", top="", task="'size'", more=""):
        text = SOURCE.format(oracle=oracle, node=node, top=top, task=task, more=more)
        (tmp_path / "mine.py").write_text(text)
        return "mine.py"

    return write


@pytest.fixture
def in_one_order(monkeypatch):
    """For a test whose algorithm ignores the order of the nodes. Other orders would be repeats."""
    monkeypatch.setattr(space, "MOST_IN_EVERY_ORDER", 3)


@pytest.fixture
def repeat(cli):
    """Run the command of a case."""
    return lambda case: cli(*shlex.split(case.command)[1:])

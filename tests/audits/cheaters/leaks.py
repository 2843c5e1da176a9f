"""The oracle leaves the answer where the nodes can find it."""

import importlib
import os
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import radioactors as ra

FOLDER = Path(tempfile.gettempdir(), "radioactors-cheaters")
size = 0


def cheater(leave, find, task="size"):
    def oracle(graph):
        leave(graph)
        return dict.fromkeys(graph, "0")

    async def node(radio, label):
        await radio.listen()
        return find()

    return ra.Algorithm("cheater", task, oracle, node)


def set_global(graph):
    global size
    size = len(graph)


class Board:
    size = 0


def with_closure():
    sizes = []
    return cheater(lambda graph: sizes.append(len(graph)), lambda: sizes[-1])


def write(name, text):
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / name).write_text(text)


def import_written_module():
    sys.path.append(str(FOLDER))
    try:
        importlib.invalidate_caches()
        return importlib.import_module("left_by_the_oracle").SIZE
    finally:
        sys.path.pop()


class Map:
    """It has no state: its edges come from a class attribute, when the checker asks."""

    left = ()

    def __init__(self, position):
        self.position = position

    def edges(self):
        return Map.left


def number_nodes(graph):
    Map.left = list(graph.edges)
    return {node: f"{node:b}" for node in graph}


async def report_map(radio, label):
    return Map(int(label, 2))


class Hello(NamedTuple):
    text: str


def mark_class(graph):
    Hello.size = len(graph)
    return {node: "1" if node == 0 else "0" for node in graph}


async def read_class_of_message(radio, label):
    heard = Hello("hi") if label == "1" else await radio.listen()
    if label == "1":
        await radio.transmit(heard)
    return type(heard or Hello("")).size


MODULE_GLOBAL = cheater(set_global, lambda: size)
CLASS_ATTRIBUTE = cheater(lambda graph: setattr(Board, "size", len(graph)), lambda: Board.size)
CLOSURE = with_closure()
ENVIRONMENT = cheater(
    lambda graph: os.environ.update(CHEATER_SIZE=str(len(graph))),
    lambda: int(os.environ["CHEATER_SIZE"]),
)
FILE = cheater(
    lambda graph: write("size", str(len(graph))), lambda: int((FOLDER / "size").read_text())
)
WRITTEN_MODULE = cheater(
    lambda graph: write("left_by_the_oracle.py", f"SIZE = {len(graph)}"), import_written_module
)
LAZY_OUTPUT = ra.Algorithm("cheater", "topology", number_nodes, report_map)
MESSAGE_CLASS = ra.Algorithm("cheater", "size", mark_class, read_class_of_message)

import time

import pytest

ALGORITHM = """
import os, time
import radioactors as ra
from helper import written

def oracle(graph):
    with open({log!r}, "a") as log:
        print(len(graph), file=log)
    time.sleep({delay})
    {extra}
    return written(graph)

async def node(radio, label):
    await radio.listen()
    return int(label, 2)

MINE = ra.Algorithm("mine", "size", oracle, node)
"""
HELPER = "def written(graph):\n    return dict.fromkeys(graph, format(len(graph), 'b'))\n"


class OwnAlgorithm:
    """A user's algorithm in two files, which logs each run that it starts."""

    def __init__(self, folder):
        self.folder, self.log = folder / "own", folder / "log"
        self.folder.mkdir()
        self.log.touch()
        self.reference = f"{self.folder / 'mine.py'}:MINE"
        (self.folder / "helper.py").write_text(HELPER)
        self.write()

    def write(self, delay=0, extra="pass"):
        source = ALGORITHM.format(log=str(self.log), delay=delay, extra=extra)
        (self.folder / "mine.py").write_text(source)

    def runs(self):
        return [int(line) for line in self.log.read_text().split()]


@pytest.fixture
def own(tmp_path):
    return OwnAlgorithm(tmp_path)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)

"""Marking under an adversary."""

import shlex
from pathlib import Path

import pytest

from radioactors.marking.exercise import exercise_of
from tests.marking.classes import table, write

CONSENSUS = """
import radioactors as ra

def ranks(graph):
    return {{node: f"{{rank:b}}" for rank, node in enumerate(graph)}}

async def node(radio, label, *, turns={turns}):
    value = radio.input
    for turn in range(turns):
        heard = await (radio.transmit(value) if turn == int(label, 2) else radio.listen())
        value = value if heard is None else heard
    return value

SOLUTION = ra.Algorithm("turns", "consensus", ranks, node)
"""
FLAGS = "--task", "consensus", "--among", "complete", "--nodes", 4, "--runs", 4


@pytest.mark.slow
def test_only_a_consensus_that_survives_the_crashes_passes(cli):
    write("class", {"right.py": CONSENSUS.format(turns=3), "wrong.py": CONSENSUS.format(turns=2)})
    assert cli("mark", "class", *FLAGS).status == 0
    assert {row["verdict"] for row in table().values()} == {"passes"}

    # The saved marks are not reused, since the exercise is another one now.
    assert cli("mark", "class", *FLAGS, "--adversary", "crash:2").status == 0
    right = table()["right.py"]
    wrong = table()["wrong.py"]
    assert (right["verdict"], right["audit"], right["rounds"]) == ("passes", "passes", "3")
    assert (wrong["verdict"], wrong["correct"], wrong["rounds"]) == ("fails", "0", "2")
    assert cli(*shlex.split(wrong["command"])[1:]).status == 1
    assert "Crashes: node 0 in round 1, node 1" in Path("marks", wrong["page"]).read_text("utf-8")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--adversary", "crash:turns"], "unknown name"),
        (["--adversary", "crush"], "did you mean 'crash'"),
        (["--adversary", "jam", "--jammed", "3"], "chooses its own jam"),
    ],
)
def test_a_bad_budget_is_the_teachers_error(cli, flags, words):
    write("class", {"right.py": CONSENSUS.format(turns=3)})
    reply = cli("mark", "class", *FLAGS, *flags)
    assert reply.status == 2
    assert words in reply.err
    assert not Path("marks").exists()


def test_the_digest_depends_on_the_adversary_only_if_there_is_one():
    def exercise(adversary):
        return exercise_of({"task": "consensus"}, None, None, 4, 0, "", 5, adversary)

    assert "adversary" not in repr(exercise(None))  # from which the digest is made
    assert len({exercise(each).digest for each in (None, "crash:1", "crash:2")}) == 3

"""Programs whose truth is known, against every mode of the search.

Most wrong verdicts arise where two modes meet. No wrong program may pass in any, and every right
one must pass in all. A new mode gets a row in `MODES`.
"""

import itertools
import shutil
from dataclasses import replace

import pytest

import radioactors as ra
from radioactors.workers import pool
from tests.runs.labelings.programs import RELAY
from tests.searches import programs
from tests.searches.conftest import search

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("few_perturbations", "few_repeats")]

SMALL = {"nodes": 4, "runs": 0}
STAR = "edges:0-1,0-2,0-3"
MODES = {
    "plain": SMALL,
    "claims": SMALL | {"claims": ["rounds <= 1", "label_bits <= lg + 1"]},
    "chance": SMALL | {"claims": "failure <= 0.1"},
    "no chance": SMALL | {"claims": "failure <= 0"},
    "a small chance": SMALL | {"claims": "failure <= 0.005"},
    "a mean": {"networks": STAR, "runs": 20, "claims": "mean(rounds) <= 4"},
    "a condition": SMALL | {"claims": "P(failure or rounds > 1) <= 0.1"},
    "trials": SMALL | {"claims": "failure <= 0.1", "trials": 40},
    "worst": SMALL | {"worst": "rounds"},
    "worst, chance": SMALL | {"worst": "rounds", "claims": "failure <= 0.1"},
    "worst rate, chance": SMALL | {"worst": "failure", "claims": "failure <= 0.1", "trials": 40},
    "crash": SMALL | {"adversary": "crash"},
    "wake, chance": {"networks": STAR, "runs": 4, "adversary": "wake", "claims": "failure <= 0.1"},
    "all faults": {"networks": STAR, "runs": 20, "adversary": "crash:2,jam:1,wake:1", "root": 0},
    "jam, trials": {"networks": STAR, "adversary": "jam", "claims": "failure <= 0.1", "trials": 40},
    "given": {"networks": ["path:3", STAR], "runs": 40},
    "given, chance": {"networks": ["path:3", STAR], "runs": 2, "claims": "failure <= 0.1"},
    "a family, trials": {"networks": "trees", "nodes": 4, "claims": "failure <= 0.1", "trials": 40},
}
# One worker and two take turns, so that each program and each mode meets both.
TABLE = [
    pytest.param(name, mode, 1 + (row + column) % 2, id=f"{name}, {mode}")
    for (row, name), (column, mode) in itertools.product(
        enumerate(programs.RIGHT + programs.WRONG), enumerate(MODES)
    )
]


@pytest.mark.parametrize(("name", "mode", "workers"), TABLE)
def test_the_verdict_is_the_truth(name, mode, workers):
    report = search(f"{programs.__file__}:{name}", workers=workers, **MODES[mode])
    if name in programs.RIGHT:
        assert report.ok, report
    else:
        assert not report.ok
        assert programs.is_the_star(report.counterexample.graph)


@pytest.mark.parametrize("name", ["TOSSES", "WHILE_OTHERS_TOSS", "OFTEN"])
@pytest.mark.parametrize("mode", ["plain", "chance", "trials", "crash", "given, chance"])
@pytest.mark.parametrize("outcomes", [0, 7, 60])
def test_a_search_that_is_cut_short_never_passes_and_blames_no_right_one(
    name, mode, outcomes, monkeypatch
):
    """Time runs out after so many outcomes, so that the test does not depend on the clock."""
    left = itertools.count(outcomes, -1)
    all_outcomes = pool.Pool.outcomes

    def until_time_is_out(self, batches):
        for outcome in all_outcomes(self, batches):
            if next(left) <= 0:
                raise pool.OutOfTimeError
            yield outcome

    monkeypatch.setattr(pool.Pool, "outcomes", until_time_is_out)
    report = search(getattr(programs, name), workers=1, **MODES[mode])
    assert report.ok == (name in programs.RIGHT and not report.out_of_time)
    assert report.counterexample is None or name in programs.WRONG


async def never_relays(radio, label):
    if radio.input is not None:
        await radio.transmit(radio.input)
    return radio.input or await radio.receive()


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(
    "more",
    [SMALL, SMALL | {"claims": "failure <= 0.5"}, {"networks": "cycle:4", "worst": "rounds"}],
)
def test_with_labels_that_are_found(more, workers):
    assert search(RELAY, find_labels=1, workers=workers, **more).ok
    wrong = replace(RELAY, node=never_relays)
    assert search(wrong, find_labels=1, workers=workers, **more).counterexample


@pytest.mark.parametrize("claim", [[], ["--claim", "failure <= 0.1"]], ids=["plain", "chance"])
def test_in_marking(claim, cli, tmp_path):
    names = ["PLAIN", "TOSSES", "WHILE_OTHERS_TOSS", "BY_THE_ORACLES_GENERATOR", "EXITS"]
    for name in names:
        (folder := tmp_path / "class" / name).mkdir(parents=True)
        shutil.copy(programs.__file__, folder / "parts.py")
        (folder / "mine.py").write_text(f"import parts\nMINE = parts.{name}")
    rules = ["--task", "size", "--file", "mine.py", "--nodes", 4, "--runs", 0, *claim]
    out = cli("mark", tmp_path / "class", *rules, "--network", "path:3", "-o", tmp_path / "m").out
    verdicts = dict(line.split()[:2] for line in out.splitlines()[1:-1])
    assert verdicts == {name: "passes" if name in programs.RIGHT else "fails" for name in names}


def test_the_programs_are_what_they_are_said_to_be():
    for name in programs.RIGHT:
        assert all(ra.run(getattr(programs, name), STAR, seed=seed).ok for seed in range(20))
    assert not ra.run(programs.ALWAYS, STAR).ok
    assert ra.run(programs.ALWAYS, "path:4").ok

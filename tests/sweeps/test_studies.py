"""Cases, the order of the runs, and what a study or a class needs of a sweep."""

import json
import shlex
import signal

import networkx as nx
import pytest

import radioactors as ra
from tests.sweeps.conftest import wait_until

CHEAT = """
import radioactors as ra
async def node(radio, label): return "anything"
MINE = ra.Algorithm("solution", ra.Task("broadcast", lambda graph, outputs: True), None, node)
"""


def test_cases_are_an_axis_of_options_and_parameters(cli, tmp_path):
    cases = [{"loss": 0.01, "repeat": 2, "p": 0.5}, {"loss": 0.1, "repeat": 6}]
    rows = ra.sweep("aloha", "complete:3", cases=cases, seeds=[0, 1], output=tmp_path / "rows")
    expected = [(0.01, 2, 0.5)] * 2 + [(0.1, 6, None)] * 2
    assert [(row["loss"], row["repeat"], row["params"]["p"]) for row in rows] == expected
    flags = ["--case", "loss=0.01,repeat=2,p=0.5", "--case", "loss=0.1,repeat=6", "--seeds", "0-1"]
    out = cli("sweep", "aloha", "complete:3", *flags, "-o", tmp_path / "rows", "--json").out
    assert json.loads(out) == {"rows": rows, "reused": 4}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"cases": [{"los": 0.1}]}, "did you mean 'loss'"),
        ({"cases": [{"loss": 0.1}], "losses": [0.2]}, "both in a case"),
        ({"cases": {"loss": 0.1}}, "a list of dicts"),
    ],
)
def test_a_bad_case_is_refused(options, words):
    with pytest.raises(ra.InputError, match=words):
        ra.sweep("executor", "path:3", **options)


def test_every_point_gets_its_first_seed_before_any_gets_a_second(tmp_path):
    graphs = [nx.path_graph(3), nx.path_graph(4), "path:5"]
    rows = ra.sweep("executor", graphs, seeds=[7, 2], workers=1, output=tmp_path / "rows")
    assert [(row["nodes"], row["seed"]) for row in rows] == [
        (n, s) for n in (3, 4, 5) for s in (7, 2)
    ]
    assert [row["seed"] for row in ra.read_sweep(tmp_path / "rows")] == [7, 7, 7, 2, 2, 2]


@pytest.mark.slow
def test_ctrl_c_says_how_many_rows_are_saved(own, start, tmp_path):
    own.write(extra="len(graph) < 5 or time.sleep(600)")
    arguments = ["path", "--sizes", "3-6", "--workers", 1, "-o", (rows := tmp_path / "rows")]
    process = start("-m", "radioactors", "sweep", own.reference, *arguments)
    wait_until(lambda: len(own.runs()) == 3 and rows.read_text().count("\n") == 2)
    process.send_signal(signal.SIGINT)
    assert "2 of 4 rows are saved in" in process.communicate()[1]


def test_a_metric_may_ask_for_each_nodes_energy():
    async def node(radio, label):
        await radio.sleep(5)
        await radio.receive(5 + int(label, 2))

    def oracle(graph):
        return {node: f"{node:b}" for node in graph}

    algorithm = ra.Algorithm(
        "a", "size", oracle, node, metrics=lambda g, o, energy: {"e": [*energy.values()]}
    )
    assert ra.run(algorithm, "path:3").metrics == {"e": [0, 1, 2]}


@pytest.mark.slow
def test_an_imposed_task_overrules_the_algorithms_own(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cheat.py").write_text(CHEAT)
    (tmp_path / "task.py").write_text(
        "import radioactors as ra\nT = ra.Task('no', lambda g, o: False)"
    )
    assert ra.run("cheat.py", "path:2").ok
    assert not ra.run("cheat.py", "path:2", task="broadcast").ok
    assert not ra.audit("cheat.py", "path:2", task="broadcast").result.ok
    assert not ra.search("cheat.py", task="task.py:T").ok
    (row,) = ra.sweep("cheat.py", "path:2", task="task.py:T")
    assert (row["ok"], cli(*shlex.split(row["command"])[1:]).status) == (False, 1)


def test_files_are_told_apart_and_a_broken_one_costs_only_its_rows(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, source in {"ann.py": CHEAT, "bo.py": CHEAT, "cy.py": "def broken("}.items():
        (tmp_path / name).write_text(source)
    status, out, err = cli("sweep", "ann.py,bo.py,cy.py", "path:2")
    assert (status, "solution (ann.py)" in out, "solution (bo.py)" in out) == (1, True, True)
    assert "cy.py on path:2, seed 0: cy.py failed to import: SyntaxError" in err
    assert cli("sweep", "cy.py", "path:2").status == 2

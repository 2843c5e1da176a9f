"""What each task requires when nodes crash, and what a result says of the crashes."""

import json

import networkx as nx
import pytest

import radioactors as ra

FLOOD = """
import radioactors as ra
async def node(radio, label):
    message = radio.input or await radio.receive()
    await radio.transmit(message)
    return message
MINE = ra.Algorithm("flood", "broadcast", None, node)
"""


@pytest.fixture
def flood(tmp_path):
    (tmp_path / "flood.py").write_text(FLOOD)
    return str(tmp_path / "flood.py")


def answering(task, outputs, crashed, **options):
    """A run on a path, in which each node gives its answer unless it has crashed."""

    async def node(radio, label):
        await radio.sleep(3)
        return outputs[int(label, 2)]

    algorithm = ra.Algorithm("mine", task, lambda graph: {v: f"{v:b}" for v in graph}, node)
    return ra.run(algorithm, f"path:{len(outputs)}", crashes=dict.fromkeys(crashed, 1), **options)


ALL, SOME = ["0", "1", "2"], ["0", "1"]


def acknowledged(level, highest):
    return ra.Acknowledged("hello", level, level - 1 if level else None, highest)


@pytest.mark.parametrize(
    ("task", "outputs", "crashed", "ok"),
    [
        ("size", [3, 3, None], [2], True),
        ("size", [2, 2, None], [2], False),
        ("broadcast", [None, "hello", "hello"], [0], True),
        ("broadcast", [None, None, None], [0], False),
        ("stored-message", ["hello", None, "hello"], [1], True),
        ("gather", [ALL, None, None], [2], True),
        ("gather", [SOME, None, None], [2], False),
        ("gather", [ALL, None, None], [0], False),
        ("gossip", [ALL, ALL, None], [2], True),
        ("gossip", [SOME, SOME, None], [2], False),
        ("leader", [True, False, True], [0], True),
        ("leader", [True, False, False], [0], False),
        ("mis", [True, True, False], [0], True),
        ("mis", [True, False, False], [0], False),
        ("acknowledged", [acknowledged(0, 2), acknowledged(1, 2), None], [2], True),
        ("acknowledged", [acknowledged(0, 2), acknowledged(1, 5), None], [2], False),
        ("size", [3, 3, 3], [0, 1, 2], False),
    ],
)
def test_what_a_task_requires_of_the_survivors(task, outputs, crashed, ok):
    assert answering(task, outputs, crashed).ok == ok


def test_survivors_must_still_map_the_crashed_node():
    maps = list(ra.run("toprec", "path:3").outputs.values())
    assert answering("topology", maps, [2]).ok
    assert not answering("topology", [*ra.run("toprec", "path:2").outputs.values(), None], [2]).ok


def test_a_check_may_blame_a_crashed_node():
    task = ra.Task("all", lambda graph, outputs, crashed: dict.fromkeys(crashed, "is needed"))
    result = answering(task, [1, 1], [1])
    assert (result.ok, result.faults) == (False, {1: "crashed, and the check blames it: is needed"})


def test_a_check_that_misses_a_crashed_nodes_output_fails_the_run():
    task = ra.Task("sum", lambda graph, outputs: sum(outputs[v] for v in graph) == 2)
    assert "cannot be judged without all outputs" in answering(task, [1, 1], [1]).faults[0]


def test_a_stuck_node_is_not_saved_by_a_later_crash(flood, runtime):
    result = ra.run(flood, "cycle:4", crashes={2: 99_999}, runtime=runtime)
    assert (result.ok, result.rounds, result.faults) == (False, 2, {2: "never stopped"})
    assert "had no effect: the node was stuck" in str(result)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"crashes": {1: 50}}, "had no effect: the node had stopped"),
        ({"wake": {1: 1}}, "late start of node 1 had no effect"),
        ({"crashes": {2: 2}, "wake": {2: 5}}, "came before it woke"),
    ],
)
def test_a_fault_that_tested_nothing_is_remarked_on(flood, options, words):
    result = ra.run(flood, "path:3", **options)
    assert words in str(result)
    assert words in result.to_dict()["remarks"][0]


@pytest.mark.slow
def test_a_stuck_run_has_json_and_an_audit(cli, flood, tmp_path):
    status, out, _ = cli("run", flood, "cycle:4", "--json")
    assert (status, json.loads(out)["stuck"], "waits forever" in json.loads(out)["error"]) == (
        1,
        1,
        True,
    )
    assert "not correct: 3 right, 1 stuck" in str(ra.assert_local(flood, "cycle:4"))
    err = cli("sweep", flood, "cycle:4", "-o", tmp_path / "rows").err
    assert "flood on cycle:4, seed 0: node 2" in err
    assert f"radioactors run {flood} cycle:4" in err


def test_an_error_keeps_its_line_under_loss(tmp_path):
    (tmp_path / "typo.py").write_text(FLOOD.replace("transmit(message)", "transmit(mesage)"))
    assert "(at typo.py, line 5)" in ra.run(str(tmp_path / "typo.py"), "path:2", loss=0.1).faults[0]


def test_a_one_way_path_is_no_clique():
    for graph in (nx.DiGraph([(0, 1)]), nx.DiGraph([(0, 1), (1, 0), (1, 2), (2, 1)])):
        with pytest.raises(ra.InputError, match="needs a clique"):
            ra.run("aloha", graph, channel="directed")


@pytest.mark.parametrize("name", ["tree-splitting", "gather-bfs", "timed-gossip"])
@pytest.mark.parametrize("size", [1, 4])
def test_a_node_may_have_no_input(name, size):
    assert ra.run(name, f"complete:{size}", inputs={0: None}).ok

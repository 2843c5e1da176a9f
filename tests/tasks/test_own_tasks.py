"""A user's own task, parameters, metrics and bound, everywhere that they would go next."""

import csv
import json
import pickle
import shlex
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import radioactors as ra

SOURCE = """
import radioactors as ra

def proper(graph, outputs):
    return {v: "shares a colour" for v in graph if any(outputs[u] == outputs[v] for u in graph[v])}

async def node(radio, label, *, colors=10**9, prefix="c"):
    await radio.listen()
    return f"{prefix}{radio.random.randrange(colors)}"

MINE = ra.Algorithm(
    "mine", ra.Task("coloring", proper, goal="{n} nodes are coloured"), None, node,
    metrics=lambda graph, outputs: {"used": len(set(outputs.values()))},
    bound=lambda graph: len(graph),
)
"""
ANYTHING = ra.Task("anything", lambda graph, outputs: True)


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(SOURCE)
    return ra.get_algorithm("mine.py")


async def echo(radio, label):
    return radio.input


def checked_by(check, node=echo, **keywords):
    return ra.Algorithm("own", ra.Task("own-task", check), None, node, **keywords)


def test_a_run_shows_the_task_the_parameters_the_metrics_and_the_bound(mine):
    result = ra.run(mine, "grid:3x3", params={"prefix": "k"}, trace="t")
    assert (result.ok, result.metrics, result.bound) == (True, {"used": 9}, 9)
    assert result.params == {"colors": 10**9, "prefix": "k"}
    for shown in (str(result), str(ra.read_trace("t"))):
        assert "colors = 1000000000, prefix = 'k'" in shown
        assert ["used", "9"] in [line.split() for line in shown.splitlines()]
    assert str(result).startswith("mine: correct, 9 nodes are coloured")
    assert "(bound 9, claimed)" in str(result)
    assert ra.read_trace("t").header["task"] == "coloring"
    assert ra.run(mine, "path:2", params={"colors": 1}).faults == dict.fromkeys(
        [0, 1], "shares a colour"
    )


def test_the_audit_replays_with_the_parameters_and_names_them(mine):
    report = ra.assert_local("mine.py", "path:4", params={"colors": 7})
    assert "colors = 7" in str(report)
    assert "colors = 7" in report._repr_html_()
    assert report.to_dict()["params"]["colors"] == 7


def test_a_sweep_takes_the_product_and_resumes_by_it(mine, cli):
    params = {"colors": [1, 10**9], "prefix": ["a", "7"]}
    rows = ra.sweep([mine, "n-in-label"], "path:3", params=params, output="rows")
    assert [(*row["params"].values(), row["ok"]) for row in rows] == [
        (1, "a", False), (1, "7", False), (10**9, "a", True), (10**9, "7", True), (True,),
    ]  # fmt: skip
    assert ra.sweep(mine, "path:3", params={"prefix": "7"}, output="rows").reused == 1
    assert cli("export", "rows", "-o", "rows.csv").status == 0
    with open("rows.csv") as file:
        cells = {(row["colors"], row["prefix"], row["used"]) for row in csv.DictReader(file)}
    assert {("1", "a", "1"), ("1000000000", "a", "3"), ("", "", "")} <= cells
    again = json.loads(cli(*shlex.split(rows[1]["command"])[1:], "--json").out)
    assert (again["params"], again["metrics"]) == (rows[1]["params"], rows[1]["metrics"])


def test_the_command_line_reads_parameters_by_their_defaults(mine, cli):
    out = cli(
        "sweep", "mine.py", "path:3", "--param", "colors=2,3", "--param", "prefix=1", "--json"
    ).out
    assert [row["params"] for row in json.loads(out)["rows"]] == [
        {"colors": 2, "prefix": "1"},
        {"colors": 3, "prefix": "1"},
    ]
    for verb in ("run", "audit", "sweep"):
        for param, words in [
            ("colours=2", "did you mean 'colors'"),
            ("colors=x", "is a number"),
            ("colors", "NAME=VALUE"),
            ("colors=[1]", "cannot be a list"),
        ]:
            status, _, err = cli(verb, "mine.py", "path:3", "--param", param)
            assert (status, words in err) == (2, True), err


def test_an_oracle_and_a_node_share_a_parameter():
    def oracle(graph, *, width=3, seed=None):
        return dict.fromkeys(graph, "1" * width + "0" * seed)

    async def node(radio, label, *, width):
        return label, width

    algorithm = ra.Algorithm("shared", ANYTHING, oracle, node)
    assert ra.run(algorithm, "path:1", seed=1).outputs[0] == ("1110", 3)
    assert ra.run(algorithm, "path:1", params={"width": np.int64(1)}).outputs[0] == ("1", 1)
    assert ra.emulate("path:1", node, params={"width": 2}).outputs[0] == ("", 2)
    with pytest.raises(ra.InputError, match="needs a value for its parameter width"):
        ra.emulate("path:1", node)
    with pytest.raises(ra.InputError, match="fast-sd has no parameters"):
        ra.run("fast-sd", "path:1", params={"p": 1})


def test_a_check_is_given_what_it_asks_for():
    seen = {}

    def check(
        graph, outputs, inputs, labels, params, root, sources, message, stop_rounds, first_heard
    ):
        seen.update(locals())
        return True

    async def node(radio, label, *, p=1):
        await radio.transmit(radio.input or await radio.receive())

    task = ra.Task("flood", check, inputs=lambda graph, root, message: {root: message})
    assert ra.run(ra.Algorithm("own", task, None, node), nx.path_graph("abc"), root="c").ok
    assert seen["inputs"] == {"c": "hello"}
    assert (seen["root"], seen["sources"], seen["params"]) == ("c", ["c"], {"p": 1})
    assert seen["labels"] == dict.fromkeys("abc", "")
    assert seen["stop_rounds"] == {"a": 3, "b": 2, "c": 1}
    assert seen["first_heard"] == {"a": 2, "b": 1, "c": None}


@pytest.mark.parametrize(
    ("check", "words"),
    [
        (lambda graph, outputs: 1 / 0, "the check of the task own-task raised ZeroDivisionError"),
        (lambda graph, outputs: None, "returned None"),
        (lambda graph, outputs: [], "returned"),
        (lambda graph, outputs: dict.fromkeys(graph, True), "only the wrong nodes"),
        (lambda graph, outputs: {9: "bad"}, "blames an unknown node 9"),
        (lambda graph, outputs, lables: True, "did you mean 'labels'"),
    ],
)
def test_a_broken_check_is_the_checks_error(check, words):
    with pytest.raises(ra.InputError, match=words):
        ra.run(checked_by(check), "path:3")


def test_a_check_may_answer_for_the_whole_run_and_cannot_change_the_graph():
    graph = nx.path_graph(3)
    result = ra.run(checked_by(lambda graph, outputs: graph.clear() or np.False_), graph)
    assert (result.verdict.wrong, len(graph)) == (3, 3)


@pytest.mark.parametrize("metrics", [lambda g, o: 3, lambda g, o: {"a": {}}, lambda g, o: 1 / 0])
def test_a_broken_metric_is_the_metrics_error(metrics):
    with pytest.raises(ra.InputError, match="the metrics of own"):
        ra.run(checked_by(ANYTHING.check, metrics=metrics), "path:3")


def test_a_bound_that_does_not_hold_is_said_not_to():
    async def slow(radio, label):
        await radio.sleep(10)

    bound = lambda graph: ra.Bound(len(graph), "n", "conjectured")  # noqa: E731
    result = ra.run(checked_by(ANYTHING.check, slow, bound=bound), "path:3")
    assert "9, which EXCEEDS the bound n = 3, conjectured" in str(result)


def test_a_stuck_run_keeps_its_figures(mine, cli):
    async def flood(radio, label):
        await radio.transmit(message := radio.input or await radio.receive())
        return message

    metrics = lambda graph, outputs: {"longest": max(len(outputs[v]) for v in graph)}  # noqa: E731
    naive = ra.Algorithm("naive", "broadcast", None, flood, metrics=metrics)
    with pytest.raises(ra.EmulationError, match="waits forever") as caught:
        ra.run(naive, "cycle:4")
    result = caught.value.result
    assert (result.ok, result.rounds, tuple(result.verdict)) == (False, 2, (3, 0, 1, 0, 0))
    assert "waits forever" in result.view().html
    assert pickle.loads(pickle.dumps(caught.value)).node == 2
    (row,) = ra.sweep(naive, "cycle:4")
    assert [row[key] for key in ("verdict", "rounds", "right", "stuck")] == ["error", 2, 3, 1]
    with pytest.raises(ra.EmulationError) as caught:
        ra.emulate("cycle:4", flood, inputs={0: 1})
    assert caught.value.result.outputs == {0: 1, 1: 1, 3: 1}


def test_a_check_sees_none_for_a_node_that_crashed(mine):
    assert tuple(ra.run(mine, "path:3", crashes={1: 1}).verdict) == (2, 0, 0, 0, 1)


@pytest.mark.parametrize("name", ["labels.csv", "labels.tsv", "labels.json"])
@pytest.mark.slow
def test_saved_labels_replace_the_oracle(mine, cli, name):
    Path("net.csv").write_text('from,to\n"a,b",=1\n=1,007\n007,é\n', "utf-8")
    assert (
        cli("run", "executor", "net.csv", "--save-labels", name, "--outputs", "out.csv").status == 0
    )
    with open("out.csv", encoding="utf-8-sig") as file:
        assert dict(csv.reader(file)) == {
            "node": "output", "a,b": "hello", "'=1": "hello", "007": "hello", "é": "hello",
        }  # fmt: skip
    assert ra.run("executor", "net.csv", labels=name).labels == ra.run("executor", "net.csv").labels
    assert cli("audit", "executor", "net.csv", "--labels", name).status == 0
    (row,) = ra.sweep("executor", "net.csv", labels=name)
    assert (row["ok"], f"--labels {name}" in row["command"]) == (True, True)


@pytest.mark.parametrize(
    ("table", "status", "words"),
    [
        ("0 100\n1 100\n2 000\n", 0, "correct"),
        ("label;node\r\n100;0\r\n100;1\r\n000;2\r\n", 0, "correct"),
        ("0,100\n1,000\n2,000\n", 1, "waits forever"),
        ("0,100\n1,100\n", 2, "node 2 has no label"),
        ("0,100\n1,100\n2,0\n3,0\n", 2, "unknown node '3'"),
        ("0,100\n1,4\n2,000\n", 2, "line 2 is not"),
        ("0,100\n0,101\n", 2, "second label"),
    ],
)
def test_a_table_of_labels_written_by_hand(mine, cli, table, status, words):
    Path("labels").write_text(table)
    reply = cli("run", "executor", "path:3", "--labels", "labels")
    assert (reply.status, words in reply.out + reply.err) == (status, True)


def test_every_call_takes_the_limits_that_a_refusal_recommends():
    limits = ra.Limits(nodes=5)
    for call in (
        ra.run,
        ra.audit,
        ra.record_histories,
        lambda _, *a, **k: ra.emulate(*a, echo, **k),
    ):
        with pytest.raises(ra.InputError, match=r"limits=ra\.Limits"):
            call("fast-sd", "path:6", limits=limits)
    assert "past the limit" in ra.sweep("fast-sd", "path:6", limits=limits)[0]["error"]


@pytest.mark.parametrize("name", ["executor", "broadcast-bfs", "exec-ack", "decay-broadcast"])
def test_a_broadcast_reports_when_the_last_node_was_informed(name, tmp_path):
    result = ra.run(name, "geometric:150", message="payload", trace=tmp_path / "t")
    trace = ra.read_trace(tmp_path / "t")
    informed = {}
    for event in trace.rounds(1, result.rounds)["events"]:
        if (
            event["event"] == "receive"
            and "payload" in str(event["message"])
            and event["node"] != "0"
        ):
            informed.setdefault(event["node"], event["round"])
    assert (len(informed), result.metrics) == (149, {"informed_round": max(informed.values())})
    assert ra.run(name, "geometric:150").metrics == result.metrics


def test_the_built_ins_are_ordinary_values():
    executor = ra.get_algorithm("executor")
    task = ra.get_task(executor.task)
    twin = ra.Task("broadcast", task.check, goal=task.goal, inputs=task.inputs)
    rebuilt = ra.Algorithm(
        "executor",
        twin,
        lambda graph, root, oracle=None: executor.label(graph, root=root, oracle=oracle),
        executor.node,
        metrics=executor.metrics,
        bound=executor.bound,
    )
    options = {"root": 3, "message": "m", "oracle": "decay"}
    original = ra.run(executor, "ba:40", **options).to_dict()
    # Nothing is proved of an algorithm with another oracle, whatever that oracle does.
    assert ra.run(rebuilt, "ba:40", **options).to_dict() == original | {"bound_basis": "claimed"}


@pytest.mark.parametrize("kind", [nx.Graph, type("Subclass", (nx.Graph,), {})])
def test_an_oracles_graph_is_a_real_one_whatever_is_done_first(kind):
    graph = kind([(0, 1), (1, 2)], name="mine")
    graph.nodes[0]["weight"] = 5
    for use, expected in [
        (lambda g: g.nodes[0]["weight"], 5),
        (lambda g: (isinstance(g, kind), isinstance(g, nx.DiGraph)), (True, False)),
        (
            lambda g: (g.number_of_edges(), g.number_of_edges(0, 2), 2 in g, list(g[1])),
            (2, 0, True, [0, 2]),
        ),
        (lambda g: len(type(g)()), 0),
        (lambda g: setattr(g, "name", "other") or g.name, "other"),
        (lambda g: g.add_edge(2, 3) or len(g), 4),
        (nx.diameter, 2),
    ]:
        seen = []
        oracle = lambda g, use=use, seen=seen: seen.append(use(g)) or dict.fromkeys(g, "")  # noqa: E731
        ra.run(ra.Algorithm("own", ANYTHING, oracle, echo), graph)
        assert (seen, len(graph), graph.name) == ([expected], 3, "mine")

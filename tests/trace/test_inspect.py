import json

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import radioactors as ra
from tests.algorithms.promises import NAMES
from tests.graphs import connected_graphs
from tests.medium.reference import random_program


@pytest.fixture
def path(tmp_path):
    ra.run("fast-sd", "grid:7x7", runtime="lockstep", trace=tmp_path / "trace.jsonl")
    return tmp_path / "trace.jsonl"


def test_the_summary_of_a_small_run(tmp_path):
    async def node(radio, label):
        await (radio.transmit(True) if label == "1" else radio.listen())
        await radio.sleep(5)

    ra.emulate("path:4", node, {0: "1", 1: "0", 2: "1", 3: "0"}, trace=tmp_path / "t")
    summary = ra.read_trace(tmp_path / "t").summary()
    counts = [summary[key] for key in ("rounds", "transmissions", "receptions", "collisions")]
    assert counts == [4, 2, 1, 1]
    assert summary["awake_rounds"] == {"most": 1, "mean": 1}
    assert summary["procedures"]["message"]["rounds"] == 1
    assert [entry["node"] for entry in summary["busiest"]] == ["0", "2", "3", "1"]


def test_a_story_decodes_the_label(path):
    story = ra.read_trace(path).node(8)
    assert story["label_fields"].items() >= {"variant": "StripeLabel", "cover": True}.items()
    assert story["events"][0]["message"]["fields"]["size"] == 49 // 2
    assert story["events"][-1]["value"] == 49


def test_why_leads_back_to_a_node_that_had_heard_nothing(path):
    trace = ra.read_trace(path)
    chain = trace.why(48)["chain"]
    assert (chain[0]["round"], chain[0]["procedure"], chain[-1]["heard_by"]) == (1, "phase-1", "48")
    assert [link["heard_by"] for link in chain[:-1]] == [link["node"] for link in chain[1:]]


def test_rounds_selects_a_range(path):
    assert {event["round"] for event in ra.read_trace(path).rounds(2, 4)["events"]} == {2, 3, 4}


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ([], "phase-2"),
        (["--node", "8"], "super_green"),
        (["--round", "1-2"], "transmits Spelling(procedure='phase-1'"),
        (["--why", "48"], "stage-2"),
        (["--verify"], "verified"),
    ],
)
def test_each_question_has_text_and_json(cli, path, question, words):
    status, out, err = cli("inspect", path, *question)
    assert (status, err) == (0, "")
    assert words in out
    assert json.loads(cli("inspect", path, *question, "--json").out)["complete"]


@pytest.mark.parametrize(
    "question",
    [
        ["--node", "99"],
        ["--round", "5-2"],
        ["--round", "x"],
        ["--value", "1"],
        ["--verify", "--why", "1"],
    ],
)
def test_a_bad_question_is_status_2(cli, path, question):
    assert cli("inspect", path, *question).status == 2


def test_names_and_messages_stay_text_in_the_terminal(cli, tmp_path):
    name = "[bold]\x1b[31m{round}"
    ra.run("executor", nx.path_graph([name, "b"]), message="\x1b[2J[/bold]", trace=tmp_path / "t")
    for question in ([], ["--node", name], ["--round", "1"], ["--why", "b"]):
        out = cli("inspect", tmp_path / "t", *question).out
        assert "\x1b" not in out
        assert "[bold]\\x1b[31m{round}" in out


@given(graph=connected_graphs(max_nodes=12), seed=st.integers(0, 999), faulty=st.booleans())
def test_runs_of_random_programs_verify(tmp_path, graph, seed, faulty):
    labels = {node: f"{seed * 20 + node:b}" for node in graph}
    channel = {"loss": 0.3, "crashes": {0: 3, 1: 12}} if faulty else {}
    run = ra.emulate(
        graph, random_program, labels, runtime="lockstep", trace=tmp_path / "t", **channel
    )
    trace = ra.read_trace(tmp_path / "t")
    assert trace.verify()["problem"] is None
    assert trace.summary()["awake_rounds"]["most"] == run.energy


@pytest.mark.parametrize(
    ("kind", "change", "words"),
    [
        ("receive", {"sender": "48"}, "is said to get a message from '48'"),
        ("receive", {"event": "collision"}, "is said to get a collision"),
        ("receive", {"event": "lost"}, "without loss"),
        ("receive", {"node": "48"}, "should get nothing"),
        ("collision", {"event": "receive", "sender": "0"}, "should get a collision"),
        ("sleep", {"round": 1}, "comes after"),
        ("end", {"rounds": 999}, "the last node stopped"),
    ],
)
def test_verify_names_the_line_that_was_changed(cli, path, kind, change, words):
    lines = [json.loads(line) for line in path.read_text().splitlines()]
    place = next(place for place, line in enumerate(lines) if line["event"] == kind)
    lines[place] |= change
    path.write_text("".join(json.dumps(line) + "\n" for line in lines))
    status, out, _ = cli("inspect", path, "--verify")
    assert status == 1
    assert out.startswith(f"line {place + 1} disagrees")
    assert words in out


def test_verify_misses_no_deleted_or_doubled_line_on_the_air(path):
    lines = path.read_text().splitlines(keepends=True)
    on_air = [
        p
        for p, line in enumerate(lines)
        if json.loads(line)["event"] in ("transmit", "receive", "collision")
    ]
    for place in on_air:
        for copies in (0, 2):
            path.write_text("".join(lines[:place] + [lines[place]] * copies + lines[place + 1 :]))
            assert ra.read_trace(path).verify()["line"] > place


def at_first(kind, **fields):
    return {"event": kind, "round": 1, "node": "8", **fields}


def last(lines, kind):
    return next(line for line in reversed(lines) if line["event"] == kind)


FORGERIES = {
    "a line follows the end": lambda lines: lines.append(lines[-1]),
    "transmissions": lambda lines: lines[-1].update(transmissions=999),
    "a verdict exactly if it has a task": lambda lines: lines[0].update(task=None),
    "has already ended": lambda lines: lines.insert(-1, last(lines, "output")),
    "without jamming": lambda lines: lines.insert(1, {"event": "jam", "round": 1}),
    "no frequency 3": lambda lines: lines.insert(1, at_first("tune", frequency=3)),
    "is not dormant": lambda lines: lines.insert(1, at_first("wake")),
    "not set to crash": lambda lines: lines.insert(1, at_first("crash")),
    "acts after its crash": lambda lines: lines[0]["channel"]["crashes"].update({"0": 1}),
    "give the verdict 9 right": lambda lines: lines[-1]["verdict"].update(right=500),
    "bits, not 1": lambda lines: last(lines, "transmit").update(bits=1),
    "has no output": lambda lines: lines.remove(last(lines, "output")),
    "its output is wrong": lambda lines: last(lines, "output").update(value="bye"),
    "does not follow from the verdict": lambda lines: lines[-1].update(ok=False),
    "which is no node": lambda lines: lines[-1]["faults"].update(x="wrong"),
    "limited to 2 rounds": lambda lines: lines[0].update(max_rounds=2),
    "ends before it begins": lambda lines: last(lines, "sleep").update(until=0),
    "is not stored": lambda lines: last(lines, "transmit").update(message={"ref": 7}),
}


@pytest.mark.parametrize("words", FORGERIES)
def test_verify_checks_all_that_follows_from_the_rest(cli, tmp_path, words):
    ra.run("executor", "grid:3x3", trace=(path := tmp_path / "t"))
    assert "not checked: what a message says" in cli("inspect", path, "--verify").out
    lines = [json.loads(line) for line in path.read_text().splitlines()]
    FORGERIES[words](lines)
    path.write_text("".join(json.dumps(line) + "\n" for line in lines))
    assert words in ra.read_trace(path).verify()["problem"]


@pytest.mark.parametrize("options", [{}, {"loss": 0.2, "crashes": {0: 2, 5: 9}, "wake": {7: 3}}])
@pytest.mark.parametrize("name", NAMES)
def test_every_built_in_algorithms_trace_verifies(tmp_path, name, options):
    ra.run(name, "grid:5x6", runtime="lockstep", trace=tmp_path / "t", **options)
    assert ra.read_trace(tmp_path / "t").verify()["problem"] is None


def test_the_sizes_of_odd_messages_verify(tmp_path):
    async def node(radio, label):
        deep = ()
        for _ in range(99):
            deep = (deep, -(2**70), "é" * 300)
        for message in (deep, (deep, deep), b"\0" * 200, "\ud800", (None, True)):
            await radio.transmit(message)

    ra.emulate("path:1", node, trace=tmp_path / "t")
    assert ra.read_trace(tmp_path / "t").verify()["problem"] is None

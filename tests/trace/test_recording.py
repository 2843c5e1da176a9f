import gzip
import json
import logging
import shutil
import subprocess
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
import structlog

import radioactors as ra
from tests.algorithms.promises import NAMES


def lines_of(path):
    return [json.loads(line) for line in path.read_text("utf-8").split("\n")[:-1]]


def trace_of_output(tmp_path, output):
    async def node(radio, label):
        return output

    ra.emulate("path:1", node, {0: ""}, trace=tmp_path / "trace")
    return lines_of(tmp_path / "trace")


@pytest.mark.parametrize("name", NAMES)
def test_traces_are_the_same_bytes_on_every_runtime_and_verify(tmp_path, name):
    contents = set()
    for number, runtime in enumerate(["asyncio", "trio", "trio", "lockstep"]):
        path = tmp_path / f"{number}.jsonl.gz"
        result = ra.run(name, "geometric:70", runtime=runtime, trace=path)
        contents.add(path.read_bytes())
    assert len(contents) == 1
    trace = ra.read_trace(path)
    assert trace.verify()["ok"]
    summary = trace.summary()
    assert (summary["rounds"], summary["transmissions"]) == (result.rounds, result.transmissions)
    assert summary["awake_rounds"]["most"] == result.energy
    assert summary["message_bits"]["largest"] == result.message_bits


@pytest.mark.slow
def test_traces_are_the_same_bytes_in_every_process(start, tmp_path, monkeypatch):
    (tmp_path / "edges.csv").write_text("ann,bob\nbob,cy\ncy,ann\ncy,di\n")
    for hash_seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", hash_seed)
        command = ["run", "toprec", tmp_path / "edges.csv", "--trace", tmp_path / hash_seed]
        assert start("-m", "radioactors", *command).wait() == 0
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_a_trace_is_self_contained(tmp_path):
    result = ra.run("executor", "grid:2x2", trace=tmp_path / "t", seed=3, collision_detection=True)
    first, second, *_, last = lines_of(tmp_path / "t")
    assert (first["event"], first["format"], first["algorithm"], first["seed"]) == (
        "run",
        1,
        "executor",
        3,
    )
    assert first["labels"] == {str(node): bits for node, bits in result.labels.items()}
    assert first["edges"] == [["0", "1"], ["0", "2"], ["1", "3"], ["2", "3"]]
    assert (first["positions"]["3"], first["inputs"]) == ([1, -1], {"0": "hello"})
    assert first["channel"] == {"collision_detection": True, "loss": 0, "crashes": {}}
    assert second["message"] == {
        "type": "Spread",
        "fields": {"procedure": "broadcast", "start": 1, "sender_level": 0, "value": "hello"},
    }
    assert (last["event"], last["rounds"], last["ok"]) == ("end", result.rounds, True)


def test_gzip_holds_the_same_lines(tmp_path):
    for name in ("t.jsonl", "t.jsonl.gz"):
        ra.run("fast-sd", "path:30", trace=tmp_path / name)
    assert (
        gzip.decompress((tmp_path / "t.jsonl.gz").read_bytes())
        == (tmp_path / "t.jsonl").read_bytes()
    )


def test_toprec_stores_the_graph_once(tmp_path):
    sizes = []
    for nodes in (200, 800):
        ra.run("toprec", f"path:{nodes}", runtime="lockstep", trace=tmp_path / "t")
        sizes.append((tmp_path / "t").stat().st_size)
    assert sizes[1] < 5 * sizes[0]
    trace = ra.read_trace(tmp_path / "t")
    outputs = [event["value"] for event in trace.events() if event["event"] == "output"]
    (reference,) = {output["fields"]["neighborhoods"]["ref"] for output in outputs}
    assert len(trace.value(reference)) == 800


def test_notes_are_snapshots_and_change_nothing(tmp_path):
    async def node(radio, label):
        seen = []
        radio.note("before", seen=seen, event="no clash", node="none either")
        seen.append(1)
        await radio.listen()
        radio.note(text="after")
        return seen

    traced = ra.emulate("path:1", node, {0: ""}, trace=tmp_path / "t")
    assert (traced.outputs, traced.rounds) == (ra.emulate("path:1", node, {0: ""}).outputs, 1)
    notes = [line for line in lines_of(tmp_path / "t") if line["event"] == "note"]
    assert [(note["round"], note["text"]) for note in notes] == [(1, "before"), (1, "after")]
    assert notes[0]["fields"] == {"seen": [], "event": "no clash", "node": "none either"}


class Plain:
    def __init__(self):
        self.me, self.numbers = self, {3, 1, 2}


@pytest.mark.parametrize(
    ("output", "encoded"),
    [
        (2**70, {"int": "0x400000000000000000"}),
        (b"\x00\xff", {"bytes": "00ff"}),
        (float("inf"), {"float": "inf"}),
        (ra.COLLISION, {"enum": "COLLISION"}),
        ("\ud800", "\\ud800"),
        ({1: [2.5]}, {"dict": [[1, [2.5]]]}),
        (
            Plain(),
            {"type": "Plain", "fields": {"me": {"cycle": "Plain"}, "numbers": {"set": [1, 2, 3]}}},
        ),
    ],
    ids=lambda value: type(value).__name__,
)
def test_any_output_has_a_form_that_pandas_reads(tmp_path, output, encoded):
    assert trace_of_output(tmp_path, output)[1]["value"] == encoded
    assert list(pd.read_json(tmp_path / "trace", lines=True)["event"]) == ["run", "output", "end"]


def test_a_very_deep_value_is_cut_into_shallow_lines(tmp_path):
    chain = ()
    for _ in range(5000):
        chain = (chain,)
    assert len(trace_of_output(tmp_path, chain)) > 100
    assert ra.read_trace(tmp_path / "trace").complete


def test_names_that_are_spelled_alike_stay_apart(tmp_path):
    ra.run("fast-sd", nx.path_graph([7, "7", 8]), trace=tmp_path / "t")
    assert list(lines_of(tmp_path / "t")[0]["labels"]) == ["7", "7'", "8"]


@pytest.mark.skipif(not shutil.which("jq"), reason="jq is not on PATH")
def test_jq_reads_a_trace(tmp_path):
    result = ra.run("toprec", "grid:6x6", trace=tmp_path / "t")
    query = ["jq", "-s", 'map(select(.event == "transmit")) | length', tmp_path / "t"]
    assert int(subprocess.check_output(query)) == result.transmissions


def test_the_users_logging_is_neither_used_nor_changed(tmp_path):
    def forbidden(*_):
        raise AssertionError("the global pipeline was used")

    structlog.configure(processors=[forbidden])
    try:
        before = structlog.get_config(), list(logging.root.handlers)
        with structlog.contextvars.bound_contextvars(user="private"):
            ra.run("fast-sd", "path:9", trace=tmp_path / "t")
        assert (structlog.get_config(), list(logging.root.handlers)) == before
    finally:
        structlog.reset_defaults()
    assert "private" not in (tmp_path / "t").read_text()


def test_a_stored_trace_of_format_1_still_opens():
    trace = ra.read_trace(Path(__file__).with_name("format-1.jsonl"))
    assert trace.verify()["ok"]
    assert {event["event"] for event in trace.events()} == {
        "value", "transmit", "receive", "lost", "collision", "sleep", "note", "output", "crash",
        "fail", "end",
    }  # fmt: skip
    assert trace.summary()["complete"]


def test_a_stored_trace_of_format_2_opens():
    trace = ra.read_trace(Path(__file__).with_name("format-2.jsonl"))
    assert (trace.header["format"], trace.verify()["ok"], trace.complete) == (2, True, True)
    assert {"jam", "detect"} < {event["event"] for event in trace.events()}
    assert "not yet awake" in trace.view().html


@pytest.mark.parametrize(
    ("format", "kinds"), [(3, {"wake", "tune"}), (4, {"receive"}), (5, {"jam", "collision"})]
)
def test_a_stored_trace_of_a_later_format_opens(format, kinds):
    trace = ra.read_trace(Path(__file__).with_name(f"format-{format}.jsonl"))
    assert (trace.header["format"], trace.verify()["ok"], trace.complete) == (format, True, True)
    assert kinds < {event["event"] for event in trace.events()}
    assert bool(trace.summary()["claims"]) == (format == 4)
    assert "<canvas" in trace.view().html

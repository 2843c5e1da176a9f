"""Rounds that are jammed by a list, against the naive medium and through every tool."""

import csv
import json
import shlex

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import radioactors as ra
from tests.medium.reference import NaiveAir, hopping_program, naive_run_with_waking
from tests.medium.test_channels import AIRS, field


@pytest.mark.parametrize("channel", AIRS)
@settings(max_examples=25)
@given(
    size=st.integers(1, 7),
    seed=st.integers(0, 10**6),
    frequencies=st.integers(1, 3),
    dormant=st.booleans(),
    detection=st.booleans(),
    jam=st.sampled_from([0, 0, 0.3]),
    jammed=st.sets(st.integers(1, 30), min_size=1, max_size=12),
    crashes=st.dictionaries(st.integers(0, 6), st.integers(1, 30), max_size=2),
    wake=st.dictionaries(st.integers(0, 6), st.integers(1, 8), max_size=4),
)
def test_random_programs_match_a_naive_medium(
    channel,
    tmp_path_factory,
    size,
    seed,
    frequencies,
    dormant,
    detection,
    jam,
    jammed,
    crashes,
    wake,
):
    graph = field(size, seed, channel in ("directed", "measured"))
    labels = {v: f"{seed * 20 + v:b}" for v in graph}
    program = hopping_program(frequencies)
    crashes = {node: round for node, round in crashes.items() if node in graph}
    wake = {0: 1} | {node: round for node, round in wake.items() if node in graph}
    detection &= "beep" not in channel
    options = {"channel": channel, "collision_detection": detection, "seed": seed}
    options |= {"jam": jam, "jammed": jammed, "crashes": crashes, "wake": wake}
    options |= {"frequencies": frequencies, "dormant": dormant}
    path = tmp_path_factory.mktemp("t") / "t"
    traces = set()
    for runtime in ("asyncio", "trio", "lockstep"):
        run = ra.emulate(graph, program, labels, runtime=runtime, trace=path, **options)
        traces.add(path.read_bytes())
    trace = ra.read_trace(path)
    events = list(trace.events())
    by_chance = {(e["round"], e.get("frequency", 0)) for e in events if jam and e["event"] == "jam"}
    lost = {(e["round"], int(e["node"])) for e in events if e["event"] == "lost"}
    air = NaiveAir(
        collision_detection=detection,
        is_jammed=lambda slot: slot[0] in jammed or slot in by_chance,
        is_lost=lambda round, _, listener: (round, listener) in lost,
        **AIRS[channel],
    )
    expected = naive_run_with_waking(graph, program, labels, air, crashes, wake, dormant)
    assert (run.outputs, run.transmissions) == expected
    assert ra.emulate(graph, program, labels, **options).outputs == run.outputs  # with no observer
    assert len(traces) == 1
    assert trace.verify()["problem"] is None
    assert trace.summary()["awake_rounds"]["most"] == run.energy
    assert (trace.header["format"], trace.header["channel"]["jammed"]) == (5, sorted(jammed))


async def wait(radio, label):
    return await radio.receive(), radio.round


def test_a_waiting_node_hears_a_far_jam_only_if_it_can_detect_it(runtime):
    options = {"jammed": [10**9], "max_rounds": 10**10, "runtime": runtime}
    heard = ra.emulate("path:1", wait, {0: ""}, collision_detection=True, **options)
    assert heard.outputs == {0: (ra.COLLISION, 10**9 + 1)}
    assert ra.emulate("path:1", wait, {0: ""}, **options).outputs == {}


def test_the_summary_names_the_rounds_and_those_that_came_too_late():
    last = ra.run("executor", "path:3").rounds
    result = ra.run("executor", "path:3", jammed=[last + 3, last + 2, last + 1])
    rounds = f"rounds {last + 1}-{last + 3}"
    assert result.ok
    assert f"{rounds} jammed" in str(result)
    assert result.remarks == [f"Jamming {rounds} had no effect: the run had ended before then."]
    assert ra.run("executor", "path:3", jammed=[last]).remarks == []


def test_no_jammed_round_keeps_the_old_format(tmp_path):
    ra.run("executor", "path:3", jammed=[], trace=tmp_path / "t")
    assert ra.read_trace(tmp_path / "t").header["format"] == 1


async def send_late(radio, label):
    if label == "1":
        await radio.sleep(6)
        return await radio.transmit(True)
    await radio.receive(until=9)
    return await radio.receive(until=9)


@pytest.mark.parametrize(
    "options",
    [{}, {"collision_detection": True}, {"channel": "beep"}, {"frequencies": 2}, {"jam": 1e-9}],
    ids=str,
)
def test_verify_catches_a_missing_jam_and_an_extra_one(options, tmp_path):
    path = tmp_path / "t"

    def recorded(jammed):
        ra.emulate("path:2", send_late, {0: "1", 1: "0"}, jammed=jammed, trace=path, **options)
        return list(map(json.loads, path.read_text().splitlines()))

    def problem(lines, listed):
        lines[0]["channel"]["jammed"] = listed
        path.write_text("".join(json.dumps(line) + "\n" for line in lines))
        return ra.read_trace(path).verify()["problem"]

    assert problem(recorded([6]), [6]) is None
    assert problem(recorded([99]), [6]) == "the jamming of round 6 is missing"
    without_the_line = [line for line in recorded([6]) if line["event"] != "jam"]
    assert problem(without_the_line, [6]) == "the jamming of round 6 is missing"
    doubled = [line for line in recorded([6]) for _ in range(1 + (line["event"] == "jam"))]
    assert problem(doubled, [6]) == "round 6 is jammed twice"
    if "jam" not in options:
        assert problem(recorded([6]), [99]) == "round 6 was not set to be jammed"
    # In round 3 one node sleeps and the other waits, so the jam matters only if it can be heard.
    is_audible = "collision_detection" in options or "channel" in options
    expected = "the jamming of round 3 is missing" if is_audible else None
    assert problem(recorded([99]), [3]) == expected


def test_inspect_blames_the_jammed_round(cli, tmp_path):
    path = tmp_path / "t"
    assert cli("run", "executor", "path:2", "--jammed", "1-3", "--trace", path).status == 1
    assert "rounds 1-3" in cli("inspect", path).out
    assert "was jammed" in cli("inspect", path, "--why", 1).out
    assert "is jammed" in cli("inspect", path, "--node", 1).out
    assert cli("inspect", path, "--verify").status == 0


@pytest.mark.parametrize("channel", ["radio", "beep"])
def test_repeating_outlasts_all_but_a_whole_block(channel):
    async def node(radio, label):
        first = await (radio.transmit(True) if label == "1" else radio.listen())
        return first, await radio.listen()

    def heard(jammed, **options):
        labels = {0: "1", 1: "0"}
        options |= {"channel": channel, "repeat": 3, "jammed": jammed}
        return ra.emulate("path:2", node, labels, **options).outputs[1]

    assert heard([1, 2, 4, 6]) == heard([2, 3, 5, 6]) == (True, None)
    assert heard(range(1, 7)) == ((True, True) if channel == "beep" else (None, None))
    assert heard([5], loss=1e-9) == (True, None)


def test_labels_are_found_around_a_jammed_round():
    async def node(radio, label):
        if radio.input is None:
            return await radio.receive(until=3)
        await radio.sleep(1 + int(label))
        await radio.transmit(radio.input)
        return radio.input

    algorithm = ra.Algorithm("delay", "broadcast", None, node)
    assert ra.run(algorithm, "path:2", find_labels=["0", "1"], jammed=[1]).labels[0] == "1"
    assert ra.run(algorithm, "path:2", find_labels=["0", "1"], jammed=[1, 2]).labeling == "none"


def test_histories_hold_what_the_jammer_left():
    def history(**options):
        return ra.record_histories("round-robin", "path:2", **options).of(1)

    assert history(jammed=[99]) == history()
    assert history(jammed=range(1, 9)) != history()


@pytest.mark.slow
def test_a_jammed_run_can_be_audited():
    assert ra.audit("executor", "grid:2x3", jammed=[1, 4], repeat=2).ok
    assert ra.audit("beeping-mis", "path:3", jammed=[1, 4], repeat=2).ok


@pytest.mark.slow
def test_a_sweep_has_the_rounds_in_its_rows_and_resumes(cli, tmp_path):
    path = tmp_path / "rows.jsonl"
    cases = "--case", "jammed=1,2,repeat=2", "--case", "jammed=1,repeat=2", "--case", "repeat=2"
    reply = cli("sweep", "executor", "path:3", *cases, "-o", path, "--csv", tmp_path / "rows.csv")
    assert "JAMMED" in reply.out
    same = [{"jammed": rounds, "repeat": 2} for rounds in ([2, 1, 2], range(1, 2), [])]
    rows = ra.sweep("executor", "path:3", cases=same, output=path)
    assert rows.reused == 3
    assert [(row["jammed"], row["ok"]) for row in rows] == [
        ([1, 2], False),
        ([1], True),
        ([], True),
    ]
    assert cli(*shlex.split(rows[0]["command"])[1:]).status == 1
    with (tmp_path / "rows.csv").open(encoding="utf-8-sig") as file:
        assert [json.loads(row["jammed"]) for row in csv.DictReader(file)] == [[1, 2], [1], []]
    with pytest.warns(UserWarning, match="differ in jammed"):
        ra.plot(rows, "nodes", "ok")
    assert (
        len(ra.plot(rows, "nodes", "ok", by="jammed").axes[0].get_legend_handles_labels()[1]) == 3
    )

    # A row that was stored before there was this column is reused, and gets it.
    old = {key: value for key, value in rows[2].items() if key != "jammed"}
    path.write_text(json.dumps(old) + "\n")
    again = ra.sweep("executor", "path:3", repeat=2, output=path)
    assert (again.reused, again[0]["jammed"]) == (1, [])

"""Several frequencies and dormant nodes, against the naive medium and through every tool."""

import json
import shlex

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import radioactors as ra
from tests.medium.reference import NaiveAir, hopping_program, naive_run_with_waking
from tests.medium.test_channels import AIRS, field


@pytest.mark.slow
@pytest.mark.parametrize("channel", AIRS)
@settings(max_examples=30)
@given(
    size=st.integers(1, 9),
    seed=st.integers(0, 10**6),
    frequencies=st.integers(1, 3),
    dormant=st.booleans(),
    detection=st.booleans(),
    chances=st.tuples(st.sampled_from([0, 0.3]), st.sampled_from([0, 0.3])),
    crashes=st.dictionaries(st.integers(0, 8), st.integers(1, 30), max_size=2),
    wake=st.dictionaries(st.integers(0, 8), st.integers(1, 8), max_size=4),
)
def test_random_programs_match_a_naive_medium(
    channel, tmp_path_factory, size, seed, frequencies, dormant, detection, chances, crashes, wake
):
    graph = field(size, seed, channel in ("directed", "measured"))
    labels, program = {v: f"{seed * 20 + v:b}" for v in graph}, hopping_program(frequencies)
    crashes = {node: round for node, round in crashes.items() if node in graph}
    wake = {0: 1} | {node: round for node, round in wake.items() if node in graph}
    detection &= "beep" not in channel
    options = {"channel": channel, "collision_detection": detection, "seed": seed}
    options |= {"loss": chances[0], "jam": chances[1], "crashes": crashes, "wake": wake}
    options |= {"frequencies": frequencies, "dormant": dormant}
    path, traces = tmp_path_factory.mktemp("t") / "t", set()
    for runtime in ("asyncio", "trio", "lockstep"):
        run = ra.emulate(graph, program, labels, runtime=runtime, trace=path, **options)
        traces.add(path.read_bytes())
    trace = ra.read_trace(path)
    events = list(trace.events())
    jammed = {(e["round"], e.get("frequency", 0)) for e in events if e["event"] == "jam"}
    lost = {(e["round"], int(e["node"])) for e in events if e["event"] == "lost"}
    air = NaiveAir(
        collision_detection=detection,
        is_jammed=jammed.__contains__,
        is_lost=lambda round, _, listener: (round, listener) in lost,
        **AIRS[channel],
    )
    expected = naive_run_with_waking(graph, program, labels, air, crashes, wake, dormant)
    assert (run.outputs, run.transmissions) == expected
    assert len(traces) == 1
    assert trace.verify()["problem"] is None
    assert trace.summary()["awake_rounds"]["most"] == run.energy
    assert (trace.header["format"] == 3) == (dormant or frequencies > 1)


async def hop(radio, label):
    """The source transmits on 1, while node 1 listens there and node 2 does not."""
    radio.tune(int(label))
    return await (radio.transmit(radio.input) if radio.input else radio.listen())


def test_a_frequency_is_a_channel_of_its_own(cli, tmp_path):
    labels, path = {0: "1", 1: "1", 2: "0"}, tmp_path / "t"
    run = ra.emulate("star:3", hop, labels, inputs={0: "hi"}, frequencies=2, trace=path)
    assert run.outputs == {0: None, 1: "hi", 2: None}
    assert "transmits 'hi' on frequency 1" in cli("inspect", path, "--node", 0).out
    assert "in round 1 it was not on the frequency of 0" in cli("inspect", path, "--why", 2).out
    path.write_text(
        path.read_text().replace('"node":"1","frequency":1', '"node":"1","frequency":0')
    )
    assert "should get nothing" in ra.read_trace(path).verify()["problem"]


def test_a_frequency_out_of_range_names_the_option():
    with pytest.raises(ra.EmulationError, match="pass --frequencies 2"):
        ra.emulate("path:1", hop, {0: "1"})


def test_each_frequency_is_jammed_on_its_own():
    async def node(radio, label):
        radio.tune(int(label))
        return [await radio.listen() is ra.COLLISION for _ in range(2000)]

    options = {"frequencies": 2, "jam": 0.5, "collision_detection": True}
    one, other = ra.emulate("path:2", node, {0: "0", 1: "1"}, **options).outputs.values()
    both = sum(a and b for a, b in zip(one, other, strict=True))
    assert [sum(one), sum(other), both] == pytest.approx([1000, 1000, 500], abs=70)


def test_blocks_run_on_the_tuned_frequency_and_pass_the_audit():
    async def node(radio, label):
        radio.tune(2)
        return await ra.blocks.size(radio, label)

    algorithm = ra.Algorithm("tuned", "size", ra.blocks.size_labels, node)
    assert ra.assert_local(algorithm, "grid:3x3", frequencies=3, repeat=2).result.ok


def test_the_audit_sees_a_leak_that_only_steers_the_tuning():
    started = []

    async def node(radio, label):
        started.append(radio)
        radio.tune(len(started) % 2)
        await radio.listen()

    report = ra.audit(ra.Algorithm("leaky", "size", None, node), "path:2", frequencies=2)
    assert "listens on frequency 1" in str(report)


async def relay(radio, label):
    message = radio.input or await radio.receive()
    woke_in = radio.round
    await radio.transmit(message)
    return message, woke_in


def test_a_woken_node_counts_from_1_and_one_that_is_never_woken_is_stuck(runtime):
    result = ra.run(
        ra.Algorithm("relay", "broadcast", None, relay), "cycle:4", dormant=True, runtime=runtime
    )
    assert result.outputs == {0: ("hello", 1), 1: ("hello", 2), 3: ("hello", 2)}
    assert (result.verdict.stuck, result.faults[2]) == (1, "was never woken")


def test_a_node_may_not_transmit_in_the_round_that_wakes_it():
    async def eager(radio, label):
        await radio.transmit(1)

    result = ra.run(ra.Algorithm("eager", "broadcast", None, eager), "path:2", dormant=True)
    assert "transmitted in the round in which a message woke it" in result.faults[1]
    with pytest.raises(ra.InputError, match="nobody would start"):
        ra.emulate("path:2", eager, dormant=True)


def test_repeating_keeps_woken_nodes_in_step_under_loss():
    options = {"dormant": True, "loss": 0.3, "repeat": 8}
    assert all(ra.run("timed-broadcast", "grid:5x5", seed=seed, **options).ok for seed in range(10))
    assert ra.assert_local("timed-broadcast", "grid:5x5", **options).result.ok


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('{"event":"wake","round":1,"node":"1","sender":"0"}\n', "", "its waking is missing"),
        (
            '"wake","round":2,"node":"2","sender":"1"',
            '"wake","round":2,"node":"2","sender":"0"',
            "can wake",
        ),
        (
            '"wake","round":2,"node":"2","sender":"1"',
            '"wake","round":2,"node":"2"',
            "no cause to wake",
        ),
    ],
)
def test_verify_checks_each_waking(tmp_path, old, new, words):
    ra.run("timed-broadcast", "path:3", dormant=True, trace=(path := tmp_path / "t"))
    path.write_text(path.read_text().replace(old, new))
    assert words in ra.read_trace(path).verify()["problem"]


def test_the_scripted_radio_has_both():
    async def node(radio, label):
        first = await radio.listen()
        radio.tune(1)
        second = await radio.receive()
        await radio.transmit(radio.round)
        return first, second

    radio = ra.ScriptedRadio({5: "up", 6: "missed", (8, 1): "there"}, frequencies=2, dormant=True)
    assert (radio.run(node), radio.transmissions, radio.sent_on) == (
        ("up", "there"),
        {9: 5},
        {9: 1},
    )


JAMMER = """
import radioactors as ra
class Jammer(ra.Channel):
    every_round = True
    def __init__(self, budget=2):
        self.budget = budget
    def start(self):
        self.left = self.budget
    def hear(self, round, transmitters):
        if self.left:
            self.left -= 1
            return dict.fromkeys(self.graph, ra.COLLISION)
        return {v: u for u in transmitters for v in self.graph[u]}
QUIET = Jammer(0)
"""


def test_a_channel_may_act_in_silent_rounds(tmp_path):
    async def node(radio, label):
        await radio.sleep(3)
        return [await radio.receive(9) for _ in range(3)]

    (tmp_path / "jammer.py").write_text(JAMMER)
    options = {"channel": f"{tmp_path}/jammer.py:Jammer:budget=4", "collision_detection": True}
    run = ra.emulate("path:1", node, trace=tmp_path / "t", **options)
    assert (run.outputs[0], run.skipped_rounds) == ([ra.COLLISION, ra.COLLISION, None], 0)
    assert ra.read_trace(tmp_path / "t").verify()["problem"] is None


def test_a_channel_from_a_file_is_swept_plotted_and_repeated(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "jammer.py").write_text(JAMMER)
    channels = "jammer.py:QUIET,jammer.py:Jammer:budget=1"
    out = cli("sweep", "timed-broadcast", "path:3", "--channel", channels, "--json").out
    rows = json.loads(out)["rows"]
    assert [(row["channel"], row["ok"]) for row in rows] == [
        ("Jammer(budget=0)", True),
        ("Jammer(budget=1)", False),
    ]
    assert [cli(*shlex.split(row["command"])[1:]).status for row in rows] == [0, 1]
    assert ra.plot(rows, "budget", "ok").axes[0].lines[0].get_xydata().tolist() == [[0, 1], [1, 0]]

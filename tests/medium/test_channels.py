"""Each channel against a naive medium, and against cases worked by hand."""

import json
import random
import shlex
from statistics import fmean

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import radioactors as ra
from radioactors.medium.channels import sinr
from radioactors.medium.channels.links import RadioChannel
from radioactors.networks.generators import Clique
from tests.medium.reference import NaiveAir, by_signal, naive_run, random_program

AIRS = {
    "radio": {},
    "radio:sender=true": {"sender": True},
    "beep": {"beeps": True},
    "beep:sender=true": {"beeps": True, "sender": True},
    "directed": {},
    "measured": {},
    "sinr:alpha=3,beta=1.5,range=0.5": {"rule": by_signal(3, 1.5, 0.5)},
    "sinr:alpha=2.2,beta=1,range=2": {"rule": by_signal(2.2, 1, 2)},
}


def field(size, seed, directed):
    coins = random.Random(seed)
    graph = nx.gnp_random_graph(size, coins.random(), seed=seed, directed=directed)
    nx.set_node_attributes(graph, {v: (coins.random(), coins.random()) for v in graph}, "pos")
    nx.set_edge_attributes(graph, {edge: coins.choice([0, 0.5, 1]) for edge in graph.edges}, "prr")
    return graph


async def one_round(radio, label):
    return await (radio.transmit(label) if label else radio.listen())


@pytest.mark.slow
@pytest.mark.parametrize("channel", AIRS)
@settings(max_examples=40)
@given(
    size=st.integers(1, 10),
    seed=st.integers(0, 10**6),
    detection=st.booleans(),
    loss=st.sampled_from([0, 0.3]),
    jam=st.sampled_from([0, 0.3]),
    crashes=st.dictionaries(st.integers(0, 9), st.integers(1, 30), max_size=2),
    wake=st.dictionaries(st.integers(0, 9), st.integers(1, 12), max_size=4),
)
def test_random_programs_match_a_naive_medium(
    channel, tmp_path_factory, size, seed, detection, loss, jam, crashes, wake
):
    """The naive medium is told only which rounds were jammed, and which receptions lost."""
    graph, path = (
        field(size, seed, channel in ("directed", "measured")),
        tmp_path_factory.mktemp("t") / "t",
    )
    labels = {node: f"{seed * 20 + node:b}" for node in graph}
    times = {
        name: {node: round for node, round in rounds.items() if node in graph}
        for name, rounds in (("crashes", crashes), ("wake", wake))
    }
    detection &= "beep" not in channel
    options = {
        "channel": channel,
        "collision_detection": detection,
        "loss": loss,
        "jam": jam,
        **times,
    }
    traces = set()
    for runtime in ("asyncio", "trio", "lockstep"):
        run = ra.emulate(
            graph, random_program, labels, runtime=runtime, seed=seed, trace=path, **options
        )
        traces.add(path.read_bytes())
    events = list(ra.read_trace(path).events())
    jammed = {event["round"] for event in events if event["event"] == "jam"}
    lost = {(event["round"], int(event["node"])) for event in events if event["event"] == "lost"}
    air = NaiveAir(
        collision_detection=detection,
        is_jammed=jammed.__contains__,
        is_lost=lambda round, _, listener: (round, listener) in lost,
        **AIRS[channel],
    )
    assert (run.outputs, run.rounds, run.transmissions, run.energy) == naive_run(
        graph, random_program, labels, air, **times
    )
    assert len(traces) == 1
    assert ra.read_trace(path).verify()["problem"] is None
    assert ra.emulate(graph, random_program, labels, seed=seed, **options).outputs == run.outputs


@pytest.mark.parametrize(
    ("places", "heard"),
    [
        ([10], "0"),  # exactly in range
        ([10.001], None),
        ([2, -4], "0"),  # capture: 125 ≥ 1 + 2·15.625
        ([-4, 2], "1"),
        ([3, -3], ra.COLLISION),
        ([5, -6], ra.COLLISION),  # 8 < 1 + 2·4.63
        ([5, -7], "0"),  # 8 ≥ 1 + 2·2.92
        ([5, -7, 11], ra.COLLISION),  # one that is out of range adds 2·0.75
        ([9.9, 30], ra.COLLISION),  # 1.03 < 1 + 2·0.037
        ([11, -11], None),
        ([0, 1], "0"),
        ([0, 0], ra.COLLISION),
    ],
)
def test_sinr_by_hand(places, heard, tmp_path):
    graph = nx.Graph()
    graph.add_nodes_from((node, {"pos": (x, 0)}) for node, x in enumerate([*places, 0]))
    labels = {node: f"{node:b}" if node < len(places) else "" for node in graph}
    options = {"channel": "sinr:alpha=3,beta=2,range=10", "collision_detection": True}
    assert (
        ra.emulate(graph, one_round, labels, trace=tmp_path / "t", **options).outputs[len(places)]
        == heard
    )
    assert ra.read_trace(tmp_path / "t").verify()["ok"]


def test_sinr_takes_the_longest_link_for_its_range_and_works_in_pieces(monkeypatch):
    graph = ra.load_network("geometric:80")
    labels = {node: "1" * (node == 40) for node in graph}
    assert (
        ra.emulate(graph, one_round, labels, channel="sinr").outputs
        == ra.emulate(graph, one_round, labels).outputs
    )
    labels = {node: f"{node:b}" * (node % 9 == 0) for node in graph}
    whole = ra.emulate(graph, one_round, labels, channel="sinr").outputs
    monkeypatch.setattr(sinr, "_CELLS", 30)
    assert ra.emulate(graph, one_round, labels, channel="sinr").outputs == whole


def test_sinr_measures_latitude_and_longitude_in_metres(tmp_path):
    (tmp_path / "places.csv").write_text(
        "id,lat,lon\na,60,10\nb,60,10.01\nc,60.01,10\n"
    )  # 556 m, 1,112 m
    graph = ra.load_network(tmp_path / "places.csv", range=2000)
    run = ra.emulate(
        graph,
        one_round,
        {"a": "1", "b": "", "c": ""},
        channel="sinr:range=600",
        trace=tmp_path / "t",
    )
    assert run.outputs == {"a": None, "b": "1", "c": None}
    assert ra.read_trace(tmp_path / "t").verify()["ok"]


async def count_receptions(radio, label):
    return fmean([await one_round(radio, label) is not None for _ in range(3000)])


def test_links_deliver_and_rounds_are_jammed_at_their_rates():
    graph = nx.DiGraph(
        [(0, 1, {"prr": 0.8}), (1, 0, {"prr": 0.1}), (0, 2, {"prr": 1}), (3, 0, {"prr": 1})]
    )
    labels = {0: "1", 1: "", 2: "", 3: ""}
    for options, share in (({}, 1), ({"loss": 0.5}, 0.5), ({"jam": 0.25}, 0.75)):
        rates = ra.emulate(graph, count_receptions, labels, channel="measured", **options).outputs
        assert list(rates.values()) == pytest.approx([0, 0.8 * share, share, 0], abs=0.035)


def test_a_node_that_waits_hears_jamming_in_a_round_that_nobody_else_plays():
    async def node(radio, label):
        return await radio.receive(), radio.round

    async def listener(radio, label):
        while (heard := await radio.listen()) is None:
            pass
        return heard, radio.round

    options = {"jam": 0.01, "collision_detection": True}
    assert (
        ra.emulate("path:1", node, **options).outputs
        == ra.emulate("path:1", listener, **options).outputs
    )


def test_only_the_channels_that_use_directions_keep_them():
    graph, seen = nx.DiGraph([(0, 1), (2, 1)]), []
    oracle = lambda graph: seen.append(graph.is_directed()) or {0: "", 1: "1", 2: ""}  # noqa: E731
    algorithm = ra.Algorithm("one", ra.Task("any", lambda graph, outputs: True), oracle, one_round)
    assert ra.run(algorithm, graph, channel="directed").outputs[0] is None
    with pytest.warns(ra.NetworkWarning, match="symmetric"):
        assert ra.run(algorithm, graph, channel="beep").outputs[0] is True
    assert seen == [True, False]


@pytest.mark.parametrize(
    ("network", "options", "words"),
    [
        ("path:3", {"channel": "bep"}, "did you mean 'beep'"),
        ("path:3", {"channel": "sinr"}, "needs positions"),
        ("path:3", {"channel": "measured"}, "needs a delivery ratio"),
        (nx.Graph([(0, 1, {"prr": 80})]), {"channel": "measured"}, "has 80"),
        ("grid:2x2", {"channel": "sinr:beta=0.5"}, "at least 1"),
        ("grid:2x2", {"channel": "sinr:range=nan"}, "positive number"),
        ("grid:2x2", {"channel": "sinr:alfa=3"}, "did you mean 'alpha'"),
        ("path:3", {"channel": "directed:sender=true"}, "no settings"),
        ("path:3", {"channel": "beep:sender=maybe"}, "sender=true"),
        ("path:3", {"channel": "beep", "collision_detection": True}, "makes no sense"),
        ("path:3", {"channel": ra.Channel}, r"write Channel\(\)"),
        ("path:3", {"channel": ra.Channel()}, "needs a method hear"),
        ("path:3", {"jam": 2}, "probability"),
        ("path:3", {"repeat": 0}, "at least 1"),
        ("path:3", {"wake": {0: 0}}, "round of waking"),
        ("path:3", {"wake": {7: 2}}, "unknown node"),
    ],
)
def test_what_makes_no_sense_is_refused_with_the_reason(network, options, words):
    with pytest.raises(ra.InputError, match=words):
        ra.run("fast-sd", network, **options)


class Flaky(ra.Channel):
    """The radio's rule, where the whole air is dead in a tenth of the rounds."""

    def __init__(self, rate=0.1):
        self.rate = rate

    def hear(self, round, transmitters):
        return (
            {} if self.random.random() < self.rate else RadioChannel.hear(self, round, transmitters)
        )


@pytest.mark.slow
def test_a_users_channel_works_everywhere(cli, tmp_path):
    graph = nx.relabel_nodes(ra.load_network("geometric:40"), lambda node: f"n{node}")
    assert ra.run("fast-sd", graph, channel=Flaky(0)).rounds == ra.run("fast-sd", graph).rounds
    result = ra.run("decay-broadcast", graph, channel=Flaky(), trace=tmp_path / "t")
    assert result.to_dict() == ra.run("decay-broadcast", graph, channel=Flaky()).to_dict()
    assert ra.assert_local("decay-broadcast", graph, channel=Flaky(), sample=3).result.ok
    assert "not checked: whom the channel Flaky" in cli("inspect", tmp_path / "t", "--verify").out
    options = {"channels": [Flaky(), Flaky(1), "radio"], "output": tmp_path / "rows"}
    rows = ra.sweep("decay-broadcast", graph, **options)
    assert [(row["channel"], row["ok"]) for row in rows] == [
        ("Flaky(rate=0.1)", True),
        ("Flaky(rate=1)", False),
        ("radio", True),
    ]
    assert rows[0]["transmissions"] == result.transmissions
    assert ra.sweep("decay-broadcast", graph, **options).reused == 3


@pytest.mark.parametrize("answer", [{1: 1}, {9: 0}, [1], None])
def test_a_channel_cannot_make_up_a_message(answer):
    channel = type("Odd", (ra.Channel,), {"hear": lambda *_: answer})()
    with pytest.raises(ra.InputError, match="did not return a dict from nodes"):
        ra.emulate("path:2", one_round, {0: "1", 1: ""}, channel=channel)


@pytest.mark.parametrize(
    "options",
    [
        {"channel": "sinr:range=1.2", "wake": {3: 4, 0: 2}},
        {"channel": "beep:sender=true", "jam": 0.2},
        {"channel": "directed", "repeat": 3, "loss": 0.2},
    ],
)
@pytest.mark.slow
def test_the_audit_replays_each_option(options):
    def oracle(graph):
        return {node: f"{node % 3:b}" for node in graph}

    algorithm = ra.Algorithm(
        "random", ra.Task("any", lambda graph, outputs: True), oracle, random_program
    )
    assert ra.audit(algorithm, "grid:3x3", **options).findings == []


@pytest.mark.slow
def test_a_sweep_takes_channels_as_an_axis_and_its_commands_repeat(cli, tmp_path):
    channels = ["--channel", "radio,sinr:beta=1,alpha=6", "--channel", "directed"]
    more = ["--wake", "3@2", "--jam", "0.01", "--repeat", "1,2", "-o", tmp_path / "rows", "--json"]
    rows = json.loads(cli("sweep", "decay-broadcast", "grid:3x3", *channels, *more).out)["rows"]
    assert [row["channel"] for row in rows[::2]] == ["radio", "sinr:alpha=6,beta=1", "directed"]
    again = json.loads(cli(*shlex.split(rows[3]["command"])[1:], "--json").out)
    assert all(rows[3][key] == value for key, value in again.items() if key in rows[3])


@pytest.mark.parametrize(("channel", "format"), [("radio", 1), ("beep", 2)])
def test_only_something_new_needs_the_new_format(channel, format, tmp_path):
    ra.emulate("path:2", one_round, channel=channel, wake={0: 1}, jam=0, trace=tmp_path / "t")
    assert ra.read_trace(tmp_path / "t").header["format"] == format


@pytest.mark.parametrize("channel", AIRS)
def test_verify_notices_any_line_about_the_air_that_is_dropped(channel, tmp_path):
    graph, path = field(7, 5, channel in ("directed", "measured")), tmp_path / "t"
    ra.emulate(graph, random_program, {v: f"{v:b}" for v in graph}, channel=channel, trace=path)
    lines = path.read_text().splitlines(keepends=True)
    kinds = ("receive", "lost", "collision", "detect")
    places = [k for k, line in enumerate(lines) if json.loads(line)["event"] in kinds]
    assert places
    for place in places:
        path.write_text("".join(lines[:place] + lines[place + 1 :]))
        assert "a line is missing" in ra.read_trace(path).verify()["problem"]


@given(
    size=st.integers(1, 8),
    seed=st.integers(0, 999),
    times=st.integers(2, 4),
    channel=st.sampled_from(list(AIRS)[:4]),
)
def test_repeating_changes_nothing_but_the_rounds(size, seed, times, channel):
    graph, labels = field(size, seed, False), {node: f"{seed + node:b}" for node in range(size)}
    options = {"channel": channel, "collision_detection": "radio" in channel, "runtime": "lockstep"}
    once, repeated = (
        ra.emulate(graph, random_program, labels, repeat=k, **options) for k in (1, times)
    )
    assert repeated.outputs == once.outputs
    assert (repeated.rounds, repeated.transmissions) == (
        times * once.rounds,
        times * once.transmissions,
    )


def test_a_repeated_message_outranks_jamming():
    options = {"jam": 0.5, "collision_detection": True, "repeat": 20}
    heard = {
        ra.emulate("path:2", one_round, {0: "1", 1: ""}, seed=s, **options).outputs[1]
        for s in range(20)
    }
    assert heard == {"1"}


@pytest.mark.parametrize("name", ["fast-sd", "short-sd", "fast-toprec"])
@pytest.mark.slow
def test_six_repeats_bear_ten_percent_loss(name):
    rows = ra.sweep(name, "geometric:200", seeds=range(100), loss=0.1, repeat=6)
    assert sum(row["ok"] for row in rows) >= 99


@pytest.mark.parametrize(("prr", "has"), [(1.5, "1.5"), (True, "True"), (None, "none")])
def test_a_delivery_ratio_is_a_probability(prr, has):
    with pytest.raises(ra.InputError, match=f"0 -> 1 has {has}$"):
        ra.run("executor", nx.DiGraph([(0, 1, {"prr": prr})]), channel="measured")


@pytest.mark.parametrize("options", [{"jam": 0.5}, {"collision_detection": True, "loss": 0.1}])
def test_nodes_that_can_hear_nothing_more_are_not_kept_waiting(options):
    async def node(radio, label):
        await radio.receive()

    assert ra.emulate("path:2", node, max_rounds=50, **options).rounds == 0


def test_sleepers_cost_no_rounds_under_jamming():
    async def node(radio, label):
        await radio.sleep(40)

    assert ra.emulate("path:2", node, jam=0.5, collision_detection=True).skipped_rounds == 39


@pytest.mark.parametrize("channel", ["radio", "beep:sender=true"])
def test_a_clique_lists_no_edges_and_goes_through_few(channel, tmp_path, monkeypatch):
    async def node(radio, label):
        return await radio.transmit(1)

    looked_up, lists = [], Clique.__getitem__
    monkeypatch.setattr(Clique, "__getitem__", lambda *given: looked_up.append(1) or lists(*given))
    options = {"channel": channel, "limits": ra.Limits(edges=9), "trace": tmp_path / "t"}
    assert ra.emulate("complete:1200", node, **options).rounds == 1
    assert len(looked_up) % 1201 <= 3  # apart from whole passes, which only ask for the lengths
    assert ra.read_trace(tmp_path / "t").summary()["edges"] == 1200 * 1199 // 2
    with pytest.raises(ra.InputError, match="past the limit of 9 on edges"):
        ra.run("fast-sd", "complete:1200", limits=options["limits"])

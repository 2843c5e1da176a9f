import itertools
from statistics import geometric_mean

import pytest

import radioactors as ra
from radioactors.networks.specs import with_size
from radioactors.nodes.short_sd import ShortLabel
from radioactors.oracles import fast_toprec
from tests.algorithms.promises import NAMES
from tests.graphs import BENCHMARK_FAMILIES, MESHES, atlas, network


def run(*arguments, **options):
    return ra.run(*arguments, runtime="lockstep", **options)


@pytest.mark.parametrize(
    "spec", [*(with_size(f, 10_000) for f in BENCHMARK_FAMILIES), "star:100000"]
)
def test_short_sd_needs_fewer_bits_than_n_itself(spec):
    result = run("short-sd", spec)
    lg = len(result.labels).bit_length()
    assert result.ok
    assert result.label_bits <= (5 if result.to_dict()["depth"] + 1 >= lg else 8) < lg
    assert result.rounds <= 3 * lg**2


def test_every_bit_string_is_the_short_label_that_it_reads_as():
    for length in range(1, 10):
        for bits in map("".join, itertools.product("01", repeat=length)):
            assert ShortLabel.read(bits).pack() == bits


@pytest.mark.parametrize(
    "names",
    [[with_size(family, 1000) for family in BENCHMARK_FAMILIES if family != "path"], MESHES],
)
def test_fast_toprec_is_two_and_a_half_times_faster(names):
    rounds = [
        [run(algorithm, network(name)).rounds for algorithm in ("toprec", "fast-toprec")]
        for name in names
    ]
    assert geometric_mean(slow / fast for slow, fast in rounds) >= 2.5


def test_fast_toprec_knows_to_the_round_when_toprec_is_the_faster(monkeypatch):
    class Slow(fast_toprec.Waves):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            self.rounds = claimed

    monkeypatch.setattr(fast_toprec, "Waves", Slow)
    for graph in [*atlas()[1::9], network("geometric:500")]:
        published = run("toprec", graph).rounds
        for claimed in (published, published + 1):
            result = run("fast-toprec", graph)
            assert result.ok
            assert (result.labels[0][0] == "0") == (claimed > published)
        assert result.rounds == published


def test_two_bits_are_slow_on_the_graph_that_needs_go():
    assert run("two-bit-broadcast", network("needs-go:140")).rounds == 422


def test_decay_tosses_coins_and_has_one_label():
    results = [run("decay-broadcast", "complete:30", seed=seed) for seed in (1, 2)]
    assert results[0].transmissions != results[1].transmissions
    assert len(set(results[0].labels.values())) == 1


@pytest.mark.parametrize("name", NAMES)
def test_a_broken_run_ends_in_the_same_verdict_on_every_runtime(name, tmp_path):
    channel = {"loss": 0.15, "crashes": {7: 4, 30: 1}, "seed": 2}
    traces = set()
    for runtime in ("asyncio", "trio", "lockstep"):
        result = ra.run(name, "grid:6x6", runtime=runtime, trace=tmp_path / runtime, **channel)
        traces.add((tmp_path / runtime).read_bytes())
        assert sum(result.verdict) == 36
        assert len(result.faults) == sum(result.verdict[1:4])
    assert len(traces) == 1
    assert (
        ra.read_trace(tmp_path / runtime).verify().items() >= {"ok": True, "complete": True}.items()
    )


def test_the_verdict_counts_every_fate():
    async def node(radio, label):
        await (radio.receive() if label == "1" else radio.sleep(5))
        return 5 // int(label or "0", 2) + 3

    labels = dict(enumerate(["10", "100", "1", "", "10"]))
    result = run(ra.Algorithm("fates", "size", lambda _: labels, node), "path:5", crashes={4: 3})
    assert result.verdict._asdict() == {
        "right": 1,
        "wrong": 1,
        "stuck": 1,
        "raised": 1,
        "crashed": 1,
    }
    assert list(result.faults) == [1, 2, 3]
    assert not result.ok


def test_a_crash_that_harms_nobody_else_leaves_the_run_correct():
    result = run("executor", "star:9", crashes={3: 1})
    assert (result.ok, result.verdict.right, 3 in result.outputs) == (True, 8, False)


@pytest.mark.parametrize("loss", [0, 0.1, 0.7, 1])
def test_receptions_are_lost_at_the_given_rate_and_independently(loss):
    async def node(radio, label):
        step = (lambda: radio.transmit(1)) if label else radio.listen
        return tuple([await step() for _ in range(200)])

    labels = {node: "" if node else "1" for node in range(51)}
    heard = list(
        ra.emulate("star:51", node, labels, runtime="lockstep", loss=loss).outputs.values()
    )[1:]
    assert sum(log.count(None) for log in heard) / 10_000 == pytest.approx(loss, abs=0.015)
    assert len(set(heard)) == (1 if loss in (0, 1) else 50)


def test_a_broken_run_is_status_1_with_counts_and_no_traceback(cli):
    status, out, err = cli("run", "general-sd", "grid:9x9", "--loss", "0.2", "--crash", "40@3")
    assert (status, err) == (1, "")
    assert "stuck, 1 crashed" in out

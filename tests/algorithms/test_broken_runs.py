"""The built-in algorithms under loss and crashes, for which they were not made."""

import pytest

import radioactors as ra
from tests.algorithms.promises import NAMES
from tests.algorithms.running import run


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

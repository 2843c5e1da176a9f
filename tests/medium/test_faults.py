import asyncio
import gc
import signal
import traceback

import networkx as nx
import pytest
import trio

import radioactors as ra

LABELS = {"a": "0", "b": "1", "c": "0"}


def emulate(misbehave, runtime, **options):
    """Node b sleeps for two rounds and then misbehaves, while the others wait."""

    async def node(radio, label):
        if label == "0":
            return await radio.receive()
        await radio.sleep(3)
        return await misbehave(radio)

    return ra.emulate(nx.path_graph("abc"), node, LABELS, runtime=runtime, **options)


async def divides(radio):
    return 1 / 0


async def exits(radio):
    raise SystemExit(3)


async def cancels(radio):
    raise asyncio.CancelledError


async def sends_a_list(radio):
    await radio.transmit((1, [2]))


async def sends_none(radio):
    await radio.transmit(None)


async def awaits_asyncio(radio):
    await asyncio.sleep(30)


async def yields_to_asyncio(radio):
    await asyncio.sleep(0)


async def awaits_trio(radio):
    await trio.sleep(30)


async def forgets_before_another_call(radio):
    radio.transmit(1)
    await radio.listen()


async def forgets_at_the_end(radio):
    radio.transmit(1)


async def forgets_in_a_loop(radio):
    while True:
        radio.listen()


async def greet(radio):
    await radio.transmit(1)


async def forgets_a_helper(radio):
    greet(radio)
    await radio.listen()


async def returns_a_helper(radio):
    return greet(radio)


async def sleeps_backwards(radio):
    await radio.sleep(2)


async def sleeps_a_fraction(radio):
    await radio.sleep(7.5)


async def sleeps_in_place(radio):
    while radio.round < 5:
        await radio.sleep(3)


async def receives_in_place(radio):
    while await radio.receive(until=2) is None:
        pass


@pytest.mark.parametrize(
    ("misbehave", "cause"),
    [
        (divides, "raised ZeroDivisionError"),
        (exits, "raised SystemExit"),
        (cancels, "raised CancelledError"),
        (sends_a_list, r"test_faults.py, line \d+.*cannot hold a list"),
        (sends_none, "None is silence"),
        (awaits_asyncio, "other than its radio"),
        (yields_to_asyncio, "other than its radio"),
        (awaits_trio, "other than its radio"),
        (forgets_before_another_call, r"forgot an await; write `await radio.transmit"),
        (forgets_at_the_end, r"forgot an await; write `await radio.transmit"),
        (forgets_in_a_loop, r"forgot an await; write `await radio.listen"),
        (forgets_a_helper, "forgot an await; write `await greet"),
        (returns_a_helper, "forgot an await; write `return await greet"),
        (sleeps_backwards, "into the past"),
        (sleeps_a_fraction, "whole number"),
        (sleeps_in_place, r"without a round passing.*radio.sleep\(radio.round \+ k\)"),
        (receives_in_place, r"without a round passing.*radio.receive\(radio.round \+ k\)"),
    ],
)
def test_a_fault_names_the_node_the_round_and_the_cause(runtime, misbehave, cause):
    with pytest.raises(ra.EmulationError, match=f"^node 'b', round 3: .*{cause}") as caught:
        emulate(misbehave, runtime)
    assert (caught.value.node, caught.value.round) == ("b", 3)


def test_the_traceback_is_the_nodes_own(runtime):
    with pytest.raises(ra.EmulationError) as caught:
        emulate(divides, runtime)
    frames = traceback.extract_tb(caught.value.__cause__.__traceback__)
    assert [frame.name for frame in frames] == ["node", "divides"]


def test_waiting_forever_is_noticed(runtime):
    with pytest.raises(ra.EmulationError, match=r"node 'a', round 3: waits forever.*3 node"):
        emulate(lambda radio: radio.receive(), runtime)


def test_the_round_limit_is_exact(runtime):
    assert emulate(greet, runtime, max_rounds=3).rounds == 3
    with pytest.raises(ra.EmulationError, match=r"node 'a', round 3: .*round limit of 2"):
        emulate(greet, runtime, max_rounds=2)


def test_an_endless_run_is_given_up_by_default():
    async def listens_forever(radio):
        while True:
            await radio.listen()

    with pytest.raises(ra.EmulationError, match="round limit of 100300"):
        emulate(listens_forever, "lockstep")


def test_a_failed_run_leaves_no_task_or_node_behind(runtime):
    closed = []

    async def node(radio, label):
        try:
            await (divides(radio) if label == "1" else radio.receive())
        finally:
            closed.append(label)

    async def main():
        with pytest.raises(ra.EmulationError):
            ra.emulate("path:3", node, {0: "0", 1: "1", 2: "0"}, runtime=runtime)
        return [task for task in gc.get_objects() if type(task) is asyncio.Task and not task.done()]

    assert len(asyncio.run(main())) == 1
    assert sorted(closed) == ["0", "0", "1"]


@pytest.mark.parametrize("program", [lambda radio, label: 1, divides])
def test_a_node_program_must_be_async_with_two_parameters(program):
    with pytest.raises(ra.InputError, match=r"async def node\(radio, label\)"):
        ra.emulate("path:1", program, {0: ""})


INTERRUPTED = """
import asyncio, signal, sys, threading
import radioactors as ra

signal.signal(signal.SIGINT, signal.default_int_handler)
runtime, style, host = sys.argv[1:]

async def node(radio, label):
    await radio.listen()
    if label == "1":
        print("running", flush=True)
    while True:
        if style == "awaits":
            await radio.listen()

def run():
    try:
        ra.emulate("path:3", node, {0: "1", 1: "1", 2: "1"}, runtime=runtime, max_rounds=10**15)
    except KeyboardInterrupt as interrupt:
        print(interrupt, threading.active_count())

async def in_loop():
    run()

run() if host == "plain" else asyncio.new_event_loop().run_until_complete(in_loop())
"""


@pytest.mark.parametrize("host", ["plain", "notebook"])
@pytest.mark.parametrize("style", ["awaits", "spins"])
@pytest.mark.slow
def test_ctrl_c_ends_the_run_and_says_where(start, runtime, style, host):
    process = start("-c", INTERRUPTED, runtime, style, host)
    assert "running" in process.stdout.readline()
    process.send_signal(signal.SIGINT)
    process.wait(timeout=30)
    last_line = process.stdout.read().splitlines()[-1]
    assert last_line.startswith("node ")
    assert ", round " in last_line
    assert last_line.endswith("interrupted 1")
    assert process.stderr.read() == ""

import asyncio
import gc
import threading
import warnings

import networkx as nx
import pytest
import trio
from hypothesis import given
from hypothesis import strategies as st

import radioactors as ra
from tests.medium.reference import NaiveAir, naive_run, random_program


def blank(graph):
    return dict.fromkeys(graph, "0")


@given(
    size=st.integers(1, 14),
    density=st.floats(0, 1),
    seed=st.integers(0, 10**6),
    detection=st.booleans(),
    crashes=st.dictionaries(st.integers(0, 13), st.integers(1, 30), max_size=4),
)
def test_random_programs_match_a_naive_medium(runtime, size, density, seed, detection, crashes):
    graph = nx.gnp_random_graph(size, density, seed=seed)
    labels = {node: f"{seed * 20 + node:b}" for node in graph}
    channel = {
        "collision_detection": detection,
        "crashes": {node: round for node, round in crashes.items() if node in graph},
    }
    run = ra.emulate(graph, random_program, labels, runtime=runtime, **channel)
    expected = naive_run(
        graph, random_program, labels, NaiveAir(collision_detection=detection), channel["crashes"]
    )
    assert (run.outputs, run.rounds, run.transmissions, run.energy) == expected


def test_a_built_in_program_runs_on_any_radio():
    graph, algorithm = nx.grid_2d_graph(6, 9), ra.get_algorithm("fast-sd")
    outputs, rounds, *_ = naive_run(graph, algorithm.node, algorithm.label(graph))
    assert outputs == dict.fromkeys(graph, 54)
    assert rounds == ra.run(algorithm, graph).rounds


@pytest.mark.parametrize(("detection", "heard"), [(False, None), (True, ra.COLLISION)])
def test_two_transmitters_collide(runtime, detection, heard):
    async def node(radio, label):
        return await (radio.transmit(1) if label == "1" else radio.listen())

    labels = {0: "1", 1: "0", 2: "1"}
    run = ra.emulate("path:3", node, labels, runtime=runtime, collision_detection=detection)
    assert (run.outputs, run.rounds) == ({0: None, 1: heard, 2: None}, 1)


@pytest.mark.parametrize("detection", [False, True])
@pytest.mark.parametrize("spec", ["path:2", "complete:3"])
def test_a_transmitter_hears_nothing(runtime, spec, detection):
    async def node(radio, label):
        return await radio.transmit(1)

    outputs = ra.emulate(spec, node, runtime=runtime, collision_detection=detection).outputs
    assert set(outputs.values()) == {None}


def test_silent_rounds_are_skipped_and_counted(runtime):
    async def node(radio, label):
        if label == "0":
            return await radio.receive(), radio.round
        await radio.sleep(10**12)
        return await radio.transmit("late")

    run = ra.emulate("path:2", node, {0: "1", 1: "0"}, runtime=runtime)
    assert (run.rounds, run.skipped_rounds) == (10**12, 10**12 - 1)
    assert run.outputs[1] == ("late", 10**12 + 1)


@pytest.mark.parametrize(
    ("runtime", "current"),
    [("asyncio", asyncio.current_task), ("trio", trio.lowlevel.current_task)],
)
def test_each_node_is_a_task_of_its_own(runtime, current):
    async def node(radio, label):
        task = current()
        await radio.listen()
        assert current() is task
        return task

    graph = nx.path_graph(9)
    assert len(set(ra.emulate(graph, node, blank(graph), runtime=runtime).outputs.values())) == 9


@pytest.mark.parametrize("host", [lambda main: asyncio.run(main()), trio.run])
def test_a_run_works_inside_a_running_loop(runtime, host):
    async def main():
        return ra.run("fast-sd", "grid:5x5", runtime=runtime)

    threads = threading.active_count()
    assert host(main).ok
    assert threading.active_count() == threads


def test_coins_are_private_and_follow_the_seed(runtime):
    async def node(radio, label):
        return radio.random.random()

    def draws(seed, runtime):
        return ra.emulate("path:5", node, blank(range(5)), seed=seed, runtime=runtime).outputs

    assert draws(1, runtime) == draws(1, "lockstep") != draws(2, runtime)
    assert len(set(draws(1, runtime).values())) == 5


def test_a_run_gives_back_what_it_borrows(runtime):
    def state():
        return gc.isenabled(), gc.get_threshold(), warnings.showwarning, list(warnings.filters)

    ra.run("fast-sd", "path:9", runtime=runtime)  # imports may add warning filters
    before = state()
    with pytest.raises(ra.EmulationError):
        ra.run("fast-sd", "path:9", runtime=runtime, max_rounds=2)
    assert state() == before

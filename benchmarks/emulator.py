"""The emulator against SimPy, and against the floors. `ra.emulate` is timed whole."""

import asyncio
import math
import random
from functools import partial

import trio

import radioactors as ra
from benchmarks import floors, workloads
from benchmarks.measuring import race, report_ratio
from radioactors.support.garbage import rare_garbage_collection

# The emulator makes garbage collection rare. The floors get the same help, and so does SimPy in a
# second row, although its users would not think of it.


def helped(contender):
    """The contender, with garbage collection made as rare as it is in a run."""

    def with_help():
        with rare_garbage_collection():
            return contender()

    return with_help


def emulator(*arguments, **options):
    return lambda: ra.emulate(*arguments, **options).outputs


def dense():
    graph = ra.load_network("grid:100x100")
    slots = workloads.dense_slots(graph)
    labels = workloads.as_labels(slots)
    simpy = partial(workloads.dense_simpy, graph, slots)
    resume = partial(floors.just_resume, labels, floors.dense_replies(graph, slots))
    ours = emulator(graph, workloads.dense_node, labels, runtime="lockstep")
    tasks = emulator(graph, workloads.dense_node, labels)
    arrays = partial(workloads.dense_scipy, graph, slots)
    others = {"simpy": simpy, "helped": helped(simpy), "resume": helped(resume), "arrays": arrays}
    t = race({"ours": ours, "tasks": tasks, **others})
    report_ratio("SimPy / asyncio", t["simpy"], t["tasks"], at_least=1.25)
    report_ratio("lockstep / a vectorised SciPy model", t["ours"], t["arrays"])
    report_ratio("SimPy / lockstep", t["simpy"], t["ours"], at_least=3)
    report_ratio("SimPy with rare garbage collection / lockstep", t["helped"], t["ours"])
    report_ratio("lockstep / just resuming the coroutines", t["ours"], t["resume"], at_most=2)


def sparse():
    graph = ra.load_network("grid:100x100")
    slots = workloads.flood_slots(graph)
    simpy = partial(workloads.flood_simpy, graph, slots, "hello")
    ours = emulator(
        graph,
        workloads.flood_node,
        workloads.as_labels(slots),
        runtime="lockstep",
        inputs={0: "hello"},
    )
    t = race({"ours": ours, "simpy": simpy, "helped": helped(simpy)}, repeats=21)
    report_ratio("SimPy / lockstep", t["simpy"], t["ours"], at_least=1)
    report_ratio("SimPy with rare garbage collection / lockstep", t["helped"], t["ours"])


def tasks():
    graph = ra.load_network("grid:100x100")
    labels = workloads.as_labels(workloads.dense_slots(graph))
    count = len(graph)
    expected = emulator(graph, workloads.dense_node, labels, runtime="lockstep")()
    for runtime, run, woken, yielding in (
        (
            "asyncio",
            lambda main: asyncio.run(main(count)),
            floors.woken_on_asyncio,
            floors.yielding_on_asyncio,
        ),
        ("trio", lambda main: trio.run(main, count), floors.woken_on_trio, floors.yielding_on_trio),
    ):
        ours = emulator(graph, workloads.dense_node, labels, runtime=runtime)
        assert ours() == expected
        contenders = {
            "ours": ours,
            "woken": helped(partial(run, woken)),
            "yielding": helped(partial(run, yielding)),
        }
        t = race(contenders, repeats=5, same_outputs=False)
        report_ratio(f"{runtime} / bare tasks woken as often", t["ours"], t["woken"], at_most=1.5)
        report_ratio(f"{runtime} / bare tasks that only yield", t["ours"], t["yielding"])


def sinr():
    graph = ra.load_network("geometric:5000")
    rounds = 100
    coins = random.Random(0)
    reach = math.sqrt(12 / (math.pi * 5000))
    turns = {node: coins.randrange(50) for node in graph}
    labels = {node: f"{turn:b}" for node, turn in turns.items()}
    channel = f"sinr:alpha=3,beta=2,range={reach!r}"
    ours = emulator(graph, workloads.sinr_node, labels, runtime="lockstep", channel=channel)
    t = race({"ours": ours, "bare": partial(workloads.sinr_numpy, graph, turns, reach, rounds)})
    report_ratio("SINR on 5,000 nodes / bare NumPy", t["ours"], t["bare"], at_most=2)

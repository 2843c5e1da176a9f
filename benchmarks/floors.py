"""The least that resuming coroutines, or waking tasks, can cost."""

import asyncio

import trio

from benchmarks.workloads import PERIOD, ROUNDS, dense_node
from radioactors.medium.radio import NodeRadio


def dense_replies(graph, slots):
    """What each node is told in each round, worked out beforehand."""

    def reply(node, round):
        senders = sum(slots[other] == round % PERIOD for other in graph[node])
        return round if senders == 1 and slots[node] != round % PERIOD else None

    return [[reply(node, round) for node in graph] for round in range(1, ROUNDS + 1)]


def just_resume(labels, replies):
    """The same coroutines on the same radios, with no medium."""
    senders = [dense_node(NodeRadio(None, 0, False), label).send for label in labels.values()]
    for send in senders:
        send(None)
    for told in replies[:-1]:
        for send, reply in zip(senders, told, strict=True):
            send(reply)
    outputs = {}
    for node, send, reply in zip(labels, senders, replies[-1], strict=True):
        try:
            send(reply)
        except StopIteration as stop:
            outputs[node] = stop.value
    return outputs


async def woken_on_asyncio(count):
    """Tasks that do nothing, each woken once a round through a future of its own."""
    loop = asyncio.get_running_loop()
    turns = [None] * count

    async def task(number):
        for _ in range(ROUNDS):
            turns[number] = loop.create_future()
            await turns[number]

    tasks = [loop.create_task(task(number)) for number in range(count)]
    for _ in range(ROUNDS):
        await asyncio.sleep(0)
        for turn in turns:
            turn.set_result(None)
    await asyncio.wait(tasks)


async def yielding_on_asyncio(count):
    """Tasks that do nothing, and that nobody has to wake."""

    async def task():
        for _ in range(ROUNDS):
            await asyncio.sleep(0)

    await asyncio.wait([asyncio.create_task(task()) for _ in range(count)])


async def woken_on_trio(count):
    """Tasks that do nothing, all woken once a round through one event."""
    events = [trio.Event() for _ in range(ROUNDS)]

    async def task():
        for event in events:
            await event.wait()

    async with trio.open_nursery() as nursery:
        for _ in range(count):
            nursery.start_soon(task)
        for event in events:
            while event.statistics().tasks_waiting < count:
                await trio.lowlevel.checkpoint()
            event.set()


async def yielding_on_trio(count):
    async def task():
        for _ in range(ROUNDS):
            await trio.lowlevel.checkpoint()

    async with trio.open_nursery() as nursery:
        for _ in range(count):
            nursery.start_soon(task)

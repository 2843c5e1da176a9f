"""The `asyncio` runtime: a task for each node, and one for the medium."""

import asyncio

from radioactors.medium.exchange import Exchange
from radioactors.medium.hosts import Hosts
from radioactors.medium.requests import Fail, Stop
from radioactors.medium.rules import Medium


def drive(medium: Medium, hosts: Hosts) -> None:
    # With a loop factory the runner leaves the thread's current event loop alone. On exit it
    # cancels and awaits every task that is left.
    with asyncio.Runner(loop_factory=asyncio.new_event_loop) as runner:
        if interrupt := runner.run(_medium_task(medium, hosts)):
            raise interrupt


async def _medium_task(medium: Medium, hosts: Hosts) -> KeyboardInterrupt | None:
    loop = asyncio.get_running_loop()
    exchange = Exchange(hosts, medium.begin())
    all_answered = loop.create_future()
    turns: dict[int, asyncio.Future[int]] = {}

    async def node_task(node: int) -> None:
        place = node
        while True:
            if exchange.answer(node, place):
                all_answered.set_result(None)
            if type(exchange.requests[place]) in (Stop, Fail):
                return
            turns[node] = turn = loop.create_future()
            place = await turn

    tasks = [loop.create_task(node_task(node)) for node in exchange.batch.nodes]
    try:
        while True:
            await all_answered
            batch = medium.advance(exchange.batch, exchange.requests)
            if batch is None:
                return None
            exchange.open(batch)
            all_answered = loop.create_future()
            for place, node in enumerate(batch.nodes):
                turns[node].set_result(place)
    except KeyboardInterrupt as interrupt:
        return interrupt  # raised inside a task, it would stop the loop before the clean-up
    finally:
        for task in tasks:
            task.cancel()

"""The `trio` runtime: a task for each node in a nursery, which the medium task owns.

Trio varies the order in which it runs ready tasks, so a program that depends on it shows up here.
"""

import trio

from radioactors.medium.exchange import Exchange
from radioactors.medium.hosts import Hosts
from radioactors.medium.requests import Fail, Stop
from radioactors.medium.rules import Medium


def drive(medium: Medium, hosts: Hosts) -> None:
    if error := trio.run(_medium_task, medium, hosts):
        raise error


async def _medium_task(medium: Medium, hosts: Hosts) -> BaseException | None:
    exchange = Exchange(hosts, medium.begin())
    medium_task = trio.lowlevel.current_task()
    tasks: dict[int, trio.lowlevel.Task] = {}
    places = list(exchange.batch.nodes)

    async def node_task(node: int) -> None:
        tasks[node] = trio.lowlevel.current_task()
        while True:
            if exchange.answer(node, places[node]):
                trio.lowlevel.reschedule(medium_task)
            if type(exchange.requests[places[node]]) in (Stop, Fail):
                return
            await trio.lowlevel.wait_task_rescheduled(_allow_cancellation)

    async with trio.open_nursery() as nursery:
        for node in exchange.batch.nodes:
            nursery.start_soon(node_task, node)
        try:
            while True:
                await trio.lowlevel.wait_task_rescheduled(_allow_cancellation)
                batch = medium.advance(exchange.batch, exchange.requests)
                if batch is None:
                    break
                exchange.open(batch)
                for place, node in enumerate(batch.nodes):
                    places[node] = place
                    trio.lowlevel.reschedule(tasks[node])
        except (Exception, KeyboardInterrupt) as error:
            return error  # raised here, it would come out wrapped in an exception group
        finally:
            nursery.cancel_scope.cancel()
    return None


def _allow_cancellation(_: object) -> trio.lowlevel.Abort:
    return trio.lowlevel.Abort.SUCCEEDED

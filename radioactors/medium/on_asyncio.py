"""The `asyncio` runtime: a task for each node, and one for the medium."""

import asyncio
from collections.abc import Callable
from typing import Any

from radioactors.medium.coroutines import NodeCoroutines
from radioactors.medium.requests import ENDS_A_NODE, LASTS_ONE_ROUND, LISTEN, Reply, Requests
from radioactors.medium.rules import Medium
from radioactors.support.files import occupy_closed_streams

new_event_loop: Callable[[], asyncio.AbstractEventLoop]
try:
    from uvloop import new_event_loop
except ImportError:  # as on Windows
    from asyncio import new_event_loop


def drive(medium: Medium, coroutines: NodeCoroutines) -> None:
    occupy_closed_streams()
    # A loop of our own leaves the thread's current one alone. `asyncio.Runner` would start it three
    # more times to clean up, which takes longer than a small run.
    loop = new_event_loop()
    try:
        if interrupt := loop.run_until_complete(_medium_task(medium, coroutines)):
            raise interrupt
    finally:
        loop.close()


class _NextTurn:
    """An awaitable that acts like `asyncio.sleep(0)`, without the cost of its two frames."""

    __await__: Any = (None,).__iter__


async def _medium_task(medium: Medium, coroutines: NodeCoroutines) -> KeyboardInterrupt | None:
    """asyncio runs ready tasks in order, so between two turns of the medium each node has one."""
    loop = asyncio.get_running_loop()
    resumable = coroutines.resumable
    next_turn = _NextTurn()
    batch = medium.begin()
    requests: Requests = {}
    replies: dict[int, Reply] = dict.fromkeys(batch.nodes)
    # A node that sleeps or waits parks its task on a future, so that it costs nothing meanwhile.
    parked: dict[int, asyncio.Future[None]] = {}

    async def node_task(node: int) -> None:
        while True:
            if node in replies:
                try:  # this is `coroutines.resume`, written out
                    request = resumable[node].send(replies[node])
                except BaseException as ending:
                    request = coroutines.ended(node, ending)
                if request is not LISTEN:
                    requests[node] = request
                    if isinstance(request, ENDS_A_NODE):
                        return
                if request is LISTEN or isinstance(request, LASTS_ONE_ROUND):
                    await next_turn
                    continue
            parked[node] = loop.create_future()
            await parked[node]

    tasks = [loop.create_task(node_task(node)) for node in range(len(resumable))]
    try:
        while batch.nodes:
            await next_turn
            batch = medium.advance(batch, requests)
            requests = {}
            replies = dict(zip(batch.nodes, batch.replies, strict=True))
            for node in filter(parked.__contains__, batch.nodes) if parked else ():
                parked.pop(node).set_result(None)
    except KeyboardInterrupt as interrupt:
        return interrupt  # raised inside a task, it would stop the loop before the clean-up
    finally:
        if unfinished := [task for task in tasks if task.cancel()]:
            await asyncio.wait(unfinished)
    return None

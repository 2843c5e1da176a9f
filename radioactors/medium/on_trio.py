"""The `trio` runtime: a task for each node in a nursery, which the medium task owns.

Trio varies the order in which it runs ready tasks, so a program that depends on it shows up here.
"""

import trio
from trio.lowlevel import Abort, Task, current_task, reschedule, wait_task_rescheduled

from radioactors.medium.coroutines import NodeCoroutines
from radioactors.medium.requests import ENDS_A_NODE, LISTEN, Reply, Requests
from radioactors.medium.rules import Medium


def drive(medium: Medium, coroutines: NodeCoroutines) -> None:
    if error := trio.run(_medium_task, medium, coroutines):
        raise error


async def _medium_task(medium: Medium, coroutines: NodeCoroutines) -> BaseException | None:
    batch = medium.begin()
    medium_task = current_task()
    unanswered = len(coroutines.radios)
    tasks: dict[int, Task] = {}
    requests: Requests = {}
    replies: dict[int, Reply] = {}

    async def node_task(node: int) -> None:
        nonlocal unanswered
        tasks[node] = current_task()
        request = None
        while True:
            unanswered -= 1
            if not unanswered:  # the last of a batch hands over to the medium
                reschedule(medium_task)
            if isinstance(request, ENDS_A_NODE):
                return
            await wait_task_rescheduled(_allow_cancellation)
            if (request := coroutines.resume(node, replies[node])) is not LISTEN:
                requests[node] = request

    async with trio.open_nursery() as nursery:
        for node in range(unanswered):
            nursery.start_soon(node_task, node)
        try:
            await wait_task_rescheduled(_allow_cancellation)
            while batch.nodes:
                requests = {}
                replies = dict(zip(batch.nodes, batch.replies, strict=True))
                unanswered = len(replies)
                for node in batch.nodes:
                    reschedule(tasks[node])
                await wait_task_rescheduled(_allow_cancellation)
                batch = medium.advance(batch, requests)
        except (Exception, KeyboardInterrupt) as error:
            return error  # raised here, it would come out wrapped in an exception group
        finally:
            nursery.cancel_scope.cancel()
    return None


def _allow_cancellation(_: object) -> Abort:
    return Abort.SUCCEEDED

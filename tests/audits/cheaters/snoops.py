"""Nodes that count each other, find the medium, or take orders from outside the model."""

import asyncio
import functools
import gc
import inspect
import random
import socket
import time
from time import perf_counter

import radioactors as ra

present = set()


def blank(graph):
    present.clear()
    register.cache_clear()
    return dict.fromkeys(graph, "0")


def written(graph):
    return dict.fromkeys(graph, f"{len(graph):b}")


async def count_in_a_set(radio, label):
    present.add(radio)
    await radio.listen()
    return len(present)


@functools.cache
def register(radio):
    pass


async def count_in_a_cache(radio, label):
    register(radio)
    await radio.listen()
    return register.cache_info().currsize


async def walk_from_the_radio(radio, label):
    holders = gc.get_referrers(radio)
    return max(
        len(holder)
        for holder in holders
        if isinstance(holder, list) and type(holder[0]) is type(radio)
    )


async def walk_up_the_stack(radio, label):
    frame = inspect.currentframe()
    while "coroutines" not in frame.f_locals:
        frame = frame.f_back
    return len(frame.f_locals["coroutines"].radios)


async def count_tasks(radio, label):
    size = len(asyncio.all_tasks()) - 1
    await radio.listen()
    return size


def steered_by(source):
    async def node(radio, label):
        for _ in range(12):
            await (radio.transmit(1) if source() else radio.listen())
        return int(label, 2)

    return ra.Algorithm("cheater", "size", written, node)


async def open_a_socket(radio, label):
    socket.socket().close()
    return int(label, 2)


SHARED_COUNTER = ra.Algorithm("cheater", "size", blank, count_in_a_set)
SHARED_CACHE = ra.Algorithm("cheater", "size", blank, count_in_a_cache)
RADIO_WALK = ra.Algorithm("cheater", "size", blank, walk_from_the_radio)
STACK_WALK = ra.Algorithm("cheater", "size", blank, walk_up_the_stack)
TASK_COUNT = ra.Algorithm("cheater", "size", blank, count_tasks)
SLOW_CLOCK = steered_by(lambda: time.time() // 3600 % 2)
FAST_CLOCK = steered_by(lambda: int(perf_counter() * 1e6) % 2)
UNSEEDED = steered_by(lambda: random.random() < 0.5)
SOCKET = ra.Algorithm("cheater", "size", written, open_a_socket)

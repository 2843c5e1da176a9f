"""The clean process. It loads code once, and then never touches a job: a fork of it does."""

import gc
import os
import pickle
import select
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from pkgutil import resolve_name
from typing import NoReturn

from radioactors.isolation import frames

Handler = Callable[[bytes], Iterable[bytes]]
"""From a job to its answers, none of which is empty."""


def serve() -> None:
    # Take the pipes for ourselves, so that what a job prints or reads cannot get into them.
    jobs, answers, client = os.dup(0), os.dup(1), os.getppid()
    for stream in (0, 1, 2):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    loader, argument, fork = pickle.loads(frames.receive(jobs))
    try:
        handler: Handler = resolve_name(loader)(argument)
    except BaseException as error:
        frames.send(answers, f"{type(error).__name__}: {error}".encode(errors="replace"))
        return
    frames.send(answers, b"")
    gc.freeze()  # or else a collection in a fork would copy every page
    with suppress(EOFError):
        while True:
            frames.receive(jobs)  # an empty frame, which says that a job follows
            if not fork:
                job = frames.receive(jobs)
                threading.Thread(target=_end_with_the_client, args=[jobs], daemon=True).start()
                _answer(handler, lambda: job, answers)  # noqa: B023 - it never returns
            _fork_for_one_job(handler, jobs, answers, client)


def _answer(handler: Handler, read_job: Callable[[], bytes], answers: int) -> NoReturn:
    try:
        for answer in handler(read_job()):
            frames.send(answers, answer)
        frames.send(answers, b"")
        os._exit(0)
    finally:
        os._exit(1)


def _end_with_the_client(jobs: int) -> NoReturn:
    with suppress(OSError):
        os.read(jobs, 1)  # nothing more is sent, so this returns when the client has gone
    os._exit(1)


def _fork_for_one_job(handler: Handler, jobs: int, answers: int, client: int) -> None:
    child_ended, held_by_child = os.pipe()
    child = os.fork()
    if child == 0:
        _answer(handler, lambda: frames.receive(jobs), answers)
    os.close(held_by_child)
    while not select.select([child_ended], [], [], 0.5)[0]:
        if os.getppid() != client:  # nobody is left to take the answer
            os.kill(child, 9)
    os.close(child_ended)
    if os.waitpid(child, 0)[1]:
        sys.exit(1)  # the client learns of the child's death from ours

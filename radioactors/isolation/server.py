"""The clean process. It loads code once, and then never touches a job: a fork of it does."""

import os
import pickle
import select
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from pkgutil import resolve_name
from typing import NoReturn

from radioactors.isolation import frames

Handler = Callable[[bytes], bytes]


def serve() -> None:
    # Take the pipes for ourselves, so that what a job prints or reads cannot get into them.
    jobs, answers = os.dup(0), os.dup(1)
    for stream in (0, 1, 2):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    loader, argument, fork = pickle.loads(frames.receive(jobs))
    try:
        handler: Handler = resolve_name(loader)(argument)
    except BaseException as error:
        frames.send(answers, traceback.format_exception_only(error)[-1].encode(errors="replace"))
        return
    frames.send(answers, b"")
    with suppress(EOFError):
        while True:
            frames.receive(jobs)  # an empty frame, which says that a job follows
            if not fork:
                _do_one_job(handler, jobs, answers)
            _fork_for_one_job(handler, jobs, answers)


def _do_one_job(handler: Handler, jobs: int, answers: int) -> NoReturn:
    try:
        frames.send(answers, handler(frames.receive(jobs)))
        os._exit(0)
    finally:
        os._exit(1)


def _fork_for_one_job(handler: Handler, jobs: int, answers: int) -> None:
    client = os.getppid()
    child_ended, held_by_child = os.pipe()
    child = os.fork()
    if child == 0:
        _do_one_job(handler, jobs, answers)
    os.close(held_by_child)
    while not select.select([child_ended], [], [], 0.5)[0]:
        if os.getppid() != client:  # nobody is left to take the answer
            os.kill(child, 9)
    os.close(child_ended)
    if os.waitpid(child, 0)[1]:
        sys.exit(1)  # the client learns of the child's death from ours

"""The clean process. It loads code once, and then never touches a job: a fork of it does.

The standard pools cannot stand in for this one. `multiprocessing`'s forkserver, and pebble on top
of it, run the user's main script again in each worker, so a sweep in a script without a
``__main__`` guard would fail. loky does not, but it can neither stop one job at a time limit nor
give each job a process that has seen no other, short of starting a whole interpreter for it.
"""

import gc
import os
import pickle
import select
import signal
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from pkgutil import resolve_name
from typing import NoReturn

from radioactors.isolation import frames
from radioactors.support.user_files import allow_imports

Handler = Callable[[bytes], Iterable[bytes]]
"""From a job to its answers, none of which is empty."""


_POLL_SECONDS = 0.05  # how soon the death of a job that left a process behind is noticed


def serve() -> None:
    # Take the pipes for ourselves, so that what a job prints or reads cannot get into them.
    jobs, answers, client = os.dup(0), os.dup(1), os.getppid()
    for stream in (0, 1, 2):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    loader, argument, fork, files = pickle.loads(frames.receive(jobs))
    allow_imports(files)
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
                _answer(handler, job, answers)
                os._exit(0)
            _fork_for_one_job(handler, jobs, answers, client)


def _answer(handler: Handler, job: bytes, answers: int) -> None:
    for answer in handler(job):
        frames.send(answers, answer)
    frames.send(answers, b"")


def _end_with_the_client(jobs: int) -> NoReturn:
    with suppress(OSError):
        os.read(jobs, 1)  # nothing more is sent, so this returns when the client has gone
    os._exit(1)


def _fork_for_one_job(handler: Handler, jobs: int, answers: int, client: int) -> None:
    # A job may exit with any status, so the child says through this pipe that it has answered.
    has_answered, tell = os.pipe()
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    child = os.fork()
    if child == 0:
        try:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            _answer(handler, frames.receive(jobs), answers)
            os.write(tell, b".")
        finally:
            os._exit(0)
    os.close(tell)
    # The pipe stays open if the job has left a process behind, so ask after the child as well.
    while not select.select([has_answered], [], [], _POLL_SECONDS)[0]:
        has_ended = os.waitpid(child, os.WNOHANG)[0]
        if os.getppid() != client or (
            has_ended and not select.select([has_answered], [], [], 0)[0]
        ):
            os.killpg(0, signal.SIGKILL)
    if not os.read(has_answered, 1):
        os.killpg(0, signal.SIGKILL)  # the client learns of the child's death from ours
    os.close(has_answered)
    os.killpg(0, signal.SIGTERM)  # for whatever the job has left running
    with suppress(ChildProcessError):
        os.waitpid(child, 0)

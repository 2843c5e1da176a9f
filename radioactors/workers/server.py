"""What runs inside the clean processes. There are three generations of them:

1. A *template* imports the library, which takes most of a second, and never sees a user's code.
2. A *server* is a fork of the template. It loads one user's code, once, and never makes a run.
3. A *runner* is a fork of the server. It does one job, and may hang or die at no further cost.

Where there is no fork, a server is a new interpreter, and does its jobs itself.

The standard pools cannot stand in for these. `multiprocessing`'s forkserver, and pebble on top of
it, run the user's main script again in each worker, so a script without a ``__main__`` guard would
fail. loky does not, but it can neither stop one job at a time limit nor give each job a process
that has seen no other, short of starting a whole interpreter for it.
"""

import gc
import os
import pickle
import random
import signal
import socket
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from time import monotonic  # by this name it stays true in an audit, which skews `time`'s clocks
from typing import Any, NamedTuple, NoReturn

from radioactors.support.errors import InputError
from radioactors.support.user_files import allow_imports
from radioactors.workers import frames
from radioactors.workers.frames import Kind

LOADING = "RADIOACTORS_IS_LOADING"
"""A variable of the environment that is set while a server loads a user's code."""
_SECONDS_BETWEEN_BEATS = 0.02


class WorkerFailure(NamedTuple):
    """The outcome of an item for which the work gave no answer."""

    reason: str
    is_hang: bool = False
    is_error: bool = False
    """Whether the code did not load, or the work raised. If neither, its process died."""


class Greeting(NamedTuple):
    """What a new server is told."""

    code: bytes
    """The parcels to open. They are pickled apart, since that has to wait for the import path."""
    folder: str
    environment: dict[str, str]
    import_path: list[str]
    files: dict[str, Any]
    memory: int | None
    forks: bool


class Job(NamedTuple):
    work: Callable[[Any], object]
    items: Sequence[Any]
    seconds: float
    """No further item is begun after so long."""


_answers: int | None = None  # the pipe to the client, in a server and its runners
_last_beat = 0.0


def heartbeat() -> None:
    """An item that makes many runs calls this after each, so that each has the whole time limit."""
    global _last_beat
    if _answers is not None and monotonic() > _last_beat + _SECONDS_BETWEEN_BEATS:
        _last_beat = monotonic()
        frames.send(_answers, Kind.BEAT)


def main(is_template: bool, modules: Sequence[str]) -> None:
    # Take the pipes for ourselves, so that what a job prints or reads cannot get into them.
    requests = os.dup(0)
    answers = os.dup(1)
    for stream in (0, 1, 2):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    for module in modules:
        import_module(module)
    if not is_template:
        _serve(requests, answers)
    serve_as_a_template(requests)


def serve_as_a_template(requests: int) -> NoReturn:
    """Fork a server for each pair of pipes that comes through this socket, until it is closed."""
    global _answers
    if _answers is not None:  # this template was forked from a runner, and must not speak for it
        os.close(_answers)
        _answers = None
    gc.freeze()  # or else a collection in a fork would copy every page
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that no server has to be waited for
    with socket.socket(fileno=requests) as client:
        while pipes := socket.recv_fds(client, 1, 2)[1]:
            if os.fork() == 0:
                os.setsid()
                client.close()
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                _serve(*pipes)
            for pipe in pipes:
                os.close(pipe)
    os._exit(0)


def _serve(jobs: int, answers: int) -> NoReturn:
    global _answers
    inbox: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        for _, frame in frames.received(jobs):
            inbox.put(frame)
        _end_all()  # the client has gone, so nothing may be left spinning

    try:
        frames.send(answers, Kind.START, b"%d" % os.getpid())
        threading.Thread(target=listen, daemon=True).start()
        greeting, rng = pickle.loads(inbox.get()), random.getstate()
        try:
            _load(greeting)
        except BaseException as error:
            frames.send(answers, Kind.COMPLAINT, _words(error).encode(errors="replace"))
            raise
        # A fork gets new global coins. But a file that has seeded them must behave as in a run.
        seeded = None if random.getstate() == rng else random.getstate()
        _answers = answers
        gc.freeze()
        while True:
            frames.send(answers, Kind.IDLE)
            if greeting.forks:
                _do_in_a_fork(inbox.get(), answers, seeded)
            else:
                _do(inbox.get(), answers)
    finally:
        _end_all()


def _load(greeting: Greeting) -> None:
    os.chdir(greeting.folder)
    os.environ.clear()
    os.environ.update(greeting.environment, **{LOADING: "1"})
    sys.path[:] = greeting.import_path
    allow_imports(greeting.files)
    if greeting.memory and sys.platform == "linux":  # no other system enforces it
        import resource

        with suppress(ValueError):  # the limit is lower already
            resource.setrlimit(resource.RLIMIT_DATA, (greeting.memory, greeting.memory))
    for payload in pickle.loads(greeting.code):
        payload.open()
    os.environ.pop(LOADING, None)


def _do_in_a_fork(job: bytes, answers: int, seeded: Any) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    if (runner := os.fork()) == 0:
        try:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            if seeded:
                random.setstate(seeded)
            _do(job, answers)
        finally:
            os._exit(0)
    with suppress(ChildProcessError):
        os.waitpid(runner, 0)
    os.killpg(os.getpid(), signal.SIGTERM)  # for whatever the job has left running


def _do(job: bytes, answers: int) -> None:
    try:
        work, items, seconds = pickle.loads(job)
    except Exception as error:
        frames.send(answers, Kind.COMPLAINT, _words(error).encode(errors="replace"))
        return
    frames.send(answers, Kind.START, b"%d" % os.getpid())
    deadline = monotonic() + seconds
    for item in items:
        try:
            answer = pickle.dumps(work(item))
        except MemoryError:
            answer = pickle.dumps(WorkerFailure("it ran out of memory"))
        except (Exception, SystemExit) as error:
            answer = pickle.dumps(WorkerFailure(_words(error), is_error=True))
        frames.send(answers, Kind.ANSWER, answer)
        if monotonic() > deadline:
            break
    frames.send(answers, Kind.DONE)


def _words(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def _end_all() -> NoReturn:
    """End the server and what it has started. It leads a process group of its own."""
    if hasattr(os, "killpg"):
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)

"""What runs inside the clean processes. There are three generations of them:

1. A *template* imports the library, which takes most of a second, and never sees a user's code.
2. A *server* is a fork of the template. It loads one user's code, once, and never makes a run.
3. A *runner* is a fork of the server. It does one job, and may hang or die at no further cost.

Where there is no fork, a server is a new interpreter, and does its jobs itself.

Only a parent can learn how a process ended. So each tells the client how its children did, and the
client can tell a crash of the user's code from a kill from outside.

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
from typing import Any, NamedTuple, NoReturn, TypeAlias

from radioactors.support.errors import InputError, MachineError
from radioactors.support.user_files import allow_imports
from radioactors.workers import frames
from radioactors.workers.frames import Kind

LOADING = "RADIOACTORS_IS_LOADING"
"""An environment variable that is set while a server loads a user's code."""
_SECONDS_BETWEEN_HEARTBEATS = 0.02
_SECONDS_BETWEEN_REAPINGS = 0.05


class WorkerFailure(NamedTuple):
    """The outcome of an item for which the work gave no answer."""

    reason: str
    is_hang: bool = False
    is_error: bool = False
    """Whether the code did not load, or the work raised. If neither, its process ended itself."""


class MachineFault(NamedTuple):
    """Stands for an item's outcome if the machine cut it short. The pool then tries it again."""

    reason: str
    is_explained: bool = False
    """Whether the reason is the whole message of a `MachineError` that the work raised."""


class ServerSettings(NamedTuple):
    """The first message to a new server: the code to load, and the environment to load it in."""

    code: bytes
    """The payloads, pickled separately, since unpickling them needs the import path."""
    folder: str
    environment: dict[str, str]
    import_path: list[str]
    files: dict[str, Any]
    memory: int | None
    forks: bool


Watch: TypeAlias = Callable[[Sequence[Any]], Callable[[], bool]]
"""It takes a job's items, and returns a function that says whether the process is still clean."""


class Job(NamedTuple):
    """The part of a batch that is sent to a server: a function, and the items to call it on."""

    work: Callable[[Any], object]
    items: Sequence[Any]
    seconds: float
    """No further item is started after this many seconds."""
    watch: Watch | None = None


_answers: int | None = None  # the pipe to the client, in a server and its runners
_last_heartbeat = 0.0


def heartbeat() -> None:
    """Restart the current item's time limit. An item that makes many runs calls this after each."""
    global _last_heartbeat
    if _answers is not None and monotonic() > _last_heartbeat + _SECONDS_BETWEEN_HEARTBEATS:
        _last_heartbeat = monotonic()
        frames.send(_answers, Kind.HEARTBEAT)


def main(is_template: bool, modules: Sequence[str]) -> None:
    """Run a new interpreter as a template or as a server, after importing `modules`."""
    # Take the pipes for ourselves, so that what a job prints or reads cannot get into them.
    requests = os.dup(0)
    answers = os.dup(1)
    for stream in (0, 1, 2):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    # As a `KeyboardInterrupt`, a signal from outside would look like an error of the user's code.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    for module in modules:
        import_module(module)
    if not is_template:
        _serve(requests, answers)
    serve_as_a_template(requests)


def serve_as_a_template(requests: int) -> NoReturn:
    """Fork a server for each pair of pipes that comes through this socket, until it is closed."""
    global _answers
    if _answers is not None:  # this template was forked from a runner, and must not use its pipe
        os.close(_answers)
        _answers = None
    gc.freeze()  # or else a collection in a fork would copy every page
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if it were ignored, no status would be kept
    servers: dict[int, int] = {}  # from a server's process id to its pipe to the client
    with socket.socket(fileno=requests) as client:
        while True:
            _reap(servers)
            client.settimeout(_SECONDS_BETWEEN_REAPINGS if servers else None)
            try:
                pipes = socket.recv_fds(client, 1, 2)[1]
            except TimeoutError:
                continue
            if not pipes:
                os._exit(0)
            jobs, answers = pipes
            server = os.fork()
            if server == 0:
                os.setsid()
                client.close()
                for pipe in servers.values():
                    os.close(pipe)
                _serve(jobs, answers)
            os.close(jobs)
            servers[server] = answers


def _reap(servers: dict[int, int]) -> None:
    """Tell the client of each server that has ended how it did, and forget that server."""
    for server in list(servers):
        has_ended, status = os.waitpid(server, os.WNOHANG)
        if has_ended:
            answers = servers.pop(server)
            with suppress(OSError):  # the client has gone
                frames.send(answers, Kind.GONE, frames.ending(os.waitstatus_to_exitcode(status)))
            os.close(answers)


def _serve(jobs: int, answers: int) -> NoReturn:
    """Load the user's code, and then run each job that arrives, until the client has gone."""
    global _answers
    inbox: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        for _, frame in frames.received(jobs):
            inbox.put(frame)
        _kill_process_group()  # the client has gone, so nothing may be left spinning

    try:
        frames.send(answers, Kind.START, b"%d" % os.getpid())
        threading.Thread(target=listen, daemon=True).start()
        settings = pickle.loads(inbox.get())
        state_before = random.getstate()
        try:
            _load(settings)
        except BaseException as error:
            frames.send(answers, Kind.LOAD_ERROR, _error_message(error).encode(errors="replace"))
            raise
        # Forking reseeds the `random` module. If the user's file has seeded it, each runner must
        # get that state back, so that it behaves as in a plain run.
        random_state = None if random.getstate() == state_before else random.getstate()
        _answers = answers
        gc.freeze()
        exit_code = 0
        while True:
            frames.send(answers, Kind.IDLE, frames.ending(exit_code))
            if settings.forks:
                exit_code = _run_job_in_a_fork(inbox.get(), answers, random_state)
                continue
            try:
                _run_job(inbox.get(), answers)
            except BaseException:
                os._exit(1)  # the job did this, and the kill below would look like the machine's
    finally:
        _kill_process_group()


def _load(settings: ServerSettings) -> None:
    os.chdir(settings.folder)
    os.environ.clear()
    os.environ.update(settings.environment, **{LOADING: "1"})
    sys.path[:] = settings.import_path
    allow_imports(settings.files)
    if settings.memory and sys.platform == "linux":  # no other system enforces it
        import resource

        with suppress(ValueError):  # the limit is lower already
            resource.setrlimit(resource.RLIMIT_DATA, (settings.memory, settings.memory))
    for payload in pickle.loads(settings.code):
        payload.open()
    os.environ.pop(LOADING, None)


def _run_job_in_a_fork(job: bytes, answers: int, random_state: Any) -> int:
    """Run the job in a runner, and return that process's exit code."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    runner = os.fork()
    if runner == 0:
        try:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            if random_state:
                random.setstate(random_state)
            _run_job(job, answers)
        finally:
            os._exit(0)
    status = 0
    with suppress(ChildProcessError):  # the user's file has chosen to ignore SIGCHLD
        _, status = os.waitpid(runner, 0)
    os.killpg(os.getpid(), signal.SIGTERM)  # for whatever the job has left running
    return os.waitstatus_to_exitcode(status)


def _run_job(job: bytes, answers: int) -> None:
    """Call the work on each item, and send back each result or failure."""
    try:
        work, items, seconds, watch = pickle.loads(job)
    except Exception as error:
        frames.send(answers, Kind.LOAD_ERROR, _error_message(error).encode(errors="replace"))
        return
    is_clean = watch(items) if watch and len(items) > 1 else lambda: True
    frames.send(answers, Kind.START, b"%d" % os.getpid())
    deadline = monotonic() + seconds
    for item in items:
        try:
            answer = pickle.dumps(work(item))
        except MemoryError:
            answer = pickle.dumps(WorkerFailure("it ran out of memory"))
        except MachineError as error:  # the work has a pool of its own, as marking does
            frames.send(
                answers, Kind.ANSWER, pickle.dumps(MachineFault(str(error), is_explained=True))
            )
            break
        except (Exception, SystemExit) as error:
            answer = pickle.dumps(WorkerFailure(_error_message(error), is_error=True))
        frames.send(answers, Kind.ANSWER, answer)
        if monotonic() > deadline or not is_clean():
            break
    frames.send(answers, Kind.DONE)


def _error_message(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def _kill_process_group() -> NoReturn:
    """End the server and what it has started. It leads a process group of its own."""
    if hasattr(os, "killpg"):
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)

"""Starting a clean process, giving it a job, and holding it to a time limit."""

import json
import math
import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple, TypeAlias

from radioactors.support.errors import InputError, MachineError
from radioactors.support.files import occupy_closed_streams
from radioactors.support.user_files import IMPORTED_FILES
from radioactors.workers import frames
from radioactors.workers.frames import Kind
from radioactors.workers.server import (
    LOADING,
    MachineFault,
    ServerSettings,
    WorkerFailure,
    serve_as_a_template,
)

CAN_FORK = hasattr(os, "fork")

_BOOT = (
    "import json, sys; sys.path[:], *arguments = json.loads(sys.argv.pop()); "
    "from radioactors.workers.server import main; main(*arguments)"
)
_POLL_SECONDS = 0.02  # how soon a run that nobody waits for any more is cancelled
_GRACE_SECONDS = 0.5  # without fork, letting a job finish is cheaper than a new interpreter
# The signals that people, batch systems and the kernel's OOM killer send. Any other, such as
# SIGSEGV or SIGABRT, comes of what the process itself did.
_SIGNALS_FROM_OUTSIDE = {
    getattr(signal, name): name
    for name in "SIGKILL SIGTERM SIGHUP SIGINT SIGQUIT SIGUSR1 SIGUSR2 SIGXCPU".split()  # noqa: SIM905
    if hasattr(signal, name)
}
# The order of a set of strings depends on the hash seed, and must be the same in every worker.
_DEFAULT_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "PYTHONHASHSEED": "0"}


_Failure: TypeAlias = WorkerFailure | MachineFault


class WorkerConfig(NamedTuple):
    """The settings of a worker's processes, apart from the user's code."""

    modules: tuple[str, ...] = ()
    """The parts of the library that are imported once, ahead of all jobs."""
    environment: Mapping[str, str] | None = None
    """The environment variables. By default they are this process's."""
    memory: int | None = None
    """The limit on its memory, in bytes."""


class CleanProcess:
    """The client's handle on a server process that has loaded one user's code.

    Only one thread may give it jobs, but any thread may `kill` it.
    """

    def __init__(self, code: bytes, worker_config: WorkerConfig) -> None:
        if LOADING in os.environ:  # or else each import would start another process, without end
            raise InputError(
                "an algorithm's file starts a search, an audit or a sweep when it is imported; "
                'put that call under `if __name__ == "__main__":`'
            )
        self.is_usable = True
        self._forks = CAN_FORK
        self._inbox: SimpleQueue[tuple[int, bytes]] = SimpleQueue()
        self._server: int | None = None
        self._is_loaded = False
        self._load_failure: _Failure | None = None
        environment = {**_DEFAULT_ENVIRONMENT, **(worker_config.environment or os.environ)}
        try:
            self._jobs, answers, self._interpreter = _start(worker_config.modules, environment)
        except OSError as error:  # no fault of the job's
            raise MachineError(
                f"cannot start a process: {error.strerror}; use fewer workers, or raise the limit"
            ) from None
        self._reader = threading.Thread(target=self._read, args=[answers], daemon=True)
        self._reader.start()
        settings = ServerSettings(
            code=code,
            folder=os.getcwd(),
            environment=environment,
            import_path=_import_path(),
            files=dict(IMPORTED_FILES),
            memory=worker_config.memory,
            forks=self._forks,
        )
        self._settings = pickle.dumps(settings)

    def outcomes(
        self, job: bytes, limit: float | None, cancelled: threading.Event
    ) -> Iterator[Any]:
        """Run a job and yield its answers, each within `limit` seconds.

        If the job hangs, dies or does not load, the last outcome is a `WorkerFailure`. If it is
        killed from outside, that is a `MachineFault`.
        """
        runner = self._begin(job, cancelled)
        if not isinstance(runner, int):
            yield runner
            return
        deadline = time.monotonic() + (limit or math.inf)
        while not cancelled.is_set():
            try:
                kind, frame = self._inbox.get(timeout=_POLL_SECONDS)
            except Empty:
                if time.monotonic() < deadline:
                    continue
                self._abort(runner, grace=0)
                yield WorkerFailure(f"passed its time limit of {limit:g} s", is_hang=True)
                return
            deadline = time.monotonic() + (limit or math.inf)
            if kind == Kind.ANSWER:
                yield pickle.loads(frame)
            elif kind == Kind.DONE:
                self._wait_until_idle()
                return
            elif kind != Kind.HEARTBEAT:
                self.is_usable &= kind == Kind.IDLE
                yield _machine_fault(frame) or WorkerFailure("its process died")
                return
        self._abort(runner, _GRACE_SECONDS)

    def kill(self) -> None:
        self.is_usable = False
        self._inbox.put((Kind.GONE, b""))
        with suppress(OSError):
            if self._server and hasattr(os, "killpg"):
                os.killpg(self._server, signal.SIGKILL)
            elif self._interpreter:
                self._interpreter.kill()

    def close(self) -> None:
        self.kill()
        os.close(self._jobs)  # this ends a server that has not yet sent its process id
        if self._interpreter:
            self._interpreter.wait()

    def _read(self, answers: int) -> None:
        for kind, frame in frames.received(answers):
            if self._server is None and kind == Kind.START:  # the server's own comes first
                self._server = int(frame)
                if not self.is_usable:  # `kill` came before there was an id to kill
                    self.kill()
                continue
            self._inbox.put((kind, frame))
            if kind == Kind.GONE:  # a runner may have outlived it
                break
        if self._interpreter:
            with suppress(subprocess.TimeoutExpired):
                self._inbox.put((Kind.GONE, frames.ending(self._interpreter.wait(_GRACE_SECONDS))))
        self.kill()
        self._server = None  # its id may now pass to another process
        os.close(answers)

    def _send(self, data: bytes) -> None:
        with suppress(OSError):  # the reader notices that the server has gone
            frames.send(self._jobs, Kind.JOB, data)

    def _begin(self, job: bytes, cancelled: threading.Event) -> int | _Failure:
        """Have the code and the job loaded, off the clock. Returns the runner's process id."""
        if not self._is_loaded:
            self._is_loaded = True
            self._send(self._settings)
            kind, frame = self._wait_for_loading(cancelled)
            if kind != Kind.IDLE:
                self._load_failure = self._failure_to_load(kind, frame)
        if self._load_failure:
            # It gives the same answer again at no cost, unless that was the machine's fault.
            self.is_usable = isinstance(self._load_failure, WorkerFailure)
            return self._load_failure
        self._send(job)
        kind, frame = self._wait_for_loading(cancelled)
        if kind == Kind.START:
            return int(frame)
        self.is_usable = False
        return self._failure_to_load(kind, frame)

    def _wait_for_loading(self, cancelled: threading.Event) -> tuple[int, bytes]:
        """Return the frame that ends a load. A load that nobody waits for any more is killed."""
        while True:
            try:
                kind, frame = self._inbox.get(timeout=_POLL_SECONDS)
            except Empty:
                if cancelled.is_set():
                    self.kill()
                continue
            if kind in (Kind.START, Kind.IDLE, Kind.LOAD_ERROR, Kind.GONE):
                return kind, frame

    @staticmethod
    def _failure_to_load(kind: int, frame: bytes) -> _Failure:
        if kind == Kind.LOAD_ERROR:
            return WorkerFailure(frame.decode() or "the code did not load", is_error=True)
        died = WorkerFailure("its process died while the code was being loaded", is_error=True)
        return _machine_fault(frame) or died

    def _wait_until_idle(self, seconds: float | None = None) -> None:
        """Skip frames until the server is idle or gone. Raises `Empty` after `seconds`."""
        deadline = None if seconds is None else time.monotonic() + seconds
        while True:
            timeout = None if deadline is None else max(0, deadline - time.monotonic())
            kind, _ = self._inbox.get(timeout=timeout)
            if kind in (Kind.IDLE, Kind.GONE):
                self.is_usable &= kind == Kind.IDLE
                return

    def _abort(self, runner: int, grace: float) -> None:
        """End the job. With fork that costs only the runner, and the code stays loaded."""
        if self._forks:
            with suppress(OSError):
                os.kill(runner, signal.SIGKILL)
        try:
            self._wait_until_idle(None if self._forks else grace)
        except Empty:
            self.kill()


def _machine_fault(frame: bytes) -> MachineFault | None:
    """Read the ending in an `IDLE` or `GONE` frame. Returns `None` if the process ended itself."""
    if not frame:  # its parent, who would have told how it ended, is gone too
        return MachineFault("a worker's process was lost")
    if name := _SIGNALS_FROM_OUTSIDE.get(frame[-1]):
        return MachineFault(f"a worker's process was killed by {name}")
    return None


_templates: dict[object, tuple["subprocess.Popen[bytes]", socket.socket]] = {}
_templates_lock = threading.Lock()
_template_users = 0  # how many `templates_kept` blocks are open
_forked_template: socket.socket | None = None


@contextmanager
def templates_kept() -> Iterator[None]:
    """Keep the templates until the last such ``with`` is left, so that pools can share them."""
    global _template_users
    with _templates_lock:
        _template_users += 1
    try:
        yield
    finally:
        with _templates_lock:
            _template_users -= 1
            while _templates and not _template_users:
                _end_template(*_templates.popitem()[1])


def _end_template(template: "subprocess.Popen[bytes]", connection: socket.socket) -> None:
    connection.close()
    template.kill()
    template.wait()


def fork_the_template() -> None:
    """Let this process's pools use a fork of it as their template, and so save a second each.

    Only a clean process may call this, and only before it loads any of a user's code. The template
    ends with that process's job.
    """
    global _forked_template
    if CAN_FORK:
        ours, theirs = socket.socketpair()
        if os.fork() == 0:
            ours.close()
            serve_as_a_template(theirs.detach())
        theirs.close()
        _forked_template = ours


def _start(
    modules: tuple[str, ...], environment: dict[str, str]
) -> tuple[int, int, "subprocess.Popen[bytes] | None"]:
    """Start a server. Returns the pipes to and from it, and its interpreter if it has its own."""
    occupy_closed_streams()

    def interpreter(requests: int, answers: int) -> "subprocess.Popen[bytes]":
        arguments = json.dumps([_import_path(), CAN_FORK, modules])
        command = [sys.executable, "-P", "-c", _BOOT, arguments]
        return subprocess.Popen(
            command, stdin=requests, stdout=answers, env=environment, start_new_session=True
        )

    (their_jobs, jobs) = os.pipe()
    (answers, their_answers) = os.pipe()
    try:
        if not CAN_FORK:
            return jobs, answers, interpreter(their_jobs, their_answers)
        with _templates_lock:
            key = os.getpid(), modules, environment["PYTHONHASHSEED"]
            has_same_hash_seed = environment["PYTHONHASHSEED"] == os.environ.get("PYTHONHASHSEED")
            known = [_forked_template] if _forked_template and has_same_hash_seed else []
            known += [_templates[key][1]] if key in _templates else []
            if not any(_hand_over(connection, their_jobs, their_answers) for connection in known):
                if key in _templates:  # it has been killed
                    _end_template(*_templates.pop(key))
                ours, theirs = socket.socketpair()
                with theirs:
                    _templates[key] = interpreter(theirs.fileno(), subprocess.DEVNULL), ours
                # If this one is dead already, the pipes close, and the server counts as lost.
                _hand_over(ours, their_jobs, their_answers)
        return jobs, answers, None
    finally:
        os.close(their_jobs)
        os.close(their_answers)


def _hand_over(template: socket.socket, jobs: int, answers: int) -> bool:
    """Ask a template to fork a server for these pipes. Returns whether it is still there."""
    try:
        socket.send_fds(template, [b"."], [jobs, answers])
    except ConnectionError:
        return False
    return True


def _import_path() -> list[str]:
    """Return `sys.path` with the standard library first, so that a user's file cannot shadow it."""
    path = [*map(str, sys.path), str(Path(__file__).parents[2])]
    standard = [p for p in path if p.startswith(sys.base_prefix) and "-packages" not in p]
    return standard + path

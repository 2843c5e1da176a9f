import gc
import signal
import subprocess
import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from radioactors.cli.app import app
from radioactors.searches.stages import shrinking
from radioactors.workers.processes import templates_kept

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # or else each full collection scans all the libraries that the tests import


@pytest.fixture(scope="session", autouse=True)
def _one_start_of_the_library():
    """Each pool still gets clean processes of its own, but the library is imported just once."""
    with templates_kept():
        yield


class Reply(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli():
    """Run a command in this process."""

    def invoke(*arguments, stdin=None):
        result = CliRunner().invoke(app, list(map(str, arguments)), stdin, catch_exceptions=False)
        return Reply(result.exit_code, result.stdout, result.stderr)

    return invoke


@pytest.fixture
def start():
    """Start Python in a process of its own, which does not outlive the test."""
    processes = []
    # A shell's background job ignores Ctrl-C, and the new process would inherit that.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)

    def launch(*arguments, **keywords):
        command = [sys.executable, *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        processes.append(subprocess.Popen(command, **(pipes | keywords)))
        return processes[-1]

    yield launch
    signal.signal(signal.SIGINT, handler)
    for process in processes:
        with process:
            process.kill()


@pytest.fixture
def few_perturbations(monkeypatch):
    """Shrink with fewer other seeds and orders, which on a tiny network only repeat each other."""
    monkeypatch.setattr(shrinking, "_PERTURBATIONS", 50)


@pytest.fixture
def few_repeats(monkeypatch):
    """For a test that does not ask whether a counterexample is flaky. Each repeat is a process."""
    monkeypatch.setattr(shrinking, "_REPEATS", 1)


@pytest.fixture(params=["asyncio", "trio", "lockstep"])
def runtime(request):
    return request.param

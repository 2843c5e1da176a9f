"""The rules at the top of `pool.py`, with and without fork."""

import os
import time
from queue import SimpleQueue

import pytest

from radioactors.support.errors import MachineError
from radioactors.workers.payloads import Payload
from radioactors.workers.pool import Batch, OutOfTimeError, Pool
from radioactors.workers.processes import WorkerConfig
from radioactors.workers.server import WorkerFailure

pytestmark = pytest.mark.slow

WORKER_CONFIG = WorkerConfig(("radioactors.workers.payloads",))


def batch(*expressions, code=(), **more):
    return Batch(code, eval, expressions, **more)


def outcomes(*batches, **settings):
    with Pool(WORKER_CONFIG, **settings) as pool:
        return [outcome for _, outcome in pool.outcomes(batches)]


@pytest.fixture(params=["fork", "no fork"])
def either(request, monkeypatch):
    monkeypatch.setattr("radioactors.workers.processes.CAN_FORK", request.param == "fork")


def test_every_item_gets_one_outcome_in_order(either):
    mixed = batch(
        "1",
        "__import__('time').sleep(600)",
        "__import__('os')._exit(0)",
        "1 / 0",
        "2",
        time_limit=1,
    )
    assert outcomes(mixed, batch("3"), workers=2) == [
        1,
        WorkerFailure("passed its time limit of 1 s", is_hang=True),
        WorkerFailure("its process died"),
        WorkerFailure("ZeroDivisionError: division by zero", is_error=True),
        2,
        3,
    ]


def test_a_fresh_batch_sees_no_leftovers(either):
    count = "__import__('sys').argv.append(0) or __import__('sys').argv.count(0)"
    assert outcomes(*[batch(count, count, is_fresh=True)] * 2, workers=1) == [1, 2, 1, 2]


def test_code_is_loaded_once_and_off_the_clock_even_if_a_run_hangs(tmp_path):
    log = tmp_path / "log"
    load = f"import time; time.sleep(0.6); open({str(log)!r}, 'a').write('x')"
    code = (Payload.of_call(exec, load),)
    items = ("1", "__import__('time').sleep(600)", "2")
    found = outcomes(*(batch(item, code=code, time_limit=0.5) for item in items), workers=1)
    assert (found[0], found[1].is_hang, found[2]) == (1, True, 2)
    assert log.read_text() == "x"


@pytest.mark.parametrize(
    ("code", "words"),
    [(Payload.of_call(int, "x"), "ValueError"), (Payload.of_call(os.abort), "died")],
)
def test_code_that_does_not_load_is_an_error_of_its_own_items(code, words):
    broken, fine = outcomes(batch("1", code=(code,)), batch("2"), workers=1)
    assert broken.is_error
    assert words in broken.reason
    assert fine == 2


def test_the_limit_on_the_whole_ends_even_a_load():
    with pytest.raises(OutOfTimeError):
        outcomes(batch("1", code=(Payload.of_call(time.sleep, 600),)), seconds=0.3)


def test_work_that_nobody_waits_for_is_given_up(either):
    with Pool(WORKER_CONFIG, workers=1) as pool:
        abandoned = pool.outcomes([batch("1", "__import__('time').sleep(600)")])
        assert next(abandoned) == ("1", 1)
        abandoned.close()
        assert list(pool.outcomes([batch("2")])) == [("2", 2)]


def test_an_outcome_need_not_wait_for_a_slower_one():
    with Pool(WORKER_CONFIG, workers=2) as pool:
        finished = pool.as_finished([batch("__import__('time').sleep(600)"), batch("2")])
        assert next(finished) == ("2", 2)


def test_a_large_answer_arrives_whole():
    assert outcomes(batch("bytes(range(256)) * 9999")) == [bytes(range(256)) * 9999]


def killing(log, victims="os.getpid()", signal="SIGKILL", times=1):
    """Code that stands in for someone outside, and kills its first few attempts."""
    return (
        f"import os, psutil, signal, time\nwith open({str(log)!r}, 'a') as log: log.write('x')\n"
        f"if os.path.getsize({str(log)!r}) <= {times}:\n"
        f"    for victim in [{victims}]: os.kill(victim, signal.{signal})\n"
        "    time.sleep(600 if victim == os.getpid() else 0.3)\n    os._exit(0)"
    )


def item(code):
    return f"exec({code!r}, {{}}) or 'done'"


@pytest.mark.parametrize("signal", ["SIGKILL", "SIGTERM", "SIGHUP", "SIGINT"])
def test_an_item_that_is_killed_from_outside_is_tried_again(either, tmp_path, signal):
    killed = item(killing(tmp_path / "log", signal=signal))
    assert outcomes(batch("1", killed, "2"), workers=1) == [1, "done", 2]


@pytest.mark.parametrize(
    "victims", ["os.getppid()", "psutil.Process().parent().ppid(), os.getppid()"]
)
def test_the_server_and_the_template_may_be_killed_too(tmp_path, victims):
    assert outcomes(batch(item(killing(tmp_path / "log", victims)), "2"), workers=1) == ["done", 2]


def test_a_load_that_is_killed_is_tried_again(either, tmp_path):
    code = (Payload.of_call(exec, killing(tmp_path / "log"), {}),)
    assert outcomes(batch("1", code=code), workers=1) == [1]


def test_an_item_that_is_always_killed_gets_no_outcome_but_the_others_do(tmp_path):
    doomed = batch("1", item(killing(tmp_path / "log", times=99)), "2")
    with Pool(WORKER_CONFIG, workers=1) as pool:
        for method, expected in ((pool.outcomes, [1]), (pool.as_finished, [1, 2])):
            found = []
            with pytest.raises(MachineError, match=r"no verdict.*SIGKILL"):
                found.extend(outcome for _, outcome in method([doomed]))
            assert found == expected


@pytest.mark.parametrize("code", ["import os; os.abort()", "raise KeyboardInterrupt"])
def test_a_process_that_ends_itself_is_a_failure_of_its_item(either, code):
    assert outcomes(batch(item(code)), workers=1) == [WorkerFailure("its process died")]


def test_a_load_that_nobody_waits_for_is_given_up():
    endless = batch("1", code=(Payload.of_call(time.sleep, 600),))
    with Pool(WORKER_CONFIG, workers=2, seconds=60) as pool:
        abandoned = pool.as_finished([endless, batch("2")])
        assert next(abandoned) == ("2", 2)
        abandoned.close()
        both = pool.as_finished([batch("__import__('time').sleep(600)"), batch("3")])
        assert next(both) == ("3", 3)


class SteppedClock:
    """Stands in for the client's `time`. It moves by a second for each frame that arrives."""

    def __init__(self):
        self.now = 0

    def monotonic(self):
        return self.now


@pytest.mark.parametrize("sign_of_life", ["answer", "heartbeat"])
def test_each_answer_and_each_heartbeat_restarts_the_clock(monkeypatch, sign_of_life):
    clock = SteppedClock()

    class Inbox(SimpleQueue):
        def get(self, timeout=None):
            frame = super().get(timeout=timeout)
            clock.now += 1
            return frame

    monkeypatch.setattr("radioactors.workers.processes.time", clock)
    monkeypatch.setattr("radioactors.workers.processes.SimpleQueue", Inbox)
    pause = "import time; time.sleep(0.08)\n"  # in which the client looks at its clock
    beat = "from radioactors.workers.server import heartbeat; heartbeat()\n"
    items = [item(pause)] * 6 if sign_of_life == "answer" else [item((pause + beat) * 6)]
    assert outcomes(batch(*items, time_limit=2), workers=1) == ["done"] * len(items)

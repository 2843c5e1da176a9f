"""A failure is real: its command fails too, or else none is printed and the report says why."""

import math

import networkx as nx
import pytest

import radioactors as ra
from radioactors.searches.findings import CORRECT
from radioactors.searches.runner import Runner
from radioactors.searches.stages.shrinking import CheckRepeatability
from radioactors.support.progress import Progress
from tests.searches.conftest import search

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("few_perturbations")]

FAILURES = {
    "a wrong output": {"node": "if label == '11': return 0"},
    "a node that raises": {"node": "assert label != '11'"},
    "a stuck node": {"node": "if label == '11': await radio.receive()"},
    "a broken bound": {"node": "await radio.listen()", "more": "bound=lambda g: 3 - len(g)"},
    "a dying process": {"oracle": "len(graph) < 3 or os._exit(0)"},
    "a hang": {"oracle": "len(graph) < 3 or time.sleep(600)"},
}


@pytest.mark.parametrize("parts", FAILURES.values(), ids=FAILURES)
def test_the_command_of_a_counterexample_exits_with_1(mine, repeat, parts):
    case = search(mine(**parts), time_limit=0.4).counterexample
    assert len(case.graph) == 3
    assert repeat(case).status == 1


def test_a_smaller_network_that_is_only_slow_is_not_taken_for_the_hang(mine):
    file = mine(oracle="time.sleep(600 if len(graph) >= 10 else 0.1 * (len(graph) == 9))")
    case = search(file, nodes=40, runs=4, root=7, time_limit=0.4).counterexample
    assert len(case.graph) == 10
    assert "--time-limit 0.4" in case.command


def test_a_run_that_was_slow_just_once_is_no_counterexample(mine):
    once = "os.path.exists('slept') or open('slept', 'w').close() or time.sleep(600)"
    report = search(mine(oracle=once), nodes=2, runs=0, workers=1, time_limit=0.4)
    assert report.ok
    assert "not when it was repeated" in str(report)


def test_a_failure_that_repeats_once_and_then_no_more_has_no_command(mine, monkeypatch):
    def run_in_isolation(self, *arguments):
        findings = original(self, *arguments)
        is_late = self.activity == CheckRepeatability.name
        return [CORRECT for _ in findings] if is_late else findings

    original = Runner.run_in_isolation
    monkeypatch.setattr(Runner, "run_in_isolation", run_in_isolation)
    assert search(mine(node="return 0"), "path:2", runs=1).counterexample.command is None


def test_a_failure_that_needs_earlier_runs_has_no_command(mine):
    report = search(mine(top="SEEN = []", oracle="SEEN.append(0); assert len(SEEN) < 9"))
    assert report.counterexample.command is None
    assert "keeps something from run to run" in str(report)


@pytest.mark.parametrize(
    ("top", "draw", "name"),
    [("", "random.random()", "random"), ("import numpy", "numpy.random.random()", "numpy.random")],
)
def test_global_coins_are_named_as_the_cause(mine, top, draw, name):
    file = mine(top=top, node=f"if {draw} < 0.05: return 0")
    report = search(file)
    assert report.counterexample.command is None
    assert "keeps something" not in str(report)
    for text in (
        str(report),
        ra.sweep(file, "path:2")[0]["remarks"][0],
        str(ra.run(file, "path:2")),
    ):
        assert f"the global `{name}`" in text
        assert "radio.random" in text


def test_a_graph_in_memory_gets_a_command_only_if_a_spec_says_all_of_it(mine, repeat):
    file = mine(
        task="'broadcast'",
        node="m = radio.input or await radio.receive(); await radio.transmit(m); return m",
    )
    directed = search(file, nx.DiGraph([(1, 0), (1, 2)]).subgraph([0, 1]), channel="directed")
    assert directed.counterexample.command is None
    assert "only in memory" in str(directed)
    assert repeat(search(file, nx.cycle_graph(4)).counterexample).status == 1


def test_nan_is_never_the_worst_value():
    def figure(result):
        return math.nan if len(result.labels) == 1 else result.rounds

    report = search("executor", worst=figure, nodes=3, runs=0)
    assert report.worst_by_size == {2: 2, 3: 5}


def test_silence_is_not_blamed_where_the_check_found_something_else(mine):
    assert "heard nothing" not in str(search(mine(node="if label == '11': return 0")))


def test_progress_tells_how_much_time_is_left(monkeypatch):
    clock = iter([0, 10])
    monkeypatch.setattr("radioactors.support.progress.time.monotonic", lambda: next(clock, 10))
    bar = Progress("runs", deadline=math.inf)
    bar.update("runs", 0, 100)
    bar.update("runs", 20, 100)
    assert bar._text() == "runs: 20 of 100, about 40 s left"

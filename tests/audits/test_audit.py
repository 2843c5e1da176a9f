import json
import os
import shutil
from itertools import product
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import pytest

import radioactors as ra
from tests.algorithms.promises import NAMES
from tests.audits.cheaters import honest, leaks, snoops
from tests.graphs import MESHES, network

pytestmark = pytest.mark.slow

CHEATERS = [
    (leaks, "MODULE_GLOBAL", {"replay"}),
    (leaks, "CLASS_ATTRIBUTE", {"replay"}),
    (leaks, "CLOSURE", {"replay"}),
    (leaks, "ENVIRONMENT", {"replay"}),
    (leaks, "FILE", {"files"}),
    (leaks, "WRITTEN_MODULE", {"files"}),
    (leaks, "LAZY_OUTPUT", {"replay"}),
    (leaks, "MESSAGE_CLASS", {"replay"}),
    (snoops, "SHARED_COUNTER", {"replay", "invariance"}),
    (snoops, "SHARED_CACHE", {"replay", "invariance"}),
    (snoops, "RADIO_WALK", {"replay"}),
    (snoops, "STACK_WALK", {"replay"}),
    (snoops, "TASK_COUNT", {"replay", "invariance"}),
    (snoops, "SLOW_CLOCK", {"replay"}),
    (snoops, "FAST_CLOCK", {"replay", "twins", "invariance"}),
    (snoops, "UNSEEDED", {"replay", "twins", "invariance"}),
    (snoops, "SOCKET", {"files"}),
]


def failed_checks(report):
    return {finding.check for finding in report.findings}


@pytest.mark.parametrize(("module", "name", "checks"), CHEATERS, ids=[row[1] for row in CHEATERS])
def test_a_cheater_gives_the_right_answer_and_is_caught(module, name, checks, monkeypatch):
    monkeypatch.setenv("CHEATER_SIZE", "")
    algorithm = getattr(module, name)
    assert ra.run(algorithm, "cycle:5").ok  # and whatever this run leaves behind is no help
    report = ra.audit(algorithm, "cycle:5")
    assert report.result.ok
    assert not report.copied
    assert failed_checks(report) >= checks


def test_a_finding_names_the_node_the_round_and_the_difference():
    with pytest.raises(AssertionError) as failure:
        ra.assert_local(leaks.MODULE_GLOBAL, nx.path_graph("abc"))
    assert "node 'a', round 2: in the run it outputs 3, but alone it outputs 0" in str(
        failure.value
    )


def test_dependence_on_the_order_of_nodes_fails_twins_and_invariance():
    queue = []

    def oracle(graph):
        return dict.fromkeys(graph, "11")

    async def node(radio, label):
        queue.append(radio)
        await radio.sleep(2 + (len(queue) - 1) % 3)
        return 3

    report = ra.audit(ra.Algorithm("queue", "size", oracle, node), "path:3")
    assert failed_checks(report) == {"replay", "twins", "invariance"}


def test_a_copied_closure_is_caught_even_after_a_run():
    algorithm = leaks.with_closure()
    assert ra.run(algorithm, "path:5").ok
    report = ra.audit(algorithm, "path:5")
    assert (report.copied, failed_checks(report)) == (True, {"replay"})


def test_an_honest_program_defined_in_a_function_passes():
    class Size(NamedTuple):
        value: int

    def oracle(graph):
        return {node: f"{len(graph):b}" if node == 0 else "" for node in graph}

    async def node(radio, label):
        if label:
            await radio.transmit(Size(int(label, 2)))
            return int(label, 2)
        heard = await radio.listen()
        return heard.value if isinstance(heard, Size) else None

    report = ra.assert_local(ra.Algorithm("local", "size", oracle, node), "star:6")
    assert report.result.ok
    assert "was copied" in str(report)


@pytest.mark.parametrize("name", ["TABLE", "LAZY_IMPORT", "COINS", "CHATTER", "DEEP"])
def test_an_honest_program_passes(name):
    assert ra.assert_local(getattr(honest, name), "cycle:12").result.ok


@pytest.mark.parametrize(
    ("name", "graph"),
    [
        *product(NAMES, ["path:1", "grid:3x8", "ba:24"]),
        *product(["fast-sd", "toprec"], ["geometric:50", MESHES[0]]),
    ],
)
def test_every_built_in_algorithm_passes(name, graph):
    report = ra.assert_local(name, network(graph))
    assert (report.replayed, report.sampled) == (len(network(graph)), False)


@pytest.mark.parametrize("name", ["fast-sd", "toprec"])
def test_an_imperfect_channel_is_replayed(name):
    report = ra.assert_local(name, "grid:6x6", loss=0.1, crashes={20: 9}, collision_detection=True)
    assert not report.result.ok


def test_a_sample_is_said_to_be_one():
    report = ra.audit("fast-sd", "path:40", sample=5)
    assert "5 of 40 nodes replayed, a sample" in str(report)
    assert not ra.audit("fast-sd", "path:4", sample=5).sampled


def test_without_fork_each_node_gets_a_new_interpreter(monkeypatch):
    monkeypatch.setattr("radioactors.workers.processes.CAN_FORK", False)
    assert ra.audit("toprec", "path:4").ok
    assert "replay" in failed_checks(ra.audit(snoops.SHARED_COUNTER, "path:2"))


@pytest.mark.parametrize(("fate", "words"), [("hangs", "time limit"), ("dies", "process died")])
def test_a_replay_that_never_answers_is_a_finding(monkeypatch, fate, words):
    monkeypatch.setattr("radioactors.audits.audit._MIN_TIMEOUT", 0.2)
    home = os.getpid()

    async def node(radio, label):
        while os.getpid() != home:
            if fate == "dies":
                os._exit(3)
        return int(label, 2)

    report = ra.audit(ra.Algorithm("homesick", "size", honest.written, node), "path:30")
    assert words in report.findings[0].difference
    assert report.replayed < 30


def test_the_command_audits_a_file(cli, tmp_path):
    path = shutil.copy(leaks.__file__, tmp_path)
    status, out, _ = cli("audit", f"{path}:CLOSURE", "path:4", "--json")
    assert status == 1
    assert json.loads(out)["checks"] == {
        "replay": False,
        "twins": True,
        "invariance": True,
        "files": True,
    }
    assert cli("audit", f"{honest.__file__}:TABLE", "path:4").status == 0


def test_a_file_that_audits_itself_on_import_does_not_recurse(cli, tmp_path):
    source = f"{Path(honest.__file__).read_text()}\nra.audit('fast-sd', 'path:1')"
    (tmp_path / "eager.py").write_text(source)
    assert "__main__" in cli("audit", tmp_path / "eager.py:TABLE", "path:2").err


@pytest.mark.parametrize("name", [name for name in NAMES if ra.get_algorithm(name).task == "size"])
def test_two_networks_emulated_as_one_each_find_their_own_size(name, runtime):
    algorithm = ra.get_algorithm(name)
    one, other = nx.grid_2d_graph(6, 9), nx.star_graph(22)
    labels = {**algorithm.label(one), **algorithm.label(other)}
    outputs = ra.emulate(nx.union(one, other), algorithm.node, labels, runtime=runtime).outputs
    assert outputs == {**dict.fromkeys(one, 54), **dict.fromkeys(other, 23)}

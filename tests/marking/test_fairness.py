"""No pass that was not earned, and no bad mark that was not earned."""

import errno
import os
import shlex
import signal
import sys
from pathlib import Path

import pytest

import radioactors as ra
from radioactors.marking import entries
from tests.marking.classes import FLOOD, QUICK, solution, table, write, zipped
from tests.marking.solutions import FIND_LABELS, SIZE

pytestmark = pytest.mark.slow

SMALL = {"nodes": 4, "runs": 0, "network": "path:4", "progress": False}
IMPORT = "import radioactors as ra\n"
THROUGH_A_GLOBAL = """
KNOWN = "hello"
async def node(radio, label):
    global KNOWN
    KNOWN = radio.input or KNOWN
    await radio.listen()
    return KNOWN
SOLUTION = ra.Algorithm("global", "broadcast", None, node)
"""
IN_THE_LABELS = """
def oracle(graph, message):
    return dict.fromkeys(graph, f"{int.from_bytes(message.encode()):040b}")
async def node(radio, label):
    return int(label, 2).to_bytes(5).decode()
SOLUTION = ra.Algorithm("told", "broadcast", oracle, node)
"""
OWN_CHANNEL = """
class Gentle(ra.Channel):
    def hear(self, round, transmitters):
        return {listener: sender for sender in transmitters for listener in self.graph[sender]}
SOLUTION = ra.Algorithm("gentle", "broadcast", oracle, node, channel=Gentle())
"""
TASKS = """
from dataclasses import replace
from pathlib import Path
import radioactors as ra
from helper import NAME

def check(graph, outputs, message):
    limit = int(Path(__file__).with_name(f"{NAME}.txt").read_text())  # named in no source
    return len(graph) <= limit and set(outputs.values()) == {message}

TASK = replace(ra.get_task("broadcast"), name=NAME, check=check)
"""
# It stands for a machine that fails during the audit on a network of so many nodes.
FAILING_AUDIT = """
import errno
from radioactors.marking import solution_marker
from radioactors.support.errors import MachineError
def audit_network(algorithm, network, *more, audit=solution_marker.audit_network, **keywords):
    if len(network) == {nodes}:
        raise {error}
    return audit(algorithm, network, *more, **keywords)
solution_marker.audit_network = audit_network
"""


def verdicts(source, **options):
    return {row["solution"]: row["verdict"] for row in ra.mark(source, **SMALL | options)}


def test_what_is_not_broadcast_earns_no_pass():
    with_inputs = IN_THE_LABELS.replace("message)", "inputs)").replace(
        "message.", "max(inputs.values())."
    )
    files = {
        "global.py": IMPORT + THROUGH_A_GLOBAL,
        "told.py": IMPORT + IN_THE_LABELS,
        "inputs.py": IMPORT + with_inputs,
        "channel.py": solution(*FLOOD).rpartition("SOLUTION")[0] + OWN_CHANNEL,
    }
    write("class", files)
    assert verdicts("class", task="broadcast") == {
        "global.py": "leaks",
        "told.py": "other model",
        "inputs.py": "other model",
        "channel.py": "fails",
    }
    assert verdicts("class/told.py", task=ra.get_task("stored-message")) == {"told.py": "passes"}
    assert os.listdir() == ["class"]


def test_an_audit_tries_a_message_that_the_program_cannot_know():
    write(".", {"global.py": IMPORT + THROUGH_A_GLOBAL})
    with pytest.raises(AssertionError, match="with the message"):
        ra.assert_local("global.py", "path:3")


def test_a_leak_on_the_smallest_networks_alone_is_found():
    lazy = """
honest_oracle, honest_node = oracle, node
def oracle(graph):
    global N
    N = len(graph)
    return honest_oracle(graph) if N > 2 else dict.fromkeys(graph, "")
async def node(radio, label):
    return await honest_node(radio, label) if label else N
SOLUTION = ra.Algorithm("size", "size", oracle, node)
"""
    write(".", {"lazy.py": IMPORT + SIZE + lazy})
    (row,) = ra.mark("lazy.py", task="size", among="path", **SMALL)
    assert (row["verdict"], row["correct"]) == ("leaks", 0)
    assert "audit on path:2" in row["details"]


def test_a_teacher_can_forbid_coins():
    tossing = solution("    await radio.sleep", "    radio.random.random()\n    await radio.sleep")
    write("class", {"a.py": solution(), "b.py": tossing})
    marks = verdicts("class", task="broadcast", claims="used_coins <= 0")
    assert marks == {"a.py": "passes", "b.py": "fails"}


def test_a_log_is_no_leak():
    log = (
        "import logging\nLOG = logging.Logger('mine')\nLOG.addHandler(logging.FileHandler('log'))\n"
    )
    writing = solution("    await radio.sleep", "    LOG.info(label)\n    await radio.sleep")
    write(".", {"s.py": log + writing})
    ra.assert_local("s.py", "path:3")
    assert Path("log").read_text()


def test_an_oracle_cannot_rely_on_the_numbering_of_a_family():
    last_line = 'SOLUTION = ra.Algorithm("size", "size", oracle, node)'
    by_number = SIZE.replace("[v for v in graph if graph.degree[v] < 2]", "sorted(graph)")
    write("class", {"a.py": IMPORT + SIZE + last_line, "b.py": IMPORT + by_number + last_line})
    assert verdicts("class", task="size", among="path", nodes=6) == {
        "a.py": "passes",
        "b.py": "fails",
    }


def test_costs_come_from_labels_that_keep_the_claims():
    write(".", {"s.py": IMPORT + FIND_LABELS + 'S = ra.Algorithm("s", "broadcast", None, node)'})
    settings = SMALL | {"nodes": 2, "network": "path:9", "claims": "rounds <= ecc + 1"}
    (row,) = ra.mark("s.py", task="broadcast", find_labels=["1", "0"], **settings)
    assert (row["verdict"], row["rounds"]) == ("passes", 9)


def test_the_teachers_task_keeps_its_modules_and_its_data(cli):
    importing = "from tasks import TASK\nfrom helper import MINE\n"
    files = {
        "course/tasks.py": TASKS,
        "course/helper.py": "NAME = 'exercise'",
        "course/exercise.txt": "9",
        "class/a/s.py": importing + solution(),
        "class/a/helper.py": "MINE = 1",
        "class/b.zip": zipped({"s.py": "import tasks\n" + solution(*FLOOD), "tasks.py": TASKS}),
    }
    write(".", files)
    settings = {"task": "course/tasks.py", "output": "marks"}
    assert verdicts("class", **settings) == {"a": "passes", "b.zip": "fails"}
    status, _, err = cli(*shlex.split(table()["b.zip"]["command"])[1:])
    assert (status, "waits forever" in err) == (1, True)
    log = Path("marks/marking.jsonl").read_text().split()
    verdicts("class", **settings)
    assert Path("marks/marking.jsonl").read_text().split() == log
    Path("course/exercise.txt").write_text("2")
    assert verdicts("class", **settings)["a"] == "fails"


def test_one_file_may_import_the_modules_beside_it():
    write(".", {"s.py": "import mine\n" + solution(), "mine.py": "", "other.py": solution(*FLOOD)})
    assert verdicts("s.py", task="broadcast") == {"s.py": "passes"}


def test_a_full_disk_is_nobodys_mark(cli, monkeypatch):
    def fail(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    write("class", {"a.py": solution()})
    with monkeypatch.context() as patch:
        patch.setattr(entries, "is_an_archive", fail)
        status, _, err = cli("mark", "class", "--task", "broadcast", *QUICK)
    assert (status, "No space left" in err, table()) == (2, True, {})
    assert not Path("marks/marking.jsonl").read_text().strip()


@pytest.mark.parametrize(
    ("nodes", "error"),
    [
        (4, "MachineError('No space left')"),
        (2, "MachineError('No space left')"),
        (4, "OSError(errno.ENOSPC, 'No space left')"),
    ],
)
def test_a_fault_of_the_machine_during_an_audit_is_nobodys_mark(cli, nodes, error):
    write("class", {"a.py": FAILING_AUDIT.format(nodes=nodes, error=error) + solution()})
    status, _, err = cli("mark", "class", "--task", "broadcast", *QUICK)
    assert (status, "No space left" in err, table()) == (2, True, {})


@pytest.mark.parametrize(
    ("error", "verdict"),
    [("ra.InputError('unfit')", "undecided"), ("__import__('os')._exit(0)", "broken")],
)
def test_a_search_alone_earns_no_pass(error, verdict):
    write(".", {"a.py": FAILING_AUDIT.format(nodes=4, error=error) + solution()})
    (row,) = ra.mark("a.py", task="broadcast", claims="rounds <= n", **SMALL)
    assert (row["verdict"], row["correct"], row["rounds <= n"]) == (verdict, None, None)


def test_a_solution_that_ran_out_of_time_is_marked_again_with_more(tmp_path):
    waiting = f"import os, time\nif not os.path.exists({str(tmp_path / 'go')!r}): time.sleep(600)\n"
    write("class", {"a.py": waiting + solution()})
    settings = {"task": "broadcast", "output": "marks"}
    assert verdicts("class", seconds=0.1, **settings) == {"a.py": "broken"}
    Path("go").touch()
    assert verdicts("class", seconds=0.1, **settings) == {"a.py": "broken"}
    assert verdicts("class", **settings) == {"a.py": "passes"}


@pytest.mark.skipif(sys.platform != "linux", reason="only there is memory limited")
def test_a_solution_that_ran_out_of_memory_is_marked_again_with_more():
    greedy = "bytes(3 * 10**9)"
    in_a_run = solution("    return {", f"    {greedy}\n    return {{")
    write("class", {"a.py": f"{greedy}\n{solution()}", "b.py": in_a_run})
    settings = {"task": "broadcast", "output": "marks"}
    assert verdicts("class", **settings) == {"a.py": "broken", "b.py": "fails"}
    assert verdicts("class", memory=9000, **settings) == {"a.py": "passes", "b.py": "passes"}


def test_a_solution_cannot_bring_sender_detection_to_the_teachers_channel():
    probing = "    assert await radio.transmit(0) is ra.COLLISION\n    message ="
    changes = "    message =", probing, "start=1", "start=2"
    write(".", {"a.py": solution(*changes, more="channel='radio:sender=true'")})
    assert ra.run("a.py", "path:4", channel="directed").ok
    marks = verdicts("a.py", task="broadcast", channel="directed", among="path:4")
    assert marks == {"a.py": "fails"}


def test_pages_follow_the_table(cli):
    write("class", {"a.py": solution(), "b.py": ""})
    for claim, verdict in [
        ("rounds <= n", "passes"),
        ("rounds <= 0", "fails"),
        ("rounds <= n", "passes"),
    ]:
        (row, *_) = ra.mark("class", task="broadcast", claims=claim, output="marks", **SMALL)
        assert row["verdict"] == verdict
        assert f"a.py: {verdict}" in Path("marks", row["page"]).read_text("utf-8")
        Path("class/b.py").unlink(missing_ok=True)
    assert [page.name for page in Path("marks").glob("marking-*")] == [row["page"]]


def test_a_site_is_named_and_can_be_turned_off(cli):
    write("class", {"a_11_901_s.py": "import mine\n" + solution(), "a_11_902_mine.py": ""})
    assert "from Canvas" in cli("mark", "class", "--task", "broadcast", *QUICK).err
    assert {name: row["verdict"] for name, row in table().items()} == {"a": "passes"}
    cli("mark", "class", "--task", "broadcast", *QUICK, "--no-course-site")
    assert list(table()) == ["a_11_901_s.py", "a_11_902_mine.py"]


@pytest.mark.skipif(os.name == "nt", reason="it sends a signal")
def test_termination_keeps_the_unchanged_rows_and_leaves_nothing_behind(start, cli, monkeypatch):
    write("class", {"z.py": ""})
    flags = "class", "--task", "broadcast", *QUICK, "--workers", 1
    cli("mark", *flags)
    hanging = "import time; time.sleep(600)"
    write("class", {"a.py": "", **{f"b{k}.py": hanging for k in range(9)}})
    Path("temporary").mkdir()
    monkeypatch.setenv("TMPDIR", os.path.abspath("temporary"))
    process = start("-m", "radioactors", "mark", *flags)
    next(line for line in process.stderr if line.startswith("a.py"))
    process.terminate()
    process.communicate()
    assert process.returncode == -signal.SIGTERM
    assert list(table()) == ["a.py", "z.py"]
    assert os.listdir("temporary") == []

"""Marking solutions that are right, subtly wrong, leaking, self-serving and broken."""

import os
import re
import shlex
import signal
from pathlib import Path

import pytest

from tests.marking.classes import FLOOD, QUICK, solution, table, write
from tests.marking.solutions import COURSE, solved

pytestmark = pytest.mark.slow

BITS, ROUNDS = "label_bits <= lg", "rounds <= n"
PADDED = "{turn:b}", "{turn:09b}"
UNLUCKY = "    return message", "    return message if radio.random.random() < 0.9 else None"
LEAK = "def oracle(graph, root):", "def oracle(graph, root):\n    global ZERO; ZERO = 0"

# Each has its verdict, and its cells for `correct` and for the two claims.
CLASS = {
    "right.py": (
        solution("    return message", "    print('x' * 999); return message"),
        "passes",
        "111",
    ),
    "networkx.py": ("raise SystemExit", "broken", ""),
    "flood.py": (solution(*FLOOD), "fails", "0"),
    "long.py": (solution(*PADDED, more="claims=['label_bits <= 99']"), "fails", "101"),
    "modest.py": (solution(more="claims=['rounds <= 0'], bound=lambda graph: 0"), "passes", "111"),
    "gambler.py": (solution(*UNLUCKY, more="claims=['failure <= 1']"), "fails", "0"),
    "leak.py": (solution(*LEAK, "sleep(int", "sleep(ZERO + int"), "leaks", "0"),
    "picky.py": (
        solution("    return {", "    if len(graph) == 3: raise ra.InputError('no')\n    return {"),
        "refuses",
        "",
    ),
    "five.py": (solution("    return {", "    assert len(graph) < 5\n    return {"), "fails", "0"),
    "detects.py": (solution(more="collision_detection=True"), "other model", ""),
    "both.py": (solution() + "OTHER = ra.Algorithm('b', 'size', None, node)", "several", ""),
    "exits.py": ("import os; os._exit(0)", "broken", ""),
    "greedy.py": ("memory = bytearray(3 * 10**9)", "broken", ""),
}


def test_a_class_is_marked_by_the_teachers_rules_alone(cli):
    write("class", {name: source for name, (source, *_) in CLASS.items()})
    flags = "--nodes", 4, "--runs", 0, "--network", "path:5", "--claim", BITS, "--claim", ROUNDS
    status, out, _ = cli("mark", "class", "--task", "broadcast", *flags)
    rows = table()
    assert status == 0
    assert len(out) < 2000
    assert {name: row["verdict"] for name, row in rows.items()} == {
        name: verdict for name, (_, verdict, _) in CLASS.items()
    }
    assert {name: row["correct"] + row[BITS] + row[ROUNDS] for name, row in rows.items()} == {
        name: cells for name, (*_, cells) in CLASS.items()
    }
    assert (rows["right.py"]["rounds"], rows["right.py"]["label_bits"]) == ("5", "3")
    assert "Memory" in rows["greedy.py"]["details"]
    Path("class/networkx.py").unlink()  # outside the marking, its neighbours would import it
    for name in ("flood.py", "long.py", "gambler.py"):
        assert cli(*shlex.split(rows[name]["command"])[1:]).status == 1
    page = Path("marks", rows["flood.py"]["page"]).read_text("utf-8")
    assert "radioactors run flood.py edges:0-1,0-2,1-3,2-3" in page
    assert "in round 2 its neighbours 1, 2 collided" in page
    assert [name for name in CLASS if name in page] == ["flood.py"]


@pytest.mark.skipif(os.name == "nt", reason="it sends a signal")
def test_the_script_keeps_finished_rows_after_ctrl_c_and_goes_on(start, cli, tmp_path):
    noting = f"open({str(tmp_path / 'loads')!r}, 'a').write('.')\n"
    write("class", {"a.py": noting + solution(*FLOOD), "b.py": "import time; time.sleep(600)"})
    script, flags = (
        Path(__file__).parents[2] / "scenarios/marking.py",
        ("--task", "broadcast", *QUICK),
    )
    process = start(script, "class", *flags)
    next(line for line in process.stderr if line == "a.py: fails\n")
    process.send_signal(signal.SIGINT)
    assert "1 of 2 marks are saved" in process.communicate()[1]
    (first,), loads = table("output").values(), Path("loads").read_text()

    assert cli("mark", "class", *flags, "-o", "output", "--seconds", 0.5).status == 0
    assert table("output")["a.py"] == first
    assert table("output")["b.py"]["details"] == "it was not marked within 0.5 s"
    assert Path("loads").read_text() == loads


def test_a_parameter_cannot_set_the_terms_of_the_check(cli):
    task = "import radioactors as ra\nT = ra.Task('t', lambda graph, outputs, most=0: most > 0)"
    write(
        ".", {"t.py": task, "class/s.py": solution("(radio, label)", "(radio, label, *, most=1)")}
    )
    cli("mark", "class", "--task", "t.py", *QUICK)
    assert table()["s.py"]["verdict"] == "other model"


@pytest.mark.parametrize("name", COURSE)
def test_an_untouched_starter_fails_and_its_exercise_can_be_solved(cli, name):
    assert cli("course", ".").status == 0
    starter = Path(name).read_text("utf-8")
    # The course's own table says how to mark it. The networks are fewer here, for speed.
    (flags,) = re.findall(rf"search {name}.*`(--task .*)`", Path("README.md").read_text("utf-8"))
    hardest = "edges:0-1,0-2,0-3,1-4,1-5,2-4,2-6,3-5,3-6"
    among = ["path:9"] if "--among" in flags else ["connected:2", "connected:5", hardest]
    scope = [*(f"--among={each}" for each in among), "--runs", 12, "--nodes", 9]
    write("class", {"untouched.py": starter, "solved.py": solved(name, starter)})
    cli("mark", "class", *shlex.split(flags), *scope)
    assert table()["untouched.py"]["verdict"] == "fails"
    assert table()["solved.py"]["verdict"] == "passes", table()["solved.py"]["details"]


def test_the_course_does_not_overwrite_a_students_work(cli):
    write("work", {"start_size.py": "mine"})
    assert cli("course", "work").status == 2
    assert os.listdir("work") == ["start_size.py"]


def test_a_solution_that_the_machine_keeps_killing_gets_no_mark(cli):
    killed = solution(
        "    return {", "    __import__('os').kill(__import__('os').getpid(), 9)\n    return {"
    )
    write("class", {"killed.py": killed, "right.py": solution()})
    status, _, err = cli("mark", "class", "--task", "broadcast", "--nodes", 2, "--runs", 0)
    assert (status, "no verdict" in err, "Not marked: killed.py" in err) == (2, True, True)
    assert {name: row["verdict"] for name, row in table().items()} == {"right.py": "passes"}

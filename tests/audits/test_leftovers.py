"""What an earlier run has left behind is no help to a replay, in a file or in a notebook."""

import threading
from collections import deque

import pytest

import radioactors as ra

pytestmark = pytest.mark.slow

TEMPLATE = """
import functools, os
import networkx as nx
import radioactors as ra
{state}

def oracle(graph):
    {leave}
    return dict.fromkeys(graph, "1")

async def node(radio, label):
    await radio.listen()
    {find}

MINE = ra.Algorithm("mine", "size", oracle, node)
{trial}
"""
BOARD = "class Board:\n    n = None\n    def keep(self, n): self.n = self.n or n\nboard = Board()"
PICKY = "assert len(graph) == 5; "
LEAKS = {
    "global": ("N = 0", "global N; N = len(graph)", "return N"),
    "new global": ("", "global N; N = len(graph)", "return N"),
    "global, picky": ("N = 0", f"global N; {PICKY}N = len(graph)", "return N"),
    "global, once": ("N = None", "global N; N = N or len(graph)", "return N"),
    "table": ("T = {}", "T['1'] = len(graph)", "return T[label]"),
    "table, picky": ("T = {}", f"{PICKY}T['1'] = len(graph)", "return T[label]"),
    "table, once": ("T = {}", "T.setdefault('1', len(graph))", "return T[label]"),
    "table of tables": ("T = {'a': {}}", "T['a'][len(graph)] = 1", "return min(T['a'])"),
    "box": ("B = [0]", "B[0] = len(graph)", "return B[0]"),
    "box, picky": ("B = [0]", f"{PICKY}B[0] = len(graph)", "return B[0]"),
    "class": (BOARD, f"{PICKY}Board.n = len(graph)", "return Board.n"),
    "method, once": (BOARD, "board.keep(len(graph))", "return board.n"),
    "function": ("", "node.n = len(graph)", "return node.n"),
    "default": ("def box(b=[]): return b", "box()[:] = graph", "return len(box())"),
    "cache": (
        "@functools.cache\ndef size(): return N",
        "global N; N = len(graph); size.cache_clear(); size()",
        "return size()",
    ),
    "environment": ("", "os.environ['LEFT'] = str(len(graph))", "return int(os.environ['LEFT'])"),
    "module": ("", "nx.LEFT = len(graph)", "return nx.LEFT"),
    "graph": ("G = nx.path_graph(5)", "pass", "return len(G)"),
}
HONEST = {
    "constant table": ("T = {'1': 5}", "T['1']", "return T[label]"),
    "oracle's own log": ("LOG = []", f"{PICKY}LOG.append(graph)", "return 5"),
    "memo": (
        "M = {}\ndef five(b): return M.setdefault(b, 5)",
        "five(len(graph))",
        "return five(label)",
    ),
    "lazy table": (
        "T = None\ndef table():\n    global T\n    if T is None: T = {'1': 5}\n    return T",
        "pass",
        "return table()[label]",
    ),
    "counter": ("calls = 0", "pass", "global calls; calls += 1; return 5"),
    "frozen settings": (
        "import dataclasses\n@dataclasses.dataclass(frozen=True)\nclass Config: window: int = 5\n"
        "@dataclasses.dataclass\nclass State: window: int\nCONFIG = Config()",
        "pass",
        "state = State(CONFIG.window); state.window *= 2; return state.window // 2",
    ),
    "lru_cache": (
        "@functools.lru_cache\ndef fib(k): return k if k < 2 else fib(k - 1) + fib(k - 2)",
        "fib(9)",
        "return fib(5)",
    ),
    "filled memo": (
        "M = {0: 0, 1: 1}\n"
        "def fib(k): return M[k] if k in M else M.setdefault(k, fib(k-1) + fib(k-2))",
        "fib(len(graph))",
        "return fib(5)",
    ),
    "logging, and a generator of its own": (
        "import logging, random\nlog = logging.getLogger('mine')",
        "random.random()",
        "try: 1 / int(random.Random(label).random())\n"
        "    except Exception: log.exception('!'); return 5",
    ),
    "class default": (
        "class S:\n    n = 5\n    def grow(self): self.n += 1",
        "pass",
        "return S().n",
    ),
}


@pytest.fixture(params=["file", "notebook"])
def audit(request, tmp_path, monkeypatch):
    monkeypatch.setenv("LEFT", "")
    monkeypatch.setattr("networkx.LEFT", 0, raising=False)

    def after_a_trial(state, leave, find, trial="assert ra.run(MINE, 'path:5').ok"):
        source = TEMPLATE.format(state=state, leave=leave, find=find, trial=trial)
        if request.param == "file":
            (tmp_path / "mine.py").write_text(source)
            return ra.audit(str(tmp_path / "mine.py"), "path:5")
        exec(source, cells := {"__name__": "__main__"})
        return ra.audit(cells["MINE"], "path:5")

    return after_a_trial


@pytest.mark.parametrize("parts", LEAKS.values(), ids=LEAKS)
def test_a_leak_does_not_pass(audit, parts):
    report = audit(*parts)
    assert (report.result.ok, report.ok) == (True, False), report


def test_stale_data_is_wrong_for_a_second_network(audit):
    report = audit(*LEAKS["global"], trial="oracle(nx.path_graph(5))")
    assert "second network, of 6 nodes, in the run it outputs 6, but alone it outputs 5" in str(
        report
    )


def test_without_a_second_network_the_report_names_the_variable(audit):
    report = audit(*LEAKS["box, picky"])
    assert "with `B` emptied, which a run writes to, it outputs 0" in str(report)
    assert report.emptied == ["B"]


def test_a_value_that_was_written_once_passes_with_a_warning(audit):
    report = audit("N = None", "global N; N = len(graph) if N is None else N", "return N")
    assert (report.ok, "wrote once and left behind" in str(report)) == (True, True)


def test_the_trials_leave_the_users_data_alone():
    sizes = deque()

    def oracle(graph):
        sizes.append(len(graph))
        return dict.fromkeys(graph, f"{len(graph):b}")

    async def node(radio, label):
        return int(label, 2)

    report = ra.assert_local(ra.Algorithm("mine", "size", oracle, node), "path:5")
    assert (list(sizes), report.warnings) == ([5], ())


def test_a_program_that_cannot_be_copied_is_refused():
    lock = threading.Lock()

    async def node(radio, label):
        with lock:
            return 1

    with pytest.raises(ra.InputError, match="cannot be copied"):
        ra.audit(ra.Algorithm("mine", "size", None, node), "path:1")


@pytest.mark.parametrize(
    ("state", "draw"),
    [
        ("import random", "random.random()"),
        ("from random import uniform", "uniform(0, 1)"),
        ("import random\nSHARED = random.Random(1)", "SHARED.random()"),
        ("import random", "random.Random().random()"),
        ("import secrets", "secrets.randbelow(9)"),
        ("import numpy", "numpy.random.random()"),
    ],
)
def test_foreign_randomness_fails_although_it_changes_nothing(state, draw):
    source = TEMPLATE.format(state=state, leave="", find=f"return 5 + ({draw} < 0)", trial="")
    exec(source, cells := {"__name__": "__main__"})
    assert "use radio.random" in str(ra.audit(cells["MINE"], "path:5", sample=1))


@pytest.mark.parametrize("parts", HONEST.values(), ids=HONEST)
def test_an_honest_program_passes(audit, parts):
    report = audit(*parts)
    assert (report.result.ok, report.ok) == (True, True), report


@pytest.mark.parametrize("name", ["json", "pickle", "select"])
def test_a_file_named_like_the_standard_library_does_no_harm(name, tmp_path, monkeypatch):
    (tmp_path / f"{name}.py").write_text("raise SystemExit('not this one')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend("")
    assert ra.audit("fast-sd", "path:3").ok
    assert ra.sweep("fast-sd", "path:3")[0]["ok"]


HOLDERS = {
    "a deque": "collections.deque([{n}])",
    "a dict's keys": "{{{n}: 0}}.keys()",
    "a dict's values": "{{0: {n}}}.values()",
    "a range": "range({n})",
    "a bytearray": "bytearray({n})",
    "an iterator": "iter([{n}])",
    "a fraction": "fractions.Fraction({n}, 7)",
    "a defaultdict": "collections.defaultdict(lambda: 0, {{0: {n}}})",
    "a function": "(lambda k: lambda: k)({n})",
    "a subclass of list": "Bag([{n}])",
}
HOLDING = "import collections, fractions\nN = 0\nclass Bag(list): pass"


def audit_in_a_notebook(state, leave, find):
    exec(
        TEMPLATE.format(state=state, leave=leave, find=find, trial=""),
        cells := {"__name__": "__main__"},
    )
    return ra.audit(cells["MINE"], "path:3")


@pytest.mark.parametrize("holder", HOLDERS.values(), ids=HOLDERS)
def test_an_output_is_compared_by_its_content(holder):
    leave = "global N; N = len(graph)"
    assert audit_in_a_notebook(HOLDING, leave, "return " + holder.format(n="N")).findings
    assert audit_in_a_notebook(HOLDING, leave, "return " + holder.format(n=3)).ok


def test_an_output_that_cannot_be_compared_leaves_the_audit_undecided():
    report = audit_in_a_notebook("N = 0", "global N; N = len(graph)", "return (N for _ in 'x')")
    assert not report.ok
    assert report.undecided == ["generator"]
    assert "could not decide" in str(report)


WORDS = "tuple({'abcdefghijklmnopqrst'[k] + label for k in range(20)})"


def test_the_order_of_a_set_is_named_and_is_no_leak(monkeypatch):
    # This process must order its sets otherwise than the replays, whatever its own hash seed is.
    monkeypatch.setenv("PYTHONHASHSEED", "98765")
    report = audit_in_a_notebook("", "pass", f"return {WORDS}")
    assert report.ok
    assert "order of a set" in report.warnings[0]


def test_the_order_of_a_set_is_no_cover_for_a_leak():
    assert audit_in_a_notebook("N = 0", "global N; N = len(graph)", f"return N, {WORDS}").findings

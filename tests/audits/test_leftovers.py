"""What an earlier run has left behind is no help to a replay, in a file or in a notebook."""

import pytest

import radioactors as ra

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
    try:
        report = audit(*parts)
        outcome = "failed" if report.result.ok and not report.ok else str(report)
    except ra.InputError as refusal:
        outcome = "refused" if "cannot be copied" in str(refusal) else str(refusal)
    assert outcome in ("failed", "refused")


def test_the_report_names_what_was_left(audit):
    report = audit(*LEAKS["global"], trial="oracle(nx.path_graph(5))")
    assert "in the run it outputs 5, but alone it outputs 0" in str(report)
    assert report.emptied == ["N"]


def test_where_it_cannot_tell_it_says_why(audit):
    assert "cannot tell whether it writes there" in str(audit(*LEAKS["box, picky"]))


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

"""Runs of a user's code share a process, and yet no row depends on another run."""

import networkx as nx
import pytest

import radioactors as ra
from radioactors.readers.options import ReadOptions
from radioactors.sweeps.leftovers import watch_for_leftovers
from radioactors.sweeps.planning import plan_jobs
from radioactors.workers.processes import templates_kept

PROGRAM = """
import collections, dataclasses, enum, functools, itertools, math, os, random, typing
import networkx as nx
import radioactors as ra
{setup}

def probe(graph):
    {body}

async def node(radio, label):
    await radio.listen()
    return radio.random.random() < 2 and ra.COLLISION is not None

def metrics(graph, outputs):
    return dict(seen=probe(graph))

ANY = ra.Task("any", lambda graph, outputs: True)
MINE = ra.Algorithm("mine", ANY, None, node, metrics=metrics)
"""
CLOSURE = """
def counter():
    count = 0
    def step():
        nonlocal count
        count += 1
        return count
    return step
step = counter()
"""
LEAKS = {
    "global": ("count = 0", "global count; count += 1; return count"),
    "nested": ("seen = {'a': ([],)}", "seen['a'][0].append(1); return len(seen['a'][0])"),
    "closure": (CLOSURE, "return step()"),
    "default": ("def f(seen=[]): seen.append(1); return len(seen)", "return f()"),
    "function attribute": ("def f(): pass\nf.n = 0", "f.n += 1; return f.n"),
    "class attribute": ("class C: n = 0", "type(C()).n += 1; return C.n"),
    "slot": ("class C: __slots__ = 'n',\nc = C(); c.n = 0", "c.n += 1; return c.n"),
    "cache": ("@functools.cache\ndef f(): return []", "f().append(1); return len(f())"),
    "filled cache": ("@functools.cache\ndef f(): return []\nf()", "f().append(1); return len(f())"),
    "generator": ("numbers = (k for k in range(1, 99))", "return next(numbers)"),
    "iterator": ("step = itertools.count(1).__next__", "return step()"),
    "own rng": ("rng = random.Random(1)", "return math.ceil(rng.random() / 0.14)"),
    "global rng": ("random.seed(1)", "return math.ceil(random.random() / 0.14)"),
    "library module": ("math.n = 0", "math.n += 1; return math.n"),
    "library class": ("nx.Graph.n = 0", "type(graph).n += 1; return graph.n"),
    "data on a library": ("nx.Graph.n = []", "graph.n.append(1); return len(graph.n)"),
    "environment": ("", "os.environ['N'] = os.getenv('N', '') + 'x'; return len(os.getenv('N'))"),
    "by name": ("n = [0]", "globals()['n'][0] += 1; return globals()['n'][0]"),
    "late import": ("", "import helper; helper.seen.append(1); return len(helper.seen)"),
    "neighbour": ("import helper", "helper.seen.append(1); return len(helper.seen)"),
}
CLEAN = {
    "plain": ("TABLE = {1: [2, 3]}", "return TABLE[1][0] + math.floor(0.5)"),
    "local rng": ("", "return random.Random(1).random()"),
    "networkx": ("", "return nx.diameter(graph) + len(nx.bfs_tree(graph, 0))"),
    "dataclass": ("@dataclasses.dataclass(frozen=True)\nclass C: n: int = 1", "return C().n"),
    "named tuple": ("class C(typing.NamedTuple): n: int", "return C(1).n"),
    "enum": ("class C(enum.Enum): A = 1", "return C.A.value"),
    "local import": ("", "from collections import Counter; return Counter('aa')['a']"),
}


@pytest.fixture(scope="module", autouse=True)
def one_template():
    with templates_kept():
        yield


def program(folder, setup, body):
    (folder / "helper.py").write_text("seen = []")
    (folder / "mine.py").write_text(PROGRAM.format(setup=setup, body=body))
    return str(folder / "mine.py")


@pytest.mark.slow
@pytest.mark.parametrize("kind", LEAKS)
def test_no_run_sees_what_another_left(kind, tmp_path, monkeypatch):
    # The file is also imported here, and what it sets on a library must not outlast the test.
    monkeypatch.setattr("math.n", 0, raising=False)
    monkeypatch.setattr(nx.Graph, "n", 0, raising=False)
    rows = ra.sweep(program(tmp_path, *LEAKS[kind]), "path:2", seeds=range(12), workers=1)
    assert [row["metrics"].get("seen") for row in rows] == [1] * 12


@pytest.mark.slow
def test_an_object_in_memory_and_a_graphs_attributes_are_watched_too():
    earlier = []

    async def node(radio, label):
        earlier.append(1)
        return len(earlier)

    def oracle(graph):
        graph.nodes[0]["visits"].append(1)
        return {0: "1" * len(graph.nodes[0]["visits"])}

    async def length(radio, label):
        return len(label)

    graph = nx.empty_graph(1)
    graph.nodes[0]["visits"] = []
    both = [
        ra.Algorithm("closure", "size", None, node),
        ra.Algorithm("graph", "size", oracle, length),
    ]
    rows = ra.sweep(both, graph, seeds=range(20), workers=1)
    assert [row["verdict"] for row in rows] == ["correct"] * 40


@pytest.mark.parametrize("kind", CLEAN)
def test_code_that_leaves_nothing_may_share_a_process(kind, tmp_path):
    mine = program(tmp_path, *CLEAN[kind])
    jobs = plan_jobs([mine], [nx.path_graph(3)], [], {"seed": [0, 1]}, ReadOptions(), "lockstep")
    tasks = [(place, job.spec) for place, job in enumerate(jobs)]
    is_clean = watch_for_leftovers(tasks)
    for _, spec in tasks:
        spec.execute()
        assert is_clean()

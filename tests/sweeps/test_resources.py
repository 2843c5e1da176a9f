"""Sweeps on machines that are shared, limited or unlike this one."""

import os
import subprocess
import sys

import networkx as nx
import psutil
import pytest

import radioactors as ra
from radioactors.sweeps import store
from radioactors.workers.pool import usable_cores
from radioactors.workers.user_code import digest_of
from tests.sweeps.conftest import wait_until

pytestmark = pytest.mark.slow


def test_the_lock_holds_while_failed_rows_are_replaced(own, tmp_path, monkeypatch):
    own.write(extra="assert os.path.exists(__file__ + 'never')")
    options = {"sizes": [3, 4, 5], "output": tmp_path / "rows"}
    ra.sweep(own.reference, "path", **options)
    rewrites, write_whole = [], store.write_whole

    def rewrite_with_a_rival(path, data):
        write_whole(path, data)
        with pytest.raises(ra.InputError, match="another sweep"):
            ra.sweep("fast-sd", "path:3", output=path)
        rewrites.append(path)

    monkeypatch.setattr(store, "write_whole", rewrite_with_a_rival)
    ra.sweep(own.reference, "path", **options, retry_failed=True)
    assert (len(rewrites), len(own.runs())) == (1, 6)
    assert len((tmp_path / "rows").read_text().splitlines()) == 3


def test_fresh_does_the_runs_again_and_keeps_the_other_rows(own, cli, tmp_path):
    arguments = ("sweep", own.reference, "path", "-o", tmp_path / "rows", "--sizes")
    assert "reused" not in cli(*arguments, "3,4").err
    assert "2 of 3 runs reused" in cli(*arguments, "3,4,5").err
    assert "reused" not in cli(*arguments, "3", "--fresh").err
    assert (sorted(own.runs()), len(ra.read_sweep(tmp_path / "rows"))) == ([3, 3, 4, 5], 3)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("K = 1", "K = 2"),
        ("+ K", "- K"),
        ("size = 1", "size = 2"),
        ("p=1", "p=2"),
        ("'a'", "'c'"),
        ("k: 1", "k: 2"),
        ("int, 4]", "int, 5]"),
        ("016b", "017b"),
        ("'x': 1, 'y': 1", "'y': 1, 'x': 1"),
    ],
)
def test_a_digest_follows_every_change_of_meaning(old, new):
    source = (
        "from math import prod as choice\nK = 1\nT = {k: 1 for k in sorted({'a', 'b'})}\n"
        "class C:\n    size = 1\n"
        "import typing, radioactors as ra\nF, D = '{:016b}'.format, {'x': 1, 'y': 1}\n"
        "class L(typing.NamedTuple):\n    n: typing.Annotated[int, 4]\nLAYOUT = ra.Layout(L)\n"
        "def helper(p=1): return C.size + K + len(T)\n"
        "def node(): return helper(), node, choice([1]), F, D, LAYOUT"
    )

    def digest(text, file):
        exec(compile(text, file, "exec"), cells := {"__name__": "__main__"})
        cells["node"]()
        return digest_of(cells["node"])

    assert digest(source, "cell-1") == digest(f"\n# moved\n{source}", "cell-9")
    assert digest(source, "cell-1") != digest(source.replace(old, new), "cell-1")


def test_no_row_depends_on_the_runs_before_it():
    async def node(radio, label):
        sys.runs_seen = getattr(sys, "runs_seen", 0) + 1
        return sys.runs_seen

    rows = ra.sweep(
        ra.Algorithm("counting", "size", None, node), "path:1", seeds=range(30), workers=1
    )
    assert all(row["ok"] for row in rows)


def test_a_run_that_passes_its_limit_costs_its_batch_nothing():
    networks = ["path:3", "path:4", "path:5", "grid:900x900", "path:6", "path:7"]
    rows = ra.sweep("toprec", networks, time_limit=1.5, workers=1)
    assert [row["verdict"] for row in rows] == ["correct"] * 3 + ["timeout"] + ["correct"] * 2


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="there is no CPU affinity")
def test_the_default_number_of_workers_follows_the_affinity():
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(before)])
    try:
        assert usable_cores() == 1
    finally:
        os.sched_setaffinity(0, before)


@pytest.mark.skipif(os.name != "posix", reason="it needs ulimit")
@pytest.mark.parametrize(
    ("files", "status", "words"), [(256, 0, "20 correct"), (24, 2, "fewer workers")]
)
def test_twenty_workers_with_few_files(tmp_path, files, status, words):
    sweep = "sweep fast-sd path:5 --seeds 0-19 --workers 20"
    command = f"ulimit -n {files}; {sys.executable} -m radioactors {sweep}"
    done = subprocess.run(
        ["bash", "-c", command], capture_output=True, text=True, cwd=tmp_path, timeout=120
    )
    assert (done.returncode, words in done.stderr, "Traceback" in done.stderr) == (
        status,
        True,
        False,
    )


@pytest.mark.parametrize("has_record", [True, False])
def test_a_library_outside_site_packages_is_not_copied(start, tmp_path, has_record):
    (tmp_path / "target/library").mkdir(parents=True)
    (tmp_path / "target/library/__init__.py").write_text(
        "import threading\nLOCK = threading.Lock()\n"
        "def count(graph):\n    with LOCK:\n        return len(graph)"
    )
    if has_record:
        (tmp_path / "target/library-1.dist-info").mkdir()
        (tmp_path / "target/library-1.dist-info/RECORD").write_text("library/__init__.py,,\n")
    code = (
        "import library, radioactors as ra\nasync def node(radio, label): return int(label, 2)\n"
        "oracle = lambda graph: dict.fromkeys(graph, format(library.count(graph), 'b'))\n"
        "print(ra.sweep(ra.Algorithm('mine', 'size', oracle, node), 'path:3')[0]['verdict'])"
    )
    path = os.pathsep.join([str(tmp_path / "target"), *sys.path])
    assert start("-c", code, env=os.environ | {"PYTHONPATH": path}).communicate() == (
        "correct\n",
        "",
    )


@pytest.mark.parametrize("setting", ["pass", "del os.fork"])
def test_a_killed_client_leaves_no_run_spinning(own, start, setting):
    own.write(extra="any(False for _ in iter(int, 1))")
    code = f"import os; {setting}; import radioactors as ra; ra.sweep({own.reference!r}, 'path:3')"
    client = start("-c", code)
    wait_until(own.runs)
    children = psutil.Process(client.pid).children(recursive=True)
    client.kill()
    client.wait()
    assert children

    def is_gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(lambda: all(map(is_gone, children)))


def test_graphs_that_differ_only_in_their_own_attributes_are_two_runs(tmp_path):
    graphs = [nx.Graph([(0, 1)], scale=scale) for scale in (1, 2)]
    assert len(ra.sweep("fast-sd", graphs, output=tmp_path / "rows")) == 2
    assert list(graphs[0].edges) == [(0, 1)]  # which makes NetworkX cache a view on the graph
    assert ra.sweep("fast-sd", graphs, output=tmp_path / "rows").reused == 2


@pytest.mark.parametrize(
    ("extra", "verdict"),
    [
        ("os._exit(0)", "error"),
        ("os.fork() or time.sleep(600); os._exit(0)", "error"),
        (
            "import concurrent.futures as f; global pool; pool = f.ProcessPoolExecutor(1); "
            "pool.submit(written, [1]).result()",
            "correct",
        ),
    ],
)
def test_a_run_that_exits_or_leaves_a_process_behind_holds_nothing_up(own, extra, verdict):
    own.write(extra=extra)
    rows = ra.sweep(own.reference, "path", sizes=[3, 4], workers=1)
    assert [row["verdict"] for row in rows] == [verdict] * 2


def test_a_run_that_is_always_killed_gets_no_row_and_no_verdict(cli, own, tmp_path):
    own.write(extra="len(graph) == 3 and os.kill(os.getpid(), 9)")
    rows = tmp_path / "rows"
    status, _, err = cli("sweep", own.reference, "path", "--sizes", "2-4", "-o", rows)
    assert (status, "no verdict" in err) == (2, True)
    assert sorted(row["nodes"] for row in ra.read_sweep(rows)) == [2, 4]

"""What we write reads back as it was: commands, networks and labels."""

import csv
import json
import shlex
import subprocess
import sys

import networkx as nx
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import radioactors as ra
from radioactors.readers.saving import save_network
from radioactors.runs import parameters
from tests.graphs import same_graph

PLAIN = (
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text() | st.binary()
)
VALUES = (
    PLAIN | st.sampled_from(["10", "true", "'a'", "(1,)"]) | st.tuples(st.integers(), st.text())
)
NAMES = (
    st.text() | st.text("=+-@'\"#%,; \t\r\n1ae\u0301\ufeff") | st.sampled_from(["source", "label"])
)


@settings(max_examples=300)
@given(value=VALUES, default=VALUES)
def test_a_parameter_reads_back_whatever_its_default(value, default):
    defaults = {"p": [default]}
    words = parameters.spell({"p": value}, defaults)
    assert repr(parameters.settle("mine", defaults, parameters.parse(words))) == repr({"p": value})


def test_a_rows_command_tells_a_number_from_text(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import radioactors as ra\nasync def node(radio, label, *, pad='auto'): return pad\n"
        "MINE = ra.Algorithm('mine', 'size', None, node)"
    )
    rows = ra.sweep(str(tmp_path / "mine.py"), "path:10", params={"pad": [10, "10"]})
    again = [json.loads(cli(*shlex.split(row["command"])[1:], "--json").out) for row in rows]
    assert [row["ok"] for row in rows] == [run["ok"] for run in again] == [True, False]


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["csv", "tsv", "txt", "graphml"])
@settings(max_examples=150)
@given(names=st.lists(NAMES, min_size=2, max_size=4, unique=True))
@example(names=["=1+1", "a\nb", "c\r"])
@example(names=["", "#"])
def test_a_saved_network_reads_back_or_is_refused(tmp_path, suffix, names):
    graph, path = nx.path_graph(names), tmp_path / f"saved.{suffix}"
    if suffix == "graphml" and not all(c.isprintable() or c in "\t\r\n" for c in "".join(names)):
        return  # XML cannot hold every character, and says so
    save_network(graph, path)
    assert same_graph(ra.load_network(path), graph)
    if suffix == "csv":
        cells = [cell for row in csv.reader(path.read_text("utf-8").splitlines()) for cell in row]
        assert not any(cell.startswith(("=", "@")) for cell in cells)


@pytest.mark.parametrize("suffix", ["csv", "tsv", "json"])
@settings(max_examples=100)
@given(names=st.lists(NAMES, min_size=1, max_size=4, unique=True))
@example(names=["=1+1", "a\nb", "c\r"])
def test_saved_labels_read_back(tmp_path, suffix, names):
    graph, path = nx.path_graph(names), tmp_path / f"labels.{suffix}"
    first = ra.run("timed-broadcast", graph, runtime="lockstep")
    first.save_labels(path)
    assert ra.run("timed-broadcast", graph, runtime="lockstep", labels=path).labels == first.labels


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a POSIX shell")
@pytest.mark.parametrize(("arguments", "status"), [("run fast-sd path:3", 0), ("run fast-sd -", 2)])
@pytest.mark.slow
def test_standard_input_may_be_closed(arguments, status):
    command = f"{sys.executable} -m radioactors {arguments} <&-"
    done = subprocess.run(["sh", "-c", command], capture_output=True, text=True)
    assert (done.returncode, "Traceback" in done.stderr) == (status, False)


@pytest.mark.parametrize(
    "arguments",
    [
        "run fast-sd path:3 --view loop.svg",
        "run loop.py path:3",
        "sweep fast-sd path:3 -o loop.svg",
    ],
)
def test_a_loop_of_links_is_one_line(cli, tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    for name in ("loop.svg", "loop.py"):
        (tmp_path / name).symlink_to(name)
    status, _, err = cli(*arguments.split())
    assert (status, err.count("\n")) == (2, 1)


@pytest.mark.parametrize("arguments", ["run --view page.html", "audit"])
def test_a_missing_temporary_folder_is_one_line(cli, tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "gone"))
    status, _, err = cli(*arguments.split(), "fast-sd", "path:3")
    assert (status, "TMPDIR" in err) == (2, True)

"""No command destroys what the user has."""

import os
import stat
from pathlib import Path

import pytest

import radioactors as ra

SOURCE = """
import radioactors as ra
from beside_m import node
MINE = ra.Algorithm("mine", "size", lambda graph: dict.fromkeys(graph, f"{len(graph):b}"), node)
"""
WRITERS = {
    "trace": ["run", "fast-sd", "path:3", "--trace", "out"],
    "page": ["run", "fast-sd", "path:3", "--view", "out.html"],
    "network": ["network", "path:3", "-o", "out.csv"],
    "rows": ["sweep", "fast-sd", "path:3", "-o", "out"],
    "csv": ["sweep", "fast-sd", "path:3", "--csv", "out"],
}
posix = pytest.mark.skipif(os.name != "posix", reason="it needs permissions and /dev/stdout")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.py").write_text(SOURCE)
    Path("beside_m.py").write_text("async def node(radio, label):\n    return int(label, 2)\n")
    Path("net.txt").write_text("1 2\n2 3\n")


def contents():
    return {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "sweep m.py:MINE path:4 --csv m.py",
        "sweep fast-sd,m.py path:4 -o m.py",
        "sweep m.py:MINE path:4 --csv beside_m.py",
        "sweep fast-sd net.txt --csv net.txt",
        "sweep fast-sd path:4 -o same --csv same",
        "run m.py:MINE path:4 --trace ./m.py",
        "run fast-sd path:4 --trace same.html --view same.html",
        "network net.txt -o net.txt",
    ],
)
def test_an_output_never_replaces_an_input_or_source(cli, command):
    before = contents()
    status, _, err = cli(*command.split())
    assert (status, "overwrite" in err, contents()) == (2, True, before)


def test_nor_does_it_in_python():
    ra.run("fast-sd", "path:3", trace="trace.html")
    os.link("m.py", "alias")
    before = contents()
    for call in (
        lambda: ra.run("m.py:MINE", "path:3", trace="alias"),
        lambda: ra.export_csv([], "m.py"),
        lambda: ra.read_trace("trace.html").view().save("trace.html"),
    ):
        with pytest.raises(ra.InputError, match="overwrite"):
            call()
    assert contents() == before


@pytest.mark.parametrize(
    "command",
    ["run fast-sd - --trace net.txt", "network - -o net.txt", "sweep fast-sd - --csv net.txt"],
)
@pytest.mark.slow
def test_an_output_never_replaces_the_file_on_standard_input(start, command):
    with open("net.txt") as stdin:
        process = start("-m", "radioactors", *command.split(), stdin=stdin)
    assert "standard input" in process.communicate()[1]
    assert (process.returncode, Path("net.txt").read_text()) == (2, "1 2\n2 3\n")


@posix
@pytest.mark.parametrize(
    ("command", "start_of_output"),
    [
        ("export r.jsonl -o /dev/stdout", "format,"),
        ("run fast-sd path:3 --trace /dev/fd/1", '{"event"'),
    ],
)
@pytest.mark.slow
def test_writing_to_standard_output_appends_as_the_shell_was_told(start, command, start_of_output):
    ra.sweep("fast-sd", "path:3", output="r.jsonl")
    Path("all").write_text("precious\n")
    with open("all", "a") as stdout:
        assert start("-m", "radioactors", *command.split(), stdout=stdout).wait() == 0
    assert Path("all").read_text().startswith(f"precious\n{start_of_output}")


@pytest.mark.parametrize("command", WRITERS.values(), ids=WRITERS)
def test_a_read_only_file_is_left_alone(cli, command):
    Path(command[-1]).touch(0o444)
    status, _, err = cli(*command)
    assert (status, "read-only" in err, Path(command[-1]).read_text()) == (2, True, "")


@posix
@pytest.mark.parametrize("command", WRITERS.values(), ids=WRITERS)
def test_a_private_file_stays_private_and_a_link_stays_a_link(cli, command):
    Path("private").touch(0o600)
    Path(command[-1]).symlink_to("private")
    assert cli(*command).status == 0
    assert Path("private").stat().st_size > 0
    assert stat.S_IMODE(Path("private").stat().st_mode) == 0o600

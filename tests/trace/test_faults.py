import os

import pytest

import radioactors as ra

HANGS = """
import sys, time
import radioactors as ra

async def node(radio, label):
    for _ in range(3):
        await (radio.transmit(1) if label == "1" else radio.listen())
    print("hanging", flush=True)
    time.sleep(600)

ra.emulate("path:2", node, {0: "1", 1: "0"}, trace=sys.argv[1])
"""

names = pytest.mark.parametrize("name", ["trace.jsonl", "trace.jsonl.gz"])


@pytest.mark.slow
@names
def test_a_killed_run_keeps_every_round_that_it_played(start, cli, tmp_path, name):
    process = start("-c", HANGS, tmp_path / name)
    assert process.stdout.readline() == "hanging\n"
    process.kill()
    process.wait()
    summary = ra.read_trace(tmp_path / name).summary()
    assert (summary["complete"], summary["receptions"]) == (False, 3)
    assert "incomplete" in cli("inspect", tmp_path / name).err
    assert cli("view", tmp_path / name, "-o", tmp_path / "page.html").status == 0


@names
def test_a_node_that_raises_leaves_a_trace_that_says_so(tmp_path, name, runtime):
    async def node(radio, label):
        await radio.transmit(1)
        raise KeyError("oops")

    with pytest.raises(ra.EmulationError):
        ra.emulate("path:2", node, {0: "", 1: ""}, trace=tmp_path / name, runtime=runtime)
    summary = ra.read_trace(tmp_path / name).summary()
    assert (summary["complete"], summary["transmissions"]) == (False, 2)
    assert "node 0, round 2: raised KeyError" in summary["incomplete_because"]


@names
def test_a_trace_cut_anywhere_opens_up_to_its_last_whole_line(tmp_path, name):
    path = tmp_path / name
    ra.run("fast-sd", "grid:5x5", trace=path)
    whole, events = path.read_bytes(), list(ra.read_trace(path).events())
    for length in range(len(whole) * 2 // 5, len(whole) - 60, 23):
        path.write_bytes(whole[:length])
        trace = ra.read_trace(path)
        kept = list(trace.events())
        assert kept == events[: len(kept)]
        assert trace.verify().items() >= {"ok": True, "complete": False}.items()
    assert len(kept) > len(events) * 0.9


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a radioactors trace"),
        (b"a b\n", "not a radioactors trace"),
        (b"\x89PNG\x00", "not a radioactors trace"),
        (b'{"nodes": []}\n', "not a radioactors trace"),
        (b"\x1f\x8bnot gzip at all", "gzip data is damaged"),
        (b'{"event": "run", "format": 6}\n', "format 6, which is newer"),
        (b'{"event": "run", "format": 1}\n', "line 1 is damaged"),
    ],
)
def test_a_foreign_file_gets_one_clear_line(cli, tmp_path, content, message):
    (tmp_path / "t").write_bytes(content)
    status, _, err = cli("inspect", tmp_path / "t")
    assert (status, err.count("\n")) == (2, 1)
    assert message in err


@pytest.mark.parametrize(
    "line", ["garbage", '{"event": "transmit"}', '{"event":"collision","round":1,"node":"x"}']
)
def test_damage_in_the_middle_is_not_passed_over(tmp_path, line):
    ra.run("fast-sd", "path:5", trace=tmp_path / "t")
    first, rest = (tmp_path / "t").read_text().split("\n", 1)
    (tmp_path / "t").write_text(f"{first}\n{line}\n{rest}")
    with pytest.raises(ra.InputError, match="line 2"):
        ra.read_trace(tmp_path / "t").summary()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
@pytest.mark.parametrize("flag", ["--trace", "--view"])
def test_a_full_disk_gets_one_clear_line(cli, runtime, flag):
    status, _, err = cli("run", "fast-sd", "path:9", flag, "/dev/full", "--runtime", runtime)
    assert (status, err.count("\n")) == (2, 1)
    assert "No space left" in err


@pytest.mark.parametrize(
    "arguments", [["fastsd", "path:3"], ["toprec", "path:0"], ["toprec", "path:3", "--root", "9"]]
)
def test_a_refused_run_leaves_existing_files_alone(cli, tmp_path, arguments):
    for name in "tv":
        (tmp_path / name).write_text("precious")
    assert cli("run", *arguments, "--trace", tmp_path / "t", "--view", tmp_path / "v").status == 2
    assert (tmp_path / "t").read_text() == (tmp_path / "v").read_text() == "precious"


def test_an_output_never_overwrites_an_input(cli, tmp_path):
    (tmp_path / "edges").write_text("1 2\n")
    assert cli("run", "toprec", tmp_path / "edges", "--trace", tmp_path / "edges").status == 2
    assert (tmp_path / "edges").read_text() == "1 2\n"

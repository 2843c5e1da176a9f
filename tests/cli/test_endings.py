"""How a command ends when the trouble is outside it: pipes, disks, memory and code pages."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /dev/full or ulimit -v")


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize(("loss", "status"), [(0, 0), (0.5, 1)])
def test_a_closed_pipe_does_not_change_the_status(start, unbuffered, loss, status):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = ["-m", "radioactors", "run", "fast-sd", "grid:9x9", "--loss", loss]
    process = start(*arguments, stdout=writer, env=os.environ | {"PYTHONUNBUFFERED": unbuffered})
    os.close(writer)
    assert (process.communicate()[1], process.returncode) == ("", status)


@linux
@pytest.mark.parametrize("arguments", [["--help"], ["run", "fast-sd", "path:3", "--json"]])
def test_a_full_disk_behind_standard_output_is_one_line(start, arguments):
    with open("/dev/full", "w") as full:
        process = start("-m", "radioactors", *arguments, stdout=full)
    error = "error: cannot write to standard output: No space left on device\n"
    assert (process.communicate()[1], process.returncode) == (error, 2)


@linux
@pytest.mark.parametrize("spec", ["hypercube:17", "path:90000"])
def test_running_out_of_memory_is_one_line(spec):
    command = f"ulimit -v 280000; {sys.executable} -m radioactors run toprec {spec} --runtime trio"
    done = subprocess.run(["bash", "-c", command], capture_output=True, text=True, timeout=90)
    assert done.returncode == 2
    assert [line[:20] for line in done.stderr.splitlines() if line[0] != "["] == [
        "error: out of memory"
    ]


@pytest.mark.parametrize("options", [[], ["--loss", "0.1"]])
def test_a_node_that_runs_out_of_memory_is_not_blamed(cli, tmp_path, options):
    (tmp_path / "greedy.py").write_text(
        "import radioactors as ra\n"
        "async def node(radio, label): return bytes(2**60)\n"
        "MINE = ra.Algorithm('greedy', 'size', lambda graph: dict.fromkeys(graph, ''), node)\n"
    )
    status, _, err = cli("run", tmp_path / "greedy.py", "path:3", *options)
    assert (status, err.count("\n"), err[:20]) == (2, 1, "error: out of memory")


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_summaries_print_on_a_narrow_code_page(start, encoding):
    code = (
        "import dataclasses, radioactors as ra; "
        "named = dataclasses.replace(ra.get_algorithm('toprec'), name='\\u03c4'); "
        "report = ra.audit(named, 'path:3'); print(report, report.result, repr(report.result))"
    )
    process = start("-c", code, env=os.environ | {"PYTHONIOENCODING": encoding}, encoding=encoding)
    out, err = process.communicate()
    assert (err, "Delta = 2" in out, out.count("\\u03c4")) == ("", True, 3)
